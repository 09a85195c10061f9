//! Translates a [`Ranking`] into weighted clauses, without asking the cluster anything.
//!
//! The weights are worked out as if all terms were equally common. Each boost divides that idf out
//! again, so the cluster supplies each term's true idf and BM25's saturation.

use serde_json::{Value, json};
use tantivy::schema::Field;

use super::mapping::TITLE;
use super::{dsl, paths};
use crate::Result;
use crate::query::graph::{END, Graph, START};
use crate::query::lattice::{Edge, Source};
use crate::query::plan::{Clause, Search};
use crate::query::policy::{BM25, Level};
use crate::query::ranking::{Choice, Form, Ranking, Reach, SATURATION, Statistics, Word, idf};

/// How many documents there are taken to be, and to have each term.
const DOCS: f32 = 100_000.0;
const DOC_FREQ: f32 = 500.0;
/// A word that stands before this position earns as if it stood a third of the way there.
const EARLY: u32 = 30;
/// A path with more phrases scores as if it stood once in a text of the usual length.
const MAX_PHRASES: usize = 2;
/// So do the lighter forms of a word with more than these.
const MAX_CHOICES: usize = 12;
/// In place of BM25F: a factor on a title's score, whose own idf is higher than the text's, and the
/// share that the worse of the two adds.
const TITLE_WEIGHT: f32 = 0.9;
const WORSE_FIELD: f32 = 0.3;
/// So many times the words' worth is above any other score, whatever their true idfs.
const EXACT_TITLE: f32 = 16.0;
/// The terms that match score as one, and so do others that weigh this share of the one before.
const ALIKE: f32 = 0.85;
/// These do not stand for a word that the documents are likely to have as it was typed.
const OWN_IDFS: [Source; 4] =
    [Source::Typed, Source::Correction, Source::Completion, Source::Fallback];

/// A clause that adds to scores.
pub struct Addend {
    /// Where there is no room for all, the least goes first.
    pub priority: f32,
    pub clause: Value,
    /// Whether it is a word by the forms that match, or the very title. The others refine an order.
    pub is_word: bool,
    /// What it stands for, in an explanation.
    pub label: String,
}

pub struct Ranker<'a> {
    search: &'a Search,
    ranking: Ranking,
    max_paths: usize,
    max_clauses: usize,
    /// A form that takes more clauses does not score, nor find anything where any word would.
    pub max_form_clauses: usize,
}

impl<'a> Ranker<'a> {
    pub fn new(search: &'a Search, max_paths: usize, max_clauses: usize) -> Result<Self> {
        Ok(Ranker {
            search,
            ranking: Ranking::new(search, &mut Uniform, true)?,
            max_paths,
            max_clauses,
            max_form_clauses: usize::MAX,
        })
    }

    /// The test of which documents have a form that matches.
    pub fn finder(&self) -> Option<Value> {
        let forms = Vec::from_iter(self.ranking.forms.iter().filter(|form| form.matches));
        let runs = forms.chunk_by(|a, b| self.fields(a) == self.fields(b));
        runs.map(|run| self.test(run, self.fields(run[0])))
            .collect::<Option<Vec<_>>>()
            .map(dsl::any)
    }

    pub fn addends(&self) -> Vec<Addend> {
        let (Ranking { words, pairs, .. }, mut all) = (&self.ranking, Vec::new());
        let mut add = |label: String, is_word: bool, limit: f32, clauses: Vec<Value>| {
            // Of two that weigh the same, the later goes first.
            let priority = limit * if is_word { 100.0 } else { 1.0 } / (1e4 + all.len() as f32);
            if limit > 0.0 && !clauses.is_empty() {
                all.push(Addend { priority, clause: dsl::best(clauses), is_word, label });
            }
        };
        for word in words.iter().filter(|word| !word.choices.is_empty()) {
            let own = &self.ranking.choices[word.choices.clone()];
            let typed = own.iter().find(|it| self.edge(it).source == Source::Typed);
            let first = typed.unwrap_or(&own[0]);
            let (name, fields) = (self.edge(first).path.to_string(), self.fields(self.form(first)));
            let (matching, others): (Vec<_>, _) = own.iter().partition(|it| self.form(it).matches);
            add(name.clone(), true, own[0].limit, self.clauses(&matching, typed, fields));
            let mut others = self.clauses(&others, typed, fields);
            let leading = self.leading(word).filter(|it| self.form(it.0).matches);
            // A form that only ranks counts in place of the word.
            if let Some((_, term)) = leading.filter(|_| !others.is_empty()) {
                let (best, own) = (dsl::best(others), dsl::anywhere(fields, &[term]));
                others = vec![json!({"bool": {"must": best, "must_not": own}})];
            }
            add(format!("{name}, by a form that only ranks"), false, own[0].limit / 2.0, others);
            let Some((choice, term)) = leading else { continue };
            let limit = self.search.scoring.weights.of_position(EARLY / 3) * choice.limit;
            let clauses = fields.iter().map(|&it| dsl::early(it, term, EARLY, boost(limit, 1)));
            add(format!("{name} near the start"), false, limit, clauses.collect());
        }
        for pair in pairs {
            let leading = pair.words.map(|it| self.leading(&words[it]));
            let [Some(a), Some(b)] = leading else { continue };
            let (terms, limit) = ([a.1, b.1], pair.limit * a.0.share.min(b.0.share));
            let clauses = self.fields(self.form(a.0)).iter().map(|&field| match pair.reach {
                Reach::Next => dsl::scored(field, &terms, boost(limit, 2)),
                Reach::Within(most) => self.constant(dsl::near(field, &terms, most), limit),
            });
            add(format!("{} near {}", a.1, b.1), false, limit, clauses.collect());
        }
        let Search { ranked, tokens, scoring, .. } = self.search;
        if !tokens.is_empty() && ranked.iter().all(|clause| clause.fields.contains(&TITLE)) {
            let fixed = |test, boost| json!({"constant_score": {"filter": test, "boost": boost}});
            let whole = ranked.iter().map(|Clause { lattice, level, .. }| {
                let graph =
                    lattice.graph(&lattice.needs(), |it| Level::Strict.min(*level).matches(it));
                paths::filter(&graph, &[TITLE], 1, self.max_clauses)
            });
            let limit = scoring.weights.whole_title * self.ranking.worth;
            let whole = whole.collect::<Option<Vec<_>>>().map(|it| fixed(dsl::all(it), limit));
            add("a title with all the words".into(), false, limit, Vec::from_iter(whole));
            // It must lift a document into those that are rescored.
            let limit = EXACT_TITLE * self.ranking.worth;
            add("the very title".into(), true, limit, vec![fixed(dsl::exact_title(tokens), limit)]);
        }
        all
    }

    /// The clause of some choices of one word, heaviest first, unless there are none.
    fn clauses(&self, all: &[&Choice], typed: Option<&Choice>, fields: &[Field]) -> Vec<Value> {
        // A required clause has its guards in its filter.
        let is_guarded = |it: &Choice| {
            self.search.required.is_empty() && !self.graph(&[self.form(it)]).guards.is_empty()
        };
        // Sharing the typed word's idf, another term cannot outrank it by being rarer.
        let (synonyms, others): (Vec<&Choice>, Vec<_>) = all.iter().partition(|it| {
            let Edge { source, path, .. } = self.edge(it);
            let is_heavier = |own: &Choice| {
                own.limit >= it.limit && self.form(own).matches >= self.form(it).matches
            };
            let has_own_idf = OWN_IDFS.contains(source) || path.term().is_none() || is_guarded(it);
            !has_own_idf && typed.is_some_and(is_heavier)
        });
        let (others, rest) = others.split_at(others.len().min(MAX_CHOICES));
        let mut each = Vec::new();
        for &field in fields {
            let mut clauses = Vec::new();
            let is_title = field == TITLE && fields.len() > 1;
            let weight = if is_title { TITLE_WEIGHT } else { 1.0 };
            let unscored = |run: &[&Choice]| {
                let test = self.test(&Vec::from_iter(run.iter().map(|it| self.form(it))), &[field]);
                Some(self.constant(
                    test.filter(|it| dsl::size(it) <= self.max_form_clauses)?,
                    weight * run.first()?.limit,
                ))
            };
            for run in synonyms.chunk_by(|a, b| self.form(a).matches || b.limit > ALIKE * a.limit) {
                let terms = typed.iter().chain(run).flat_map(|it| self.edge(it).path.term());
                let limit = weight * (run[0].limit + run[run.len() - 1].limit) / 2.0;
                clauses.push(dsl::synonyms(field, terms, boost(limit, 1)));
            }
            for &choice in others {
                let phrases = self.edge(choice).path.phrases(MAX_PHRASES + 1);
                let scored =
                    |it: &Vec<_>| dsl::scored(field, it, boost(weight * choice.limit, it.len()));
                match phrases.len() > MAX_PHRASES || is_guarded(choice) {
                    true => clauses.extend(unscored(&[choice])),
                    false => clauses.extend(phrases.iter().map(scored)),
                }
            }
            clauses.extend(unscored(rest));
            each.extend((!clauses.is_empty()).then(|| dsl::best(clauses)));
        }
        match each.len() {
            0 | 1 => each,
            _ => vec![json!({"dis_max": {"queries": each, "tie_breaker": WORSE_FIELD}})],
        }
    }

    fn form(&self, choice: &Choice) -> &Form {
        &self.ranking.forms[choice.form]
    }

    fn edge(&self, choice: &Choice) -> &'a Edge {
        self.form(choice).edge(self.search)
    }

    fn constant(&self, test: Value, limit: f32) -> Value {
        json!({"constant_score": {"filter": test, "boost": limit / (1.0 + BM25.0)}})
    }

    fn fields(&self, form: &Form) -> &'a [Field] {
        &self.search.ranked[form.clause].fields
    }

    /// Any one of some forms, with their guards.
    fn graph(&self, forms: &[&Form]) -> Graph<'a> {
        let mut graph = Graph::with_capacity(forms.len());
        for form in forms {
            let (edge, lattice) =
                (form.edge(self.search), &self.search.ranked[form.clause].lattice);
            graph.add_path(&edge.path, (START, END), &lattice.not_before(edge, None));
        }
        graph
    }

    fn test(&self, forms: &[&Form], fields: &[Field]) -> Option<Value> {
        paths::filter(&self.graph(forms), fields, self.max_paths, self.max_clauses)
    }

    /// The choice by which a word's positions count, if that is one term.
    fn leading(&self, word: &Word) -> Option<(&Choice, &'a str)> {
        let choice = &self.ranking.choices[word.leading?];
        Some((choice, self.edge(choice).path.term()?))
    }
}

/// The factor on Lucene's score of a phrase, whose idf is the sum of those of its terms.
fn boost(limit: f32, terms: usize) -> f32 {
    limit / (terms as f32 * idf(DOC_FREQ, DOCS) / SATURATION)
}

struct Uniform;

impl Statistics for Uniform {
    fn docs(&self) -> f32 {
        DOCS
    }

    fn doc_freq(&mut self, _: &[Field], _: &str) -> Result<f32> {
        Ok(DOC_FREQ)
    }

    fn pair_freq(&mut self, _: &[Field], _: [&str; 2], _: Reach) -> Result<f32> {
        Ok(DOC_FREQ / 200.0)
    }
}
