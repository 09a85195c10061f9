//! Word classes: a UniDic tag, refined by conjugation and, for common function words, by the word.

use super::Record;

pub const MAX_CLASSES: usize = 512;

/// Each class's [`Pos`], and the [`Record`] of its tag.
static ROWS: &[[u8; 5]] = tantivy_linky_dict::CLASSES.as_chunks().0;

/// The coarse parts of speech.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pos {
    Noun,
    ProperNoun,
    Numeral,
    Pronoun,
    /// A verb that is never an auxiliary.
    Verb,
    /// A verb that may serve as an auxiliary: する, ある, 行く.
    LightVerb,
    Adjective,
    AdjectivalNoun,
    Adverb,
    Adnominal,
    Conjunction,
    Interjection,
    Particle,
    Auxiliary,
    Prefix,
    Suffix,
    /// A letter or kana that stands for itself.
    Sign,
    /// Punctuation, emoji and white space.
    Symbol,
}

impl Pos {
    /// Every part of speech, in the order of the discriminants.
    pub const ALL: [Pos; 18] = {
        use Pos::*;
        [
            Noun,
            ProperNoun,
            Numeral,
            Pronoun,
            Verb,
            LightVerb,
            Adjective,
            AdjectivalNoun,
            Adverb,
            Adnominal,
            Conjunction,
            Interjection,
            Particle,
            Auxiliary,
            Prefix,
            Suffix,
            Sign,
            Symbol,
        ]
    };

    /// Whether such a word may carry only grammar.
    #[cfg(feature = "query")]
    pub fn is_grammar(self) -> bool {
        matches!(self, Pos::Particle | Pos::Auxiliary | Pos::LightVerb)
    }

    /// Whether such a word has other forms than that of the dictionary.
    #[cfg(feature = "query")]
    pub fn inflects(self) -> bool {
        matches!(self, Pos::Verb | Pos::LightVerb | Pos::Adjective | Pos::Auxiliary)
    }

    /// Whether such a word can be part of a compound noun.
    pub fn is_nominal(self) -> bool {
        use Pos::*;
        matches!(self, Noun | ProperNoun | Numeral | AdjectivalNoun | Prefix | Suffix | Sign)
    }
}

/// An index into the class table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Class(pub u16);

impl Class {
    /// The start and the end of a sentence.
    pub const EDGE: Class = Class(0);

    /// Every class of words.
    pub fn all() -> impl Iterator<Item = Class> {
        (1..ROWS.len()).map(|class| Class(class as u16))
    }

    #[inline]
    pub fn pos(self) -> Pos {
        static BY_CLASS: [Pos; MAX_CLASSES] = {
            let (mut table, mut class) = ([Pos::Symbol; MAX_CLASSES], 0);
            while class < ROWS.len() {
                table[class] = Pos::ALL[ROWS[class][0] as usize];
                class += 1;
            }
            table
        };
        BY_CLASS[usize::from(self.0) % MAX_CLASSES]
    }

    /// The UniDic part of speech, such as `名詞-固有名詞-人名-姓`.
    pub fn tag(self) -> &'static str {
        let [_, record @ ..] = ROWS[usize::from(self.0)];
        Record(u32::from_le_bytes(record)).term()
    }
}
