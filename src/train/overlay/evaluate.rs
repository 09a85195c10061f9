//! Measures the overlapping tokens. docs/overlapping-tokens.md reports the figures.

mod stock_parser;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;

use super::locutions::mine;
use super::names::corpora::{self, Marked};
use super::{MAX_PAIRS, count_pairs, plain_text};
use crate::train::corpus;
use crate::train::evaluate::percent;
use crate::{Edition, LinkModel, LinkyTokenizer, TokenKind};

/// Model-written sentences, each with the idiom that it holds.
const IDIOMS: &str = include_str!("idioms.tsv");
const PAPER_LOCUTIONS: [&str; 4] = ["手を貸す", "手を打つ", "手を抜く", "手を切る"];

/// The link model is compared with others only if `work` has the text that it was counted on.
pub fn all(data: &Path, work: Option<&Path>) -> Result<()> {
    let gold = data.join("gold");
    let dev = corpus::conllu(&gold.join("gsd-dev.conllu.xz"))?;
    let dev = Vec::from_iter(dev.iter().map(|rows| Vec::from_iter(rows.iter().map(|row| row.0))));
    let count = cuts("d-bigrams", &LinkModel::default(), &dev, usize::MAX);
    if let Some(text) = work.map(plain_text).transpose()? {
        let bigrams = LinkModel::new(count_pairs(&text).to_bytes(1, MAX_PAIRS).into());
        cuts("bigrams", &bigrams, &dev, usize::MAX);
        cuts("bigrams, as many cuts", &bigrams, &dev, count);
        unaided(&text);
    }
    idioms();
    names("gsd-dev", &corpora::gsd(&gold.join("gsd-dev-names.conllu.xz"))?);
    names("wac-dev", &corpora::wac(&gold.join("wac-dev.knp.xz"))?);
    names("training text", &corpora::training(data)?);
    stock_parser::compare(&data.join("retrieval/corpus.jsonl"))
}

/// Where each of some consecutive strings but the last ends.
fn inner_ends(strings: &[&str]) -> BTreeSet<usize> {
    let ends =
        strings.iter().scan(0, |end, string| Some(*end + string.len()).inspect(|&e| *end = e));
    ends.take(strings.len().saturating_sub(1)).collect()
}

/// Measures at most `limit` cuts, those in the deepest valleys, and returns how many there were.
fn cuts(label: &str, model: &LinkModel, sentences: &[Vec<&str>], limit: usize) -> usize {
    let mut cuts = Vec::new();
    for words in sentences {
        let (text, gold) = (words.concat(), inner_ends(words));
        let scores = model.scores(&text);
        let cut = |byte| (scores[text[..byte].chars().count() - 1], gold.contains(&byte));
        cuts.extend(inner_ends(&model.segment(&text)).into_iter().map(cut));
    }
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    cuts.truncate(limit);
    let strings = (cuts.len() + sentences.len()) as f64 / sentences.len() as f64;
    let inside = percent(cuts.iter().filter(|(_, is_gold)| !is_gold).count(), cuts.len());
    println!("{label}: {inside} of cuts inside a morpheme, {strings:.1} strings a sentence");
    cuts.len()
}

fn unaided(text: &str) {
    let mined = mine::mine(text);
    for locution in PAPER_LOCUTIONS {
        let is_found = mined.iter().any(|mined| mined.term == locution);
        println!("{locution} found by statistics alone: {is_found}");
    }
    let (model, compound) = (LinkModel::default(), "海外派遣");
    let lines = Vec::from_iter(text.lines().filter(|line| line.contains(compound)));
    let is_uncut = |line: &&&str| model.segment(line).iter().any(|s| s.contains(compound));
    println!(
        "{compound} uncut in {} of {} sentences",
        lines.iter().filter(is_uncut).count(),
        lines.len()
    );
}

fn idioms() {
    let mut tokenizer = LinkyTokenizer::new(Edition::NEWEST);
    let mut locutions = |text| {
        let tokens = tokenizer.tokens(text);
        BTreeSet::from_iter(tokens.filter(|t| t.kind == TokenKind::Locution).map(|t| t.text))
    };
    let cases = Vec::from_iter(IDIOMS.lines().filter_map(|line| line.split_once('\t')));
    let mut missed = Vec::new();
    for &(idiom, sentence) in &cases {
        if locutions(idiom).is_disjoint(&locutions(sentence)) {
            missed.push(sentence);
        }
    }
    let (found, total) = (cases.len() - missed.len(), cases.len());
    println!("idioms: {}; missed {missed:?}", percent(found, total));
}

/// Exact spans of several morphemes: the corpus's own, or ours where it has other units.
fn names(label: &str, corpus: &[Marked]) {
    let mut tokenizer = LinkyTokenizer::new(Edition::NEWEST);
    let (mut gold, mut found, mut right) = (0, 0, 0);
    for marked in corpus {
        let tokens: Vec<_> = tokenizer.tokens(&marked.text).collect();
        let spans = |kind| tokens.iter().filter(move |t| t.kind == kind).map(|t| t.start..t.end);
        found += spans(TokenKind::Name).count();
        for name in &marked.names {
            let is_one_of = |kind| spans(kind).any(|span| span == name.bytes);
            if name.has_several_words.unwrap_or_else(|| !is_one_of(TokenKind::Morpheme)) {
                gold += 1;
                right += usize::from(is_one_of(TokenKind::Name));
            }
        }
    }
    let (precision, recall) = (percent(right, found), percent(right, gold));
    let f1 = 2.0 * right as f64 / (found + gold) as f64;
    println!("{gold} names in {label}: precision {precision}, recall {recall}, F1 {f1:.3}");
}
