//! Times tokenizing and indexing on both sides.

use std::path::Path;

use anyhow::Result;
use tantivy::Index;
use tantivy::tokenizer::TokenStream;

use crate::measure::{interleave, median, paired_ratio, print_table, timed};
use crate::sets::Corpus;
use crate::sides::{SIDES, Version};
use crate::{cache, input, rows};

const MAX_CHAT_BYTES: usize = 12_000_000;
/// The keywords take a moment, so they get so many times the rounds.
const KEYWORD_ROUNDS: usize = 10;

pub fn compare(passages: &Corpus, chat: &Path, rounds: usize) -> Result<()> {
    let chat = input::texts(chat, MAX_CHAT_BYTES)?;
    let keywords = Vec::from_iter(rows::queries(passages, "keywords")?);
    let mut rows = Vec::new();
    for (name, overlaps, texts, rounds) in [
        ("all tokens, passages", true, &passages.texts, rounds),
        ("all tokens, keywords", true, &keywords, KEYWORD_ROUNDS * rounds),
        ("morphemes, passages", false, &passages.texts, rounds),
        ("morphemes, chat", false, &chat, rounds),
    ] {
        rows.push(row(name, texts, rounds, |version| {
            let mut analyzer = (version.analyzer)(overlaps);
            for text in texts {
                analyzer.token_stream(text).process(&mut |token| _ = std::hint::black_box(token));
            }
            Ok(())
        })?);
    }
    rows.push(row("indexing, passages", &passages.texts, rounds, |version| {
        let index = Index::create_in_ram(cache::schema(false));
        cache::fill(&index, (version.analyzer)(true), &passages.texts)
    })?);
    print_table("Tokenizing and indexing, MB/s", ["row", "release", "tree", "speed-up"], rows);
    Ok(())
}

fn row(
    name: &str,
    texts: &[String],
    rounds: usize,
    work: impl Fn(&Version) -> Result<()>,
) -> Result<[String; 4]> {
    let speeds = interleave(&SIDES, rounds, |version| {
        let (seconds, done) = timed(|| work(version));
        done.map(|()| input::megabytes(texts) / seconds)
    })?;
    let [release, tree] = [0, 1].map(|side| format!("{:.1}", median(speeds[side].clone())));
    Ok([name.to_owned(), release, tree, paired_ratio(&speeds[1], Some(&speeds[0]))])
}
