//! Gives their own terms to the verbs that the lexicon takes for others.

use super::Sentence;
use crate::lattice::Word;
use crate::lexicon::{self, Entry, Record, merged};

/// What falls from the sky.
const WEATHER: [char; 9] = ['雨', '雪', '雹', '霰', '霙', '灰', '星', '空', '天'];
const REACH_CHARS: usize = 12;

impl Sentence {
    /// Corrects the term that starts at an original byte, if there is one and it is such a verb.
    pub fn part_merged_word(&mut self, byte: usize) {
        let gap = self.text.char_at(byte) as u16;
        let found = self.terms.binary_search_by_key(&gap, |term| term.word.start);
        let Some(i) = found.ok().filter(|&i| self.terms[i].to == 0) else { return };
        if let Some(record) = self.homograph(self.terms[i].word) {
            let at = self.words.partition_point(|word| word.start < gap);
            (self.words[at].record, self.terms[i].word.record) = (record, record);
        }
        let term = &mut self.terms[i];
        if let Some(own) = merged::own_term(term.word.record, &self.text.chars[term.word.chars()]) {
            term.from = self.spelled.len() as u32;
            self.spelled.push_str(own);
            term.to = self.spelled.len() as u32;
        }
    }

    /// Tells 降り in バスを降ります (おりる) from 降り in 雨が降ります (ふる). Edition 1 gave both one
    /// term, so the model never had to learn the difference.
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
