//! Pieces that belong together although a space parts them.

mod spaced;

use std::ops::Range;

use super::rewrite::synonyms;
use super::syntax::{Expr, Piece};
use crate::phrase::Phrase;
use crate::{LinkyTokenizer, TokenKind};

/// Makes one piece of neighbouring plain ones if a user word or a synonym spans a space between
/// them, as New York does. `exprs` must come from `input`.
pub fn join_spaced<'a, F: Copy>(
    tokenizer: &mut LinkyTokenizer,
    input: &'a str,
    exprs: &mut Vec<Expr<Piece<'a, F>>>,
) {
    spaced::join_letters(tokenizer, input, exprs);
    if tokenizer.user_words().is_none() && !tokenizer.has_synonyms() {
        return;
    }
    let plain = |expr: &Expr<Piece<'a, F>>| match *expr {
        Expr::Piece(piece @ Piece { field: None, is_quoted: false, .. }) => Some(piece),
        _ => None,
    };
    let adjoin = |a: &Expr<_>, b: &Expr<_>| {
        plain(a).zip(plain(b)).is_some_and(|(a, b)| {
            input[a.range_byte(input).end..b.range_byte(input).start].trim().is_empty()
        })
    };
    let mut joined = Vec::with_capacity(exprs.len());
    for run in exprs.chunk_by(adjoin) {
        if let [Expr::Piece(first), .., Expr::Piece(last)] = run {
            let text = &input[first.range_byte(input).start..last.range_byte(input).end];
            if spans_space(tokenizer, text) {
                joined.push(Expr::Piece(Piece { text, is_open: last.is_open, ..*first }));
                continue;
            }
        }
        joined.extend_from_slice(run);
    }
    *exprs = joined;
}

fn spans_space(tokenizer: &mut LinkyTokenizer, text: &str) -> bool {
    let phrase = Phrase::new(tokenizer, text);
    let has_space = |chars: Range<usize>| phrase.chars[chars].contains(&' ');
    let names = phrase.overlaps.iter().filter(|overlap| overlap.kind == TokenKind::Name);
    (phrase.words.iter().map(|word| word.chars.clone()))
        .chain(names.map(|name| phrase.range_char(name.words.clone())))
        .chain(synonyms::of_user(tokenizer, &phrase).into_iter().map(|it| phrase.range_char(it.0)))
        .any(has_space)
}
