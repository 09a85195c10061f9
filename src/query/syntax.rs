//! The search-box syntax: spaces, quotes, `-word`, `AND`, `OR`, `NOT`, parentheses, `field:word` and
//! `word^2`. Whatever makes no sense as an operator is text, so every string is valid.

mod lexer;

pub use lexer::{Piece, Sign};

use crate::{Error, Result};
use lexer::Token;

/// How deep parentheses may be nested.
const MAX_DEPTH: usize = 64;

/// A query, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr<P> {
    Piece(P),
    Not(Box<Expr<P>>),
    Group(Operator, Vec<Expr<P>>),
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Space,
    Or,
    And,
}

impl<P> Expr<P> {
    pub fn is_exclusion(&self) -> bool {
        matches!(self, Expr::Not(_))
    }

    /// From left to right.
    pub fn pieces(&self) -> Vec<&P> {
        match self {
            Expr::Piece(piece) => vec![piece],
            Expr::Not(inner) => inner.pieces(),
            Expr::Group(_, members) => members.iter().flat_map(Expr::pieces).collect(),
        }
    }

    fn change(&mut self, change: &impl Fn(&mut P)) {
        match self {
            Expr::Piece(piece) => change(piece),
            Expr::Not(inner) => inner.change(change),
            Expr::Group(_, members) => members.iter_mut().for_each(|it| it.change(change)),
        }
    }

    /// Whether it asks for more than any one of its pieces, whatever the match mode.
    fn is_strict(&self) -> bool {
        match self {
            Expr::Piece(_) => false,
            Expr::Not(_) | Expr::Group(Operator::And, _) => true,
            Expr::Group(_, members) => members.iter().any(Expr::is_strict),
        }
    }

    fn join(self, operator: Operator, next: Self) -> Self {
        match self {
            Expr::Group(own, mut members) if own == operator => {
                members.push(next);
                Expr::Group(own, members)
            }
            Expr::Group(Operator::Or, mut members) => {
                let last = members.pop().map(|last| last.join(operator, next));
                members.extend(last);
                Expr::Group(Operator::Or, members)
            }
            first => Expr::Group(operator, vec![first, next]),
        }
    }
}

/// The expressions that stand side by side in the input. `field` knows the fields' names, and
/// `is_text` whether the documents write what looks like an exclusion.
pub fn parse<'a, F: Copy>(
    input: &'a str,
    field: impl Fn(&str) -> Option<F>,
    is_text: impl FnMut(Sign) -> Result<bool>,
) -> Result<Vec<Expr<Piece<'a, F>>>> {
    let (tokens, mut all) = (lexer::read(input, field, is_text)?, Vec::new());
    for expr in sequence(&mut tokens.into_iter(), 0)? {
        flatten(expr, &mut all);
    }
    Ok(all)
}

/// The runs of text between spaces, in none of which anything is an operator.
pub fn words<F>(input: &str) -> Vec<Expr<Piece<'_, F>>> {
    let piece = |text| {
        let piece = Piece::plain(text);
        Expr::Piece(Piece { is_open: piece.range_byte(input).end == input.len(), ..piece })
    };
    input.split_whitespace().map(piece).collect()
}

/// Reads up to the parenthesis that closes `depth` open ones.
fn sequence<'a, F: Copy>(
    tokens: &mut impl Iterator<Item = Token<'a, F>>,
    depth: usize,
) -> Result<Vec<Expr<Piece<'a, F>>>> {
    if depth > MAX_DEPTH {
        return Err(Error::QueryTooDeep { max_depth: MAX_DEPTH });
    }
    let (mut read, mut operator, mut is_negated) = (Vec::<Expr<Piece<F>>>::new(), None, false);
    while let Some(token) = tokens.next() {
        let mut expr = match token {
            Token::Close(boost) => {
                read.iter_mut().for_each(|it| it.change(&|piece| piece.multiply_boost(boost)));
                break;
            }
            Token::Piece(piece) => Expr::Piece(piece),
            Token::Open(field, name) => {
                let mut group = Expr::Group(Operator::Space, sequence(tokens, depth + 1)?);
                group.change(&|piece| {
                    if piece.field.is_none() {
                        (piece.field, piece.field_name) = (field, name);
                    }
                });
                group
            }
            Token::Or | Token::And | Token::Not => {
                match token {
                    Token::Or => operator = Some(Operator::Or),
                    Token::And => operator = Some(Operator::And),
                    _ => is_negated = !is_negated,
                }
                continue;
            }
        };
        if std::mem::take(&mut is_negated) {
            expr.change(&|piece| piece.is_excluded = true);
            expr = Expr::Not(Box::new(expr));
        }
        // An exclusion always holds, so `OR` beside one is a space.
        let operator = operator.take().filter(|&operator| {
            operator == Operator::And
                || !expr.is_exclusion() && !read.last().is_some_and(Expr::is_exclusion)
        });
        if let Some((operator, last)) = operator.and_then(|it| Some((it, read.pop()?))) {
            expr = last.join(operator, expr);
        }
        read.push(expr);
    }
    Ok(read)
}

/// Drops the outer groups that change nothing, so that a plain query has none.
fn flatten<'a, F>(mut expr: Expr<Piece<'a, F>>, all: &mut Vec<Expr<Piece<'a, F>>>) {
    if !matches!(expr, Expr::Group(Operator::Space, _)) && expr.is_strict() {
        expr.change(&|piece| piece.is_required = true);
    }
    match expr {
        Expr::Group(Operator::Space | Operator::And, members) => {
            members.into_iter().for_each(|member| flatten(member, all));
        }
        _ => all.push(expr),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn show(expr: &Expr<Piece<&str>>) -> String {
        match expr {
            Expr::Piece(piece) => {
                let quote = if piece.is_quoted { "'" } else { "" };
                let plus = if piece.is_required && !piece.is_excluded { "+" } else { "" };
                let boost = if piece.boost() == 1.0 {
                    String::new()
                } else {
                    format!("*{}", piece.boost())
                };
                format!("{plus}{}{quote}{}{quote}{boost}", piece.field.unwrap_or(""), piece.text)
            }
            Expr::Not(inner) => format!("!{}", show(inner)),
            Expr::Group(_, members) if members.len() == 1 => show(&members[0]),
            Expr::Group(operator, members) => {
                let joint = [" ", "|", "&"][*operator as usize];
                format!("[{}]", Vec::from_iter(members.iter().map(show)).join(joint))
            }
        }
    }

    #[test]
    fn reads_operators_and_takes_the_rest_as_text() {
        for (input, outline) in [
            ("　京都　“紅葉 名所”の －混雑", "京都 '紅葉 名所' の !混雑"),
            ("犬 OR 猫 ｏｒ title:鳥 餌", "[犬|猫|@鳥] 餌"),
            ("-title：\"a b\" 12:30 e-mail", "!@'a b' 12:30 e-mail"),
            ("OR \"open", "OR 'open'"),
            ("犬 OR -猫", "犬 !猫"),
            ("犬 AND 猫 OR 鳥 AND NOT 魚 餌", "[[+犬&+猫]|[+鳥&!魚]] 餌"),
            ("（犬 OR 猫）ＡＮＤ 餌", "[+犬|+猫] +餌"),
            ("餌 NOT(犬 猫) -title:(鳥 OR 魚)", "餌 ![犬 猫] ![@鳥|@魚]"),
            ("(株)日立 f(x) (犬 :-)", "(株)日立 f(x) 犬 :-"),
            ("犬) (猫", "犬) (猫"),
            ("NOT NULL 制約 404 not found", "NOT NULL 制約 404 not found"),
            ("犬 not 猫 and 鳥 AND", "犬 !猫 鳥"),
            (
                "気温 -20℃ --amend - -moz-appearance -2020年",
                "気温 -20℃ --amend - -moz-appearance !2020年",
            ),
            ("-辛口", "-辛口"),
            ("-\"辛口\"", "!'辛口'"),
            ("犬^2 \"猫\"^0.5 (鳥 魚^2)^3 x^2 2^10 ^_^", "犬*2 '猫'*0.5 鳥*3 魚*6 x^2 2^10 ^_^"),
            ("カレー ー辛口", "カレー !辛口"),
        ] {
            let read = parse(input, |name| (name == "title").then_some("@"), |_| Ok(false));
            assert_eq!(Vec::from_iter(read.unwrap().iter().map(show)).join(" "), outline);
        }
    }
}
