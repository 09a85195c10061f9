//! Scores one segment's documents by a [`Ranking`].
//!
//! Counts come first. Positions are read only for a document that could still pass the threshold by
//! them. Every score is added up here, in the same order, so pruning changes no bit of one.

mod window;

use std::sync::Arc;

use tantivy::{DocId, Score, SegmentReader, TERMINATED};

use super::cursors::{Cursors, Finder};
use super::matcher::{Matcher, Span};
use super::proximity::{by_field, count_pairs};
use super::scale::{Lengths, Scale};
use super::titles::{Title, TitleKind};
use crate::query::plan::{Clause, Search};
use crate::query::policy::Weights;
use crate::query::ranking::{Choice, Ranking, Reach, Word};

/// Bounds are this much too high, so that rounding never makes one too low.
const MARGIN: f32 = 1.001;

/// Words of a ranking, as bits. The last stands for all that have none of their own.
pub type WordSet = u32;
pub const ALL_WORDS: WordSet = WordSet::MAX;

#[inline]
fn word_bit(word: usize) -> WordSet {
    1 << word.min(WordSet::BITS as usize - 1)
}

/// What a part of a score comes from.
#[derive(Clone, Copy)]
pub enum Addend {
    /// The choice by which a document has a word.
    Word(usize),
    /// How early that stands.
    Early(usize),
    /// The choices of a pair's words.
    Pair([usize; 2], Reach),
    /// What it loses by lacking words.
    Lacking,
    Title(TitleKind),
}

/// How a document has a word.
#[derive(Clone, Copy)]
struct Held {
    /// The one that earns the most.
    choice: usize,
    saturation: f32,
    /// That of the heaviest one.
    limit: Score,
}

pub struct Ranker {
    ranking: Arc<Ranking>,
    weights: Weights,
    lengths: Lengths,
    /// No saturation is greater.
    most: f32,
    docs: u32,
    titles: Vec<Title>,
    /// No document scores more, but by an exact title.
    ceiling: Score,
    /// For each form.
    matchers: Vec<Matcher>,
    /// The words, heaviest first, each with the most that it can add.
    order: Vec<(usize, Score)>,
    /// For each word.
    held: Vec<Option<Held>>,
}

impl Ranker {
    pub fn new(
        search: &Search,
        ranking: Arc<Ranking>,
        scale: &Scale,
        (segment, titles): (&SegmentReader, Vec<Title>),
        finder: &mut Finder,
    ) -> tantivy::Result<Ranker> {
        let mut matchers = Vec::with_capacity(ranking.forms.len());
        for form in &ranking.forms {
            let (Clause { lattice, fields, .. }, edge) =
                (&search.ranked[form.clause], form.edge(search));
            matchers.push(Matcher::of_edge(edge, &lattice.not_before(edge, None), fields, finder)?);
        }
        let mut ranker = Ranker {
            weights: search.scoring.weights,
            lengths: Lengths::new(scale, segment)?,
            most: scale.most,
            docs: segment.max_doc(),
            titles,
            ceiling: 0.0,
            matchers,
            order: Vec::new(),
            held: vec![None; ranking.words.len()],
            ranking,
        };
        let mut bounds = vec![0.0f32; ranker.held.len()];
        for choice in
            ranker.ranking.live_choices().filter(|it| ranker.matchers[it.form].most_docs() > 0)
        {
            bounds[choice.word] = bounds[choice.word].max(ranker.most * ranker.bound(choice));
        }
        ranker.order.extend(bounds.into_iter().enumerate());
        ranker.order.sort_by(|a, b| b.1.total_cmp(&a.1));
        // It is the same in every segment.
        for Word { choices, .. } in &ranker.ranking.words {
            let bounds = ranker.ranking.choices[choices.clone()].iter().map(|it| ranker.bound(it));
            ranker.ceiling += ranker.most * bounds.fold(0.0, f32::max);
        }
        let whole = scale.titles.iter().map(|it| ranker.bonus(TitleKind::Whole(it.1)));
        ranker.ceiling += whole.fold(0.0, f32::max);
        Ok(ranker)
    }

    fn bonus(&self, kind: TitleKind) -> Score {
        match kind {
            TitleKind::Whole(weight) => weight * self.weights.whole_title * self.ranking.worth,
            TitleKind::Exact => self.ceiling,
        }
    }

    /// The titles of the documents from `doc` on.
    #[inline]
    fn titles_from(&self, doc: DocId) -> &[Title] {
        &self.titles[self.titles.partition_point(|title| title.doc < doc)..]
    }

    /// The greatest share of its score that a document keeps if it lacks all but some words.
    #[inline]
    fn coordination(&self, words: WordSet) -> f32 {
        let all = self.ranking.words.iter().enumerate();
        1.0 - all.filter(|it| words & word_bit(it.0) == 0).map(|it| it.1.loss).sum::<f32>()
    }

    /// The most that a choice earns for each unit of saturation: with its position, and by its pairs.
    #[inline]
    fn bounds(&self, &Choice { word, form, limit, share }: &Choice) -> [Score; 2] {
        match self.ranking.forms[form].is_placed {
            true => {
                [limit * (1.0 + self.weights.early), share * self.ranking.words[word].pair_limit]
            }
            false => [limit, 0.0],
        }
    }

    #[inline]
    fn bound(&self, choice: &Choice) -> Score {
        self.bounds(choice).into_iter().sum()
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
        self.matching().any(|it| it.first_candidate(cursors, doc) == doc && it.holds(cursors, doc))
    }

    /// A document's score, or `None` once that is sure not to exceed `threshold`. It lacks all
    /// but `words`. `note` is told each part.
    pub fn score(
        &mut self,
        cursors: &mut Cursors,
        (doc, words): (DocId, WordSet),
        threshold: Score,
        mut note: impl FnMut(Addend, Score),
    ) -> Option<Score> {
        let title = self.titles_from(doc).first().filter(|it| it.doc == doc).map(|it| it.kind);
        let bonus = title.map_or(0.0, |kind| self.bonus(kind));
        let may_pass = |bound: Score| (MARGIN * (bound + bonus) > threshold).then_some(());
        let (mut score, mut bound) = (0.0, 0.0);
        let may_have = |word: usize| words & word_bit(word) != 0;
        let mut rest: Score = self.order.iter().filter(|it| may_have(it.0)).map(|it| it.1).sum();
        for i in 0..self.order.len() {
            let (word, most) = self.order[i];
            if !may_have(word) {
                self.held[word] = None;
                continue;
            }
            may_pass(bound + rest)?;
            rest = (rest - most).max(0.0);
            self.held[word] = self.best_choice(word, cursors, doc);
            if let Some(Held { choice, saturation, .. }) = self.held[word] {
                let own = &self.ranking.choices[choice];
                (score, bound) =
                    (score + own.limit * saturation, bound + self.bound(own) * saturation);
                note(Addend::Word(choice), own.limit * saturation);
            }
        }
        let losses = self.ranking.words.iter().zip(&self.held).map(|(word, held)| match held {
            Some(held) if held.limit >= word.worth => 0.0,
            Some(held) => word.loss * (1.0 - held.limit / word.worth),
            None => word.loss,
        });
        let factor = 1.0 - losses.sum::<f32>();
        let may_pass = |bound: Score| may_pass(factor * bound);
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
            let own =
                limit * lengths.saturation(doc, count_pairs(pair.reach, pair.rarer, spans, a == b));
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
        note(Addend::Lacking, (factor - 1.0) * score);
        title.into_iter().for_each(|kind| note(Addend::Title(kind), bonus));
        Some(factor * score + bonus)
    }

    #[inline]
    fn best_choice(&mut self, word: usize, cursors: &mut Cursors, doc: DocId) -> Option<Held> {
        let (mut best, mut score) = (None::<Held>, -1.0);
        for choice in self.ranking.words[word].choices.clone() {
            let Choice { form, limit, .. } = self.ranking.choices[choice];
            if limit * self.most <= score {
                break;
            }
            let matcher = &mut self.matchers[form];
            let saturation = if matcher.first_candidate(cursors, doc) != doc {
                continue;
            } else if matcher.is_term() {
                self.lengths.saturation(doc, matcher.counts(cursors, doc))
            } else if let spans @ [_, ..] = matcher.spans(cursors, doc) {
                self.lengths
                    .saturation(doc, by_field(spans).map(|it| (it[0].slot(), it.len() as u32)))
            } else {
                continue;
            };
            if limit * saturation > score {
                score = limit * saturation;
                best = Some(Held { choice, saturation, limit: best.map_or(limit, |it| it.limit) });
            }
        }
        best
    }
}
