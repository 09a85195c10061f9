//! Builds a tokenizer with other than the default settings.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::style::Style;
use super::synonyms::Synonyms;
use super::{Config, LinkyTokenizer, Settings};
use crate::analysis::user::UserDictionary;
use crate::formats::Content;
use crate::overlay::{Kinds, Strings};
use crate::{Edition, Encoding, Error, Result, TermForm, UserWord};

/// Chooses what a [`LinkyTokenizer`] emits. It can also start from [`Settings`].
#[derive(Clone, Debug, Default)]
pub struct LinkyTokenizerBuilder {
    settings: Settings,
    /// What was given as bytes, which settings cannot hold.
    tables: Vec<Content>,
    dictionaries: Vec<Content>,
    synonyms: Vec<Content>,
}

impl From<Settings> for LinkyTokenizerBuilder {
    fn from(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }
}

impl LinkyTokenizerBuilder {
    /// Chooses the edition of the analysis, 1 by default. Name the newest for a new index.
    pub fn edition(mut self, edition: Edition) -> Self {
        self.settings.edition = Some(edition);
        self
    }

    /// Sets the tokenizer's name in a schema, `linky` by default. Tokenizers with different
    /// settings need different names to serve one index.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.settings.name = name.into();
        self
    }

    /// Sets whether a word is joined where a wrapped line or a space interrupts it. From edition 2
    /// on it is by default; edition 1 never joins. Turn it off if all your line breaks are real.
    pub fn join(mut self, on: bool) -> Self {
        self.settings.join = on;
        self
    }

    /// Turns compounds and other linky strings on or off.
    pub fn linky(mut self, on: bool) -> Self {
        self.settings.linky = on;
        self
    }

    /// Adds the linky strings of a table that `linky learn` or a
    /// [`LinkyLearner`](crate::LinkyLearner) saved.
    pub fn linky_strings(mut self, path: impl Into<PathBuf>) -> Self {
        self.settings.linky_strings.push(path.into());
        self
    }

    /// The same from the table's bytes.
    pub fn linky_strings_bytes(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        push(&mut self.tables, "table", bytes.into());
        self
    }

    /// Turns fixed locutions on or off.
    pub fn locutions(mut self, on: bool) -> Self {
        self.settings.locutions = on;
        self
    }

    /// Turns names on or off.
    pub fn names(mut self, on: bool) -> Self {
        self.settings.names = on;
        self
    }

    /// Chooses which form of a word is its term.
    pub fn term_form(mut self, form: TermForm) -> Self {
        self.settings.term_form = form;
        self
    }

    /// Leaves out these words, whether as written or as their dictionary or normalised forms.
    /// Like punctuation, they take no position.
    pub fn stop_words(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.stop_words.extend(words.into_iter().map(Into::into));
        self
    }

    /// Leaves out the words whose UniDic part of speech starts with one of these, such as `助詞`
    /// or `名詞-数詞`. A tag that no word has is an error.
    pub fn stop_tags(mut self, tags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.stop_tags.extend(tags.into_iter().map(Into::into));
        self
    }

    /// Adds a word of your own. It overrules an entry of a file with the same spelling.
    pub fn user_word(mut self, word: impl Into<UserWord>) -> Self {
        self.settings.user_words.push(word.into());
        self
    }

    /// Adds the words of a file: a plain list, or the CSV of Kuromoji, Lindera or Sudachi.
    pub fn user_dictionary(mut self, path: impl Into<PathBuf>) -> Self {
        self.settings.user_dictionaries.push(path.into());
        self
    }

    /// The same from a file's bytes, in any usual encoding. They count after the files.
    pub fn user_dictionary_bytes(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        push(&mut self.dictionaries, "user dictionary", bytes.into());
        self
    }

    /// Makes a query for one of these words also find the others, ranked lower. Synonyms never
    /// enter the index, so changing them needs no reindexing.
    pub fn synonyms(mut self, group: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.synonyms.push(group.into_iter().map(Into::into).collect());
        self
    }

    /// Adds the synonyms of a file in Solr's or Sudachi's format.
    pub fn synonym_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.settings.synonym_files.push(path.into());
        self
    }

    /// The same from a file's bytes, in any usual encoding.
    pub fn synonym_bytes(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        push(&mut self.synonyms, "synonyms", bytes.into());
        self
    }

    /// Sets whether words also find their built-in other names, as スマホ finds スマートフォン. They
    /// do by default, unless they have synonyms of your own. It changes no token.
    pub fn builtin_synonyms(mut self, on: bool) -> Self {
        self.settings.builtin_synonyms = on;
        self
    }

    /// Names the encoding of the text files that have no byte-order mark, instead of detecting it.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.settings.encoding = Some(encoding);
        self
    }

    /// Reads the files and makes the tokenizer, which never touches them again.
    pub fn build(self) -> Result<LinkyTokenizer> {
        let settings = self.settings;
        if settings.name.is_empty() || settings.name.contains('@') {
            return Err(Error::Invalid("a tokenizer's name must not be empty or hold `@`".into()));
        }
        let tables = Content::gather(&settings.linky_strings, self.tables)?;
        let dictionaries = Content::gather(&settings.user_dictionaries, self.dictionaries)?;
        let synonyms = Content::gather(&settings.synonym_files, self.synonyms)?;
        let learned = tables.iter().map(Strings::read);
        let edition = settings.edition.unwrap_or_default();
        let user = UserDictionary::new(
            &dictionaries,
            settings.encoding,
            &settings.user_words,
            (edition, settings.join),
        );
        Ok(LinkyTokenizer::sharing(Arc::new(Config {
            edition,
            joins: settings.join,
            kinds: Kinds {
                linky: settings.linky,
                locutions: settings.locutions,
                names: settings.names,
            },
            learned: learned.collect::<Result<_>>()?,
            style: Style::new(&settings)?,
            user: user?.map(Arc::new),
            synonyms: Synonyms::new(&settings, &synonyms)?,
            name: settings.name,
            builtin_synonyms: settings.builtin_synonyms,
            fingerprint: OnceLock::new(),
        })))
    }
}

/// Errors call the bytes by their kind and number.
fn push(contents: &mut Vec<Content>, kind: &str, bytes: Vec<u8>) {
    contents.push(Content { name: format!("{kind} {}", contents.len() + 1).into(), bytes });
}
