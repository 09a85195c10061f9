//! The text that stands for Japanese in general, in two parts that share no document.

use std::path::Path;

use anyhow::Result;

use crate::train::read;

/// The raw corpora, and how many megabytes of each are counted.
const CORPORA: [(&str, usize); 7] = [
    ("wikipedia-general", 9),
    ("wikinews", 8),
    ("wikipedia-kyoto", 10),
    ("chat", 12),
    ("mdn", 4),
    ("laws", 3),
    ("aozora", 4),
];
/// One document in this many is not counted, so that the posterior is fitted on new text.
const HELD_OUT_EVERY: usize = 4;

fn lines(corpus: &str, is_held_out: bool) -> impl Iterator<Item = &str> + Clone {
    let documents = corpus.split("\n\n").enumerate();
    let own = documents.filter(move |(i, _)| i.is_multiple_of(HELD_OUT_EVERY) == is_held_out);
    own.flat_map(|(_, document)| document.lines())
}

/// Visits the lines that the tables count.
pub fn for_each_counted(data: &Path, mut visit: impl FnMut(&str)) -> Result<()> {
    for (name, megabytes) in CORPORA {
        let corpus = read(&data.join(format!("raw/{name}.txt.xz")))?;
        let counted = lines(&corpus, false);
        let bytes: usize = counted.clone().map(str::len).sum();
        counted.step_by((bytes / (megabytes << 20)).max(1)).for_each(&mut visit);
    }
    Ok(())
}

/// The lines of one corpus that the tables draw on.
pub fn counted(data: &Path, name: &str) -> Result<Vec<String>> {
    part(data, name, false)
}

/// Its other lines.
pub fn held_out(data: &Path, name: &str) -> Result<Vec<String>> {
    part(data, name, true)
}

fn part(data: &Path, name: &str, is_held_out: bool) -> Result<Vec<String>> {
    let corpus = read(&data.join(format!("raw/{name}.txt.xz")))?;
    Ok(lines(&corpus, is_held_out).map(str::to_owned).collect())
}
