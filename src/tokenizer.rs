//! Step 5: hands tokens to tantivy.

mod builder;
mod stream;

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tantivy_tokenizer_api::{Token, TokenStream, Tokenizer};

pub use builder::LinkyTokenizerBuilder;
pub use stream::LinkyTokenStream;

use crate::analysis::{Analyzer, Morpheme};
use crate::overlay::{Kinds, Overlap, TokenKind};

/// A Japanese tokenizer for tantivy. Its terms are normalised dictionary forms.
///
/// A clone shares all data and starts with empty caches, so it costs next to nothing.
///
/// ```
/// use tantivy_linky::LinkyTokenizer;
///
/// let tokens = LinkyTokenizer::default().tokens("海外派遣");
/// let texts: Vec<&str> = tokens.iter().map(|token| token.text.as_str()).collect();
/// assert_eq!(texts, ["海外", "海外派遣", "派遣"]);
/// ```
#[derive(Debug)]
pub struct LinkyTokenizer {
    config: Arc<Config>,
    analyzer: Analyzer,
    overlaps: Vec<Overlap>,
    token: Token,
}

/// What all clones of a tokenizer share.
#[derive(Debug)]
struct Config {
    kinds: Kinds,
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
    /// How many morphemes it covers.
    pub position_length: usize,
    /// What it stands for.
    pub kind: TokenKind,
}

impl LinkyTokenizer {
    /// A tokenizer that emits morphemes and no overlapping tokens.
    pub fn morphemes() -> LinkyTokenizer {
        Self::new(Arc::new(Config {
            kinds: Kinds { linky: false, locutions: false, names: false },
        }))
    }

    /// Starts from the default settings.
    pub fn builder() -> LinkyTokenizerBuilder {
        LinkyTokenizerBuilder::default()
    }

    fn new(config: Arc<Config>) -> LinkyTokenizer {
        let token = Token { text: String::new(), ..Token::default() };
        LinkyTokenizer { config, analyzer: Analyzer::default(), overlaps: Vec::new(), token }
    }

    /// The words of a text, with punctuation but without white space.
    ///
    /// ```
    /// let words = tantivy_linky::LinkyTokenizer::default().analyze("東京へ行った");
    /// assert_eq!(words[2].surface, "行っ");
    /// assert_eq!(words[2].dictionary_form, "行く");
    /// assert_eq!(words[0].reading.as_deref(), Some("トウキョウ"));
    /// ```
    pub fn analyze<'a>(&mut self, text: &'a str) -> Vec<Morpheme<'a>> {
        self.analyzer.morphemes(text)
    }

    /// The tokens that tantivy gets, with their kinds and whole spans.
    pub fn tokens(&mut self, text: &str) -> Vec<LinkyToken> {
        let (mut stream, mut tokens) = (self.token_stream(text), Vec::new());
        while stream.advance() {
            let (kind, Range { start, end }) = stream.kind_and_span();
            let Token { text, position, position_length, .. } = stream.token().clone();
            tokens.push(LinkyToken { text, start, end, position, position_length, kind });
        }
        tokens
    }
}

/// Emits morphemes and all overlapping tokens.
impl Default for LinkyTokenizer {
    fn default() -> LinkyTokenizer {
        Self::new(Arc::new(Config { kinds: Kinds { linky: true, locutions: true, names: true } }))
    }
}

impl Clone for LinkyTokenizer {
    fn clone(&self) -> LinkyTokenizer {
        Self::new(self.config.clone())
    }
}

impl Tokenizer for LinkyTokenizer {
    type TokenStream<'a> = LinkyTokenStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> LinkyTokenStream<'a> {
        LinkyTokenStream::new(self, text)
    }
}
