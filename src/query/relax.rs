//! Finds the most of some keywords that one document has, when none has them all.

use std::ops::Range;

use super::clauses::Planner;
use super::corpus::Corpus;
use super::lattice::Need;
use super::parts::{Part, Parts};
use super::plan::Role;
use super::policy::Level;
use super::ranking::idf;
use super::syntax::{Expr, Piece};
use crate::Result;

/// Of more keywords, only the most telling are tried.
const MAX_TRIED: usize = 16;
/// A longer compound may lose one of its words.
const MAX_COMPOUND_WORDS: usize = 2;

/// What a search may do without: some words of a piece that stand together, or whole pieces.
struct Keyword {
    parts: Vec<usize>,
    words: Option<Range<usize>>,
    /// The idfs of its words, by their weights.
    worth: f32,
}

pub struct Relaxer<'a, 'q> {
    pub corpus: &'a dyn Corpus,
    pub planner: Planner<'a>,
    pub parts: &'a mut Parts<'q>,
}

impl Relaxer<'_, '_> {
    /// Makes the fewest and least telling keywords optional, so that something matches, and returns
    /// them. One stays, unless a quotation does: a filter alone makes no hit. If that is in vain, nothing changes.
    pub fn drop_keywords(&mut self) -> Result<Vec<String>> {
        let mut all = self.keywords()?;
        all.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        let (count, tried) = (all.len(), all.len().min(MAX_TRIED));
        let mut kept = vec![true; count];
        let is_fixed = |part: &Part| {
            let Piece { is_quoted, is_required, is_excluded, field, .. } = part.piece;
            (is_quoted || is_required) && !is_excluded && field.is_none()
        };
        let (least, mut is_found) = (usize::from(!self.parts.all.iter().any(is_fixed)), false);
        for i in (0..count).rev().filter(|_| (least + 1..=MAX_TRIED).contains(&count)) {
            kept[i] = false;
            is_found = self.has_match(&all, &kept)?;
            kept[i] = !is_found;
            if is_found {
                break;
            }
        }
        // If doing without one is not enough, keep each that goes with the more telling ones.
        if !is_found {
            kept.fill(false);
            for i in (0..tried).filter(|_| count > least + 1) {
                kept[i] = true;
                kept[i] = self.has_match(&all, &kept)?;
            }
        }
        if least > 0 && !kept.contains(&true) {
            kept.fill(true);
        }
        self.keep(&all, &kept);
        let mut dropped = Vec::from_iter(all.iter().zip(kept).filter(|it| !it.1).map(|it| it.0));
        dropped.sort_by_key(|it| (it.parts[0], it.words.as_ref().map(|words| words.start)));
        Ok(dropped.into_iter().flat_map(|keyword| self.name(keyword)).collect())
    }

    fn keywords(&self) -> Result<Vec<Keyword>> {
        let mut all = Vec::new();
        for expr in self.parts.exprs.iter().filter(|expr| !expr.is_exclusion()) {
            let parts = Vec::from_iter(expr.pieces().into_iter().copied());
            let mut pieces = parts.iter().map(|&i| &self.parts.all[i].piece);
            if pieces.any(|piece| piece.is_quoted || piece.is_required || piece.field.is_some()) {
                continue;
            }
            let part = &self.parts.all[parts[0]];
            let needs = &part.clause.needs;
            if !matches!(expr, Expr::Piece(_)) || !part.lookups.all.is_empty() {
                let worth = self.worth(parts[0], 0..needs.len())?;
                all.push(Keyword { parts, words: None, worth });
                continue;
            }
            // Without its negation, a query would find the opposite.
            let is_negated =
                |words: &Range<usize>| words.clone().any(|i| part.phrase().negation(i).is_some());
            for words in
                part.clause.groups(MAX_COMPOUND_WORDS).into_iter().filter(|it| !is_negated(it))
            {
                let (parts, worth) = (parts.clone(), self.worth(parts[0], words.clone())?);
                all.push(Keyword { parts, words: Some(words), worth });
            }
        }
        Ok(all)
    }

    fn worth(&self, part: usize, words: Range<usize>) -> Result<f32> {
        let (part, weights) = (&self.parts.all[part], &self.planner.scoring.weights);
        let (phrase, fields) = (part.phrase(), &part.clause.fields);
        let worth = |i: usize| {
            let doc_freq = self.corpus.doc_freq(fields, &phrase.words[i].term)? as f32;
            Ok(weights.of_word(phrase, i) * idf(doc_freq, self.corpus.docs() as f32))
        };
        words.map(worth).sum()
    }

    fn has_match(&mut self, all: &[Keyword], kept: &[bool]) -> Result<bool> {
        self.keep(all, kept);
        self.corpus.has_match(&self.planner.plan(self.parts))
    }

    fn keep(&mut self, all: &[Keyword], kept: &[bool]) {
        for &i in all.iter().flat_map(|keyword| &keyword.parts) {
            let part = &mut self.parts.all[i];
            (part.role, part.clause.needs) = (Role::Required, part.clause.lattice.needs());
            part.clause.level = Level::Relaxed;
        }
        for (keyword, _) in all.iter().zip(kept).filter(|(_, is_kept)| !**is_kept) {
            for &i in &keyword.parts {
                let part = &mut self.parts.all[i];
                let needs = &mut part.clause.needs;
                let words = keyword.words.clone().unwrap_or(0..needs.len());
                needs[words].fill(Need::Nothing);
                if needs.iter().all(|need| *need == Need::Nothing) {
                    part.role = Role::Optional;
                }
            }
        }
    }

    fn name(&self, Keyword { parts, words, .. }: &Keyword) -> impl Iterator<Item = String> {
        parts.iter().map(|&i| &self.parts.all[i]).map(move |part| match words {
            Some(words) => part.phrase().spelling(words.clone()),
            None => part.piece.text.to_owned(),
        })
    }
}
