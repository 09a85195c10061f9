//! Reads the file of `linky search --queries`.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::note;
use crate::files::read::content;
use crate::formats::TextReader;

/// Reads lines of `id<TAB>query`. A header may name the two columns in any order, among others.
pub fn read(path: &Path, lines: TextReader<impl Read>) -> Result<Vec<(String, String)>> {
    let (mut queries, mut columns) = (Vec::new(), None);
    for (number, line) in (1..).zip(lines) {
        let line = line?;
        if content(&line).is_none() {
            continue;
        }
        let line = line.trim_start_matches('\u{feff}');
        if queries.is_empty() && columns.is_none() {
            columns = header(line);
            if columns.is_some() {
                continue;
            }
        }
        let Columns { id, query, count } = columns.unwrap_or(Columns { id: 0, query: 1, count: 2 });
        let cell = |at: usize| line.splitn(count, '\t').nth(at);
        let Some((id, query)) = cell(id).zip(cell(query)) else {
            bail!("{}:{number}: expected an id, a tab and a query", path.display());
        };
        let (id, mut query) = (id.trim(), query.trim().to_owned());
        // Quotes mark a phrase, unless a program that quotes every cell wrote them: it quotes the
        // id too. One that quotes only cells with quotes in them doubles those.
        let is_cell = unquoted(id).is_some() || query.contains("\"\"");
        if let Some(inner) = unquoted(&query).filter(|_| is_cell) {
            query = inner.replace("\"\"", "\"");
        }
        let id = unquoted(id).unwrap_or(id);
        ensure!(!id.is_empty(), "{}:{number}: the id is empty", path.display());
        queries.push((id.to_owned(), query));
    }
    Ok(queries)
}

/// Warns of what suggests that a file has other columns than it was read with.
pub fn warn_of_doubts(path: &Path, queries: &[(String, String)]) {
    let warn = |doubt| note(format_args!("warning: {}: {doubt}", path.display()));
    if let Some((id, _)) = queries.iter().find(|(_, query)| query.contains('\t')) {
        warn(format!("query {id} has a further tab; all that follows the first is searched for"));
    }
    if queries.iter().all(|(_, query)| query.is_ascii())
        && queries.iter().any(|(id, _)| !id.is_ascii())
    {
        warn("the columns look swapped; the id comes first".to_owned());
    }
}

#[derive(Clone, Copy)]
struct Columns {
    id: usize,
    query: usize,
    count: usize,
}

/// None unless the line names an id and a query.
fn header(line: &str) -> Option<Columns> {
    let names = line.split('\t').map(|cell| cell.trim().trim_matches('"').to_lowercase());
    let names = Vec::from_iter(names);
    let column = |name: &str| names.iter().position(|it| it == name);
    let query = ["query", "クエリ", "検索語", "text"].into_iter().find_map(column)?;
    let id = names.iter().position(|name| name.ends_with("id"))?;
    Some(Columns { id, query, count: names.len() })
}

fn unquoted(cell: &str) -> Option<&str> {
    cell.strip_prefix('"')?.strip_suffix('"')
}
