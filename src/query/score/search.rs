//! The tantivy query of a [`Search`]. Its graphs and terms share their look-ups and postings.

use std::sync::Arc;

use tantivy::fieldnorm::FieldNormReader;
use tantivy::index::SegmentId;
use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::{DocId, Score, SegmentReader, TantivyError, Term};

use super::cursors::Finder;
use super::evidence::{Evidence, Found, Worth};
use super::matcher::Matcher;
use super::ranker::{Lengths, Origin, Ranker, Refined, Scored, Source};
use super::scorer::SearchScorer;
use crate::query::plan::{Bm25, Closeness, Requirement, Search};

#[derive(Debug)]
struct Compiled {
    required: Vec<Requirement>,
    /// That of each field.
    evidence: Vec<Evidence>,
    bm25: Bm25,
}

#[derive(Clone, Debug)]
pub struct SearchQuery(Arc<Compiled>);

impl SearchQuery {
    pub fn new(Search { required, rankings, bm25 }: Search) -> SearchQuery {
        let ranking = rankings.iter().filter(|ranking| !ranking.terms.is_empty());
        SearchQuery(Arc::new(Compiled {
            required,
            evidence: ranking.map(Evidence::new).collect(),
            bm25,
        }))
    }
}

impl Query for SearchQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let statistics = match scoring {
            EnableScoring::Enabled { statistics_provider, .. } => {
                Some((statistics_provider, self.0.bm25))
            }
            EnableScoring::Disabled { .. } => None,
        };
        let mut weight =
            SearchWeight { search: self.0.clone(), segments: Vec::new(), fields: Vec::new() };
        // Where graphs decide what matches, the evidence serves only for scores.
        for evidence in
            self.0.evidence.iter().filter(|_| statistics.is_some() || self.0.required.is_empty())
        {
            weight.fields.push(match scoring.searcher() {
                Some(searcher) => evidence.weigh(searcher, statistics)?,
                None => (evidence.unweighed(), Vec::new()),
            });
        }
        let segments = scoring.searcher().into_iter().flat_map(|it| it.segment_readers());
        weight.segments.extend(segments.map(SegmentReader::segment_id));
        Ok(Box::new(weight))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        // Every word's score depends on where it stands.
        let words = self.0.evidence.iter().flat_map(|evidence| &evidence.words);
        words.filter(|word| !word.is_grammar).for_each(|word| visitor(&word.term, true));
    }
}

struct SearchWeight {
    search: Arc<Compiled>,
    /// Those of the searcher.
    segments: Vec<SegmentId>,
    /// The worth of each field's evidence, and what each of those segments has of it.
    fields: Vec<(Worth, Vec<Found>)>,
}

impl SearchWeight {
    fn start(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<SearchScorer> {
        let Compiled { required, evidence, .. } = &*self.search;
        let texts = evidence.iter().map(|evidence| evidence.texts.len());
        let edges = required.iter().map(|it| it.graph.edges().len() * it.fields.len());
        let mut finder = Finder::new(segment, texts.chain(edges).sum());
        let ranker = self.ranker(segment, boost, &mut finder)?;
        let mut matchers = Vec::with_capacity(required.len());
        for requirement in required {
            matchers.push(Matcher::new(requirement, &mut finder)?);
            if matchers.last().is_some_and(|matcher| matcher.most_docs() == 0) {
                break;
            }
        }
        Ok(SearchScorer::new(finder.into_cursors(), matchers, ranker, boost))
    }

    fn ranker<'a>(
        &'a self,
        segment: &SegmentReader,
        boost: Score,
        finder: &mut Finder<'a>,
    ) -> tantivy::Result<Ranker> {
        let known = self.segments.iter().position(|&id| id == segment.segment_id());
        let (mut lengths, mut scored, mut refined, mut stand_ins) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::<Scored>::new());
        for (field, (evidence, (worth, found))) in
            self.search.evidence.iter().zip(&self.fields).enumerate()
        {
            let found = match known {
                Some(i) => &found[i],
                None => &evidence.find(segment, worth)?,
            };
            let stored = segment.fieldnorms_readers().get_field(evidence.field)?;
            lengths.push(Lengths(
                worth.scale,
                stored.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1)),
            ));
            let new = |source, place, cursor, limit: Score| Scored {
                origin: Origin { field, place },
                source,
                cursor,
                limit: limit * boost,
            };
            for (i, docs) in
                found.occurrences.iter().enumerate().filter(|(_, docs)| !docs.is_empty())
            {
                scored.push(new(
                    Source::Wording,
                    i,
                    finder.add_list(docs.clone()),
                    worth.wordings[i],
                ));
            }
            let mut substitutes =
                evidence.stand_ins.iter().zip(&worth.stand_ins).enumerate().peekable();
            for (i, word) in evidence.words.iter().enumerate() {
                let cursor =
                    finder.add(evidence.field, &evidence.texts[i], &found.index, &found.infos[i]);
                let source = if word.is_grammar { Source::Grammar } else { Source::Word };
                let counts = !word.is_grammar || worth.words[i] != 0.0;
                scored.extend(
                    cursor.filter(|_| counts).map(|cursor| new(source, i, cursor, worth.words[i])),
                );
                let first = stand_ins.len();
                while let Some((place, (other, &limit))) =
                    substitutes.next_if(|it| it.1.0.word == i)
                {
                    let cursor = found.infos[other.text]
                        .as_ref()
                        .map(|info| finder.add_apart(&found.index, info));
                    stand_ins
                        .extend(cursor.map(|cursor| new(Source::StandIn, place, cursor, limit)));
                }
                stand_ins[first..].sort_by(|a, b| b.limit.total_cmp(&a.limit));
                if !word.is_grammar
                    && worth.scale.is_some()
                    && (cursor.is_some() || first < stand_ins.len())
                {
                    let (origin, limit) = (Origin { field, place: i }, worth.words[i] * boost);
                    refined.push(Refined {
                        origin,
                        cursor,
                        limit,
                        stand_ins: first..stand_ins.len(),
                    });
                }
            }
            for &i in &worth.matching {
                let cursor =
                    finder.add(evidence.field, &evidence.texts[i], &found.index, &found.infos[i]);
                scored.extend(cursor.map(|cursor| new(Source::Word, i, cursor, 0.0)));
            }
        }
        Ok(Ranker::new(lengths, scored, refined, stand_ins))
    }

    /// Names a part of a score.
    fn describe(&self, source: Source, Origin { field, place }: Origin) -> String {
        let Evidence { field, texts, words, stand_ins, wordings } = &self.search.evidence[field];
        let field = field.field_id();
        match source {
            Source::Word | Source::Grammar => format!("{:?}", words[place].term),
            Source::Lead => format!("how early {} stands in field {field}", texts[place]),
            Source::StandIn => {
                let (own, other) = (&texts[stand_ins[place].word], &texts[stand_ins[place].text]);
                format!("{other} standing in for {own} in field {field}")
            }
            Source::Wording => {
                let members = Vec::from_iter(wordings[place].members.iter().map(|&id| &*texts[id]));
                let is_near = matches!(wordings[place].kind, Closeness::Near(_));
                format!("{} in field {field}", members.join(if is_near { " near " } else { "+" }))
            }
        }
    }
}

impl Weight for SearchWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let mut scorer = self.start(segment, boost)?;
        scorer.open_at(0)?;
        Ok(Box::new(scorer))
    }

    fn for_each_pruning(
        &self,
        threshold: Score,
        segment: &SegmentReader,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> tantivy::Result<()> {
        Ok(self.start(segment, 1.0)?.for_each_above(threshold, collect)?)
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let mut scorer = self.start(segment, 1.0)?;
        if scorer.open_at(doc)? != doc {
            return Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match")));
        }
        let mut explanation = Explanation::new("sum of weighted BM25 scores", scorer.score());
        scorer.note_parts(|source, origin, score| {
            if score != 0.0 {
                explanation
                    .add_detail(Explanation::new_with_string(self.describe(source, origin), score));
            }
        });
        Ok(explanation)
    }
}
