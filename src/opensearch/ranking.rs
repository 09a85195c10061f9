//! Translates a [`Ranking`] into weighted clauses: one `dis_max` for each typed word, and its
//! position and its pairs on top.
//!
//! The weights are those of a search in tantivy, worked out from the statistics of all shards. Each
//! boost also divides out Lucene's own idf, so that the cluster supplies only BM25's saturation.

use serde_json::{Value, json};
use tantivy::schema::Field;

use super::facts::Facts;
use super::mapping::TITLE;
use super::{dsl, paths};
use crate::Result;
use crate::query::graph::{Graph, Path};
use crate::query::plan::Search;
use crate::query::ranking::{Choice, Ranking, Reach, Statistics, Word};

/// What a word earns by standing early falls in steps: before the second of these positions, it
/// earns as if it stood at the first.
const EARLY_STEPS: [(u32, u32); 2] = [(3, 8), (18, 36)];
const MAX_EARLY_TERMS: usize = 4;
/// A path with more phrases scores as if it stood once in a text of the usual length.
const MAX_PHRASES: usize = 4;

/// A clause that only adds to scores, after the most that it can add.
pub type Addend = (f32, Value);

pub struct Ranker<'a> {
    pub search: &'a Search,
    pub ranking: &'a Ranking,
    pub facts: &'a Facts,
}

impl Ranker<'_> {
    /// The test of which documents have a form that matches.
    pub fn finder(&self, max_paths: usize) -> Option<Value> {
        let forms = self.ranking.forms.iter().filter(|form| form.matches);
        let mut tests = Vec::new();
        for fields in forms.clone().map(|form| self.fields(form.clause)) {
            if tests.iter().all(|(known, _)| *known != fields) {
                let own = forms.clone().filter(|form| self.fields(form.clause) == fields);
                let graph = Graph::union(own.map(|form| &form.edge(self.search).path));
                tests.push((fields, self.filter(&graph, fields, max_paths)?));
            }
        }
        Some(dsl::any(tests.into_iter().map(|(_, test)| test)))
    }

    pub fn addends(&self, max_paths: usize) -> Vec<Addend> {
        let (Ranking { words, choices, pairs, .. }, mut addends) = (self.ranking, Vec::new());
        let weights = &self.search.scoring.weights;
        for word in words {
            let choices = &choices[word.choices.clone()];
            for (is_title, share) in [(false, 1.0), (true, weights.title)] {
                let queries =
                    choices.iter().flat_map(|it| self.choice(it, is_title, share, max_paths));
                addends.extend(best(queries.collect()));
            }
            addends.extend(self.early(word));
        }
        for pair in pairs {
            let [Some(a), Some(b)] = pair.words.map(|word| self.leading(words[word].leading))
            else {
                continue;
            };
            let (terms, limit) = ([a.1, b.1], pair.limit * a.0.share.min(b.0.share));
            let query = |field| match pair.reach {
                Reach::Next => self.phrase(field, &terms, limit),
                Reach::Within(most) => self.term_if(
                    field,
                    terms[pair.rarer],
                    limit,
                    dsl::near(field, &terms, most.into()),
                ),
            };
            addends.extend(best(self.holders(a.2, &terms).map(|it| (limit, query(it))).collect()));
        }
        addends
    }

    /// What a word earns by standing early, by the heaviest terms that may stand for it.
    fn early(&self, word: &Word) -> Vec<Addend> {
        let mut places = Vec::new();
        for (choice, term, fields) in word.choices.clone().filter_map(|it| self.leading(Some(it))) {
            let form = &self.ranking.forms[choice.form];
            let holders = self.holders(fields, std::slice::from_ref(&term));
            places.extend(
                holders
                    .filter(|_| form.matches && form.is_placed)
                    .map(|it| (choice.limit, term, it)),
            );
        }
        places.truncate(MAX_EARLY_TERMS);
        let mut later = 0.0;
        Vec::from_iter(EARLY_STEPS.iter().rev().filter_map(|&(position, end)| {
            let own = self.search.scoring.weights.of_position(position);
            let share = own - std::mem::replace(&mut later, own);
            best(Vec::from_iter(places.iter().map(|&(limit, term, field)| {
                (
                    share * limit,
                    self.term_if(field, term, share * limit, dsl::early(field, term, end)),
                )
            })))
        }))
    }

    /// The clauses of a choice in each field, or in the title alone if there is a text too.
    fn choice(&self, choice: &Choice, is_title: bool, share: f32, max_paths: usize) -> Vec<Addend> {
        let (form, limit) = (&self.ranking.forms[choice.form], share * choice.limit);
        let (fields, mut found) = (self.fields(form.clause), Vec::new());
        let is_wanted = |field: &&Field| !is_title || **field == TITLE && fields.len() > 1;
        for &field in fields.iter().filter(is_wanted).filter(|_| limit > 0.0) {
            let steps = form.edge(self.search).path.0.iter();
            let steps = steps.filter(|step| self.facts.doc_freq(field, &step.term) > 0);
            let path = Path(steps.cloned().collect()).trimmed();
            let phrases = path.phrases(MAX_PHRASES + 1);
            if phrases.len() <= MAX_PHRASES {
                found.extend(phrases.iter().map(|terms| (limit, self.phrase(field, terms, limit))));
            } else if let Some(test) = self.filter(&Graph::union([&path]), &[field], max_paths) {
                let boost = limit / (1.0 + self.search.scoring.weights.k1);
                found.push((limit, json!({"constant_score": {"filter": test, "boost": boost}})));
            }
        }
        found
    }

    fn fields(&self, clause: usize) -> &[Field] {
        &self.search.ranked[clause].fields
    }

    fn filter(&self, graph: &Graph, fields: &[Field], max_paths: usize) -> Option<Value> {
        let is_indexed = |field, term: &str| self.facts.doc_freq(field, term) > 0;
        paths::filter(graph, fields, is_indexed, max_paths, self.facts.max_clauses)
    }

    /// A choice that is one term, with that and its fields.
    fn leading(&self, choice: Option<usize>) -> Option<(&Choice, &str, &[Field])> {
        let choice = &self.ranking.choices[choice?];
        let form = &self.ranking.forms[choice.form];
        Some((choice, form.edge(self.search).path.term()?, self.fields(form.clause)))
    }

    fn holders(&self, fields: &[Field], terms: &[&str]) -> impl Iterator<Item = Field> {
        fields.iter().copied().filter(|&field| self.facts.has_all(field, terms))
    }

    /// Terms side by side, whose score approaches `limit`.
    fn phrase(&self, field: Field, terms: &[&str], limit: f32) -> Value {
        let idf = |term: &&str| {
            let (all, own) =
                (self.facts.docs(field) as f64, self.facts.doc_freq(field, term) as f64);
            (((all - own).max(0.0) + 0.5) / (own + 0.5)).ln_1p() as f32
        };
        let boost = limit / terms.iter().map(idf).sum::<f32>();
        match terms {
            [term] => dsl::term(field, term, boost),
            _ => dsl::phrase(field, terms, boost),
        }
    }

    /// A span has no bound on its score, which would stop Lucene from skipping documents.
    fn term_if(&self, field: Field, term: &str, limit: f32, test: Value) -> Value {
        json!({"bool": {"must": self.phrase(field, &[term], limit), "filter": test}})
    }
}

/// The best of some clauses that a document matches.
fn best(mut all: Vec<Addend>) -> Option<Addend> {
    let limit = all.iter().map(|it| it.0).reduce(f32::max).filter(|&limit| limit > 0.0)?;
    if all.len() == 1 {
        return all.pop();
    }
    Some((limit, json!({"dis_max": {"queries": Vec::from_iter(all.into_iter().map(|it| it.1))}})))
}

impl Statistics for &Facts {
    fn docs(&self) -> f32 {
        self.all_docs() as f32
    }

    fn doc_freq(&mut self, fields: &[Field], term: &str) -> Result<f32> {
        Ok(fields.iter().map(|&field| Facts::doc_freq(self, field, term)).max().unwrap_or(0) as f32)
    }

    fn pair_freq(&mut self, fields: &[Field], terms: [&str; 2], reach: Reach) -> Result<f32> {
        let test = |&field: &Field| match reach {
            Reach::Next => dsl::phrase(field, &terms, 1.0),
            Reach::Within(most) => dsl::near(field, &terms, most.into()),
        };
        let fields = fields.iter().filter(|&&field| self.has_all(field, &terms));
        Ok(self.count(dsl::any(fields.map(test)), &terms, None) as f32)
    }
}
