//! Reads the texts and queries to measure on.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result, ensure};

#[derive(serde::Deserialize)]
struct Document {
    title: Option<String>,
    text: String,
}

/// Reads up to about `max_bytes` of texts: a `.jsonl` file's documents, or another file's lines.
pub fn texts(path: &Path, max_bytes: usize) -> Result<Vec<String>> {
    let is_json = path.extension().is_some_and(|e| e == "jsonl");
    read(path, max_bytes, |line| {
        if !is_json {
            return Ok(line.to_owned());
        }
        let Document { title, text } = serde_json::from_str(line)?;
        Ok(match title {
            Some(title) => format!("{title}\n{text}"),
            None => text,
        })
    })
}

/// Reads lines of `id<TAB>query`, or of the query alone.
pub fn queries(path: &Path) -> Result<Vec<String>> {
    read(path, usize::MAX, |line| {
        Ok(line.split_once('\t').map_or(line, |(_, query)| query).to_owned())
    })
}

/// The distinct lines and clauses of 2 to 20 characters, which stand for titles.
pub fn short_texts(texts: &[String]) -> Vec<String> {
    let mut seen = HashSet::new();
    (texts.iter())
        .flat_map(|text| text.split(['\n', '、', '。']))
        .map(str::trim)
        .filter(|clause| (2..=20).contains(&clause.chars().count()) && seen.insert(*clause))
        .map(String::from)
        .collect()
}

pub fn megabytes(texts: &[String]) -> f64 {
    texts.iter().map(String::len).sum::<usize>() as f64 / 1e6
}

fn read(
    path: &Path,
    max_bytes: usize,
    parse: impl Fn(&str) -> Result<String>,
) -> Result<Vec<String>> {
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let (mut texts, mut bytes) = (Vec::new(), 0);
    for (index, line) in BufReader::new(file).lines().enumerate() {
        let place = || format!("{}, line {}", path.display(), index + 1);
        let line = line.with_context(place)?;
        if line.trim().is_empty() {
            continue;
        }
        let text = parse(&line).with_context(place)?;
        ensure!(!text.contains('\0'), "{}: Vaporetto rejects NUL", place());
        bytes += text.len();
        if !text.is_empty() {
            texts.push(text);
        }
        if bytes >= max_bytes {
            break;
        }
    }
    ensure!(!texts.is_empty(), "no text in {}", path.display());
    Ok(texts)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts_of(name: &str, content: &str, max_bytes: usize) -> Result<Vec<String>> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join(name), content)?;
        texts(&folder.path().join(name), max_bytes)
    }

    #[test]
    fn reads_lines_up_to_the_limit() {
        assert_eq!(texts_of("a.txt", "犬\n\n猫\n鳥\n", 6).unwrap(), ["犬", "猫"]);
    }

    #[test]
    fn reads_documents_with_their_titles() {
        let lines =
            "{\"title\":\"犬\",\"text\":\"猫\"}\n{\"text\":\"\"}\n{\"id\":1,\"text\":\"鳥\"}";
        assert_eq!(texts_of("a.jsonl", lines, 99).unwrap(), ["犬\n猫", "鳥"]);
    }

    #[test]
    fn bad_input_names_its_place() {
        for (name, content, message) in [
            ("a.jsonl", "{\"text\":\"犬\"}\n{}", "line 2: missing field `text`"),
            ("a.txt", "犬\0", "line 1: Vaporetto rejects NUL"),
            ("a.txt", "\n", "no text in"),
        ] {
            let error = format!("{:#}", texts_of(name, content, 99).unwrap_err());
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn short_texts_are_distinct_clauses() {
        let text = format!("梅雨\n雨が降り、梅雨。あ、{}", "長".repeat(21));
        assert_eq!(short_texts(&[text]), ["梅雨", "雨が降り"]);
    }
}
