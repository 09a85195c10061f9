//! Gives their own terms to the verbs that the lexicon takes for others.
//!
//! The search never learned to tell two such verbs apart, since both had one term.

use super::Sentence;
use crate::Edition;
use crate::boundary::NAT;
use crate::lattice::Word;
use crate::lattice::paths::connection_cost;
use crate::lexicon::{self, Class, Entry, Record, merged};

/// A verb cannot be meant if it costs this much more than another to go on to the next word.
const MAX_EXCESS: i32 = 2 * NAT;

/// What falls from the sky.
const WEATHER: [char; 9] = ['雨', '雪', '雹', '霰', '霙', '灰', '星', '空', '天'];
const REACH_CHARS: usize = 12;

impl Sentence {
    /// Corrects the term that starts at an original byte, if there is one and it is such a verb.
    pub fn part_merged_word(&mut self, byte: usize) {
        let gap = self.text.char_at(byte) as u16;
        let found = self.terms.binary_search_by_key(&gap, |term| term.word.start);
        let Some(i) = found.ok().filter(|&i| self.terms[i].to == 0) else { return };
        let word = self.terms[i].word;
        let at = self.words.partition_point(|word| word.start < gap);
        let meant = match self.text.edition {
            Edition::V2 => self.homograph(word),
            _ => {
                let next = self.words.get(at + 1).map_or(Class::EDGE, |next| next.class);
                let mut verbs = self.possible_verbs(word, next).into_iter();
                let first = verbs.next();
                self.homographs.extend(verbs.map(|record| (i, record)));
                first
            }
        };
        let record = meant.unwrap_or(word.record);
        (self.words[at].record, self.terms[i].word.record) = (record, record);
        if let Some(own) = merged::own_term(record, &self.text.chars[word.chars()]) {
            self.respell(i, own.chars());
        }
    }

    /// The merged verbs that a word may be before one of class `next`, by their inflections. 降りた
    /// is only おりる, but 降ります is also ふる. The search's own choice comes first.
    fn possible_verbs(&self, word: Word, next: Class) -> Vec<Record> {
        let surface = &self.text.chars[word.chars()];
        let is_twin = |it: &Entry| {
            it.record.term() == word.record.term() && it.class.pos() == word.class.pos()
        };
        let twins = lexicon::get(surface).iter().filter(is_twin);
        let cost = |it: &Entry| connection_cost(it.class, next);
        let least = twins.clone().map(|it| cost(&it)).min().unwrap_or_default();
        let possible = twins.filter(|it| cost(it) <= least + MAX_EXCESS);
        let mut records = Vec::from_iter(possible.map(|it| it.record));
        records.sort_by_key(|&record| (record != word.record, record.0));
        records.dedup_by_key(|record| record.term_in(self.text.edition, surface));
        records
    }

    /// Edition 2 tells 降り in バスを降ります (おりる) from 降り in 雨が降ります (ふる).
    fn homograph(&self, word: Word) -> Option<Record> {
        let (before, rest) = self.text.chars.split_at(word.chars().start);
        let (surface, after) = rest.split_at(word.chars().len());
        let near = &before[before.len().saturating_sub(REACH_CHARS)..];
        let verb = match (near, after) {
            _ if surface != ['降', 'り'] => return None,
            // Only おりる has these forms.
            (_, ['て' | 'ら' | 'よ' | 'た', ..] | ['な', 'い' | 'か' | 'く', ..]) => {
                "降りる"
            }
            ([.., 'を'], _) => "降りる",
            _ if near.iter().any(|c| WEATHER.contains(c)) => "降る",
            ([.., 'で' | 'へ' | 'に'] | [.., 'か', 'ら'], _) => "降りる",
            _ => return None,
        };
        let is_meant = |entry: &Entry| {
            let mut form = String::new();
            entry.record.push_dictionary_form(surface, &mut form);
            form == verb && entry.class.pos() == word.class.pos()
        };
        Some(lexicon::get(surface).iter().find(is_meant)?.record)
    }
}
