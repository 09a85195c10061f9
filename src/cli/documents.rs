//! Finds and reads the documents that `linky index` is given.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use serde::Deserialize;
use serde_json::Value;
use tantivy::tokenizer::MAX_TOKEN_LEN;

use super::options::progress_bar;
use crate::formats::TextReader;

const JSON_EXTENSIONS: &[&str] = &["jsonl", "ndjson", "json"];
const TEXT_EXTENSIONS: &[&str] = &["txt", "text", "md", "markdown", "rst"];

pub struct Document {
    pub id: String,
    pub title: Option<String>,
    pub text: String,
}

/// The files to read, and how many others the folders held.
#[derive(Default)]
pub struct Files {
    pub paths: Vec<PathBuf>,
    pub skipped: usize,
}

impl Files {
    /// Every named file, and the text and JSON files under every named folder but `index_dir`.
    pub fn find(named: &[PathBuf], index_dir: &Path) -> Result<Self> {
        let mut files = Self::default();
        let mut visited = Vec::from_iter(index_dir.canonicalize());
        for path in named {
            let is_folder = path.as_os_str() != "-"
                && path.metadata().with_context(|| path.display().to_string())?.is_dir();
            if is_folder {
                files.walk(path, &mut visited)?;
            } else {
                files.paths.push(path.clone());
            }
        }
        Ok(files)
    }

    /// A bar that is full when all their bytes are read.
    pub fn progress_bar(&self) -> Result<ProgressBar> {
        let sizes = self.paths.iter().filter_map(|path| Some(path.metadata().ok()?.len()));
        progress_bar(sizes.sum(), "{bytes}/{total_bytes}")
    }

    /// `barred` holds the index and the folders above this one, to which a link may lead back.
    fn walk(&mut self, folder: &Path, barred: &mut Vec<PathBuf>) -> Result<()> {
        let name = || folder.display().to_string();
        let real = folder.canonicalize().with_context(name)?;
        if barred.contains(&real) {
            return Ok(());
        }
        barred.push(real);
        let entries = folder.read_dir().with_context(name)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<Result<Vec<_>>>().with_context(name)?;
        paths.sort();
        for path in paths {
            if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
                continue;
            }
            if path.is_dir() {
                self.walk(&path, barred)?;
            } else if path.is_file()
                && (has_extension(&path, TEXT_EXTENSIONS) || has_extension(&path, JSON_EXTENSIONS))
            {
                self.paths.push(path);
            } else {
                self.skipped += 1;
            }
        }
        barred.pop();
        Ok(())
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|e| found.eq_ignore_ascii_case(e)))
}

/// Hands each document of a file to `add`. The file is JSON Lines if its name says so or its first
/// line is a document. Any other file is one document, whose id is the path.
pub fn read(
    path: &Path,
    reader: TextReader<impl Read>,
    mut add: impl FnMut(Document) -> Result<()>,
) -> Result<()> {
    let (is_json, mut lines) = sniff(path, reader)?;
    if is_json {
        read_json(path, lines, add)?;
    } else if let Some((_, first)) = lines.next() {
        let mut text = first?;
        for (_, line) in lines {
            text.extend(["\n", &line?]);
        }
        let id: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
        add(Document { id: id.display().to_string(), title: None, text })?;
    }
    Ok(())
}

/// Hands the titles and texts of a file to `add`; plain text a line at a time.
pub fn read_texts(
    path: &Path,
    reader: TextReader<impl Read>,
    mut add: impl FnMut(&str),
) -> Result<()> {
    match sniff(path, reader)? {
        (true, lines) => read_json(path, lines, |Document { title, text, .. }| {
            title.iter().chain([&text]).for_each(|text| add(text));
            Ok(())
        }),
        (false, mut lines) => Ok(lines.try_for_each(|(_, line)| line.map(|line| add(&line)))?),
    }
}

type NumberedLine = (usize, crate::Result<String>);

/// Whether a file is JSON Lines, and all its lines.
fn sniff(
    path: &Path,
    reader: TextReader<impl Read>,
) -> Result<(bool, impl Iterator<Item = NumberedLine>)> {
    let mut lines = (1..).zip(reader);
    let mut head = Vec::new();
    let mut is_json = has_extension(path, JSON_EXTENSIONS);
    for (number, line) in lines.by_ref() {
        let line = line?;
        let first = content(&line);
        let is_first = first.is_some();
        is_json |= first.is_some_and(|first| {
            first.starts_with('{')
                && (!has_extension(path, TEXT_EXTENSIONS) || parse(first).is_ok())
        });
        head.push((number, Ok(line)));
        if is_first {
            break;
        }
    }
    Ok((is_json, head.into_iter().chain(lines)))
}

fn read_json(
    path: &Path,
    lines: impl Iterator<Item = NumberedLine>,
    mut add: impl FnMut(Document) -> Result<()>,
) -> Result<()> {
    for (number, line) in lines {
        let line = line?;
        let Some(json) = content(&line) else { continue };
        let document = parse(json).with_context(|| format!("{}:{number}", path.display()))?;
        drop(line);
        add(document)?;
    }
    Ok(())
}

/// The line, trimmed, unless it is blank or a comment.
pub fn content(line: &str) -> Option<&str> {
    let line = line.trim_start_matches('\u{feff}').trim();
    (!line.is_empty() && !line.starts_with('#') && !line.starts_with("//")).then_some(line)
}

fn parse(line: &str) -> Result<Document> {
    #[derive(Deserialize)]
    struct Fields {
        id: Value,
        #[serde(default)]
        title: Value,
        text: Value,
    }
    ensure!(
        line.starts_with('{') && line != "{",
        "expected JSON Lines: one whole object a line, with `id` and `text` \
         (`jq -c '.[]'` converts an array)"
    );
    let fields: Fields = serde_json::from_str(line).map_err(|error| {
        // serde_json counts lines within this line.
        anyhow::anyhow!(error.to_string().replace("at line 1 column", "at byte"))
    })?;
    let id = match fields.id {
        Value::String(id) => id,
        Value::Number(id) if !id.is_f64() => id.to_string(),
        // Spreadsheets and data frames write 7 as 7.0.
        Value::Number(id) => match id.as_f64().filter(|id| id.abs() < 1e15) {
            Some(id) => id.to_string(),
            None => bail!("`id` is too large a number to be exact; write it as a string"),
        },
        _ => bail!("`id` must be a string or a number"),
    };
    ensure!(!id.trim().is_empty(), "`id` is empty");
    ensure!(id.len() <= MAX_TOKEN_LEN, "`id` is longer than {MAX_TOKEN_LEN} bytes");
    let text = string(fields.text, "text")?.context("`text` is null")?;
    Ok(Document { id, title: string(fields.title, "title")?, text })
}

fn string(value: Value, key: &str) -> Result<Option<String>> {
    match value {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text)),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => bail!("`{key}` must be a string"),
    }
}

/// Whether the document with this id and source is a whole file, line for line.
pub fn is_read_by_lines(id: &Path, source: Option<&Path>) -> bool {
    source.map_or(has_extension(id, TEXT_EXTENSIONS), |source| source.file_name() == id.file_name())
}
