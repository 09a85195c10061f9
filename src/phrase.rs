//! A piece of a query, analysed, with the part that each word plays in a search.

use std::fmt;
use std::ops::Range;

use tantivy_linky_models::written::CLASSES;

use crate::boundary::NAT;
use crate::lexicon::{Class, Pos};
use crate::text::{Script, is_dash};
use crate::{Edition, LinkyTokenizer, TokenKind};

/// Only so many characters of a phrase are matched in other ways than the best, or respelled.
pub const MAX_DOUBTED_CHARS: usize = 256;
/// A boundary with lower log-odds may well lie inside a word.
const SURE_BOUNDARY: i16 = NAT as i16;
/// All-hiragana input up to this length is more likely one word than a word and its particles.
const KANA_WORD_CHARS: usize = 6;
/// From 1 on, folded.
pub const ROMAN_NUMERALS: [&str; 16] = [
    "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv",
    "xvi",
];

/// Whether a term is in one of the classes of `models/written/classes.tsv`.
pub fn is_in_class(class: &str, term: &str) -> bool {
    CLASSES.get(class).any(|member| member == term)
}

#[derive(Clone, Debug)]
pub struct TypedWord {
    pub chars: Range<usize>,
    pub term: String,
    pub class: Class,
    pub is_unknown: bool,
    /// Whether a document may lack it.
    pub is_function: bool,
    /// Whether it must stand right after the word before, as part of one word or name.
    pub is_glued: bool,
    /// The positions that the punctuation before it leaves empty.
    pub gap: u8,
    /// Its dictionary form, if that has other kanji than its term and documents keep those.
    pub written: Option<String>,
}

/// An overlapping token.
#[derive(Clone, Debug)]
pub struct TypedOverlap {
    pub words: Range<usize>,
    pub term: String,
    pub kind: TokenKind,
}

#[derive(Clone, Debug, Default)]
pub struct Phrase {
    /// The edition that analysed it, and whether its tokenizer emits the texts inside words.
    pub edition: Edition,
    pub has_inner_tokens: bool,
    /// The text as typed, and the byte at which each character starts unless it shares its source.
    typed: String,
    starts: Vec<Option<usize>>,
    pub chars: Vec<char>,
    pub scripts: Vec<Script>,
    /// The log-odds of a boundary before each character, and after the last.
    pub scores: Vec<i16>,
    pub words: Vec<TypedWord>,
    pub overlaps: Vec<TypedOverlap>,
}

impl Phrase {
    pub fn new(tokenizer: &mut LinkyTokenizer, text: &str) -> Phrase {
        let (edition, has_inner_tokens) = (tokenizer.edition(), tokenizer.has_inner_tokens());
        let mut phrase =
            Phrase { edition, has_inner_tokens, typed: text.to_owned(), ..Phrase::default() };
        let keeps_writing = phrase.keeps_writing();
        tokenizer.for_each_sentence(text, |sentence, overlaps| {
            let (first_char, first_word) = (phrase.chars.len(), phrase.words.len());
            phrase.words.extend(sentence.terms.iter().enumerate().map(|(i, term)| TypedWord {
                chars: first_char + term.word.chars().start..first_char + term.word.chars().end,
                term: sentence.term(i).to_owned(),
                class: term.class(),
                is_unknown: term.word.is_unknown(),
                is_function: false,
                is_glued: false,
                gap: term.gap,
                written: keeps_writing.then(|| sentence.written_form(i)).flatten(),
            }));
            // The words inside a user word let a query for them find it, but not the reverse.
            let overlaps = overlaps.iter().filter(|o| match o.kind {
                TokenKind::Linky => o.terms.len() > 1,
                kind => !matches!(kind, TokenKind::Alternative | TokenKind::Written),
            });
            phrase.overlaps.extend(overlaps.map(|overlap| TypedOverlap {
                words: first_word + overlap.terms.start..first_word + overlap.terms.end,
                term: overlap.text(sentence),
                kind: overlap.kind,
            }));
            // Keep no more than the words cover: the rest of a long sentence is read again.
            let len = sentence.words.last().map_or(0, |word| word.chars().end);
            phrase.chars.extend(&sentence.text.chars[..len]);
            phrase.scripts.extend(&sentence.text.scripts[..len]);
            phrase.starts.extend((0..len).map(|i| sentence.text.start_byte(i)));
            phrase.scores.truncate(first_char);
            phrase.scores.extend(&sentence.scores[..=len]);
        });
        let has_words = (0..phrase.words.len()).any(|i| !phrase.is_symbol(i));
        for i in 0..phrase.words.len() {
            // Between words, a symbol is a matter of style: 東京→大阪.
            phrase.words[i].is_function =
                if phrase.is_symbol(i) { has_words } else { phrase.is_function(i) };
            phrase.words[i].is_glued = i > 0 && phrase.is_glued(i);
        }
        if phrase.is_one_kana_word() {
            phrase.glue_all();
        }
        phrase
    }

    /// Whether documents have tokens of the kinds `Alternative` and `Written`.
    pub fn keeps_writing(&self) -> bool {
        self.has_inner_tokens && self.edition >= Edition::V3
    }

    /// Whether word `i` is a symbol such as × or `=>`.
    pub fn is_symbol(&self, i: usize) -> bool {
        self.edition >= Edition::V3 && self.is_written_in(i, Script::Punctuation)
    }

    /// The characters `within` on their own, with `text` in place of those of them in `chars`.
    pub fn respell(
        &self,
        tokenizer: &mut LinkyTokenizer,
        within: Range<usize>,
        chars: &Range<usize>,
        text: &str,
    ) -> Phrase {
        let before = self.chars[within.start..chars.start.max(within.start)].iter().copied();
        let after = self.chars[chars.end.min(within.end)..within.end].iter().copied();
        Phrase::new(tokenizer, &String::from_iter(before.chain(text.chars()).chain(after)))
    }

    /// Requires every word, in order and side by side.
    pub fn glue_all(&mut self) {
        for (i, word) in self.words.iter_mut().enumerate() {
            (word.is_function, word.is_glued) = (false, i > 0);
        }
    }

    /// Requires content words that are written together to stand together.
    pub fn glue_compounds(&mut self) {
        for i in 1..self.words.len() {
            self.words[i].is_glued = !self.words[i - 1].is_function && !self.words[i].is_function;
        }
    }

    /// The characters of some words.
    pub fn range_char(&self, words: Range<usize>) -> Range<usize> {
        self.words[words.start].chars.start..self.words[words.end - 1].chars.end
    }

    /// The typed bytes behind some characters, unless they split one that was typed (㌔).
    pub fn range_byte(&self, chars: &Range<usize>) -> Option<Range<usize>> {
        let start = |i: usize| self.starts.get(i).copied().unwrap_or(Some(self.typed.len()));
        Some(start(chars.start)?..start(chars.end)?)
    }

    /// Whether character `i` was typed as a capital.
    pub fn is_capital(&self, i: usize) -> bool {
        self.range_byte(&(i..i + 1))
            .is_some_and(|bytes| self.typed[bytes].starts_with(char::is_uppercase))
    }

    /// Whether word `i` was typed as a sign, such as ℃ or %.
    pub fn is_sign(&self, i: usize) -> bool {
        let start = self.starts[self.words[i].chars.start];
        start.is_some_and(|at| !self.typed[at..].starts_with(char::is_alphanumeric))
    }

    /// The terms of some words end to end, which is the term of their compound.
    pub fn joined(&self, words: Range<usize>) -> String {
        self.words[words].iter().map(|word| word.term.as_str()).collect()
    }

    pub fn terms(&self, words: Range<usize>) -> Vec<&str> {
        self.words[words].iter().map(|word| word.term.as_str()).collect()
    }

    /// The characters of some words, folded.
    pub fn spelling(&self, words: Range<usize>) -> String {
        self.chars[self.range_char(words)].iter().collect()
    }

    /// Whether words `i - 1` and `i` are nouns of one compound.
    pub fn is_compound(&self, i: usize) -> bool {
        let Some([left, right]) = self.words.get(i.wrapping_sub(1)..i + 1) else { return false };
        left.class.pos().is_nominal()
            && right.class.pos().is_nominal()
            && matches!(self.chars[left.chars.end..right.chars.start], [] | ['・' | '='])
    }

    /// The function words from `i` on, up to a negation, if word `i - 1` is a predicate.
    pub fn negation(&self, i: usize) -> Option<Range<usize>> {
        let is_negation = |i: &usize| is_in_class("negations", &self.words[*i].term);
        let (head, next) = (self.words.get(i.wrapping_sub(1))?, self.words.get(i)?);
        let inflects = |word: &TypedWord| {
            matches!(word.class.pos(), Pos::Verb | Pos::LightVerb | Pos::Adjective)
        };
        if head.is_function || !(inflects(head) || next.is_function && inflects(next)) {
            return None;
        }
        // After a case particle or a noun, it says that something is lacking.
        let is_ending = |i: &usize| {
            let word = &self.words[*i];
            self.words[i - 1].chars.end == word.chars.start
                && (word.is_function
                    && word.class.tag() != "助詞-格助詞"
                    && word.class.tag() != "助詞-準体助詞"
                    || is_negation(i))
        };
        Some(i..(i..self.words.len()).take_while(is_ending).find(is_negation)? + 1)
    }

    /// The words that touch some characters.
    pub fn covering(&self, chars: &Range<usize>) -> Range<usize> {
        let first = self.words.partition_point(|word| word.chars.end <= chars.start);
        first..self.words.partition_point(|word| word.chars.start < chars.end).max(first)
    }

    fn pos(&self, i: usize) -> Pos {
        self.words[i].class.pos()
    }

    fn is_written_in(&self, i: usize, script: Script) -> bool {
        self.scripts[self.words[i].chars.clone()].iter().all(|&s| s == script)
    }

    /// Particles and auxiliaries, and the verbs that only carry grammar: 勉強する, 見ている.
    fn is_function(&self, i: usize) -> bool {
        let previous = i.checked_sub(1).map(|i| &self.words[i]);
        match (self.pos(i), previous) {
            (Pos::Particle | Pos::Auxiliary, _) => self.is_written_in(i, Script::Hiragana),
            (Pos::LightVerb, Some(previous)) if self.is_written_in(i, Script::Hiragana) => {
                let is_copula = previous.class.pos() == Pos::Auxiliary;
                previous.class.pos().is_nominal()
                    || is_copula
                    || previous.class.tag() == "助詞-接続助詞"
            }
            _ => false,
        }
    }

    fn is_glued(&self, i: usize) -> bool {
        let (left, right) = (&self.words[i - 1], &self.words[i]);
        if left.is_function || right.is_function {
            return false;
        }
        let both = |test: &dyn Fn(usize) -> bool| test(i - 1) && test(i);
        let is_code = |i: usize| {
            matches!(self.scripts[self.words[i].chars.start], Script::Latin | Script::Digit)
        };
        let is_person = |i: usize| self.words[i].class.tag().contains("人名");
        match self.chars[left.chars.end..right.chars.start] {
            [] => {}
            ['.' | '_' | '/' | ':' | '\'' | '&' | '@' | ')'] => return both(&is_code),
            [dash] if is_dash(dash) && !"~〜".contains(dash) => return both(&is_code),
            ['・' | '='] => return both(&is_person),
            _ => return false,
        }
        let is_fragment = |i: usize| {
            let most = if self.scripts[self.words[i].chars.start].is_kana() { 2 } else { 1 };
            self.words[i].chars.len() <= most || ROMAN_NUMERALS.contains(&&*self.words[i].term)
        };
        let opens_compound = i == 1 || !left.is_glued;
        let is_nominal = |i: usize| self.pos(i).is_nominal();
        self.pos(i - 1) == Pos::Prefix
            || self.pos(i) == Pos::Suffix
            || self.scores[right.chars.start] < SURE_BOUNDARY
            || both(&is_code)
            || self.is_written_in(i - 1, Script::Emoji) && self.pos(i) == Pos::Numeral
            || self.is_sign(i) && left.term.ends_with(|c: char| c.is_ascii_digit())
            || both(&is_person)
            || both(&|i| self.is_written_in(i, Script::Emoji))
            || both(&is_nominal)
                && (is_fragment(i)
                    || is_fragment(i - 1) && opens_compound
                    || self.pos(i - 1) == Pos::Numeral)
    }

    /// Without a kanji or a verb to go by, what looks like a particle may be part of a word.
    fn is_one_kana_word(&self) -> bool {
        let inflects = |i| matches!(self.pos(i), Pos::Verb | Pos::LightVerb | Pos::Adjective);
        let is_plain_word =
            |word: &TypedWord| word.chars.len() > 2 && !word.is_unknown && !word.is_function;
        (2..=KANA_WORD_CHARS).contains(&self.chars.len())
            && self.words.len() > 1
            && (0..self.words.len()).all(|i| self.is_written_in(i, Script::Hiragana))
            && !(inflects(0) && self.words[0].chars.len() > 1)
            && (self.words[0].is_function || !self.words.iter().any(is_plain_word))
    }
}

/// The words, with `+` between those that must stand together and optional ones in brackets.
impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (i, TypedWord { term, is_function, is_glued, .. }) in self.words.iter().enumerate() {
            let joint = if *is_glued { "+" } else { " " };
            let (open, close) = if *is_function { ("(", ")") } else { ("", "") };
            write!(f, "{}{open}{term}{close}", if i > 0 { joint } else { "" })?;
        }
        Ok(())
    }
}
