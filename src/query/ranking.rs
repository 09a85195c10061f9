//! Weighs the lattices of a search by the statistics of the documents.
//!
//! A score is the sum, over the typed words, of the best edge that the document has for each. A
//! word earns more by standing early, and neighbouring words by standing together. A document that
//! lacks keywords loses a share of that. This module says what each of those may earn or lose. It
//! reads no postings, so a cluster is ranked by it too.

mod pairs;

use std::ops::Range;

use tantivy::Score;
use tantivy::schema::Field;

use super::graph::{END, Path, START};
use super::lattice::{Edge, Source};
use super::plan::{Clause, Search};
use super::policy::Weights;
use crate::Result;
pub use pairs::{Pair, Reach};

/// The most words that score.
const MAX_WORDS: usize = 1024;
/// What a term's score approaches, in idfs. It is as in tantivy, so that scores can be added.
pub const SATURATION: f32 = 2.2;
/// The most weight that a word as typed gives up to its corrections.
const MAX_DOUBT: f32 = 0.95;
/// A part, a related word or a function word is left out if it earns less than this share of the
/// heaviest word.
const NEGLIGIBLE: f32 = 0.1;
/// A function word in more than half of the documents is not scored, once there are so many.
const MIN_IDLE_DOCS: f32 = 128.0;

/// What is known of the documents. A count over several fields is that of the one with the most.
pub trait Statistics {
    fn docs(&self) -> f32;

    fn doc_freq(&mut self, fields: &[Field], term: &str) -> Result<f32>;

    /// The same for a word as typed, of which a user's own statistics may know more.
    fn typed_doc_freq(&mut self, fields: &[Field], term: &str) -> Result<f32> {
        self.doc_freq(fields, term)
    }

    /// About how many documents have two terms within reach of each other.
    fn pair_freq(&mut self, fields: &[Field], terms: [&str; 2], reach: Reach) -> Result<f32>;
}

#[derive(Debug)]
pub struct Ranking {
    /// The edges that some document may have.
    pub forms: Vec<Form>,
    /// A word that is typed twice is here once.
    pub words: Vec<Word>,
    pub choices: Vec<Choice>,
    pub pairs: Vec<Pair>,
    /// That of all the words.
    pub worth: Score,
}

/// An edge of one of the ranked clauses.
#[derive(Debug)]
pub struct Form {
    pub clause: usize,
    pub edge: usize,
    /// Whether it finds documents, where no clause is required.
    pub matches: bool,
    /// Whether it is the word itself, so that its positions count.
    pub is_placed: bool,
    /// Only a word as typed may not be.
    is_indexed: bool,
}

#[derive(Debug, Default)]
pub struct Word {
    /// Heaviest first.
    pub choices: Range<usize>,
    /// The heaviest choice that is the word itself and that the documents may have. It may be a
    /// correction.
    pub leading: Option<usize>,
    /// The limits of the pairs in which it is the rarer word.
    pub pair_limit: Score,
    /// The limit of its heaviest choice that matches and that the documents may have.
    pub worth: Score,
    /// The share of its score that a document loses by lacking it. Boosts do not change this.
    pub loss: f32,
    idf: f32,
}

/// A form, as a way to have one word.
#[derive(Debug)]
pub struct Choice {
    pub word: usize,
    pub form: usize,
    /// The score that it approaches as it is repeated.
    pub limit: Score,
    /// What it counts for in a pair, against 1 for the word as typed.
    pub share: f32,
}

/// The score that a term in so many of `docs` documents approaches as it is repeated.
pub fn idf(doc_freq: f32, docs: f32) -> Score {
    SATURATION * (((docs - doc_freq).max(0.0) + 0.5) / (doc_freq + 0.5)).ln_1p()
}

/// A typed word of one clause.
struct Typed {
    /// Its place in [`Ranking::words`], and whether it is the first to have that.
    word: usize,
    is_first: bool,
    weight: f32,
    /// The weight times its idf, or nothing if it is too common to score.
    worth: Score,
    /// One less the chance that it is a slip.
    trust: f32,
}

impl Form {
    pub fn edge<'a>(&self, search: &'a Search) -> &'a Edge {
        &search.ranked[self.clause].lattice.edges()[self.edge]
    }
}

impl Ranking {
    /// Unless it `is_scored`, it has only the forms that match.
    pub fn new(search: &Search, index: &mut impl Statistics, is_scored: bool) -> Result<Ranking> {
        let edges = search.ranked.iter().map(|clause| clause.lattice.edges().len()).sum();
        let (forms, choices) = (Vec::with_capacity(edges), Vec::with_capacity(edges));
        let (words, pairs) = (Vec::new(), Vec::new());
        let mut ranking = Ranking { forms, words, choices, pairs, worth: 0.0 };
        let (mut known, mut places) = (foldhash::HashMap::default(), Vec::new());
        for (number, clause) in search.ranked.iter().enumerate() {
            let (phrase, mut typed) = (&clause.lattice.phrase, Vec::new());
            for (i, word) in phrase.words.iter().enumerate() {
                let (key, new) =
                    ((&*word.term, word.is_function, &clause.fields), ranking.words.len());
                let place = *known.entry(key).or_insert(new);
                if place == MAX_WORDS {
                    break;
                }
                let docs = index.docs();
                let doc_freq = match place == new && is_scored {
                    true => index.typed_doc_freq(&clause.fields, &word.term)?,
                    false => index.doc_freq(&clause.fields, &word.term)?,
                };
                if place == new {
                    let idf = idf(doc_freq, docs);
                    ranking.words.push(Word { idf, ..Word::default() });
                }
                let weight = clause.boost * search.scoring.weights.of_word(phrase, i);
                let is_idle = word.is_function && doc_freq > MIN_IDLE_DOCS.max(docs / 2.0);
                typed.push(Typed {
                    word: place,
                    is_first: place == new,
                    weight,
                    worth: if is_idle { 0.0 } else { weight * ranking.words[place].idf },
                    trust: 1.0 - clause.lattice.doubt(i).min(MAX_DOUBT),
                });
            }
            ranking.add_forms(search, number, &typed, index, is_scored)?;
            places.push(Vec::from_iter(typed.iter().map(|it| it.word)));
        }
        let heaviest = ranking.choices.iter().map(|choice| choice.limit).fold(0.0, f32::max);
        let least = NEGLIGIBLE * heaviest;
        ranking
            .choices
            .retain(|choice| choice.limit >= least || ranking.forms[choice.form].is_placed);
        ranking.choices.sort_by(|a, b| a.word.cmp(&b.word).then(b.limit.total_cmp(&a.limit)));
        for (i, choice) in ranking.choices.iter().enumerate() {
            let (Word { choices: own, leading, worth, loss, .. }, form) =
                (&mut ranking.words[choice.word], &ranking.forms[choice.form]);
            *leading = leading.or((form.is_placed && form.is_indexed).then_some(i));
            *own = if Range::is_empty(own) { i } else { own.start }..i + 1;
            if form.matches && form.is_indexed && choice.limit > *worth {
                (*worth, *loss) = (choice.limit, choice.limit / search.ranked[form.clause].boost);
            }
        }
        ranking.worth = ranking.words.iter().map(|word| word.worth).sum();
        let total = ranking.words.iter().map(|word| word.loss).sum::<f32>().max(f32::MIN_POSITIVE);
        let most = search.scoring.weights.coordination * search.terseness().powi(2);
        ranking.words.iter_mut().for_each(|word| word.loss = most * (word.loss / total));
        if is_scored {
            pairs::add(&mut ranking, search, &places, index)?;
        }
        // A light function word has a long list, which is worth reading only for a pair.
        for (i, word) in ranking.words.iter_mut().enumerate() {
            let is_light = |it: &Choice| it.limit < least && !ranking.forms[it.form].matches;
            if ranking.choices[word.choices.clone()].iter().all(is_light)
                && ranking.pairs.iter().all(|pair| !pair.words.contains(&i))
            {
                word.choices = 0..0;
            }
        }
        Ok(ranking)
    }

    /// The choices that score, in the order of their words.
    pub fn live_choices(&self) -> impl Iterator<Item = &Choice> {
        self.words.iter().flat_map(|word| &self.choices[word.choices.clone()])
    }

    fn add_forms(
        &mut self,
        search: &Search,
        number: usize,
        typed: &[Typed],
        index: &mut impl Statistics,
        is_scored: bool,
    ) -> Result<()> {
        let (clause, weights) = (&search.ranked[number], &search.scoring.weights);
        let Clause { lattice, level, fields, .. } = clause;
        for (i, edge) in lattice.edges().iter().enumerate() {
            let Some(typed) = typed.get(edge.words.clone()) else { continue };
            let is_function =
                lattice.phrase.words[edge.words.clone()].iter().all(|it| it.is_function);
            let is_typed = edge.source == Source::Typed;
            let matches =
                level.matches(edge) && (!is_function || edge.source == Source::Completion);
            let is_repeat = typed.iter().all(|word| !word.is_first)
                && (is_typed || self.forms.iter().any(|form| form.edge(search).path == edge.path));
            if is_repeat || !(matches || is_scored && level.ranks(edge)) {
                continue;
            }
            let worth = match is_typed {
                true => typed[0].worth,
                false => match path_idf(&edge.path, fields, index)? {
                    Some(idf) => worth(edge, idf, typed, clause.boost),
                    None => continue,
                },
            };
            self.add_choices(edge, worth, typed, weights);
            let is_placed =
                !matches!(edge.source, Source::Part | Source::Related | Source::Fallback);
            let is_indexed = !is_typed || index.doc_freq(fields, &edge.path.0[0].term)? > 0.0;
            self.forms.push(Form { clause: number, edge: i, matches, is_placed, is_indexed });
        }
        Ok(())
    }

    /// An edge over several words shares its worth among them, as they share their own.
    fn add_choices(&mut self, edge: &Edge, worth: Score, typed: &[Typed], weights: &Weights) {
        let total = typed.iter().map(|it| it.worth).sum::<Score>().max(Score::MIN_POSITIVE);
        for it in typed {
            let trust = if edge.source == Source::Correction { 1.0 } else { it.trust };
            let (form, share) = (self.forms.len(), trust * weights.of_edge(edge));
            let limit = share * worth * (it.worth / total);
            self.choices.push(Choice { word: it.word, form, limit, share });
        }
    }
}

/// What an edge would score in full. It is never rarer than the words that it replaces, unless
/// those are unfinished.
fn worth(edge: &Edge, idf: Score, typed: &[Typed], boost: f32) -> Score {
    let as_typed = typed.iter().map(|it| it.worth).sum::<Score>();
    let weights = typed.iter().map(|it| it.weight);
    match edge.source {
        Source::Completion => boost * idf,
        // One token of a document may stand for each of the words.
        Source::Segmentation | Source::Number => as_typed.min(weights.sum::<f32>() * idf),
        // What was typed does not tell what kind of word is meant.
        Source::Reading | Source::Correction => as_typed.min(boost * idf),
        _ => as_typed.min(weights.fold(0.0, f32::max) * idf),
    }
}

/// The greatest sum of idfs along a path. `None` if the documents lack a term of each phrase.
fn path_idf(path: &Path, fields: &[Field], index: &mut impl Statistics) -> Result<Option<Score>> {
    let mut own = |term: &str| {
        let doc_freq = index.doc_freq(fields, term)?;
        Ok((doc_freq > 0.0).then(|| idf(doc_freq, index.docs())))
    };
    if let Some(term) = path.term() {
        return own(term);
    }
    let mut best = vec![None::<Score>; path.nodes()];
    best[START] = Some(0.0);
    for step in &path.0 {
        if let Some(before) = best[step.from]
            && let Some(own) = own(&step.term)?
        {
            best[step.to] = Some(best[step.to].unwrap_or(0.0).max(before + own));
        }
    }
    Ok(best[END])
}
