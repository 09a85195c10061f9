//! Learns the name rules, and writes them as a file that people can read.

pub mod corpora;
mod patterns;
mod rules;
mod words;

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;

use crate::analysis::Sentence;
use crate::overlay::name::VERSION;
use crate::overlay::name::tag::Tagger;

const PREFACE: &str = "\
# Rules that merge words into names. Written by `linky-train names`.
#
# First come the word lists: a tag, a tab, and the normalised forms that take it. Other words are
# tagged by their part of speech and script (src/overlay/name/tag.rs).
#
# Then come the rules, in the order in which they apply: a pattern, what it mostly finds, and how
# often it was right and wrong in training on the words that earlier rules had left.
# In a pattern, [ ] holds the name, … is any words or none, and | is any word that no name holds.
";

pub fn learn(data: &Path) -> Result<()> {
    let corpus = corpora::training(data)?;
    let lists = words::learn(&corpus);
    let (mut file, mut tagger) = (format!("{PREFACE}\n{VERSION}\n\n"), Tagger::default());
    for (&tag, words) in &lists {
        tagger.list(words.iter().copied(), tag);
        for line in words.chunks(20) {
            writeln!(file, "{}\t{}", tag.name(), line.join(" "))?;
        }
    }
    file.push('\n');
    let rules = rules::learn(&corpus, &tagger);
    eprintln!("{} listed words, {} rules", tagger.listed_words(), rules.len());
    for rules::Rule { pattern, kind, right, wrong } in rules {
        writeln!(file, "{pattern}\t{}\t{right}\t{wrong}", kind.name())?;
    }
    crate::train::write("models/names.txt", file)
}

/// The original bytes of some words.
fn range_byte(sentence: &Sentence, words: Range<usize>) -> Range<usize> {
    let (first, last) = (sentence.words[words.start], sentence.words[words.end - 1]);
    sentence.text.range_byte(first.start.into()..last.end.into())
}
