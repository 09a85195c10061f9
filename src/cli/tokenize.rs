//! `linky tokenize`. Every format is written as the tokens come, so a long line costs no more
//! memory than itself.

use std::borrow::Cow;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::Result;
use tantivy_tokenizer_api::{TokenStream, Tokenizer};
use unicode_width::UnicodeWidthStr;

use super::options::{Analysis, read_lines};
use crate::{Edition, LinkyToken, LinkyTokenizer};

/// Show the tokens of each line of a text
#[derive(clap::Args)]
pub struct Args {
    /// The text [default: standard input]
    file: Option<PathBuf>,
    /// How to write the tokens
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    analysis: Analysis,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One token a row, for reading
    Table,
    /// The morphemes as written, with punctuation, separated by spaces
    Wakati,
    /// A JSON array of tokens for each line
    Jsonl,
    /// The index terms separated by spaces, for an engine's whitespace tokenizer
    Terms,
}

pub fn run(args: Args) -> Result<()> {
    // Scripts store this output in other engines, so it must not change with a release.
    let mut tokenizer = args.analysis.tokenizer(Edition::V1)?;
    let file = args.file.unwrap_or_else(|| "-".into());
    // A program that feeds us a line at a time waits for each answer.
    let is_dialogue = file.as_os_str() == "-" || std::io::stdout().is_terminal();
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    for line in read_lines(&file, args.analysis.encoding)? {
        let line = line?;
        match args.format {
            Format::Table => table(&mut tokenizer, &line, &mut out)?,
            Format::Wakati => wakati(&mut tokenizer, &line, &mut out)?,
            Format::Jsonl => jsonl(&mut tokenizer, &line, &mut out)?,
            Format::Terms => terms(&mut tokenizer, &line, &mut out)?,
        }
        writeln!(out)?;
        if is_dialogue {
            out.flush()?;
        }
    }
    Ok(out.flush()?)
}

fn table(tokenizer: &mut LinkyTokenizer, line: &str, out: &mut impl Write) -> Result<()> {
    let mut analyzer = tokenizer.clone();
    let mut morphemes = analyzer.analyze(line).peekable();
    let padded = |text: &str| format!("{text}{}", " ".repeat(18usize.saturating_sub(text.width())));
    for LinkyToken { text, start, end, position, kind, .. } in tokenizer.tokens(line) {
        let about = match kind {
            crate::TokenKind::Morpheme => {
                while morphemes.next_if(|word| word.range_byte.start < start).is_some() {}
                morphemes.next().map_or(String::new(), |word| {
                    format!("{} {}", word.part_of_speech, word.reading.unwrap_or_default())
                })
            }
            _ => format!("{kind:?}").to_lowercase(),
        };
        let (written, term) = (padded(&line[start..end]), padded(&text));
        writeln!(out, "{position:>3}  {written}  {term}  {}", about.trim_end())?;
    }
    Ok(())
}

fn wakati(tokenizer: &mut LinkyTokenizer, line: &str, out: &mut impl Write) -> Result<()> {
    let mut written_to = 0;
    for word in tokenizer.analyze(line) {
        // The words that come from one character, such as ㍿, share it.
        let unwritten = &line[word.range_byte.start.max(written_to)..word.range_byte.end];
        if !unwritten.is_empty() {
            write!(out, "{}{unwritten}", if written_to > 0 { " " } else { "" })?;
            written_to = word.range_byte.end;
        }
    }
    Ok(())
}

fn jsonl(tokenizer: &mut LinkyTokenizer, line: &str, out: &mut impl Write) -> Result<()> {
    use serde::Serializer;
    Ok(serde_json::Serializer::new(out).collect_seq(tokenizer.tokens(line))?)
}

fn terms(tokenizer: &mut LinkyTokenizer, line: &str, out: &mut impl Write) -> Result<()> {
    let (mut stream, mut space) = (tokenizer.token_stream(line), &b""[..]);
    while let Some(token) = stream.next() {
        out.write_all(std::mem::replace(&mut space, b" "))?;
        out.write_all(unspaced(&token.text).as_bytes())?;
    }
    Ok(())
}

/// A term as one word for a whitespace tokenizer. Only user words hold spaces.
pub fn unspaced(term: &str) -> Cow<'_, str> {
    match term.contains(char::is_whitespace) {
        true => term.replace(char::is_whitespace, "_").into(),
        false => term.into(),
    }
}
