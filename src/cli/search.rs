//! `linky search`.

use std::io::{BufWriter, IsTerminal, Write};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use serde_json::json;
use tantivy::collector::TopDocs;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Value;
use tantivy::{Searcher, TantivyDocument};

use super::options::read_lines;
use super::store::{self, Store};
use super::tokenize::unspaced;
use super::{note, queries};
use crate::{Encoding, LinkyQuery, LinkyQueryParser, MatchMode, Snippet, Suggestion};

const SNIPPET_CHARS: usize = 80;
const STRETCH_BYTES: usize = 1 << 16;

/// Search an index
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    dir: PathBuf,
    /// Words, "a phrase", -excluded, this OR that, title:word
    #[arg(required_unless_present = "queries", conflicts_with = "queries")]
    query: Option<String>,
    /// Run each line of `id<TAB>query` in a file
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Which documents match
    #[arg(long = "match", value_enum, default_value_t = Match::All)]
    mode: Match,
    /// Do not correct misspelled words
    #[arg(long)]
    no_typos: bool,
    /// Take the last word as unfinished
    #[arg(long)]
    prefix: bool,
    /// The most hits for a query
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// How to write the hits
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Show how each query was read (on standard error, unless the format is text)
    #[arg(long)]
    explain: bool,
    /// Synonyms to use instead of those that the index remembers (repeatable)
    #[arg(long, value_name = "FILE")]
    synonyms: Vec<PathBuf>,
    /// When to colour the matches
    #[arg(long, value_enum, value_name = "WHEN", default_value_t)]
    color: clap::ColorChoice,
    /// The encoding of the queries and synonyms, if their own is in doubt
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Match {
    /// Those with every content word
    All,
    /// Those with any word, best first; for questions and sentences
    Any,
    /// Those with every keyword if there are any; otherwise, and for a sentence, the best of the rest
    Auto,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Titles and snippets, for reading
    Text,
    /// A JSON object for each hit
    Jsonl,
    /// `query-id Q0 doc-id rank score linky`
    Trec,
    /// No hits, but each query's weighted terms as JSON, for another engine
    Terms,
}

pub fn run(args: Args) -> Result<()> {
    let store = Store::open(&args.dir)?;
    let searcher = store.index.reader()?.searcher();
    let parser = parser(&args, &store, &searcher)?;
    let queries = match &args.queries {
        Some(path) => {
            let read =
                queries::read(path, read_lines(path, args.encoding, &ProgressBar::hidden())?)?;
            queries::warn_of_doubts(path, &read);
            read
        }
        None => Vec::from_iter(args.query.clone().map(|query| ("1".to_owned(), query))),
    };
    let mut out = BufWriter::new(std::io::stdout().lock());
    for (id, typed) in queries {
        let query = parser.parse(&searcher, &typed).with_context(|| format!("query {id}"))?;
        let mut remarks = if args.explain { query.to_string() } else { String::new() };
        // Programs that read a batch's hits have no use for advice.
        if args.format == Format::Text || args.queries.is_none() {
            for Suggestion { query, probability, .. } in query.suggestions().iter().take(3) {
                remarks += &format!("Did you mean: {query} ({:.0}%)\n", 100.0 * probability);
            }
            remarks += &relaxation(&query);
        }
        match args.format {
            Format::Text if args.queries.is_some() => write!(out, "# {id}: {typed}\n{remarks}")?,
            Format::Text => write!(out, "{remarks}")?,
            _ if remarks.pop().is_some() => note(remarks),
            _ => {}
        }
        if args.format == Format::Terms {
            let terms = query.terms().into_iter();
            let terms =
                terms.map(|t| json!({"text": unspaced(&t.text), "weight": short(t.weight)}));
            writeln!(out, "{}", json!({"query_id": id, "terms": Vec::from_iter(terms)}))?;
        } else {
            write_hits(&args, &store, &searcher, (&id, &query), &mut out)?;
        }
    }
    Ok(out.flush()?)
}

/// A line that says what `--match auto` did, if it is not what `--match all` does.
fn relaxation(query: &LinkyQuery) -> String {
    const RELAXED: &str = "Showing the best matches, which may lack some words.";
    match query.absent_words() {
        _ if !query.is_relaxed() => String::new(),
        [] => format!("{RELAXED}\n"),
        words => format!(
            "{RELAXED} No document has: {}\n",
            words.join(", ").replace(char::is_control, " ")
        ),
    }
}

fn parser(args: &Args, store: &Store, searcher: &Searcher) -> Result<LinkyQueryParser> {
    let mut settings = store.settings()?;
    if !args.synonyms.is_empty() {
        settings.synonym_files.clone_from(&args.synonyms);
        settings.encoding = args.encoding;
    }
    let tokenizer = store::build(&settings)?;
    if !store.register(&tokenizer) {
        note(format_args!(
            "warning: {0} is stale: it was built with other data, settings or user words, so \
             searches may miss documents. Run `linky reindex {0}`",
            args.dir.display()
        ));
    }
    let mut fields = vec![store.text];
    fields.extend((searcher.total_num_tokens(store.title)? > 0).then_some(store.title));
    let mode = match args.mode {
        Match::All => MatchMode::All,
        Match::Any => MatchMode::Any,
        Match::Auto => MatchMode::Auto,
    };
    let parser = LinkyQueryParser::new(&store.index, &tokenizer, &fields)?;
    Ok(parser.match_mode(mode).prefix(args.prefix).typos(!args.no_typos))
}

fn write_hits(
    args: &Args,
    store: &Store,
    searcher: &Searcher,
    (query_id, query): (&str, &LinkyQuery),
    out: &mut impl Write,
) -> Result<()> {
    // The collector allocates for its limit, and refuses 0.
    let hits = match args.limit.min(searcher.num_docs() as usize) {
        0 => Vec::new(),
        limit => searcher.search(query, &TopDocs::with_limit(limit).order_by_score())?,
    };
    if hits.is_empty() && args.format == Format::Text {
        out.flush()?;
        note("no hits");
        if args.mode == Match::All {
            note("hint: --match auto also finds documents that have only some of the words");
        }
    }
    for (rank, (score, address)) in (1..).zip(hits) {
        let document: TantivyDocument = searcher.doc(address)?;
        let field = |field| document.get_first(field).and_then(|value| value.as_str());
        let (id, title) = (field(store.id).unwrap_or_default(), field(store.title));
        let snippet = || {
            query.snippet(first_match(query, field(store.text).unwrap_or_default()), SNIPPET_CHARS)
        };
        match args.format {
            Format::Trec => {
                let [query_id, id] =
                    [query_id, id].map(|id| id.replace(char::is_whitespace, "%20"));
                writeln!(out, "{query_id} Q0 {id} {rank} {score} linky")?;
            }
            Format::Jsonl => {
                let Snippet { text, highlights, .. } = snippet();
                let highlights = Vec::from_iter(highlights.iter().map(|at| [at.start, at.end]));
                let hit = json!({
                    "query_id": query_id, "rank": rank, "score": short(score), "id": id,
                    "title": title, "snippet": text, "highlights": highlights,
                });
                writeln!(out, "{hit}")?;
            }
            _ => {
                let title =
                    shown(query.snippet(title.unwrap_or_default(), SNIPPET_CHARS), args.color);
                let heading =
                    format!("{rank}. {} ({score:.2}) {title}", id.replace(char::is_control, " "));
                writeln!(out, "{}\n   {}", heading.trim_end(), shown(snippet(), args.color))?;
            }
        }
    }
    Ok(())
}

/// The first stretch of a long text that has a match, so that a book is not analysed whole for
/// one line of output.
fn first_match<'a>(query: &LinkyQuery, text: &'a str) -> &'a str {
    let stretch = |start: usize| {
        let end = (start + STRETCH_BYTES..text.len()).find(|&end| text.is_char_boundary(end));
        let Some(end) = end else { return start..text.len() };
        let sentences = text[start..end].trim_end_matches(|c| !matches!(c, '。' | '\n'));
        start..if sentences.is_empty() { end } else { start + sentences.len() }
    };
    let next = |last: &Range<usize>| (last.end < text.len()).then(|| stretch(last.end));
    let mut stretches = std::iter::successors(Some(stretch(0)), next).map(|bytes| &text[bytes]);
    let found =
        stretches.find(|part| part.len() == text.len() || !query.highlights(part).is_empty());
    found.unwrap_or(&text[stretch(0)])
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
