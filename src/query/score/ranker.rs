//! Scores one segment's documents by a [`Ranking`].
//!
//! Counts come first. Positions are read only for a document that could still pass the threshold by
//! them. Every score is added up here, in the same order, so pruning changes no bit of one.

mod window;

use std::sync::Arc;

use tantivy::{DocId, Score, SegmentReader, TERMINATED};

use super::cursors::{Cursors, Finder};
use super::matcher::{Matcher, Span};
use super::scale::{Lengths, Scale};
use crate::query::plan::Search;
use crate::query::policy::Weights;
use crate::query::ranking::{Choice, Pair, Ranking, Reach};

/// Bounds are this much too high, so that rounding never makes one too low.
const MARGIN: f32 = 1.001;

/// What a part of a score comes from.
#[derive(Clone, Copy)]
pub enum Addend {
    /// The choice by which a document has a word.
    Word(usize),
    /// How early that stands.
    Early(usize),
    /// The choices of a pair's words.
    Pair([usize; 2], Reach),
}

/// How a document has a word.
#[derive(Clone, Copy)]
struct Held {
    choice: usize,
    saturation: f32,
}

pub struct Ranker {
    ranking: Arc<Ranking>,
    weights: Weights,
    lengths: Lengths,
    /// No saturation is greater.
    most: f32,
    /// For each form.
    matchers: Vec<Matcher>,
    /// The words, heaviest first, each with more than it and the later ones can add.
    order: Vec<(usize, Score)>,
    /// For each word.
    held: Vec<Option<Held>>,
}

impl Ranker {
    pub fn new(
        search: &Search,
        ranking: Arc<Ranking>,
        scale: &Scale,
        segment: &SegmentReader,
        finder: &mut Finder,
    ) -> tantivy::Result<Ranker> {
        let mut matchers = Vec::with_capacity(ranking.forms.len());
        for form in &ranking.forms {
            let fields = &search.ranked[form.clause].fields;
            matchers.push(Matcher::of_path(&form.edge(search).path, fields, finder)?);
        }
        let mut ranker = Ranker {
            weights: search.scoring.weights,
            lengths: Lengths::new(scale, segment)?,
            most: scale.most,
            matchers,
            order: Vec::new(),
            held: vec![None; ranking.words.len()],
            ranking,
        };
        let bounds = (0..ranker.held.len()).map(|word| (word, ranker.word_bound(word, |_| true)));
        let mut order = Vec::from_iter(bounds);
        order.sort_by(|a, b| b.1.total_cmp(&a.1));
        order.iter_mut().rev().fold(0.0, |rest, (_, bound)| {
            *bound += rest;
            *bound
        });
        ranker.order = order;
        Ok(ranker)
    }

    /// The most that a choice earns for each unit of saturation, with its position and its pairs.
    #[inline]
    fn bound(&self, Choice { word, form, limit, share }: &Choice) -> Score {
        match self.ranking.forms[*form].is_placed {
            true => {
                limit * (1.0 + self.weights.early) + share * self.ranking.words[*word].pair_limit
            }
            false => *limit,
        }
    }

    /// The most that a word earns by the forms that `counts`.
    fn word_bound(&self, word: usize, counts: impl Fn(usize) -> bool) -> Score {
        let choices = self.ranking.choices[self.ranking.words[word].choices.clone()].iter();
        let choices =
            choices.filter(|it| self.matchers[it.form].most_docs() > 0 && counts(it.form));
        self.most * choices.map(|it| self.bound(it)).fold(0.0, f32::max)
    }

    fn matching(&mut self) -> impl Iterator<Item = &mut Matcher> {
        let all = self.matchers.iter_mut().zip(&self.ranking.forms);
        all.filter(|(_, form)| form.matches).map(|(matcher, _)| matcher)
    }

    /// No more documents have a form that matches.
    pub fn most_docs(&mut self) -> u32 {
        self.matching().fold(0, |sum, it| it.most_docs().saturating_add(sum))
    }

    /// `target` if that document may have a form that matches. Otherwise a later one, before which
    /// none does.
    pub fn first_candidate(&mut self, cursors: &mut Cursors, target: DocId) -> DocId {
        self.matching().fold(TERMINATED, |first, it| first.min(it.first_candidate(cursors, target)))
    }

    pub fn holds(&mut self, cursors: &mut Cursors, doc: DocId) -> bool {
        self.matching().any(|matcher| matcher.holds(cursors, doc))
    }

    /// A document's score, or `None` once that is sure not to exceed `threshold`. `note` is told
    /// each part.
    pub fn score(
        &mut self,
        cursors: &mut Cursors,
        doc: DocId,
        threshold: Score,
        mut note: impl FnMut(Addend, Score),
    ) -> Option<Score> {
        let may_pass = |bound: Score| (MARGIN * bound > threshold).then_some(());
        let (mut score, mut bound) = (0.0, 0.0);
        for i in 0..self.order.len() {
            let (word, rest) = self.order[i];
            may_pass(bound + rest)?;
            self.held[word] = self.best_choice(word, cursors, doc);
            if let Some(Held { choice, saturation }) = self.held[word] {
                let own = &self.ranking.choices[choice];
                (score, bound) =
                    (score + own.limit * saturation, bound + self.bound(own) * saturation);
                note(Addend::Word(choice), own.limit * saturation);
            }
        }
        may_pass(bound)?;

        let Ranker { ranking, weights, lengths, matchers, held, .. } = self;
        let Ranking { choices, forms, pairs, .. } = &**ranking;
        let placed = |word: usize| held[word].filter(|it| forms[choices[it.choice].form].is_placed);
        let pairs = pairs.iter().filter_map(|pair| {
            let both = [placed(pair.words[0])?, placed(pair.words[1])?];
            let limit =
                pair.limit * choices[both[0].choice].share.min(choices[both[1].choice].share);
            Some((pair, both.map(|it| it.choice), limit, limit * both[pair.rarer].saturation))
        });
        // Function words open no topic.
        let words = (0..held.len()).filter_map(placed);
        let words = words
            .filter(|it| forms[choices[it.choice].form].matches)
            .map(|it| (it.choice, weights.early * choices[it.choice].limit * it.saturation));
        let mut rest: Score =
            pairs.clone().map(|it| it.3).chain(words.clone().map(|it| it.1)).sum();
        for (pair, both, limit, most) in pairs {
            may_pass(score + rest)?;
            let [a, b] = both.map(|choice| choices[choice].form);
            [a, b].into_iter().for_each(|form| _ = matchers[form].spans(cursors, doc));
            let spans = [a, b].map(|form| matchers[form].last_spans());
            let own = limit * lengths.saturation(doc, count_pairs(pair, spans, a == b));
            (score, rest) = (score + own, rest - most);
            note(Addend::Pair(both, pair.reach), own);
        }
        for (choice, most) in words {
            may_pass(score + rest)?;
            let spans = matchers[choices[choice].form].spans(cursors, doc);
            let early = |field: &[Span]| {
                weights.of_position(field[0].position())
                    * lengths.saturation(doc, [(field[0].slot(), 1)])
            };
            let own = choices[choice].limit * by_field(spans).map(early).fold(0.0, f32::max);
            (score, rest) = (score + own, rest - most);
            note(Addend::Early(choice), own);
        }
        Some(score)
    }

    #[inline]
    fn best_choice(&mut self, word: usize, cursors: &mut Cursors, doc: DocId) -> Option<Held> {
        let (mut best, mut score) = (None, -1.0);
        for choice in self.ranking.words[word].choices.clone() {
            let Choice { form, limit, .. } = self.ranking.choices[choice];
            if limit * self.most <= score {
                break;
            }
            let matcher = &mut self.matchers[form];
            let saturation = if matcher.first_candidate(cursors, doc) != doc {
                continue;
            } else if matcher.is_term() {
                let own = matcher.term_cursors().filter(|&id| cursors.bound(id) == doc);
                self.lengths
                    .saturation(doc, own.map(|id| (cursors.slot(id), cursors.term_freq(id))))
            } else if let spans @ [_, ..] = matcher.spans(cursors, doc) {
                self.lengths
                    .saturation(doc, by_field(spans).map(|it| (it[0].slot(), it.len() as u32)))
            } else {
                continue;
            };
            if limit * saturation > score {
                (best, score) = (Some(Held { choice, saturation }), limit * saturation);
            }
        }
        best
    }
}

fn by_field(spans: &[Span]) -> impl Iterator<Item = &[Span]> {
    spans.chunk_by(|a, b| a.slot() == b.slot())
}

/// For each field, how often the rarer word has the other within reach. The words of one edge stand
/// together.
fn count_pairs<'a>(
    &Pair { rarer, reach, .. }: &Pair,
    spans: [&'a [Span]; 2],
    is_one_edge: bool,
) -> impl Iterator<Item = (usize, u32)> + 'a {
    let others = spans[1 - rarer];
    let has_partner = move |own: &&Span| {
        let after = others.partition_point(|other| other.start < own.end);
        let gap_after = others.get(after).map(|other| other.start - own.end);
        let before = others[..after].iter().rev().find(|other| other.end <= own.start);
        let gap_before = before.map(|other| own.start - other.end);
        match reach {
            _ if is_one_edge => true,
            Reach::Next => [gap_after, gap_before][rarer] == Some(0),
            Reach::Within(most) => {
                gap_after.into_iter().chain(gap_before).any(|it| it < most.into())
            }
        }
    };
    by_field(spans[rarer])
        .map(move |own| (own[0].slot(), own.iter().filter(has_partner).count() as u32))
}
