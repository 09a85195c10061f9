//! Notes which analyses have written to an index, since its schema can name only one.
//!
//! tantivy lets a stale tokenizer add documents, and every commit writes the schema that its `Index`
//! handle was opened with. Either leaves terms of one analysis under another's name. So the analysis
//! of a reindexing, and each that adds documents under another's name, is entered in a file that no
//! commit touches.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::sync::{Arc, Once};

use serde::{Deserialize, Serialize};
use tantivy::Index;
use tantivy::directory::error::OpenReadError;
use tantivy::directory::{Directory, ManagedDirectory};
use tantivy::tokenizer::Tokenizer;

use crate::{LinkyTokenStream, LinkyTokenizer};

/// tantivy's garbage collection spares a name that starts with a dot.
const FILE: &str = ".linky-analyses.json";
const FORMAT_VERSION: u32 = 1;
/// How the names of an `IndexWriter`'s threads start. Nothing else tells a tokenizer whether its
/// text is a document or a query.
const INDEXING_THREAD: &str = "thrd-tantivy-index";

#[derive(Serialize, Deserialize)]
struct Ledger {
    version: u32,
    /// Tokenizers' names, as they would stand in a schema.
    analyses: BTreeSet<String>,
}

/// The analyses entered for an index. `None` if the file is damaged or of a later format.
pub fn read(index: &Index) -> Option<BTreeSet<String>> {
    let directory = index.directory();
    let analyses = load(directory);
    // An index that is emptied, or made anew in the same folder, has shed its past.
    if analyses != Some(BTreeSet::new())
        && index.load_metas().is_ok_and(|it| it.segments.is_empty())
    {
        // A folder that cannot be written takes no documents either.
        let _ = directory.delete(Path::new(FILE));
        return Some(BTreeSet::new());
    }
    analyses
}

/// Enters the analysis that has just rebuilt the index, and strikes out the others.
pub fn restart(index: &Index, analysis: String) -> io::Result<()> {
    save(index.directory(), BTreeSet::from([analysis]))
}

fn load(directory: &ManagedDirectory) -> Option<BTreeSet<String>> {
    match directory.atomic_read(Path::new(FILE)) {
        Err(OpenReadError::FileDoesNotExist(_)) => Some(BTreeSet::new()),
        bytes => {
            let ledger: Ledger = serde_json::from_slice(&bytes.ok()?).ok()?;
            (ledger.version == FORMAT_VERSION).then_some(ledger.analyses)
        }
    }
}

fn save(directory: &ManagedDirectory, analyses: BTreeSet<String>) -> io::Result<()> {
    let bytes = serde_json::to_vec(&Ledger { version: FORMAT_VERSION, analyses })?;
    directory.atomic_write(Path::new(FILE), &bytes)
}

/// Serves a field that names another analysis, and enters its own when it first gets a document.
#[derive(Clone)]
pub struct Rendering {
    tokenizer: LinkyTokenizer,
    analysis: String,
    directory: ManagedDirectory,
    entered: Arc<Once>,
}

impl Rendering {
    pub fn new(tokenizer: LinkyTokenizer, analysis: String, index: &Index) -> Rendering {
        let directory = index.directory().clone();
        Rendering { tokenizer, analysis, directory, entered: Arc::new(Once::new()) }
    }

    /// Tokenizing never fails. An unreadable file already counts as stale, and where none can be
    /// written, tantivy will fail to write the document.
    fn enter(&self) {
        if let Some(mut analyses) = load(&self.directory) {
            analyses.insert(self.analysis.clone());
            let _ = save(&self.directory, analyses);
        }
    }
}

impl Tokenizer for Rendering {
    type TokenStream<'a> = LinkyTokenStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> LinkyTokenStream<'a> {
        if std::thread::current().name().is_some_and(|name| name.starts_with(INDEXING_THREAD)) {
            self.entered.call_once(|| self.enter());
        }
        // It keeps silent, lest a reindexing take it for the application's own analyser.
        self.tokenizer.token_stream(if text == LinkyTokenizer::QUESTION { "" } else { text })
    }
}
