//! What punctuation means to an index, from edition 3 on.
//!
//! A *stop* has no term, but leaves some positions empty, so that no phrase runs across it. Each
//! kind leaves another number, by which a quotation asks for the same kind. A *symbol* is a term.

use crate::text::{Folded, Script};

/// The positions that stay empty at the end of a line, at a comma and at the end of a sentence.
/// Where several meet, the greatest counts.
pub const LINE: u8 = 5;
const COMMA: u8 = 6;
const SENTENCE: u8 = 7;

/// Up to so many letters before a full stop may be an abbreviation: No. 7, Mrs. Smith.
const MAX_ABBREVIATION_CHARS: usize = 3;
/// A longer run of an operator's characters is a rule across the page.
const MAX_OPERATOR_CHARS: usize = 3;

pub enum Mark {
    Stop(u8),
    /// With the character after its last.
    Symbol {
        end: usize,
    },
    Plain,
}

/// Whether a mark is one of the commonest, which are neither symbols nor in need of context.
#[inline]
pub fn is_usual(c: char) -> bool {
    matches!(c, '、' | '。') | matches!(c, '〈'..='】') | matches!(c, '(' | ')') | (c == '・')
}

/// The positions that such a mark leaves empty.
#[inline]
pub fn usual_gap(c: char) -> u8 {
    SENTENCE * u8::from(c == '。') + COMMA * u8::from(c == '、')
}

/// What character `i` is, given that it lies in no term.
pub fn read(text: &Folded, i: usize) -> Mark {
    if let Some(end) = operator(&text.chars, i) {
        return Mark::Symbol { end };
    }
    match text.chars[i] {
        '。' => Mark::Stop(SENTENCE),
        '、' | ',' => Mark::Stop(COMMA),

        '.' | '!' | '?' if ends_sentence(text, i) => Mark::Stop(SENTENCE),
        c if is_symbol(c) => Mark::Symbol { end: i + 1 },
        _ => Mark::Plain,
    }
}

/// These marks also stand in names, numbers and addresses: Yahoo!ニュース, example.com.
fn ends_sentence(text: &Folded, i: usize) -> bool {
    let letters = text.scripts[..i].iter().rev().take(MAX_ABBREVIATION_CHARS + 1);
    let is_long = letters.take_while(|&&it| it == Script::Latin).count() > MAX_ABBREVIATION_CHARS;
    i > 0
        && (text.scripts[i - 1].is_japanese() || matches!(text.chars[i - 1], ')' | '」' | '』'))
        && !(text.chars[i] == '.' && text.scripts.get(i + 1) == Some(&Script::Digit))
        || is_long && text.scripts.get(i + 1) == Some(&Script::Space)
}

/// The end of the operator that starts at character `i`, such as `=>` or `&&`. What prose and
/// markup also use, such as `!?`, `**` and `--`, is none.
fn operator(chars: &[char], i: usize) -> Option<usize> {
    let is_telling = |c: &char| matches!(c, '=' | '<' | '>' | '&' | '|' | '+');
    let is_part = |c: &char| is_telling(c) || matches!(c, '!' | '-' | '*' | '/' | '%' | ':' | '^');
    let run = chars[i..].iter().take(MAX_OPERATOR_CHARS + 1).take_while(|c| is_part(c));
    let run = &chars[i..i + run.count()];
    ((2..=MAX_OPERATOR_CHARS).contains(&run.len())
        && !chars[..i].last().is_some_and(is_part)
        && (run.iter().any(is_telling) || run == [':', ':']))
    .then_some(i + run.len())
}

/// Reference marks, currencies, arrows, mathematical signs and shapes. Pictographs are emoji.
fn is_symbol(c: char) -> bool {
    matches!(c, '§' | '¶' | '†' | '‡' | '※' | '‰' | '¢' | '¬' | '±' | '×' | '÷')
        || matches!(c, '₠'..='⃀' | '←'..='∑' | '∓'..='⏿' | '■'..='◿')
}
