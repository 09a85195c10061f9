//! The `linky` command: one module a subcommand. It is no part of the public API.

mod any_index;
mod check;
mod complete;
mod delete;
mod explain;
mod get;
mod hits;
mod index;
mod learn;
mod options;
mod queries;
mod reading;
mod reindex;
mod search;
#[cfg(test)]
mod tests;
mod tokenize;

/// The readers that `cargo fuzz` feeds.
pub mod readers {
    pub use super::queries::read as queries;
    pub use crate::formats::TextReader;
}

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

/// Japanese tokenizing and search.
#[derive(Parser)]
#[command(name = "linky", version)]
enum Command {
    Tokenize(tokenize::Args),
    Index(index::Args),
    Delete(delete::Args),
    Search(search::Args),
    Get(get::Args),
    Complete(complete::Args),
    Reindex(reindex::Args),
    Check(check::Args),
    Learn(learn::Args),
    Explain(explain::Args),
}

/// Runs the command line.
pub fn main() -> ExitCode {
    let outcome = match parse() {
        Command::Tokenize(args) => tokenize::run(args),
        Command::Index(args) => index::run(args),
        Command::Delete(args) => delete::run(args),
        Command::Search(args) => search::run(args),
        Command::Get(args) => get::run(args),
        Command::Complete(args) => complete::run(args),
        Command::Reindex(args) => reindex::run(args),
        Command::Check(args) => check::run(args),
        Command::Learn(args) => learn::run(args),
        Command::Explain(args) => explain::run(args),
    };
    match outcome {
        Err(error) if !is_closed_pipe(&error) => {
            note(format_args!("error: {}", crate::error::describe(&error)));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn parse() -> Command {
    Command::try_parse_from(search::with_exclusions(std::env::args_os())).unwrap_or_else(|error| {
        let message = error.to_string();
        if without_passwords(&message) == message {
            error.exit();
        }
        note(message.trim_end());
        std::process::exit(error.exit_code())
    })
}

/// A message without what its URLs have before an `@`. As a path, one has a single slash.
fn without_passwords(message: &str) -> String {
    let hide = |word: &str| match (word.find(":/"), word.rfind('@')) {
        (Some(start), Some(end)) if start < end && word[start + 2..end].contains(':') => {
            format!("{}://***{}", &word[..start], &word[end..])
        }
        _ => word.to_owned(),
    };
    message.split_inclusive(char::is_whitespace).map(hide).collect()
}

/// Whether the reader of our output has had enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let io = error.downcast_ref().map(std::io::Error::kind);
    let json = error.downcast_ref().and_then(serde_json::Error::io_error_kind);
    io.or(json) == Some(ErrorKind::BrokenPipe)
}

/// Writes to standard error, and ends the line. Unlike `eprintln!`, it does not panic if that is
/// closed.
fn note(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{}", harmless(&without_passwords(&message.to_string())));
}

/// Lines of text, with a space for each control character, which a terminal would obey.
fn harmless(lines: &str) -> String {
    lines.replace(|c: char| c.is_control() && c != '\n', " ")
}
