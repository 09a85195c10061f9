//! tantivy tokenizers for the comparisons: Lindera's tokens, and tokens replayed from memory.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{slice, vec};

use lindera::segmenter::Segmenter;
use lindera::worker::SegmentWorker;
use tantivy::tokenizer::{TextAnalyzer, Token, TokenStream, Tokenizer};

/// Lindera's surface forms, with a reused lattice and no allocation per token.
pub struct LinderaTokenizer {
    worker: SegmentWorker,
    keep_punctuation: bool,
    token: Token,
}

impl LinderaTokenizer {
    pub fn new(segmenter: &Segmenter, keep_punctuation: bool) -> Self {
        Self { worker: segmenter.new_worker(), keep_punctuation, token: Token::default() }
    }
}

impl Clone for LinderaTokenizer {
    fn clone(&self) -> Self {
        Self::new(self.worker.segmenter(), self.keep_punctuation)
    }
}

impl Tokenizer for LinderaTokenizer {
    type TokenStream<'a> = Stream<'a, vec::IntoIter<lindera::token::Token<'a>>>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Self::TokenStream<'a> {
        let mut words = self.worker.segment(text).expect("Lindera takes any text");
        if !self.keep_punctuation {
            words.retain(|word| word.surface.chars().any(is_word_character));
        }
        Stream { source: words.into_iter(), token: &mut self.token }
    }
}

/// `char::is_alphanumeric`, without its table search for kana and kanji.
fn is_word_character(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='鿿') || c.is_alphanumeric()
}

/// Replays another tokenizer's tokens at almost no cost. Ignores the text that it is given, so
/// one thread must ask for the recorded texts in their order.
#[derive(Clone)]
pub struct Replay {
    recording: Arc<Vec<RecordedText>>,
    next_text: Arc<AtomicUsize>,
    token: Token,
}

#[derive(Default)]
struct RecordedText {
    terms: String,
    tokens: Vec<RecordedToken>,
}

struct RecordedToken {
    term: Range<u32>,
    position: u32,
}

impl Replay {
    /// Records terms and positions, which is all that an index keeps of a token.
    pub fn record(mut analyzer: TextAnalyzer, texts: &[String]) -> Self {
        let record = |text: &String| {
            let mut recorded = RecordedText::default();
            analyzer.token_stream(text).process(&mut |token| {
                let start = recorded.terms.len() as u32;
                recorded.terms.push_str(&token.text);
                let term = start..recorded.terms.len() as u32;
                recorded.tokens.push(RecordedToken { term, position: token.position as u32 });
            });
            recorded
        };
        Self {
            recording: Arc::new(texts.iter().map(record).collect()),
            next_text: Arc::default(),
            token: Token::default(),
        }
    }

    /// The same recording, from its first text.
    pub fn rewound(&self) -> Self {
        Self { next_text: Arc::default(), ..self.clone() }
    }
}

impl Tokenizer for Replay {
    type TokenStream<'a> = Stream<'a, Playback<'a>>;

    fn token_stream<'a>(&'a mut self, _: &'a str) -> Self::TokenStream<'a> {
        let text = &self.recording[self.next_text.fetch_add(1, Ordering::Relaxed)];
        let source = Playback { terms: &text.terms, tokens: text.tokens.iter() };
        Stream { source, token: &mut self.token }
    }
}

/// Writes its tokens, one by one, into a reused `Token`.
trait Source {
    fn write_next(&mut self, token: &mut Token) -> Option<()>;
}

impl Source for vec::IntoIter<lindera::token::Token<'_>> {
    fn write_next(&mut self, token: &mut Token) -> Option<()> {
        let word = self.next()?;
        token.text.push_str(&word.surface);
        (token.offset_from, token.offset_to) = (word.byte_start, word.byte_end);
        token.position = word.position;
        Some(())
    }
}

pub struct Playback<'a> {
    terms: &'a str,
    tokens: slice::Iter<'a, RecordedToken>,
}

impl Source for Playback<'_> {
    fn write_next(&mut self, token: &mut Token) -> Option<()> {
        let RecordedToken { term, position } = self.tokens.next()?;
        token.text.push_str(&self.terms[term.start as usize..term.end as usize]);
        token.position = *position as usize;
        Some(())
    }
}

pub struct Stream<'a, S> {
    source: S,
    token: &'a mut Token,
}

impl<S: Source> TokenStream for Stream<'_, S> {
    fn advance(&mut self) -> bool {
        self.token.text.clear();
        self.source.write_next(self.token).is_some()
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}

#[cfg(test)]
mod tests {
    use tantivy_linky::LinkyTokenizer;

    use super::*;

    fn terms(mut tokenizer: impl Tokenizer, text: &str) -> Vec<(usize, String)> {
        let mut terms = Vec::new();
        (tokenizer.token_stream(text)).process(&mut |t| terms.push((t.position, t.text.clone())));
        terms
    }

    #[test]
    fn clones_of_a_replay_go_on_where_it_stopped() {
        let texts = ["関西国際空港に行った", "。", "手を貸す"].map(String::from);
        let replay = Replay::record(LinkyTokenizer::default().into(), &texts);
        for text in &texts {
            assert_eq!(terms(replay.clone(), ""), terms(LinkyTokenizer::default(), text));
        }
    }
}
