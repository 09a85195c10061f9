//! A tokenizer that threads can share.

use std::num::NonZeroUsize;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{io, panic, thread};

use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyList;
use tantivy::schema::Schema;
use tantivy::tokenizer::{TokenStream, Tokenizer as _};
use tantivy::{ReloadPolicy, Searcher};
use tantivy_linky::{LinkyQueryParser, LinkyTokenizer, LinkyTokenizerBuilder, MatchMode};

use crate::error::Result;
use crate::gate::BRIEF;
use crate::offsets::Cursor;
use crate::settings;
use crate::strings::{Strings, Terms};

/// A shorter text is done in less time than it may take to get the GIL back.
const LONG_TEXT_BYTES: usize = 4096;
/// What each thread of a batch does before Ctrl-C or a `fork` gets its turn.
const ROUND_BYTES: usize = 1 << 20;

/// The fields of Python's `Token` and `Morpheme`.
type Token = (String, usize, usize, usize, usize, String);
type Morpheme<'a> = (&'a str, usize, usize, &'a str, String, String, Option<String>, bool, usize);

#[pyclass(frozen, module = "tantivy_linky._native")]
pub struct Tokenizer {
    original: LinkyTokenizer,
    /// Each call borrows one, so no lock is held while it works.
    idle: Mutex<Vec<Worker>>,
    /// A parser over an index without documents.
    queries: OnceLock<(LinkyQueryParser, Searcher)>,
}

struct Worker {
    tokenizer: LinkyTokenizer,
    strings: Strings,
}

#[pymethods]
impl Tokenizer {
    /// The lists hold the bytes of files, besides those that the settings name.
    #[new]
    #[pyo3(signature = (settings, user_dictionaries=vec![], synonym_files=vec![], linky_strings=vec![]))]
    fn new(
        py: Python,
        settings: &str,
        user_dictionaries: Vec<PyBackedBytes>,
        synonym_files: Vec<PyBackedBytes>,
        linky_strings: Vec<PyBackedBytes>,
    ) -> Result<Tokenizer> {
        let mut it = LinkyTokenizerBuilder::from(settings::from_json(settings)?);
        it = user_dictionaries.iter().fold(it, |it, bytes| it.user_dictionary_bytes(&**bytes));
        it = synonym_files.iter().fold(it, |it, bytes| it.synonym_bytes(&**bytes));
        it = linky_strings.iter().fold(it, |it, bytes| it.linky_strings_bytes(&**bytes));
        let original = BRIEF.detach(py, || it.build())?;
        Ok(Tokenizer { original, idle: Mutex::default(), queries: OnceLock::new() })
    }

    fn fingerprint(&self) -> &str {
        self.original.fingerprint()
    }

    fn terms<'py>(&self, py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyList>> {
        self.with_worker(|Worker { tokenizer, strings }| {
            strings.list(py, &detach_if_long(py, text, || terms(tokenizer, text)))
        })
    }

    fn terms_batch<'py>(
        &self,
        py: Python<'py>,
        texts: Vec<PyBackedStr>,
        threads: NonZeroUsize,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.with_worker(|Worker { tokenizer, strings }| {
            let mut lists = Vec::with_capacity(texts.len());
            while lists.len() < texts.len() {
                let round = next_round(&texts[lists.len()..], threads);
                for terms in BRIEF.detach(py, || terms_of_all(tokenizer, round, threads))? {
                    lists.push(strings.list(py, &terms)?);
                }
                py.check_signals()?;
            }
            Ok(lists)
        })
    }

    fn tokens(&self, py: Python, text: &str) -> Vec<Token> {
        self.analyze(py, text, |tokenizer| {
            let mut cursor = Cursor::new(text);
            Vec::from_iter(tokenizer.tokens(text).map(|it| {
                let (start, end) = cursor.span(it.start..it.end);
                let kind = format!("{:?}", it.kind).to_ascii_lowercase();
                (it.text, start, end, it.position, it.position_length, kind)
            }))
        })
    }

    fn morphemes<'a>(&self, py: Python, text: &'a str) -> Vec<Morpheme<'a>> {
        self.analyze(py, text, |tokenizer| {
            let mut cursor = Cursor::new(text);
            Vec::from_iter(tokenizer.analyze(text).map(|it| {
                let (start, end) = cursor.span(it.range_byte);
                (
                    it.surface,
                    start,
                    end,
                    it.part_of_speech,
                    it.dictionary_form,
                    it.normalized_form,
                    it.reading,
                    it.is_unknown,
                    it.bunsetsu,
                )
            }))
        })
    }

    fn explain(&self, py: Python, text: &str) -> String {
        self.analyze(py, text, |tokenizer| tokenizer.explain_svg(text))
    }

    fn query_terms(&self, py: Python, query: &str) -> Result<Vec<(String, f32)>> {
        let terms = BRIEF.detach(py, || -> Result<_> {
            let (parser, searcher) = match self.queries.get() {
                Some(made) => made,
                None => self.empty_index().map(|made| self.queries.get_or_init(|| made))?,
            };
            Ok(parser.parse(searcher, query)?.terms())
        })?;
        Ok(terms.into_iter().map(|term| (term.text, term.weight)).collect())
    }
}

impl Tokenizer {
    /// The lock is only taken with the GIL, so no `fork` copies it while it is held.
    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let new = || Worker { tokenizer: self.original.clone(), strings: Strings::default() };
        let mut worker = idle().pop().unwrap_or_else(new);
        let done = work(&mut worker);
        idle().push(worker);
        done
    }

    fn analyze<T: Send>(
        &self,
        py: Python,
        text: &str,
        work: impl FnOnce(&mut LinkyTokenizer) -> T + Send,
    ) -> T {
        self.with_worker(|Worker { tokenizer, .. }| detach_if_long(py, text, || work(tokenizer)))
    }

    fn empty_index(&self) -> Result<(LinkyQueryParser, Searcher)> {
        let mut schema = Schema::builder();
        let field = schema.add_text_field("text", self.original.text_options());
        let index = tantivy::Index::create_in_ram(schema.build());
        self.original.register(&index);
        let parser = LinkyQueryParser::new(&index, &self.original, &[field])?;
        let reader = index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;
        Ok((parser.match_mode(MatchMode::Any).typos(false), reader.searcher()))
    }
}

fn detach_if_long<T: Send>(py: Python, text: &str, work: impl FnOnce() -> T + Send) -> T {
    if text.len() < LONG_TEXT_BYTES { work() } else { BRIEF.detach(py, work) }
}

/// The first texts: as many for each thread, and enough for a round.
fn next_round(texts: &[PyBackedStr], threads: NonZeroUsize) -> &[PyBackedStr] {
    let mut bytes = 0;
    let last = texts.iter().position(|text| {
        bytes += text.len();
        bytes / threads >= ROUND_BYTES
    });
    let count = last.map_or(usize::MAX, |last| (last + 1).next_multiple_of(threads.get()));
    &texts[..count.min(texts.len())]
}

/// This thread takes the first share. The others end with the call, so a later `fork` is safe.
fn terms_of_all(
    tokenizer: &mut LinkyTokenizer,
    texts: &[PyBackedStr],
    threads: NonZeroUsize,
) -> io::Result<Vec<Terms>> {
    let work = |tokenizer: &mut LinkyTokenizer, share: &[PyBackedStr]| {
        Vec::from_iter(share.iter().map(|text| terms(tokenizer, text)))
    };
    let mut shares = texts.chunks(texts.len().div_ceil(threads.get()).max(1));
    thread::scope(|scope| {
        let own = shares.next().unwrap_or_default();
        let others = shares.map(|share| {
            let mut tokenizer = tokenizer.clone();
            thread::Builder::new().spawn_scoped(scope, move || work(&mut tokenizer, share))
        });
        let others = others.collect::<io::Result<Vec<_>>>()?;
        let mut all = work(tokenizer, own);
        for other in others {
            all.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        Ok(all)
    })
}

fn terms(tokenizer: &mut LinkyTokenizer, text: &str) -> Terms {
    let (mut terms, mut stream) = (Terms::for_text(text), tokenizer.token_stream(text));
    while let Some(token) = stream.next() {
        terms.push(&token.text);
    }
    terms
}
