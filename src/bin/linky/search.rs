//! `linky search`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use tantivy::collector::TopDocs;
use tantivy::query::{BooleanQuery, Occur, Query, TermQuery};
use tantivy::schema::{IndexRecordOption, Value};
use tantivy::{TantivyDocument, Term};
use tantivy_linky::Encoding;

use crate::documents::content;
use crate::note;
use crate::options::read_lines;
use crate::store::{self, Store};

/// Search an index
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    dir: PathBuf,
    /// What to search for
    #[arg(required_unless_present = "queries", conflicts_with = "queries")]
    query: Option<String>,
    /// Run each line of `id<TAB>query` in a file
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Require all content words, or rank by any that match
    #[arg(long = "match", value_enum, default_value_t = Match::All)]
    mode: Match,
    /// The most hits for a query
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// How to write the hits
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// The encoding of a file whose own is in doubt
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Match {
    All,
    Any,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For reading
    Text,
    /// A JSON object for each hit
    Jsonl,
    /// `query-id Q0 doc-id rank score linky`
    Trec,
}

pub fn run(args: Args) -> Result<()> {
    let store = Store::open(&args.dir)?;
    let mut tokenizer = store::build(&store.settings()?)?;
    if !store.register(&tokenizer) {
        note(format_args!(
            "warning: the index is stale; run `linky reindex {}`",
            args.dir.display()
        ));
    }
    let queries = match &args.queries {
        Some(path) => read_queries(path, args.encoding)?,
        None => Vec::from_iter(args.query.map(|query| ("1".to_owned(), query))),
    };
    let searcher = store.index.reader()?.searcher();
    let mut out = BufWriter::new(std::io::stdout().lock());
    let occur = match args.mode {
        Match::All => Occur::Must,
        Match::Any => Occur::Should,
    };
    for (query_id, query) in queries {
        let clause = |token: tantivy_linky::LinkyToken| -> (Occur, Box<dyn Query>) {
            let term = Term::from_field_text(store.text, &token.text);
            (occur, Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs)))
        };
        let query = BooleanQuery::new(tokenizer.iter_tokens(&query).map(clause).collect());
        let hits =
            searcher.search(&query, &TopDocs::with_limit(args.limit.max(1)).order_by_score())?;
        for (rank, (score, address)) in (1..).zip(hits) {
            let document: TantivyDocument = searcher.doc(address)?;
            let id = document.get_first(store.id).and_then(|id| id.as_str()).context("no id")?;
            match args.format {
                Format::Text => writeln!(out, "{rank}. {id} ({score:.2})")?,
                Format::Jsonl => {
                    writeln!(out, "{}", serde_json::json!({"id": id, "score": score}))?
                }
                Format::Trec => {
                    writeln!(out, "{query_id} Q0 {} {rank} {score} linky", id.replace(" ", "%20"))?
                }
            }
        }
    }
    Ok(out.flush()?)
}

/// Reads lines of `id<TAB>query`, below a header if there is one.
fn read_queries(path: &Path, encoding: Option<Encoding>) -> Result<Vec<(String, String)>> {
    let mut queries = Vec::new();
    for (number, line) in (1..).zip(read_lines(path, encoding, &ProgressBar::hidden())?) {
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
    Ok(queries)
}

fn unquoted(cell: &str) -> Option<&str> {
    cell.strip_prefix('"')?.strip_suffix('"')
}
