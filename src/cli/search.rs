//! `linky search`.

use std::ffi::OsString;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

use super::any_index;
use super::hits::{Format, Page};
use super::options::read_lines;
use super::{harmless, note, queries};
use crate::query::policy::BM25;
use crate::{
    Encoding, LinkyQuery, MatchMode, SearchOptions, SearchRequest, SearchResults, Suggestion,
};

/// Search an index
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// Words, "a phrase", -excluded, this OR that, title:word. Without any, --filter, --sort and
    /// --facet list the documents
    #[arg(required_unless_present_any = ["queries", "filter", "sort", "facet"], conflicts_with = "queries", value_name = "WORD")]
    query: Vec<String>,
    /// Run each line of `id<TAB>query` in a file
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Search only the documents whose fields pass this: 'kind:本 price:[1000 TO 1500]' (repeatable)
    #[arg(long, value_name = "QUERY", allow_hyphen_values = true)]
    filter: Vec<String>,
    /// Order the hits by a field; with a minus, from the greatest down
    #[arg(long, value_name = "[-]FIELD", allow_hyphen_values = true)]
    sort: Option<String>,
    /// Count the values of a field among all the matches (repeatable)
    #[arg(long, value_name = "FIELD")]
    facet: Vec<String>,
    /// The most values for each facet [default: all]
    #[arg(long, value_name = "N", requires = "facet")]
    facet_limit: Option<usize>,
    /// Which documents match
    #[arg(long = "match", value_enum, default_value_t = Match::All)]
    mode: Match,
    /// Do not correct misspelled words
    #[arg(long)]
    no_typos: bool,
    /// Let words find no readings, synonyms or corrections
    #[arg(long)]
    as_typed: bool,
    /// Take nothing for an operator
    #[arg(long)]
    plain: bool,
    /// End a search with an error once it has taken so long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// BM25's k1: how much a repeated word counts [default: by the query; 0.4 with --b]
    #[arg(long, value_name = "X")]
    k1: Option<f32>,
    /// BM25's b, from 0 to 1: how much a long document is held back [default: by the query; 0.8
    /// with --k1]
    #[arg(long, value_name = "X")]
    b: Option<f32>,
    /// Take the last word as unfinished
    #[arg(long)]
    prefix: bool,
    /// The most hits for a query
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Pass over this many of the best hits, for a later page
    #[arg(long, value_name = "N", default_value_t = 0)]
    offset: usize,
    /// Write only how many documents match
    #[arg(long, conflicts_with = "format")]
    count: bool,
    /// How to write the hits
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Show how each query was read (on standard error, unless the format is text)
    #[arg(long)]
    explain: bool,
    /// Write only why the document with this id matches, or which word it lacks
    #[arg(long, value_name = "ID", conflicts_with_all = ["format", "count"])]
    why: Option<String>,
    /// Synonyms to use instead of those that the index remembers (repeatable)
    #[arg(long, value_name = "FILE")]
    synonyms: Vec<PathBuf>,
    /// Do not let words find their built-in other names
    #[arg(long)]
    no_builtin_synonyms: bool,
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
    /// Those with every keyword if there are any; otherwise with the most of them; for a sentence, as `any`
    Auto,
}

pub fn run(args: Args) -> Result<()> {
    let index = open(&args)?;
    let queries = match &args.queries {
        Some(path) => {
            let read = queries::read(path, read_lines(path, args.encoding)?)?;
            queries::warn_of_doubts(path, &read);
            read
        }
        None => vec![("1".to_owned(), args.query.join(" "))],
    };
    let mut out = BufWriter::new(std::io::stdout().lock());
    for (id, typed) in queries {
        let results = index.search_for(&args.request(&typed)?);
        let results = results.with_context(|| format!("query {id}"))?;
        let query = results.query();
        let mut remarks = if args.explain { query.to_string() } else { String::new() };
        // On standard error, a batch's advice needs its query's id.
        let is_mixed = args.queries.is_some() && (args.format != Format::Text || args.count);
        let label = if is_mixed { format!("{id}: ") } else { String::new() };
        for Suggestion { query, probability, .. } in query.suggestions().iter().take(3) {
            let percent = match 100.0 * probability {
                ..1.0 => "under 1".to_owned(),
                percent => format!("{percent:.0}"),
            };
            remarks += &format!("{label}Did you mean: {query} ({percent}%)\n");
        }
        if args.format == Format::Text || args.queries.is_none() {
            remarks += &relaxation(query);
        }
        match args.format {
            Format::Text if !args.count => {
                let heading = args.queries.as_ref().map(|_| format!("# {id}: {typed}\n"));
                write!(out, "{}", harmless(&(heading.unwrap_or_default() + &remarks)))?;
            }
            _ if remarks.pop().is_some() => note(remarks),
            _ => {}
        }
        let page = Page { query_id: &id, results: &results, offset: args.offset };
        if let Some(document) = &args.why {
            write!(out, "{}", harmless(&format!("{document} {}", results.why(document)?)))?;
            continue;
        } else if args.count {
            let label = args.queries.as_ref().map(|_| harmless(&id) + "\t");
            writeln!(out, "{}{}", label.unwrap_or_default(), results.total()?)?;
            page.write_facets(Format::Text, &mut out)?;
            continue;
        }
        page.write(args.format, args.color, &mut out)?;
        page.write_facets(args.format, &mut out)?;
        if args.format == Format::Text {
            out.flush()?;
            note_total(&args, &results)?;
        }
    }
    Ok(out.flush()?)
}

/// A line that says what `--match auto` did, if it is not what `--match all` does.
fn relaxation(query: &LinkyQuery) -> String {
    const RELAXED: &str = "Showing the best matches, which may lack some words.";
    let list = |label: &str, words: &[String]| match words {
        [] => String::new(),
        _ => format!(" {label}: {}", words.join(", ").replace(char::is_control, " ")),
    };
    let (absent, mut dropped) = (query.absent_words(), query.dropped_words().to_vec());
    dropped.retain(|word| !absent.contains(word));
    match query.is_relaxed() {
        true => {
            format!("{RELAXED}{}{}\n", list("Left out", &dropped), list("No document has", absent))
        }
        false => String::new(),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("it must be a number of seconds, such as 0.5")
}

fn open(args: &Args) -> Result<Box<dyn crate::SearchIndex>> {
    let index = any_index::open_as(&args.dir, |mut settings| {
        settings.builtin_synonyms &= !args.no_builtin_synonyms;
        if !args.synonyms.is_empty() {
            settings.synonym_files.clone_from(&args.synonyms);
            settings.encoding = args.encoding;
        }
        settings
    })?;
    if !index.is_fresh() {
        let name = args.dir.display();
        let advice = match index.folder().is_none() {
            true => "Index the documents under a new name".to_owned(),
            false => format!("Run `linky reindex {name}`"),
        };
        note(format_args!(
            "warning: {name} is stale: it was built with other data, settings or user words, so \
             searches may miss documents. {advice}"
        ));
    }
    Ok(index)
}

impl Args {
    fn request(&self, typed: &str) -> Result<SearchRequest> {
        let mut request = SearchRequest::new(typed).options(self.options());
        for filter in &self.filter {
            request = request.filter(filter.parse()?);
        }
        let request = self.sort.as_deref().into_iter().fold(request, SearchRequest::sort);
        let request = self.facet_limit.into_iter().fold(request, SearchRequest::facet_limit);
        Ok(self.facet.iter().fold(request, SearchRequest::facet))
    }

    fn options(&self) -> SearchOptions {
        let mode = match self.mode {
            Match::All => MatchMode::All,
            Match::Any => MatchMode::Any,
            Match::Auto => MatchMode::Auto,
        };
        let limit = if self.count || self.format == Format::Terms { 0 } else { self.limit };
        let options = SearchOptions::default().match_mode(mode).limit(limit).offset(self.offset);
        let options = self.timeout.into_iter().fold(options, SearchOptions::timeout);
        let options = options.as_typed(self.as_typed).plain(self.plain);
        let options = options.prefix(self.prefix).typos(!self.no_typos);
        match (self.k1, self.b) {
            (None, None) => options,
            (k1, b) => options.bm25(k1.unwrap_or(BM25.0), b.unwrap_or(BM25.1)),
        }
    }
}

/// Tells a reader how many hits there are, unless a program has been given them all.
fn note_total(args: &Args, results: &SearchResults) -> Result<()> {
    let (total, last) = (results.total()?, args.offset.saturating_add(results.hits.len()));
    if total == 0 {
        note("no hits");
        if args.mode == Match::All && (args.queries.is_some() || !args.query.is_empty()) {
            note("hint: --match auto also finds documents that have only some of the words");
        }
    } else if results.hits.is_empty() {
        note(format_args!("{total} hits, but none on this page"));
    } else if last < total {
        note(format_args!(
            "hits {} to {last} of {total}; --offset {last} shows more",
            args.offset + 1
        ));
    } else if args.offset > 0 || std::io::stderr().is_terminal() {
        note(format_args!("hits {} to {last} of {total}", args.offset + 1));
    }
    Ok(())
}

/// The command line, with the full-width minus for a word such as -混雑, which can be no option.
pub fn with_exclusions(args: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut args = Vec::from_iter(args);
    if args.get(1).is_some_and(|command| command == "search") {
        let mut is_value = false;
        for arg in args.iter_mut().take_while(|arg| *arg != "--") {
            if std::mem::replace(&mut is_value, *arg == "--sort" || *arg == "--filter") {
                continue;
            }
            let word = arg.to_str().and_then(|arg| arg.strip_prefix('-'));
            if let Some(word) = word.filter(|word| word.starts_with(|c: char| !c.is_ascii())) {
                *arg = format!("－{word}").into();
            }
        }
    }
    args
}
