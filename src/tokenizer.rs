//! Hands tokens to tantivy.

mod builder;
mod fingerprint;
mod settings;
mod stream;
mod style;
mod synonyms;
#[cfg(feature = "query")]
pub(crate) mod unpromised;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use tantivy_tokenizer_api::{Token, TokenStream, Tokenizer};

pub use builder::LinkyTokenizerBuilder;
pub use settings::Settings;
pub use stream::LinkyTokenStream;

use crate::Edition;
use crate::analysis::user::{Pinned, UserDictionary};
use crate::analysis::{Analyzer, InnerKind, Morpheme};
use crate::overlay::{self, Kinds, Overlap, Overlay, Strings, Text, TokenKind};
use style::{Scratch, Style};
use synonyms::Synonyms;

/// A Japanese tokenizer for tantivy. Its terms are normalised dictionary forms.
///
/// A clone shares all data and starts with empty caches, so it costs next to nothing.
///
/// ```
/// use tantivy_linky::LinkyTokenizer;
///
/// let texts: Vec<String> = LinkyTokenizer::default().tokens("海外派遣").map(|t| t.text).collect();
/// assert_eq!(texts, ["海外", "海外派遣", "派遣"]);
/// ```
#[derive(Debug)]
pub struct LinkyTokenizer {
    config: Arc<Config>,
    analyzer: Analyzer,
    overlay: Overlay,
    scratch: Scratch,
    token: Token,
}

/// What all clones of a tokenizer share.
#[derive(Debug)]
struct Config {
    #[cfg_attr(not(feature = "query"), expect(dead_code))]
    name: String,
    edition: Edition,
    joins: bool,
    kinds: Kinds,
    learned: Vec<Strings>,
    style: Option<Style>,
    user: Option<Arc<UserDictionary>>,
    #[cfg_attr(not(feature = "query"), allow(dead_code, reason = "only queries use them"))]
    synonyms: Option<Synonyms>,
    #[cfg_attr(not(feature = "query"), expect(dead_code))]
    builtin_synonyms: bool,
    fingerprint: OnceLock<String>,
}

impl Config {
    /// Whether the texts inside words are emitted.
    fn has_inner_tokens(&self) -> bool {
        self.edition >= Edition::V2 && self.kinds.linky
    }
}

/// A token with its whole span. See [`LinkyTokenizer::tokens`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkyToken {
    /// The index term.
    pub text: String,
    /// The byte of the original text at which the token starts.
    pub start: usize,
    /// The byte of the original text after the token's last morpheme.
    pub end: usize,
    /// The position of its first morpheme.
    pub position: usize,
    /// How many positions it covers.
    pub position_length: usize,
    /// What it stands for.
    pub kind: TokenKind,
}

impl LinkyTokenizer {
    /// A tokenizer of an edition, which emits morphemes and all overlapping tokens.
    pub fn new(edition: Edition) -> LinkyTokenizer {
        let builder = Self::builder().edition(edition);
        builder.build().expect("the default settings are valid and name no file")
    }

    /// A tokenizer of edition 1 that emits morphemes and no overlapping tokens.
    pub fn morphemes() -> LinkyTokenizer {
        let builder = Self::builder().linky(false).locutions(false).names(false);
        builder.build().expect("these settings are valid and name no file")
    }

    /// Starts from the default settings.
    pub fn builder() -> LinkyTokenizerBuilder {
        LinkyTokenizerBuilder::default()
    }

    /// The edition of its analysis.
    pub fn edition(&self) -> Edition {
        self.config.edition
    }

    fn sharing(config: Arc<Config>) -> LinkyTokenizer {
        let token = Token { text: String::new(), ..Token::default() };
        let mut analyzer = Analyzer::new(config.edition, config.joins);
        analyzer.sentence.user = config.user.clone().map(Pinned::new);
        LinkyTokenizer {
            config,
            analyzer,
            overlay: Overlay::default(),
            scratch: Scratch::default(),
            token,
        }
    }

    /// The words of a text, with punctuation but without white space. They are analysed as they are
    /// asked for, so memory stays bounded.
    ///
    /// ```
    /// let word = tantivy_linky::LinkyTokenizer::default().analyze("東京へ行った").nth(2).unwrap();
    /// assert_eq!((word.surface, &*word.dictionary_form), ("行っ", "行く"));
    /// assert_eq!(word.reading.as_deref(), Some("イッ"));
    /// ```
    pub fn analyze<'a>(&mut self, text: &'a str) -> impl Iterator<Item = Morpheme<'a>> {
        self.analyzer.morphemes(text)
    }

    /// An analyser that knows the user words.
    pub(crate) fn new_analyzer(&self) -> Analyzer {
        self.clone().analyzer
    }

    /// Visits each sentence of a text with its overlapping tokens.
    #[cfg(feature = "query")]
    pub(crate) fn for_each_sentence(
        &mut self,
        text: &str,
        mut visit: impl FnMut(&crate::analysis::Sentence, &[Overlap]),
    ) {
        let mut at = 0;
        while at < text.len() {
            at = self.read_sentence(text, at, true);
            visit(&self.analyzer.sentence, &self.overlay.found);
        }
    }

    /// The same without them, which is quicker.
    #[cfg(feature = "query")]
    pub(crate) fn for_each_sentence_of_morphemes(
        &mut self,
        text: &str,
        mut visit: impl FnMut(&crate::analysis::Sentence),
    ) {
        let mut at = 0;
        while at < text.len() {
            at = match self.config.style {
                Some(_) => self.read_sentence(text, at, false),
                None => self.analyzer.read(text, at),
            };
            visit(&self.analyzer.sentence);
        }
    }

    /// The tokens that tantivy gets, with their kinds and whole spans.
    pub fn tokens<'a>(&'a mut self, text: &'a str) -> impl Iterator<Item = LinkyToken> {
        let mut stream = LinkyTokenStream::new(self, text, true);
        std::iter::from_fn(move || {
            let Token { text, position, position_length, .. } = stream.next()?.clone();
            let (kind, Range { start, end }) = stream.kind_and_span();
            Some(LinkyToken { text, start, end, position, position_length, kind })
        })
    }

    /// The tokenizer's name in a schema, without the fingerprint.
    #[cfg(feature = "query")]
    pub(crate) fn name(&self) -> &str {
        &self.config.name
    }

    #[cfg(feature = "query")]
    pub(crate) fn has_synonyms(&self) -> bool {
        self.config.synonyms.is_some()
    }

    #[cfg(feature = "query")]
    pub(crate) fn has_builtin_synonyms(&self) -> bool {
        self.config.builtin_synonyms
    }

    /// The user's synonyms of the word with this folded spelling and these terms, folded.
    #[cfg(feature = "query")]
    pub(crate) fn synonyms(&self, spelling: &str, terms: &str) -> Vec<String> {
        let mut tokenizer = self.clone();
        let terms_of = |word: &str| {
            let morphemes = tokenizer.tokens(word).filter(|it| it.kind == TokenKind::Morpheme);
            morphemes.map(|token| token.text).collect()
        };
        self.config.synonyms.as_ref().map_or(Vec::new(), |all| all.of(spelling, terms, terms_of))
    }

    #[cfg(feature = "query")]
    pub(crate) fn has_inner_tokens(&self) -> bool {
        self.config.has_inner_tokens()
    }

    #[cfg(feature = "query")]
    pub(crate) fn user_words(&self) -> Option<&UserDictionary> {
        self.config.user.as_deref()
    }

    /// Gives the sentence that starts at byte `from` its final terms and overlaps, under all the
    /// settings. Returns the byte where the next starts.
    fn read_sentence(&mut self, text: &str, from: usize, wants_kinds: bool) -> usize {
        #[cfg(test)]
        ANALYSES.set(ANALYSES.get() + 1);
        let LinkyTokenizer { config, analyzer, overlay, scratch, .. } = self;
        let end = analyzer.read(text, from);
        if config.has_inner_tokens() {
            analyzer.find_inner(text);
        }
        let sentence = &mut analyzer.sentence;
        overlay.find(sentence, config.kinds, &config.learned, wants_kinds);
        let overlaps = &mut overlay.found;
        let usual_count = overlaps.len();
        overlay::user::find(sentence, config.kinds, overlaps);
        if config.has_inner_tokens() {
            overlaps.extend(sentence.inner.found.iter().enumerate().map(|(i, found)| {
                let kind = match found.kind {
                    InnerKind::Part => TokenKind::Linky,
                    InnerKind::Alternative => TokenKind::Alternative,
                    InnerKind::Written => TokenKind::Written,
                };
                Overlap { terms: found.terms.clone(), kind, text: Text::Inner(i) }
            }));
        }
        if let Some(style) = &config.style {
            style.apply(sentence, overlaps, scratch);
        }
        if config.style.is_some() || overlaps.len() > usual_count {
            let is_usual = config.style.is_none() && config.user.is_none();
            overlay::merge(sentence, overlaps, if is_usual { usual_count } else { 0 });
        }
        end
    }
}

/// Emits the morphemes and all the overlapping tokens of edition 1.
impl Default for LinkyTokenizer {
    fn default() -> LinkyTokenizer {
        Self::new(Edition::V1)
    }
}

impl Clone for LinkyTokenizer {
    fn clone(&self) -> LinkyTokenizer {
        Self::sharing(self.config.clone())
    }
}

impl Tokenizer for LinkyTokenizer {
    type TokenStream<'a> = LinkyTokenStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> LinkyTokenStream<'a> {
        // tantivy sees no kinds.
        LinkyTokenStream::new(self, text, false)
    }
}

#[cfg(test)]
thread_local! {
    /// How many sentences have been analysed.
    pub static ANALYSES: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}
