//! The user's own words, which overrule the boundary model and the lexicon.

mod pin;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use foldhash::HashMap;

pub use pin::{Pinned, UserText};

use super::mend::Mender;
use crate::formats::{Content, Encoding, UserWord, read_words};
use crate::lexicon::{Class, Pos};
use crate::text::{Folded, fold, fold_in, to_katakana};
use crate::{Edition, Error, Result};

/// User words, ready for matching.
#[derive(Debug)]
pub struct UserDictionary {
    /// Each folded spelling with its index in `entries`, sorted. An `fst` would take as long to
    /// build as all the rest of the loading.
    spellings: Vec<(Box<str>, usize)>,
    /// The spellings that start with each character.
    by_first_char: HashMap<char, Range<usize>>,
    entries: Vec<UserEntry>,
    #[cfg_attr(not(feature = "query"), expect(dead_code))]
    readings: OnceLock<Vec<(Vec<u8>, String)>>,
}

#[derive(Debug, Default)]
pub struct UserEntry {
    /// The characters of each named part. Empty if the user named none.
    pub parts: Box<[Range<u16>]>,
    /// In katakana, with a space between the parts'. Empty if not given.
    reading: Box<str>,
    /// Empty if it is the spelling.
    pub term: Box<str>,
    class: Option<Class>,
    /// The terms of the words inside it. Most entries never occur, so this waits for a match.
    pub inner_terms: OnceLock<Box<[String]>>,
}

/// The entries so far.
#[derive(Default)]
struct Draft {
    spellings: Vec<(Box<str>, usize)>,
    entries: Vec<UserEntry>,
    classes: BTreeMap<String, Option<Class>>,
    mender: Mender,
    text: Folded,
}

impl Draft {
    fn add(&mut self, UserWord(word): UserWord) -> Result<(), String> {
        let (spelling, parts) = word.layout()?;
        let edition = self.text.edition;
        let term =
            Some(fold_in(edition, &word.term)).filter(|term| *term != fold_in(edition, &spelling));
        let class = *self.classes.entry(word.tag).or_insert_with_key(|tag| class_of(tag));
        let mut entry = Some(UserEntry {
            parts: parts.into(),
            reading: String::from_iter(fold(&word.reading).chars().map(to_katakana)).into(),
            term: term.unwrap_or_default().into(),
            class,
            inner_terms: OnceLock::new(),
        });
        // No token crosses a full stop, so each sentence of a title is a plain entry of its own.
        let (text, mut at) = (&mut self.text, 0);
        while at < spelling.len() {
            at = self.mender.read(&spelling, at, text).byte;
            let mut whole = entry.take().filter(|_| at == spelling.len());
            // The named parts are counted in the characters before mending.
            if let Some(entry) = &mut whole
                && edition >= Edition::V2
                && text.chars.len() != spelling.chars().count()
            {
                let moved = |char: u16| {
                    let byte = spelling.chars().take(char.into()).map(char::len_utf8).sum();
                    text.char_at(byte) as u16
                };
                let parts = entry.parts.iter().map(|part| moved(part.start)..moved(part.end));
                entry.parts = parts.filter(|part| !part.is_empty()).collect();
            }
            if whole.is_some() || text.scripts.iter().any(|script| script.is_searchable()) {
                let mut key = String::with_capacity(spelling.len());
                key.extend(text.chars.iter().skip_while(|&&c| c == ' '));
                self.spellings.push((key.into(), self.entries.len()));
                self.entries.push(whole.unwrap_or_default());
            }
        }
        Ok(())
    }
}

impl UserDictionary {
    /// `None` if there is no word. Of two words with one spelling, the later counts.
    pub fn new(
        files: &[Content],
        encoding: Option<Encoding>,
        words: &[UserWord],
        (edition, joins): (Edition, bool),
    ) -> Result<Option<UserDictionary>> {
        let mut draft =
            Draft { mender: Mender::new(joins), text: Folded::new(edition), ..Draft::default() };
        for file in files {
            read_words(file, encoding, |word| draft.add(word))?;
        }
        for word in words {
            let invalid = |cause| Error::Invalid(format!("user word `{}`: {cause}", word.0.text));
            draft.add(word.clone()).map_err(invalid)?;
        }
        let Draft { mut spellings, entries, .. } = draft;
        spellings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        spellings.dedup_by(|a, b| a.0 == b.0);
        let mut by_first_char = HashMap::default();
        for (i, (spelling, _)) in spellings.iter().enumerate() {
            by_first_char.entry(spelling.chars().next().unwrap_or_default()).or_insert(i..i).end +=
                1;
        }
        let (has_words, readings) = (!entries.is_empty(), OnceLock::new());
        Ok(has_words.then_some(UserDictionary { spellings, by_first_char, entries, readings }))
    }

    /// The readings that the user gave, each with its spelling, sorted. The first call lists them, with
    /// each kana as its `code`.
    #[cfg(feature = "query")]
    pub fn readings(&self, code: fn(char) -> Option<u8>) -> &[(Vec<u8>, String)] {
        self.readings.get_or_init(|| {
            let mut all = Vec::from_iter(self.spellings.iter().filter_map(|(spelling, entry)| {
                let codes = Vec::from_iter(self.entries[*entry].reading.chars().filter_map(code));
                (!codes.is_empty()).then(|| (codes, spelling.to_string()))
            }));
            all.sort_unstable();
            all
        })
    }

    /// Feeds everything that can change a token to `hash`, whatever the order of the entries was.
    pub fn hash_into(&self, hash: &mut crc32fast::Hasher) {
        for (spelling, index) in &self.spellings {
            let UserEntry { parts, reading, term, class, .. } = &self.entries[*index];
            for text in [spelling, reading, term] {
                hash.update(text.as_bytes());
                hash.update(&[0xFF]);
            }
            let ends = parts.iter().flat_map(|part| [part.start, part.end]);
            for number in ends.chain([class.unwrap_or_default().0, u16::MAX]) {
                hash.update(&number.to_le_bytes());
            }
        }
    }
}

/// The class with the most of a tag's leading levels: 名詞,固有名詞,人名 is a person's name, while
/// カスタム名詞 is nothing that we know.
fn class_of(tag: &str) -> Option<Class> {
    let levels: Vec<&str> = tag.split([',', '-']).collect();
    let fit = |class: &Class| {
        let shared = class.tag().split('-').zip(&levels).take_while(|(a, b)| a == *b).count();
        (shared, class.tag().ends_with("一般"), class.pos() == Pos::Noun, Reverse(class.0))
    };
    Class::all().max_by_key(fit).filter(|class| !tag.is_empty() && fit(class).0 > 0)
}
