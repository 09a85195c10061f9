//! The spans in and around doubted words that may be words themselves. docs/overlapping-tokens.md
//! has the rules as a table.
//!
//! A doubted word is scored on its own, so that it has the same candidates in any text.

use std::ops::Range;

use super::{Sentence, Term};
use crate::boundary::{Model, NAT, cut_cost};
use crate::lexicon::{Hash, Lookups, Pos, Record};
use crate::text::{Folded, Script, to_katakana};

/// About 80,000 records have a lower [`Record::rarity`].
const RARE_BYTES: u32 = 1_300_000;
/// What the cuts of a noun of the lexicon may cost for each kana after its first, and once more if it
/// ends where a word does, as a compound's head would. A kanji counts as two kana.
const COST_PER_KANA: i32 = 3 * NAT;
/// The model is never trusted to be surer than this that a doubted word has no boundary.
const SUREST: i32 = 12 * NAT;
/// What each cut of some kanji may cost, and that of any other piece which the lexicon lacks.
const MAX_KANJI_COST: i32 = 11 * NAT;
const MAX_UNLISTED_COST: i32 = 3 * NAT / 2;
/// The most characters in a noun of the lexicon, and the most kanji in a piece that is none.
const MAX_NOUN_CHARS: usize = 12;
pub const MAX_KANJI: usize = 3;
/// Fewer kana are no name.
pub const MIN_NAME_CHARS: usize = 3;
/// A longer unknown word is noise, and has no pieces.
const MAX_WORD_CHARS: usize = 32;

/// One thread's working memory.
#[derive(Debug, Default)]
pub struct Buffers {
    /// A word on its own, and its scores.
    text: Folded,
    model: Model,
    scores: Vec<i16>,
    cuts: Vec<Cut>,
    pub candidates: Vec<Candidate>,
}

/// Some characters that may be a piece.
#[derive(Debug)]
pub struct Candidate {
    pub chars: Range<usize>,
    pub terms: Range<usize>,
    /// Of its look-up, if it is plausible as a noun of the lexicon.
    pub hash: Option<Hash>,
    /// Whether it is plausible even as none.
    pub is_free: bool,
}

/// A gap at which a piece may start or end.
#[derive(Clone, Copy, Debug)]
struct Cut {
    gap: usize,
    /// The term that it lies in, or that starts at it.
    term: usize,
    /// Minus the logarithm of the chance of a boundary. `None` between two words.
    cost: Option<i32>,
}

#[inline]
fn are_compound(before: &Term, term: &Term) -> bool {
    before.is_noun() & term.is_noun() & (before.word.end == term.word.start)
}

/// Whether two terms may be one noun of the lexicon. Its words are short, unless they are borrowed.
#[inline]
pub fn may_join(before: &Term, term: &Term) -> bool {
    let lengths = [before, term].map(|it| it.word.end - it.word.start);
    are_compound(before, term) & (lengths != [2, 2])
}

/// Whether the search had little but the boundary model to go by, or the word kept its spelling.
#[inline]
pub fn is_doubted(term: &Term) -> bool {
    let is_rare = (term.pos() == Pos::Noun) & (term.word.record.rarity() > RARE_BYTES);
    term.is_noun() & (term.to > 0) & (term.word.record != Record::USER) | is_rare
}

impl Sentence {
    /// Lists the candidates, and starts to look them up. It is given the places of the terms that
    /// [`may_join`] the one before, and of the doubted ones.
    pub(super) fn find_candidates(
        &self,
        joined: &[u16],
        doubted: &[u16],
        lookups: &Lookups,
        buffers: &mut Buffers,
    ) {
        buffers.candidates.clear();
        buffers.candidates.extend(joined.iter().map(|&last| {
            let terms = usize::from(last) - 1..usize::from(last) + 1;
            let chars = self.range_char(terms.clone());
            let hash = (chars.len() <= MAX_NOUN_CHARS).then(|| lookups.probe(chars.clone()));
            Candidate { chars, terms, hash, is_free: false }
        }));
        let joins = |i: usize| match self.terms.get(i.wrapping_sub(1)..i + 1) {
            Some([before, term]) => are_compound(before, term),
            _ => false,
        };
        for run in doubted.chunk_by(|&a, &b| a + 1 == b && joins(b.into())) {
            let (start, end) = (usize::from(run[0]), usize::from(run[run.len() - 1]) + 1);
            if !(start..end).any(|i| self.is_japanese(i)) {
                continue;
            }
            let terms = start - usize::from(joins(start))..end + usize::from(joins(end));
            // A rare word on its own is no likelier to be wrong than another.
            if terms.len() > 1 || self.terms[start].word.is_unknown() {
                self.find_cuts(terms, buffers);
                let Buffers { cuts, candidates, .. } = buffers;
                for (i, from) in cuts.iter().enumerate() {
                    let later =
                        cuts[i + 1..].iter().take_while(|to| to.gap <= from.gap + MAX_WORD_CHARS);
                    candidates.extend(later.filter_map(|to| self.candidate(from, to, lookups)));
                }
            }
        }
    }

    fn is_japanese(&self, i: usize) -> bool {
        self.text.scripts[self.terms[i].word.chars().start].is_japanese()
    }

    /// Whether term `i` goes on the katakana of an unknown word, which may own its start.
    fn follows_unknown(&self, i: usize) -> bool {
        let start = self.terms[i].word.chars().start;
        self.terms[..i]
            .last()
            .is_some_and(|it| it.word.is_unknown() && it.word.chars().end == start)
            && self.text.scripts[start - 1..=start] == [Script::Katakana; 2]
    }

    /// Lists the gaps between some terms, and those inside the doubted ones.
    fn find_cuts(
        &self,
        terms: Range<usize>,
        Buffers { text, model, scores, cuts, .. }: &mut Buffers,
    ) {
        cuts.clear();
        for term in terms.clone() {
            let chars = self.range_char(term..term + 1);
            cuts.push(Cut { gap: chars.start, term, cost: None });
            if (is_doubted(&self.terms[term]) || self.follows_unknown(term))
                && (2..=MAX_WORD_CHARS).contains(&chars.len())
                && self.text.scripts[chars.clone()].iter().all(|script| script.is_japanese())
            {
                text.isolate(&self.text, chars.clone());
                model.score(text, scores);
                let gaps = (chars.start + 1..chars.end).filter(|&gap| self.may_start(gap));
                let cost = |gap: usize| Some(cut_cost(scores[gap - chars.start]).min(SUREST));
                cuts.extend(gaps.map(|gap| Cut { gap, term, cost: cost(gap) }));
            }
        }
        cuts.push(Cut { gap: self.range_char(terms.clone()).end, term: terms.end, cost: None });
    }

    /// Whether a word may start with character `i`.
    fn may_start(&self, i: usize) -> bool {
        let [before, first] = [i - 1, i].map(|i| to_katakana(self.text.chars[i]));
        let is_small =
            matches!(first, 'ァ' | 'ィ' | 'ゥ' | 'ェ' | 'ォ' | 'ャ' | 'ュ' | 'ョ' | 'ッ');
        !is_small && !matches!(first, 'ー' | 'ン' | '々') && before != 'ッ'
    }

    /// The characters between two cuts, if they may be a word.
    #[inline]
    fn candidate(&self, from: &Cut, to: &Cut, lookups: &Lookups) -> Option<Candidate> {
        let (chars, terms) =
            (from.gap..to.gap, from.term..to.term + usize::from(to.cost.is_some()));
        let costs = [from.cost, to.cost];
        let [first, second] = costs.map(Option::unwrap_or_default);
        let (cuts, is_inside) = (costs.iter().flatten().count() as i32, terms.len() == 1);
        let scripts = &self.text.scripts[chars.clone()];
        let kanji =
            scripts.iter().filter(|it| matches!(it, Script::Kanji | Script::Numeral)).count();
        let kana = (chars.len() + kanji) as i32 - i32::from(to.cost.is_some());
        // Kana from the middle of a word spell a noun too easily, so their cuts count twice.
        let cost = (first + second) * if kanji == 0 { cuts } else { 1 };
        let may_be_listed =
            cuts > 0 && (2..=MAX_NOUN_CHARS).contains(&chars.len()) && cost <= COST_PER_KANA * kana;
        let is_free = match kanji == chars.len() && kanji <= MAX_KANJI {
            true => {
                first.max(second) <= MAX_KANJI_COST
                    && (kanji > 1 || cuts < 2)
                    && self.terms[terms.clone()].iter().any(is_doubted)
            }
            false => {
                is_inside
                    && cuts == 1
                    && chars.len() >= MIN_NAME_CHARS
                    && first + second <= MAX_UNLISTED_COST
            }
        };
        (may_be_listed || is_free).then_some(())?;
        (!is_inside || self.may_hold(from.term, &chars)).then_some(())?;
        let hash = may_be_listed.then(|| lookups.probe(chars.clone()));
        Some(Candidate { chars, terms, hash, is_free })
    }

    /// Whether term `i` may hold another word in some of its characters. One kana is never cut off,
    /// and a word of the lexicon holds only single kanji: コピーライト does not hold ライト.
    fn may_hold(&self, i: usize, chars: &Range<usize>) -> bool {
        let (word, scripts) = (self.terms[i].word, &self.text.scripts);
        let Range { start, end } = word.chars();
        let is_one_kana = |rest: Range<usize>| rest.len() == 1 && scripts[rest.start].is_kana();
        match word.is_unknown() {
            _ if *chars == word.chars() || is_one_kana(chars.end..end) => false,
            _ if self.follows_unknown(i) && chars.end == end => true,
            true => !is_one_kana(start..chars.start),
            false => chars.len() == 1,
        }
    }
}
