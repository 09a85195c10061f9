//! Weighs what ranks in one field by the statistics of the whole index.

use std::io;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use tantivy::postings::TermInfo;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;
use tantivy::{InvertedIndexReader, Score, Searcher, SegmentReader, Term};

use super::bm25::{self, Scale};
use super::wordings::{self, Occurrences};
use crate::query::plan::{Bm25, Closeness, Ranking};

/// The most wordings that score one field.
const MAX_WORDINGS: usize = 128;

/// A wording that is no compound is looked for only if one of its words stands in at most so many
/// documents, or in at most one of so many. Finding it takes the positions in all of those.
const RARE_DOCS: u32 = 128;
const RARE_SHARE: u32 = 64;

/// The place of a term in [`Evidence::texts`].
pub type TextId = usize;

/// A [`Ranking`] that names each term once.
#[derive(Debug)]
pub struct Evidence {
    pub field: Field,
    /// The words' come first, in their order.
    pub texts: Vec<Box<str>>,
    pub words: Vec<Word>,
    pub stand_ins: Vec<Substitute>,
    pub wordings: Vec<Group>,
}

#[derive(Debug)]
pub struct Word {
    pub term: Term,
    weight: f32,
    rival: Option<Term>,
    pub is_grammar: bool,
}

/// A stand-in of a word. They are in the order of their words.
#[derive(Debug)]
pub struct Substitute {
    pub word: TextId,
    pub text: TextId,
    credit: f32,
    may_match: bool,
}

/// A wording of a word.
#[derive(Debug)]
pub struct Group {
    pub word: TextId,
    pub members: Vec<TextId>,
    pub kind: Closeness,
    weight: f32,
}

/// What one segment has of some [`Evidence`].
pub struct Found {
    pub index: Arc<InvertedIndexReader>,
    /// For each text.
    pub infos: Vec<Option<TermInfo>>,
    /// For each wording.
    pub occurrences: Vec<Arc<Occurrences>>,
}

/// What the whole index says of some [`Evidence`].
pub struct Worth {
    /// None if scores are not wanted.
    pub scale: Option<Scale>,
    /// The score that each word, stand-in and wording approaches as it is repeated.
    pub words: Vec<Score>,
    pub stand_ins: Vec<Score>,
    pub wordings: Vec<Score>,
    /// The stand-ins that find documents.
    pub matching: Vec<TextId>,
    /// Whether each wording is looked for.
    pub is_sought: Vec<bool>,
}

impl Evidence {
    pub fn new(Ranking { field, boost, terms }: &Ranking) -> Evidence {
        let (mut texts, mut ids) =
            (Vec::<Box<str>>::new(), HashMap::with_capacity(8 * terms.len()));
        let mut id = |text| {
            *ids.entry(text).or_insert_with(|| {
                texts.push(Box::from(text));
                texts.len() - 1
            })
        };
        terms.iter().for_each(|term| _ = id(term.text.as_str()));
        let (mut words, mut stand_ins, mut wordings) =
            (Vec::new(), Vec::new(), Vec::<Group>::new());
        for (word, term) in terms.iter().enumerate() {
            let (weight, full) =
                (term.weight * boost, |text: &str| Term::from_field_text(*field, text));
            let (rival, is_grammar) = (term.rival.as_deref().map(full), term.is_grammar);
            words.push(Word { term: full(&term.text), weight, rival, is_grammar });
            for other in &term.stand_ins {
                let (text, credit, may_match) = (id(&other.text), other.credit, other.may_match);
                // Another word of the query earns its own score.
                if !may_match || text >= terms.len() {
                    stand_ins.push(Substitute { word, text, credit, may_match });
                }
            }
            for wording in term.wordings.iter().take(MAX_WORDINGS - wordings.len()) {
                let members = Vec::from_iter(wording.terms.iter().map(|text| id(text)));
                let (kind, weight) = (wording.kind, weight * wording.share);
                if !wordings.iter().any(|it| it.kind == kind && it.members == members) {
                    wordings.push(Group { word, members, kind, weight });
                }
            }
        }
        Evidence { field: *field, texts, words, stand_ins, wordings }
    }

    /// What a segment has of it, for the wordings that `worth` seeks.
    pub fn find(&self, segment: &SegmentReader, worth: &Worth) -> tantivy::Result<Found> {
        let mut found = self.look_up(segment)?;
        self.find_wordings(&mut found, &worth.is_sought)?;
        Ok(found)
    }

    /// Its worth if nothing is known of the index, and scores are not wanted.
    pub fn unweighed(&self) -> Worth {
        Worth {
            scale: None,
            words: vec![0.0; self.words.len()],
            stand_ins: Vec::new(),
            wordings: vec![0.0; self.wordings.len()],
            matching: Vec::new(),
            is_sought: self.wordings.iter().map(|it| it.kind == Closeness::Pieces).collect(),
        }
    }

    /// Its worth, and what each segment has of it. Without `statistics`, scores are not wanted.
    ///
    /// A provider is asked about words. It knows no wordings, so those and the stand-ins are taken
    /// to be as common in its documents as in the searcher's.
    pub fn weigh(
        &self,
        searcher: &Searcher,
        statistics: Option<(&dyn Bm25StatisticsProvider, Bm25)>,
    ) -> tantivy::Result<(Worth, Vec<Found>)> {
        let segments = searcher.segment_readers();
        let mut found =
            segments.iter().map(|it| self.look_up(it)).collect::<Result<Vec<_>, _>>()?;
        let count =
            |id: TextId| found.iter().flat_map(|it| &it.infos[id]).map(|it| it.doc_freq).sum();
        let counts: Vec<u32> = (0..self.texts.len()).map(count).collect();
        let docs: u32 = segments.iter().map(SegmentReader::max_doc).sum();
        let mut worth = self.sought(&counts, docs, statistics.is_some());
        found.iter_mut().try_for_each(|found| self.find_wordings(found, &worth.is_sought))?;
        if let Some(statistics) = statistics {
            let together = |i: usize| found.iter().map(|it| it.occurrences[i].len() as u32).sum();
            self.rate(&mut worth, &counts, docs, together, statistics)?;
        }
        Ok((worth, found))
    }

    /// What is looked for, if each text stands in `counts` of so many documents.
    pub fn sought(&self, counts: &[u32], docs: u32, is_scored: bool) -> Worth {
        let mut worth = self.unweighed();
        let matching = self.stand_ins.iter().filter(|it| it.may_match && counts[it.word] == 0);
        worth.matching.extend(matching.map(|it| it.text));
        if is_scored {
            let is_rare = |&id: &TextId| counts[id] <= RARE_DOCS.max(docs / RARE_SHARE);
            for (is_sought, Group { members, kind, .. }) in
                worth.is_sought.iter_mut().zip(&self.wordings)
            {
                *is_sought = matches!(kind, Closeness::Compound | Closeness::Pieces)
                    || members.iter().any(is_rare);
            }
        }
        worth
    }

    /// Adds the scores to what is sought. `together` counts the documents of each wording.
    pub fn rate(
        &self,
        worth: &mut Worth,
        counts: &[u32],
        docs: u32,
        together: impl Fn(usize) -> u32,
        (provider, bm25): (&dyn Bm25StatisticsProvider, Bm25),
    ) -> tantivy::Result<()> {
        let all_docs = provider.total_num_docs()?;
        let scale =
            *worth.scale.insert(Scale::new(bm25, all_docs, provider.total_num_tokens(self.field)?));
        let estimate =
            |count: u32| scale.rarity(count as f32 * (all_docs as f32 / docs.max(1) as f32));
        let mut rarities = Vec::with_capacity(self.texts.len());
        for (Word { term, weight, rival, is_grammar }, limit) in
            self.words.iter().zip(&mut worth.words)
        {
            let rival = rival.as_ref().filter(|_| counts[rarities.len()] > 0);
            let floor = rival.map_or(Ok(0), |rival| provider.doc_freq(rival))?;
            rarities.push(scale.rarity(provider.doc_freq(term)?.max(floor) as f32));
            // A function word that most documents have says too little to be worth reading.
            let is_idle = *is_grammar && counts[rarities.len() - 1] > RARE_DOCS.max(docs / 2);
            *limit = if is_idle { 0.0 } else { weight * rarities[rarities.len() - 1] };
        }
        rarities.extend(counts[self.words.len()..].iter().map(|&count| estimate(count)));
        worth.stand_ins.extend(self.stand_ins.iter().map(
            |&Substitute { word, text, credit, .. }| {
                self.words[word].weight * credit * rarities[word].min(rarities[text])
            },
        ));
        for (i, Group { word, members, kind, weight }) in self.wordings.iter().enumerate() {
            let count = together(i) + if *kind == Closeness::Pieces { counts[*word] } else { 0 };
            let alone = Vec::from_iter(members.iter().map(|&id| estimate(counts[id])));
            worth.wordings[i] = weight * bm25::wording(*kind, estimate(count), &alone);
        }
        Ok(())
    }

    fn look_up(&self, segment: &SegmentReader) -> tantivy::Result<Found> {
        let index = segment.inverted_index(self.field)?;
        let infos = self.texts.iter().map(|text| index.terms().get(text.as_bytes()));
        Ok(Found { infos: infos.collect::<Result<_, _>>()?, index, occurrences: Vec::new() })
    }

    fn find_wordings(&self, found: &mut Found, is_sought: &[bool]) -> io::Result<()> {
        for (Group { word, members, kind, .. }, is_sought) in self.wordings.iter().zip(is_sought) {
            let terms: Option<Vec<_>> =
                members.iter().map(|&id| found.infos[id].as_ref()).collect();
            let mut docs = match terms.filter(|_| *is_sought) {
                Some(terms) => wordings::find(&found.index, &terms, *kind)?,
                None => Vec::new(),
            };
            // An overlapping token over the pieces has earned the word's score already.
            if let (Closeness::Pieces, Some(whole), [_, ..]) =
                (kind, &found.infos[*word], &docs[..])
            {
                let mut whole = found.index.read_postings_from_terminfo(
                    whole,
                    tantivy::schema::IndexRecordOption::Basic,
                )?;
                docs.retain(|&(doc, _)| wordings::seek(&mut whole, doc) != doc);
            }
            found.occurrences.push(Arc::new(docs));
        }
        Ok(())
    }
}
