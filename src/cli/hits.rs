//! Writes the hits of a query.

use std::io::{IsTerminal, Write};

use anyhow::Result;
use serde_json::{Map, Value, json};

use super::tokenize::unspaced;
use super::{harmless, note};
use crate::{Fields, Hit, SearchResults, Snippet};

const SNIPPET_CHARS: usize = 80;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Titles and snippets, for reading
    Text,
    /// A JSON object for each hit
    Jsonl,
    /// `query-id Q0 doc-id rank score linky`
    Trec,
    /// No hits, but each query's weighted terms as JSON, for another engine
    Terms,
}

pub struct Page<'a> {
    pub query_id: &'a str,
    pub results: &'a SearchResults,
    /// How many hits come before it.
    pub offset: usize,
}

impl Page<'_> {
    pub fn write(
        &self,
        format: Format,
        color: clap::ColorChoice,
        out: &mut impl Write,
    ) -> Result<()> {
        let Page { query_id, results, offset } = *self;
        let hits = results.hits.iter().enumerate().map(|(i, hit)| (offset + i + 1, hit));
        match format {
            Format::Terms => {
                let terms = results.query().terms().into_iter();
                let terms =
                    terms.map(|t| json!({"text": unspaced(&t.text), "weight": short(t.weight)}));
                writeln!(out, "{}", json!({"query_id": query_id, "terms": Vec::from_iter(terms)}))?;
            }
            Format::Trec => {
                for (rank, Hit { id, score, .. }) in hits {
                    writeln!(
                        out,
                        "{} Q0 {} {rank} {score} linky",
                        one_word(query_id),
                        one_word(id)
                    )?;
                }
            }
            Format::Jsonl => {
                for (rank, hit) in hits {
                    let snippet = hit.snippet(SNIPPET_CHARS);
                    let highlights = snippet.highlights.iter().map(|at| [at.start, at.end]);
                    let mut object = json!({
                        "query_id": query_id, "rank": rank, "score": short(hit.score), "id": hit.id,
                        "title": hit.title, "snippet": snippet.text,
                        "highlights": Vec::from_iter(highlights), "fields": fields_json(&hit.fields),
                    });
                    if let Some(line) = hit.line(&snippet) {
                        object["line"] = line.into();
                    }
                    writeln!(out, "{object}")?;
                }
            }
            Format::Text => {
                for (rank, hit) in hits {
                    let title = hit.title.as_deref().unwrap_or_default();
                    let title = shown(results.query().snippet(title, SNIPPET_CHARS), color);
                    let id = hit.id.replace(char::is_control, " ");
                    let heading = format!("{rank}. {id} ({:.2}) {title}", hit.score);
                    let snippet = hit.snippet(SNIPPET_CHARS);
                    let line =
                        hit.line(&snippet).filter(|&line| line > 1 || hit.text.contains('\n'));
                    let line = line.map_or(String::new(), |line| format!("line {line}: "));
                    writeln!(out, "{}\n   {line}{}", heading.trim_end(), shown(snippet, color))?;
                    let fields = hit.fields.iter().map(|(name, value)| format!("{name}: {value}"));
                    let fields = Vec::from_iter(fields).join("; ").replace(char::is_control, " ");
                    if !fields.is_empty() {
                        writeln!(out, "   {fields}")?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A format that has no room for facets leaves them to standard error.
    pub fn write_facets(&self, format: Format, out: &mut impl Write) -> Result<()> {
        let facets = &self.results.facets;
        if format == Format::Jsonl && !facets.is_empty() {
            let facets = Map::from_iter(facets.iter().map(|(name, counts)| {
                let counts = counts.iter().map(|(value, count)| (value.to_string(), *count));
                (name.clone(), Value::from_iter(counts))
            }));
            return Ok(writeln!(out, "{}", json!({"query_id": self.query_id, "facets": facets}))?);
        }
        for (name, counts) in facets {
            let counts = counts.iter().map(|(value, count)| format!("{value} ({count})"));
            let line = format!("{name}: {}", Vec::from_iter(counts).join(", ")).replace('\n', " ");
            match format {
                Format::Text => writeln!(out, "{}", harmless(&line))?,
                _ => note(line),
            }
        }
        Ok(())
    }
}

pub fn fields_json(fields: &Fields) -> Value {
    fields.iter().map(|(name, value)| (name, value.to_json())).collect()
}

/// An id as a cell of TREC's format: white space is `%20`, and a control character has its own code.
fn one_word(id: &str) -> String {
    let mut word = String::new();
    for c in id.chars() {
        match c {
            _ if c.is_whitespace() => word += "%20",
            _ if c.is_control() => {
                word.extend(c.to_string().bytes().map(|it| format!("%{it:02X}")))
            }
            _ => word.push(c),
        }
    }
    word
}

/// A snippet on one line, in colour if that is wanted.
fn shown(mut snippet: Snippet, color: clap::ColorChoice) -> String {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_automatic = color == clap::ColorChoice::Auto && std::io::stdout().is_terminal();
    if color != clap::ColorChoice::Always && (is_declined || !is_automatic) {
        snippet.highlights.clear();
    }
    snippet.to_ansi()
}

/// The number with the digits of its shortest spelling: 0.3, not 0.30000001192092896.
fn short(number: f32) -> f64 {
    number.to_string().parse().unwrap_or_default()
}
