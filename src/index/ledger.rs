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
use tantivy::directory::error::{DeleteError, OpenReadError};
use tantivy::directory::{Directory, ManagedDirectory};
use tantivy::tokenizer::Tokenizer;

use crate::tokenizer::unpromised;
use crate::{LinkyTokenStream, LinkyTokenizer};

/// tantivy's garbage collection spares a name that starts with a dot.
const FILE: &str = ".linky-analyses.json";
const FORMAT_VERSION: u32 = 1;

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

/// Deletes a ledger that only has the analyses which the schema names. After a reindexing it would
/// call the new index stale until [`restart`], which a crash may prevent.
pub fn drop_if_redundant(index: &Index, named: BTreeSet<&str>) -> Result<(), DeleteError> {
    let directory = index.directory();
    let is_redundant = |all: BTreeSet<String>| all.iter().all(|it| named.contains(&**it));
    match load(directory).is_some_and(is_redundant).then(|| directory.delete(Path::new(FILE))) {
        None | Some(Err(DeleteError::FileDoesNotExist(_))) => Ok(()),
        Some(outcome) => outcome,
    }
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
        if unpromised::is_indexing() {
            self.entered.call_once(|| self.enter());
        }
        // It keeps silent, lest a reindexing take it for the application's own analyser.
        self.tokenizer.token_stream(if text == unpromised::QUESTION { "" } else { text })
    }
}
