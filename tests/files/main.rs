//! `tantivy_linky::files`: what each format gives, and how it gets into an index.
#![cfg(feature = "files")]

mod html;
mod indexing;
mod markdown;
mod others;
mod tables;
#[cfg(unix)]
mod trees;

use std::path::PathBuf;

use tantivy_linky::files::{Files, Report};
use tantivy_linky::{Document, LinkyIndex, SearchOptions};

/// Options without any paths.
fn options() -> Files {
    Files::default()
}

fn try_read(
    options: &Files,
    name: &str,
    content: impl AsRef<[u8]>,
) -> Result<(Vec<Document>, Report), String> {
    let mut documents = Vec::new();
    let report = options.read_from(name, content.as_ref(), |document| {
        documents.push(document);
        Ok(())
    });
    Ok((documents, report.map_err(|error| error.to_string())?))
}

fn shown(documents: Vec<Document>) -> Vec<String> {
    let show = |it: Document| format!("{}|{}|{}", it.id, it.title.unwrap_or_default(), it.text);
    documents.into_iter().map(show).collect()
}

/// `id|title|text` for each document of a file that gets no warning.
#[track_caller]
fn read(options: &Files, name: &str, content: impl AsRef<[u8]>) -> Vec<String> {
    let (documents, report) = try_read(options, name, content).unwrap();
    assert_eq!(report.warnings, [""; 0]);
    shown(documents)
}

/// The same for a file that gets one warning, which has these words.
#[track_caller]
fn read_warned(options: &Files, name: &str, content: impl AsRef<[u8]>, words: &str) -> Vec<String> {
    let (documents, Report { warnings, .. }) = try_read(options, name, content).unwrap();
    assert!(warnings.len() == 1 && warnings[0].contains(words), "{warnings:?}");
    shown(documents)
}

#[track_caller]
fn refuses(options: &Files, name: &str, content: impl AsRef<[u8]>, words: &str) {
    let error = try_read(options, name, content).unwrap_err();
    assert!(error.contains(words), "{error}");
}

/// A folder `docs`, and an index beside it.
struct Site {
    top: tempfile::TempDir,
    index: LinkyIndex,
}

impl Site {
    fn with(files: &[(&str, &str)]) -> Site {
        let top = tempfile::tempdir().unwrap();
        let site = Site { index: LinkyIndex::open_or_create(top.path().join("ix")).unwrap(), top };
        files.iter().for_each(|(name, content)| site.write(name, content));
        site
    }

    fn at(&self, name: &str) -> PathBuf {
        self.top.path().join("docs").join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.at(name).parent().unwrap()).unwrap();
        std::fs::write(self.at(name), content).unwrap();
    }

    #[track_caller]
    fn add(&mut self, choose: impl FnOnce(Files) -> Files) -> Report {
        choose(Files::new([self.at("")])).add_to(&mut self.index).unwrap()
    }

    /// The ids of the documents with a word, as paths in `docs`.
    fn ids(&self, word: &str) -> String {
        let hits = self.index.search_with(word, &SearchOptions::default().limit(999).typos(false));
        let inner = |id: &str| id.rsplit("/docs/").next().unwrap().to_owned();
        let mut ids = Vec::from_iter(hits.unwrap().hits.iter().map(|hit| inner(&hit.id)));
        ids.sort();
        ids.join(" ")
    }
}
