//! Cuts the input into pieces and operators, and tells each operator from text that looks like it.

use std::ops::Range;

use crate::Result;
use crate::text::{Script, fold};

const QUOTES: [char; 6] = ['"', '“', '”', '＂', '〝', '〟'];
/// An input method turns the minus key into the last of these.
const MINUSES: [char; 4] = ['-', '－', '−', 'ー'];
const COLONS: [char; 2] = [':', '：'];
const OPENING: [char; 2] = ['(', '（'];
const CLOSING: [char; 2] = [')', '）'];
const CARETS: [char; 2] = ['^', '＾'];
const MAX_BOOST: f32 = 1e6;
const CSS_PREFIXES: [&str; 4] = ["webkit-", "moz-", "ms-", "o-"];

/// A run of text without spaces, or a quotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece<'a, F> {
    pub field: Option<F>,
    /// The field as it was named, perhaps with a path in it.
    pub field_name: &'a str,
    pub text: &'a str,
    pub is_quoted: bool,
    pub is_excluded: bool,
    /// Whether an operator makes it a condition in every match mode.
    pub is_required: bool,
    /// Whether the input ends with it, so that the user may still be typing it.
    pub is_open: bool,
    /// The bits of the factor on its scores.
    pub boost: u32,
}

impl<'a, F> Piece<'a, F> {
    pub fn plain(text: &'a str) -> Self {
        let (is_quoted, is_excluded, is_required, is_open) = (false, false, false, false);
        let (field, field_name) = (None, "");
        Piece {
            field,
            field_name,
            text,
            is_quoted,
            is_excluded,
            is_required,
            is_open,
            boost: 1f32.to_bits(),
        }
    }

    pub fn boost(&self) -> f32 {
        f32::from_bits(self.boost)
    }

    pub fn multiply_boost(&mut self, factor: f32) {
        self.boost = (self.boost() * factor).min(MAX_BOOST).to_bits();
    }

    /// Whether it is taken as written, and never respelled.
    pub fn is_literal(&self) -> bool {
        self.is_quoted || self.is_excluded
    }

    /// Where the text lies in the input that it was cut from.
    pub fn range_byte(&self, input: &str) -> Range<usize> {
        let start = self.text.as_ptr().addr() - input.as_ptr().addr();
        start..start + self.text.len()
    }
}

pub enum Token<'a, F> {
    Piece(Piece<'a, F>),
    /// With the field that its pieces are looked for in.
    Open(Option<F>, &'a str),
    /// With the factor on the scores of its pieces.
    Close(f32),
    And,
    Or,
    Not,
}

/// What may be an exclusion, or else a part of the text.
#[derive(Clone, Copy, Debug)]
pub enum Sign<'a> {
    /// The `-la` of `ls -la`, as `word` and the piece `before` it.
    Minus { before: &'a str, word: &'a str },
    /// The word after `NOT`.
    Not(&'a str),
}

pub fn read<'a, F>(
    input: &'a str,
    field: impl Fn(&str) -> Option<F>,
    mut is_text: impl FnMut(Sign) -> Result<bool>,
) -> Result<Vec<Token<'a, F>>> {
    let groups = group_marks(input);
    let is_mark = |rest: &str| groups.binary_search(&(input.len() - rest.len())).is_ok();
    let word = |rest: &'a str| {
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace() || QUOTES.contains(&c) || is_mark(&rest[at..])
        };
        &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)]
    };
    let (mut tokens, mut rest) = (Vec::new(), input.trim_start());
    while !rest.is_empty() {
        let (whole, earlier) = (word(rest), &input[..input.len() - rest.len()]);
        let before = match tokens.last() {
            Some(Token::Piece(piece)) => piece.text,
            _ => "",
        };
        let follows_operand = matches!(tokens.last(), Some(Token::Piece(_) | Token::Close(_)));
        let after = rest[whole.len()..].trim_start();
        let operator = match Some(whole).filter(|it| it.len() <= 9).map(narrow).as_deref() {
            Some("OR" | "or" | "Or") if follows_operand => Some(Some(Token::Or)),
            Some("AND") if follows_operand => Some(Some(Token::And)),
            // In a pasted title it must not turn its neighbours into conditions.
            Some("and" | "And") if follows_operand => Some(None),
            Some(not @ ("NOT" | "not")) if !after.is_empty() => {
                let is_english = starts_in(word(after), Script::Latin);
                let stays = is_english && (not == "not" || tokens.is_empty());
                (!stays && !is_text(Sign::Not(word(after)))?).then_some(Some(Token::Not))
            }
            _ => None,
        };
        if let Some(token) = operator {
            tokens.extend(token);
            rest = after;
            continue;
        }
        if let Some(tail) = rest.strip_prefix(CLOSING).filter(|_| is_mark(rest)) {
            let (factor, tail) = boost(tail, word(tail));
            tokens.push(Token::Close(factor));
            rest = tail.trim_start();
            continue;
        }
        let is_apart = earlier.ends_with(char::is_whitespace)
            || matches!(tokens.last(), None | Some(Token::Open(..)));
        if let Some(tail) = rest.strip_prefix(MINUSES).filter(|_| is_apart) {
            let word = word(tail);
            let excludes = match word {
                "" => tail.starts_with(QUOTES) || tail.starts_with(OPENING),
                _ if rest.starts_with('ー')
                    && (before.is_empty() || starts_in(word, Script::Katakana)) =>
                {
                    false
                }
                _ if named(word, &field).is_some() => true,
                _ if tokens.is_empty() && after.is_empty() || takes_minus(word) => false,
                _ => !(starts_in(word, Script::Latin) && is_text(Sign::Minus { before, word })?),
            };
            if excludes {
                tokens.push(Token::Not);
                rest = tail;
            }
        }
        let mut field_name = "";
        let field = named(word(rest), &field).map(|(field, name_bytes)| {
            field_name = rest[..name_bytes].trim_end_matches(COLONS);
            rest = &rest[name_bytes..];
            field
        });
        if let Some(tail) = rest.strip_prefix(OPENING).filter(|_| is_mark(rest)) {
            tokens.push(Token::Open(field, field_name));
            rest = tail.trim_start();
            continue;
        }
        let quoted = rest.strip_prefix(QUOTES);
        let (text, tail) = match quoted {
            Some(inside) => inside.split_once(QUOTES).unwrap_or((inside, "")),
            None => rest
                .split_at(field.as_ref().and(range(rest)).unwrap_or(unboosted(word(rest))).len()),
        };
        let (is_quoted, is_open) = (quoted.is_some(), tail.is_empty() && quoted.is_none());
        let mut piece = Piece { field, field_name, is_quoted, is_open, ..Piece::plain(text) };
        let (factor, tail) = boost(tail, word(tail));
        piece.multiply_boost(factor);
        tokens.push(Token::Piece(piece));
        rest = tail.trim_start();
    }
    Ok(tokens)
}

/// The factor of a `word` such as `^2`, with which `rest` starts, and what follows it.
fn boost<'a>(rest: &'a str, word: &str) -> (f32, &'a str) {
    factor(word).map_or((1.0, rest), |factor| (factor, &rest[word.len()..]))
}

fn factor(word: &str) -> Option<f32> {
    let digits = fold(word.strip_prefix(CARETS)?);
    digits.parse().ok().filter(|_| digits.chars().all(|c| c.is_ascii_digit() || c == '.'))
}

/// A word without its boost. After a number or a lone letter, a caret raises to a power: 2^10, x^2.
fn unboosted(word: &str) -> &str {
    let Some(at) = word.rfind(CARETS).filter(|&at| factor(&word[at..]).is_some()) else {
        return word;
    };
    let base = fold(&word[..at]);
    let symbol = &base[base.trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len()..];
    let is_power = symbol.len() == 1 || !symbol.is_empty() && symbol.parse::<u64>().is_ok();
    if is_power || !base.ends_with(char::is_alphanumeric) { word } else { &word[..at] }
}

/// The field that a word starts by naming, and the bytes of the name and its colon.
fn named<F>(word: &str, field: impl Fn(&str) -> Option<F>) -> Option<(F, usize)> {
    let (name, value) = word.split_once(COLONS)?;
    Some((field(name)?, word.len() - value.len()))
}

/// The range, such as `[1 TO 5]`, that a text starts with.
fn range(text: &str) -> Option<&str> {
    text.strip_prefix(['[', '{'])?;
    let range = &text[..=text.find([']', '}'])?];
    matches!(Vec::from_iter(range[1..range.len() - 1].split_whitespace())[..], [_, "TO", _])
        .then_some(range)
}

/// Full-width letters as ASCII, in the same case. Any other word is empty.
fn narrow(word: &str) -> String {
    let letter = |c: char| match c {
        'Ａ'..='ｚ' => char::from_u32(c as u32 - 'Ａ' as u32 + 'A' as u32),
        _ => c.is_ascii().then_some(c),
    };
    word.chars().map(letter).collect::<Option<_>>().unwrap_or_default()
}

fn starts_in(word: &str, script: Script) -> bool {
    fold(word).starts_with(|c| Script::of(c) == script)
}

/// Whether a minus belongs to the word after it: a number, but no year; an option; a CSS property.
fn takes_minus(word: &str) -> bool {
    let folded = fold(word);
    let year = folded.trim_end_matches(['年', '度']).parse::<u32>();
    starts_in(word, Script::Digit) && !matches!(year, Ok(1900..2100))
        || word.starts_with(MINUSES)
        || CSS_PREFIXES.iter().any(|prefix| folded.starts_with(prefix))
}

/// The bytes of the parentheses that group, in order: pairs outside quotes that hold a space or
/// stand apart from other text. Those of f(x) and (株)日立 do neither.
fn group_marks(input: &str) -> Vec<usize> {
    let (mut open, mut marks, mut is_quoted, mut last_space) = (Vec::new(), Vec::new(), false, 0);
    for (at, c) in input.char_indices() {
        match c {
            _ if QUOTES.contains(&c) => is_quoted = !is_quoted,
            _ if is_quoted => {}
            _ if c.is_whitespace() => last_space = at,
            _ if OPENING.contains(&c) => open.push(at),
            _ if CLOSING.contains(&c) => {
                let Some(start) = open.pop() else { continue };
                let leads = |c: char| {
                    c.is_whitespace()
                        || [&OPENING[..], &COLONS, &MINUSES[..3]].iter().any(|it| it.contains(&c))
                };
                let trails =
                    |c: char| c.is_whitespace() || CLOSING.contains(&c) || CARETS.contains(&c);
                let is_apart = (input[..start].chars().next_back().is_none_or(leads)
                    || input[..start].ends_with("NOT"))
                    && input[at + c.len_utf8()..].chars().next().is_none_or(trails);
                if last_space > start || is_apart {
                    marks.extend([start, at]);
                }
            }
            _ => {}
        }
    }
    marks.sort_unstable();
    marks
}
