//! Which edges match in which mode, and what everything counts for in a ranking.

mod fitted;

use serde::{Deserialize, Serialize};

use super::lattice::{Edge, Source};
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord, is_in_class};
use crate::text::Script;

/// How freely a clause is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// A quotation or an exclusion.
    Literal,
    /// Whether the documents have what was typed at all.
    Uncorrected,
    /// `All`, and the first step of `Auto`.
    Strict,
    /// `Auto`, when nothing matches strictly.
    Relaxed,
    /// `Any`, and a sentence in `Auto`.
    Any,
}

/// An edge with this confidence stands for the same word.
pub const HIGH: f32 = 0.5;
/// A correction with this one mends a slip. Under 2% of the everyday words that an index lacks get one.
pub const SLIP: f32 = 0.35;
/// With this one it is plausible.
pub const MIDDLING: f32 = 0.1;
/// A correction with less is too seldom right to be suggested, or to make a hit.
pub const FAINT: f32 = 0.01;
/// With less it counts for nothing.
const LOW: f32 = 1e-4;
/// A related word with less may be an opposite, or another of the same kind.
const AKIN: f32 = 0.3;
const ALWAYS: f32 = 0.0;
const NEVER: f32 = f32::INFINITY;

/// For each [`Level`], the confidence from which an edge matches.
fn thresholds(source: Source) -> [f32; 5] {
    match source {
        Source::Typed | Source::Segmentation | Source::Completion => [ALWAYS; 5],
        Source::Variant | Source::Number => [NEVER, HIGH, HIGH, MIDDLING, MIDDLING],
        Source::Reading | Source::Synonym => [NEVER, HIGH, HIGH, MIDDLING, MIDDLING],
        Source::Correction => [NEVER, NEVER, SLIP, MIDDLING, FAINT],
        Source::Fallback => [NEVER, NEVER, NEVER, NEVER, AKIN],
        Source::Part | Source::Related => [NEVER; 5],
    }
}

impl Level {
    /// Whether a document with the edge has the words that it replaces.
    pub fn matches(self, edge: &Edge) -> bool {
        edge.confidence >= thresholds(edge.source)[self as usize]
    }

    /// Whether the edge scores. Whatever matches does.
    pub fn ranks(self, edge: &Edge) -> bool {
        self.matches(edge) || self >= Level::Relaxed && edge.confidence >= LOW
    }
}

/// The k1 and b of a cluster's index, which has one of each for all queries. Whoever sets only one
/// of the two gets the other from here.
pub const BM25: (f32, f32) = (0.4, 0.8);

/// The numbers of the ranking, which `linky-train fit` sets. docs/ranking.md has the formula.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Weights {
    /// BM25's, for prose: how much repeating a term counts, and how much a document's length.
    pub k1: f32,
    pub b: f32,
    /// The same for keywords.
    pub keyword_k1: f32,
    pub keyword_b: f32,
    /// The share of its score that a document would lose by lacking all of some keywords.
    pub coordination: f32,

    // Titles: the fields other than the one with the most text.
    /// What an occurrence there counts for.
    pub title_count: f32,
    /// The share of its own score that a title adds.
    pub title: f32,
    /// The share of the words' limits that a title earns by having them all.
    pub whole_title: f32,

    // Words, against 1 for a noun.
    /// A proper noun, or a word that the lexicon lacks.
    pub name: f32,
    pub numeral: f32,
    pub verb: f32,
    pub affix: f32,
    pub hiragana: f32,
    pub counter: f32,
    pub grammar: f32,
    pub symbol: f32,
    /// A factor on the words of a compound of three or more, which say one thing between them.
    pub in_long_compound: f32,

    // Edges, against 1 for the words as typed.
    pub segmentation: f32,
    pub variant: f32,
    pub number: f32,
    pub reading: f32,
    pub synonym: f32,
    pub correction: f32,
    pub part: f32,
    pub related: f32,
    /// A correction counts by its confidence to this power, which keeps a second guess in play.
    pub doubt_power: f32,

    // Pairs of words.
    pub compound: f32,
    /// Whoever types a bare compound wants that very compound.
    pub bare_compound: f32,
    /// A word beside a function word, and two function words.
    pub with_grammar: f32,
    pub within_grammar: f32,
    pub near: f32,
    pub near_keywords: f32,
    /// A compound earns what its idf has beyond `expected` times the mean of its words', and at
    /// least `least` times that mean.
    pub expected: f32,
    pub least: f32,

    /// What a word earns by opening a text, and the position at which that has halved.
    pub early: f32,
    pub half_early: f32,
}

impl Weights {
    pub const FITTED: Weights = fitted::FITTED;

    /// k1 and b, for a query that is so much like keywords.
    pub fn bm25(&self, terseness: f32) -> (f32, f32) {
        let between = |prose: f32, keywords: f32| prose + terseness * (keywords - prose);
        (between(self.k1, self.keyword_k1), between(self.b, self.keyword_b))
    }

    /// What an edge counts for against the words as typed. It is below 1 for any other.
    pub fn of_edge(&self, Edge { source, confidence, .. }: &Edge) -> f32 {
        const MOST: f32 = 0.9;
        MOST.min(match source {
            Source::Typed => return 1.0,
            Source::Correction => self.correction * confidence.powf(self.doubt_power),
            Source::Segmentation => self.segmentation * confidence,
            Source::Variant => self.variant * confidence,
            Source::Number => self.number * confidence,
            Source::Reading | Source::Completion => self.reading * confidence,
            Source::Synonym => self.synonym * confidence,
            Source::Part => self.part * confidence,
            Source::Related | Source::Fallback => self.related * confidence,
        })
    }

    /// What word `i` counts for.
    pub fn of_word(&self, phrase: &Phrase, i: usize) -> f32 {
        let word = &phrase.words[i];
        let scripts = &phrase.scripts[word.chars.clone()];
        let is_counter = phrase.is_compound(i) && phrase.words[i - 1].class.pos() == Pos::Numeral;
        let own = match word.class.pos() {
            _ if is_grammar(word) => return self.grammar,
            _ if scripts[0] == Script::Emoji || phrase.is_symbol(i) => return self.symbol,
            Pos::Numeral => self.numeral,
            _ if is_counter => self.counter,
            _ if scripts.iter().all(|&script| script == Script::Hiragana) => self.hiragana,
            Pos::Verb | Pos::LightVerb => self.verb,
            Pos::Adnominal | Pos::Conjunction | Pos::Prefix | Pos::Suffix => self.affix,
            pos if pos == Pos::ProperNoun || word.is_unknown => self.name,
            _ => 1.0,
        };
        let is_middle = |i: usize| phrase.is_compound(i) && phrase.is_compound(i + 1);
        if (i.saturating_sub(1)..=i + 1).any(is_middle) { own * self.in_long_compound } else { own }
    }

    /// What a word earns beyond its own score by first standing at a position, as a share of one
    /// occurrence: texts tend to open with what they are about.
    #[inline]
    pub fn of_position(&self, position: u32) -> f32 {
        self.early * self.half_early / (self.half_early + position as f32)
    }
}

/// Function words, and those that only point or ask, even where a document must have them.
pub fn is_grammar(word: &TypedWord) -> bool {
    word.is_function
        || matches!(word.class.pos(), Pos::Particle | Pos::Auxiliary | Pos::Pronoun)
        || word.chars.len() == 1 && is_in_class("questions", &word.term)
}
