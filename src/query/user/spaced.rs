//! A word that was typed, or copied, with spaces between its characters.

use crate::LinkyTokenizer;
use crate::phrase::{Phrase, TypedWord};
use crate::query::syntax::{Expr, Operator, Piece};

/// Fewer digits are no telephone number or postal code.
const MIN_DIGITS: usize = 7;

/// Lets each run of single characters or of digits match as one text too, if that has a known word
/// of several (議 事 録) or is a code. It may still be a list, such as 犬 猫. `exprs` must come from `input`.
pub fn join_letters<'a, F: Copy>(
    tokenizer: &mut LinkyTokenizer,
    input: &'a str,
    exprs: &mut Vec<Expr<Piece<'a, F>>>,
) {
    let letter = |expr: &Expr<Piece<'a, F>>| match *expr {
        Expr::Piece(piece @ Piece { field: None, is_quoted: false, .. })
            if piece.text.chars().nth(1).is_none() || piece.text.chars().all(char::is_numeric) =>
        {
            Some(piece)
        }
        _ => None,
    };
    if !exprs.windows(2).any(|pair| pair.iter().all(|expr| letter(expr).is_some())) {
        return;
    }
    let mut joined = Vec::with_capacity(exprs.len());
    for run in exprs.chunk_by(|a, b| letter(a).is_some() && letter(b).is_some()) {
        if let [Expr::Piece(first), .., Expr::Piece(last)] = run {
            let text = &input[first.range_byte(input).start..last.range_byte(input).end];
            let words = Phrase::new(tokenizer, text).words;
            let is_known = |word: &TypedWord| word.chars.len() > 1 && !word.is_unknown;
            let is_code = text.chars().filter(|c| c.is_numeric()).count() >= MIN_DIGITS;
            if is_code || words.len() < run.len() && words.iter().any(is_known) {
                let whole = Piece { text, is_open: false, ..*first };
                let options = vec![Expr::Piece(whole), Expr::Group(Operator::And, run.to_vec())];
                joined.push(Expr::Group(Operator::Or, options));
                continue;
            }
        }
        joined.extend_from_slice(run);
    }
    *exprs = joined;
}
