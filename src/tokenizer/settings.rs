//! Everything that can be chosen about the analysis, as data.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::formats::TextReader;
use crate::{Edition, Encoding, Error, Result, TermForm, UserWord};

/// The settings of a tokenizer. Each field is a method of
/// [`LinkyTokenizerBuilder`](crate::LinkyTokenizerBuilder), which says what it does.
///
/// Every key is optional, and an unknown key is an error.
///
/// ```
/// use tantivy_linky::{LinkyTokenizerBuilder, Settings};
///
/// let settings: Settings = toml::from_str(r#"stop_tags = ["助詞"]"#)?;
/// let mut tokenizer = LinkyTokenizerBuilder::from(settings).build()?;
/// assert!(tokenizer.tokens("猫が鳴く").all(|token| token.text != "が"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The edition of the analysis. Without one, a tokenizer is of edition 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edition: Option<Edition>,
    /// The tokenizer's name in a schema.
    pub name: String,
    /// Whether words are joined across line breaks and spaces, from edition 2 on.
    #[serde(skip_serializing_if = "Clone::clone")]
    pub join: bool,
    /// Whether to emit compounds and other linky strings.
    pub linky: bool,
    /// Tables of linky strings that were learned from your own texts.
    pub linky_strings: Vec<PathBuf>,
    /// Whether to emit fixed locutions.
    pub locutions: bool,
    /// Whether to emit names.
    pub names: bool,
    /// Which form of a word is its term.
    pub term_form: TermForm,
    /// Words that are not indexed.
    pub stop_words: Vec<String>,
    /// Parts of speech that are not indexed.
    pub stop_tags: Vec<String>,
    /// Words of your own.
    pub user_words: Vec<UserWord>,
    /// Files of such words.
    pub user_dictionaries: Vec<PathBuf>,
    /// Groups of words that find each other.
    pub synonyms: Vec<Vec<String>>,
    /// Files of synonyms.
    pub synonym_files: Vec<PathBuf>,
    /// Whether the built-in synonyms apply too.
    #[serde(skip_serializing_if = "Clone::clone")]
    pub builtin_synonyms: bool,
    /// The encoding of those files that have no byte-order mark, if it is not to be detected.
    pub encoding: Option<Encoding>,
    /// The zone of an index's dates that have no offset: `Asia/Tokyo` or `+09:00`. Without one it
    /// is UTC. A tokenizer has no use for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            edition: None,
            name: "linky".to_owned(),
            join: true,
            linky: true,
            linky_strings: Vec::new(),
            locutions: true,
            names: true,
            term_form: TermForm::default(),
            stop_words: Vec::new(),
            stop_tags: Vec::new(),
            user_words: Vec::new(),
            user_dictionaries: Vec::new(),
            synonyms: Vec::new(),
            synonym_files: Vec::new(),
            builtin_synonyms: true,
            encoding: None,
            time_zone: None,
        }
    }
}

impl Settings {
    /// Reads a TOML or JSON file. Relative paths in it start from its folder.
    pub fn load(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Result<Settings> {
        let path = path.as_ref();
        let mut settings = Self::parse(&TextReader::open(path, encoding)?.into_text()?, path)?;
        for file in settings.files_mut() {
            *file = path.with_file_name("").join(&*file);
        }
        Ok(settings)
    }

    /// The same from a file's bytes. Relative paths start from the working folder.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, encoding: Option<Encoding>) -> Result<Settings> {
        let name = Path::new("settings");
        Self::parse(&TextReader::new(bytes.as_ref(), name, encoding).into_text()?, name)
    }

    fn parse(text: &str, path: &Path) -> Result<Settings> {
        let is_json =
            text.trim_start().starts_with('{') || path.extension() == Some("json".as_ref());
        if is_json {
            serde_json::from_str(text).map_err(|cause| Error::bad_row(path, cause.line(), cause))
        } else {
            toml::from_str(text).map_err(|cause| {
                let before =
                    &text.as_bytes()[..cause.span().map_or(0, |at| at.start.min(text.len()))];
                let line = before.split(|&byte| byte == b'\n').count();
                Error::bad_row(path, line, cause.message())
            })
        }
    }

    /// The path of every file that the settings name.
    pub(crate) fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        self.user_dictionaries
            .iter_mut()
            .chain(&mut self.synonym_files)
            .chain(&mut self.linky_strings)
    }
}
