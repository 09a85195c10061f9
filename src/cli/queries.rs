//! Reads the file of `linky search --queries`.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail};

use super::documents::content;
use super::note;
use crate::files::TextReader;

/// Reads lines of `id<TAB>query`, below a header if there is one.
pub fn read(path: &Path, lines: TextReader<impl Read>) -> Result<Vec<(String, String)>> {
    let mut queries = Vec::new();
    for (number, line) in (1..).zip(lines) {
        let line = line?;
        if content(&line).is_none() {
            continue;
        }
        let Some((id, query)) = line.trim_start_matches('\u{feff}').split_once('\t') else {
            bail!("{}:{number}: expected an id, a tab and a query", path.display());
        };
        let (mut id, mut query) = (id.trim(), query.trim().to_owned());
        // Quotes mark a phrase, unless a program that quotes every cell wrote them: it quotes the
        // id too. One that quotes only cells with quotes in them doubles those.
        let is_cell = unquoted(id).is_some() || query.contains("\"\"");
        if let Some(inner) = unquoted(&query).filter(|_| is_cell) {
            query = inner.replace("\"\"", "\"");
        }
        id = unquoted(id).unwrap_or(id);
        let is_header = queries.is_empty()
            && id.to_lowercase().ends_with("id")
            && matches!(query.to_lowercase().as_str(), "query" | "text" | "クエリ" | "検索語");
        if id.is_empty() {
            bail!("{}:{number}: the id before the tab is empty", path.display());
        } else if !is_header {
            queries.push((id.to_owned(), query));
        }
    }
    let warn = |doubt| note(format_args!("warning: {}: {doubt}", path.display()));
    if let Some((id, _)) = queries.iter().find(|(_, query)| query.contains('\t')) {
        warn(format!("query {id} has a further tab; all that follows the first is searched for"));
    }
    if queries.iter().all(|(_, query)| query.is_ascii())
        && queries.iter().any(|(id, _)| !id.is_ascii())
    {
        warn("the columns look swapped; the id comes first".to_owned());
    }
    Ok(queries)
}

fn unquoted(cell: &str) -> Option<&str> {
    cell.strip_prefix('"')?.strip_suffix('"')
}
