//! The pieces of a query, analysed.

mod json;
mod lookups;
mod values;

use std::sync::Arc;

use tantivy::Searcher;
use tantivy::schema::Field;
use tantivy::tokenizer::{TokenStream, Tokenizer};

use super::corpus::Vocabulary;
use super::fields::SearchedFields;
use super::lattice::Lattice;
use super::plan::{Clause, Role, Tokens};
use super::policy::Level;
use super::rewrite::reading::nouns;
use super::rewrite::wildcard;
use super::syntax::{self, Expr, Operator, Piece};
use super::{signs, user};
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord};
use crate::{LinkyTokenizer, Result};
use lookups::{Asker, Lookups};
pub use lookups::{Lookup, Run};

/// How many signs of one query the documents are asked about.
const MAX_SIGNS: usize = 8;
/// How many pieces of one query may have wildcards, each of which may read all the terms.
const MAX_WILDCARDS: usize = 4;
/// So many words are no keyword if they have a particle, and so many if they have only 、 or の.
const CLAUSE_WORDS: usize = 6;
const HEADLINE_WORDS: usize = 8;

/// A query's pieces, and how they combine.
pub struct Parts<'a> {
    /// From left to right.
    pub all: Vec<Part<'a>>,
    /// What stands side by side. Its leaves are places in `all`.
    pub exprs: Vec<Expr<usize>>,
    /// Those of a title that is typed exactly.
    pub tokens: Tokens,
}

/// An analysed piece.
pub struct Part<'a> {
    /// Whether it is one of several that `OR` joins.
    pub is_option: bool,
    /// Whether a star at its start or its end stands for the rest of a word.
    pub has_wildcard: bool,
    pub piece: Piece<'a, Field>,
    pub role: Role,
    pub clause: Clause,
    pub lookups: Lookups,
}

impl Parts<'_> {
    /// Takes the quotation marks of pasted sentences for punctuation.
    pub fn unquote_prose(&mut self) {
        let wanted = || self.all.iter().filter(|part| !part.piece.is_excluded);
        let bare = wanted().filter(|part| !part.piece.is_quoted);
        if wanted().any(Part::ends_sentence) || bare.map(Part::grammar_words).sum::<usize>() > 1 {
            let quoted = self.all.iter_mut().filter(|part| !part.piece.is_excluded);
            quoted.for_each(|part| part.piece.is_quoted = false);
        }
    }
}

impl<'a> Part<'a> {
    /// It is read strictly, and has no edges but those of its own words.
    fn new(piece: Piece<'a, Field>, phrase: Phrase, lookups: Lookups, fields: Vec<Field>) -> Self {
        let lattice =
            if piece.is_literal() { Lattice::new(phrase) } else { nouns::lattice(phrase) };
        let (lattice, level, needs) = (Arc::new(lattice), Level::Strict, Vec::new());
        let clause =
            Clause { lattice, level, needs, fields, is_quoted: false, boost: piece.boost() };
        Part { is_option: false, has_wildcard: false, piece, role: Role::Required, clause, lookups }
    }

    /// A text in which nothing is an operator.
    pub fn plain(tokenizer: &mut LinkyTokenizer, text: &'a str, fields: Vec<Field>) -> Self {
        let lookups = Lookups { is_japanese: true, ..Lookups::default() };
        Part::new(Piece::plain(text), Phrase::new(tokenizer, text), lookups, fields)
    }

    pub fn phrase(&self) -> &Phrase {
        &self.clause.lattice.phrase
    }

    fn is_only_grammar(&self) -> bool {
        self.phrase().words.iter().all(|word| word.is_function)
    }

    /// Whether it reads as a sentence, a headline or a question, and not as a keyword such as 京都の紅葉.
    pub fn is_prose(&self) -> bool {
        let is_divided = self.phrase().chars.iter().any(|c| "、の".contains(*c));
        let is_clause = match (self.grammar_words(), self.phrase().words.len()) {
            (0, words) => is_divided && words >= HEADLINE_WORDS,
            (1, words) => words >= CLAUSE_WORDS,
            _ => true,
        };
        !self.piece.is_literal() && (self.ends_sentence() || is_clause)
    }

    /// Whether it is a sentence that ends in a particle, which is then no unfinished word.
    pub fn is_question(&self) -> bool {
        let last = self.phrase().words.last();
        self.is_prose()
            && last.is_some_and(|word| word.is_function && word.class.tag().contains("終助詞"))
    }

    fn ends_sentence(&self) -> bool {
        self.phrase().chars.contains(&'。') || self.phrase().chars.ends_with(&['?'])
    }

    fn grammar_words(&self) -> usize {
        let is_grammar = |word: &&TypedWord| {
            let is_kana = self.phrase().scripts[word.chars.start].is_kana();
            word.is_function && is_kana && word.term != "の" || word.class.pos() == Pos::Pronoun
        };
        self.phrase().words.iter().filter(is_grammar).count()
    }

    /// Gives it its role. The words of a quotation, and the compounds of an exclusion, must stand
    /// together.
    pub fn cast(&mut self, role: Role) {
        let is_one = self.piece.is_quoted || self.has_wildcard || self.is_only_grammar();
        let Clause { lattice, level, is_quoted, .. } = &mut self.clause;
        if is_one {
            Arc::make_mut(lattice).phrase.glue_all();
        } else if self.piece.is_excluded {
            Arc::make_mut(lattice).phrase.glue_compounds();
        }
        (self.role, *is_quoted) = (role, self.piece.is_quoted);
        *level = match role {
            _ if self.piece.is_literal() => Level::Literal,
            Role::Optional => Level::Any,
            _ => Level::Strict,
        };
    }
}

/// How a query's text is taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Typing {
    /// Whether the last word may be unfinished.
    pub is_unfinished: bool,
    /// Whether nothing is an operator.
    pub is_plain: bool,
}

/// The query's pieces, without those that ask for nothing: repeats, punctuation, and lone
/// particles beside real words. `index` has the default fields. Beside a cluster,
/// `searcher` has the schema and no documents.
pub fn analyse<'a>(
    (searcher, index): (&Searcher, &Vocabulary),
    tokenizer: &mut LinkyTokenizer,
    fields: &SearchedFields,
    query: &'a str,
    Typing { is_unfinished: prefix, is_plain }: Typing,
) -> Result<Parts<'a>> {
    let mut asked = 0;
    let is_text = |sign: syntax::Sign| {
        asked += 1;
        Ok(asked <= MAX_SIGNS && signs::is_text(index, tokenizer, sign)?)
    };
    let asker = Asker { searcher, fields, query };
    let exprs = match is_plain {
        true => syntax::words(query),
        false => syntax::parse(query, |name| Some(asker.named(name).first()?.0.field), is_text)?,
    };
    let mut reader = Reader { tokenizer, asker, query, prefix, all: Vec::new() };
    let exprs = reader.read(Operator::Space, exprs, false)?;
    let wildcards = reader.all.iter_mut().filter(|part| {
        !is_plain
            && !part.piece.is_quoted
            && wildcard::stars(part.phrase()) != [false; 2]
            && !part.is_prose()
    });
    wildcards.take(MAX_WILDCARDS).for_each(|part| part.has_wildcard = true);
    let (all, has_titles) = (reader.all, fields.japanese(None).len() > 1);
    let tokens = if has_titles { as_title(tokenizer, query, &all) } else { Tokens::default() };
    Ok(Parts { all, exprs, tokens })
}

/// The tokens of a query, but for its exclusions and its pieces that name a field.
fn as_title(tokenizer: &mut LinkyTokenizer, query: &str, all: &[Part]) -> Tokens {
    let pieces = all.iter().map(|part| &part.piece);
    let texts = pieces.filter(|it| !it.is_excluded && it.field.is_none()).map(|it| it.text);
    let (texts, mut tokens) = (Vec::from_iter(texts), Vec::new());
    let text = if texts.len() == all.len() { query.into() } else { texts.join(" ") };
    let mut stream = tokenizer.token_stream(&text);
    stream.process(&mut |token| tokens.push((token.position as u32, token.text.clone())));
    tokens.into()
}

struct Reader<'a, 't> {
    tokenizer: &'t mut LinkyTokenizer,
    asker: Asker<'t>,
    query: &'a str,
    prefix: bool,
    all: Vec<Part<'a>>,
}

impl<'a> Reader<'a, '_> {
    fn part(&mut self, piece: Piece<'a, Field>, is_option: bool) -> Result<Part<'a>> {
        let phrase = Phrase::new(self.tokenizer, piece.text);
        let mut lookups = self.asker.lookups(self.tokenizer, &piece, &phrase)?;
        let (before, end) =
            (&self.query[..piece.range_byte(self.query).start], piece.range_byte(self.query).end);
        // Like any other operator, a field's name is text where it makes no sense.
        let start =
            before.strip_suffix([':', '：']).and_then(|it| it.strip_suffix(piece.field_name));
        if let Some(start) = start.filter(|_| lookups.is_no_value) {
            let text = &self.query[start.len()..end];
            return self.part(Piece { field: None, field_name: "", text, ..piece }, is_option);
        }
        // A value has no words to rank or to highlight, just as punctuation has none.
        let phrase = if lookups.is_value { Phrase::new(self.tokenizer, "、") } else { phrase };
        lookups.is_japanese &= !phrase.words.is_empty();
        let fields = self.asker.fields.japanese(piece.field);
        Ok(Part { is_option, ..Part::new(piece, phrase, lookups, fields) })
    }

    /// Analyses the members of a group.
    fn read(
        &mut self,
        operator: Operator,
        mut members: Vec<Expr<Piece<'a, Field>>>,
        is_option: bool,
    ) -> Result<Vec<Expr<usize>>> {
        if operator == Operator::Space {
            user::join_spaced(self.tokenizer, self.query, &mut members);
        }
        let is_option = is_option || operator == Operator::Or;
        let mut seen = foldhash::HashSet::default();
        let analysed = members.iter().filter(|&member| seen.insert(member)).map(|member| {
            let &Expr::Piece(piece) = member else { return Ok((member, None)) };
            Ok((member, Some(self.part(piece, is_option)?)))
        });
        let analysed = analysed.collect::<Result<Vec<_>>>()?;
        let is_grammar = |part: &Part| {
            // The Japanese analysis does not judge what is meant for other fields alone.
            let is_judged = !part.clause.fields.is_empty();
            operator != Operator::Or
                && !part.piece.is_literal()
                && part.is_only_grammar()
                && is_judged
        };
        let has_words = (analysed.iter())
            .any(|(member, part)| !member.is_exclusion() && !part.as_ref().is_some_and(is_grammar));
        let mut read = Vec::new();
        for (member, part) in analysed {
            match (member, part) {
                (_, Some(part)) => {
                    let is_unfinished = self.prefix && part.piece.is_open;
                    let is_idle = has_words && is_grammar(&part) && !is_unfinished;
                    if (part.lookups.is_japanese || !part.lookups.all.is_empty()) && !is_idle {
                        read.push(Expr::Piece(self.all.len()));
                        self.all.push(part);
                    }
                }
                (Expr::Not(inner), _) => {
                    let inner = self.read(Operator::And, vec![(**inner).clone()], is_option)?.pop();
                    read.extend(inner.map(|inner| Expr::Not(Box::new(inner))));
                }
                (&Expr::Group(operator, ref members), _) => {
                    let members = self.read(operator, members.clone(), is_option)?;
                    read.extend((!members.is_empty()).then_some(Expr::Group(operator, members)));
                }
                (Expr::Piece(_), None) => {}
            }
        }
        Ok(read)
    }
}
