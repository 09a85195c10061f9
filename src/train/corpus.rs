//! Reads labelled sentences: gold ones from CoNLL-U, and the teachers' from scripts/label.py.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;

use crate::text::Folded;

/// One sentence in this many is kept from the boundary model and the word counts, so that the
/// lattice learns how far to trust them on new text.
const HELD_OUT_EVERY: usize = 6;

/// A word, or a stretch that the teachers left in doubt.
#[derive(Clone, Debug)]
pub struct Label {
    pub chars: Range<usize>,
    /// Tab-separated: the tag, the normalised form or lemma, and the reading or CoNLL-U's MISC.
    /// Empty for a stretch in doubt; the tag is `?` for a word that neither teacher knows.
    fields: &'static str,
}

impl Label {
    pub fn field(&self, i: usize) -> &'static str {
        self.fields.split('\t').nth(i).unwrap_or_default()
    }

    pub fn tag(&self) -> &'static str {
        self.field(0)
    }

    /// The teachers take a run of katakana that they do not know for one word, but a long one is
    /// as likely a compound.
    pub fn is_in_doubt(&self) -> bool {
        self.fields.is_empty() || self.tag() == "?" && self.chars.len() > 6
    }
}

pub struct Labelled {
    pub text: Folded,
    pub labels: Vec<Label>,
}

pub struct Silver {
    pub seen: Vec<Labelled>,
    pub held_out: Vec<Labelled>,
}

/// A word as written, and its fields.
type Annotation = (&'static str, &'static str);

/// The teachers' sentences, and runs of nouns cut from them, which stand in for queries and titles.
pub fn silver(work: &Path) -> Result<Silver> {
    let file: &'static str = super::read(&work.join("silver.tsv"))?.leak();
    let mut silver = Silver { seen: Vec::new(), held_out: Vec::new() };
    let mut rng = fastrand::Rng::with_seed(0);
    for (i, sentence) in file.split_terminator("\n\n").enumerate() {
        let rows: Vec<Annotation> =
            sentence.lines().map(|l| l.split_once('\t').unwrap_or((l, ""))).collect();
        let part = if i % HELD_OUT_EVERY == 0 { &mut silver.held_out } else { &mut silver.seen };
        align(&rows, part);
        let is_nominal = |row: &Annotation| {
            ["名詞", "接頭", "接尾辞,名"].iter().any(|tag| row.1.starts_with(tag))
        };
        let runs: Vec<&[Annotation]> =
            rows.split(|row| !is_nominal(row)).filter(|run| !run.is_empty()).collect();
        if let Some(run) = rng.choice(runs).filter(|_| rng.bool()) {
            let start = rng.usize(..run.len()) * usize::from(rng.bool());
            if !run[start].1.starts_with("接尾") {
                align(&run[start..], part);
            }
        }
    }
    Ok(silver)
}

/// The sentences of a CoNLL-U file, with their tags written as the teachers write them.
pub fn gold(path: &Path) -> Result<Vec<Labelled>> {
    let mut sentences = Vec::new();
    for rows in conllu(path)? {
        align(&rows, &mut sentences);
    }
    Ok(sentences)
}

/// Each sentence's words, with the spaces between them as words.
pub fn conllu(path: &Path) -> Result<Vec<Vec<Annotation>>> {
    let file: &'static str = super::read(path)?.leak();
    let sentence = |block: &'static str| {
        let mut text = block.lines().find_map(|l| l.strip_prefix("# text = ")).unwrap_or_default();
        let mut rows = Vec::<Annotation>::new();
        for line in block.lines() {
            if let [_, word, lemma, _, tag, .., misc] = line.split('\t').collect::<Vec<_>>()[..] {
                let (space, rest) = text.split_at(text.len() - text.trim_start().len());
                rows.extend((!space.is_empty()).then_some((space, "空白")));
                if !word.trim().is_empty() {
                    rows.push((word, format!("{}\t{lemma}\t{misc}", tag.replace('-', ",")).leak()));
                }
                text = rest.strip_prefix(word).unwrap_or(rest);
            }
        }
        rows
    };
    Ok(file.split_terminator("\n\n").map(sentence).collect())
}

/// Folds the words' text as the tokenizer would, and carries the labels over.
fn align(rows: &[Annotation], sentences: &mut Vec<Labelled>) {
    let written: String = rows.iter().map(|row| row.0).collect();
    let mut starts = rows
        .iter()
        .scan(0, |at, row| Some((std::mem::replace(at, *at + row.0.len()), row.1)))
        .peekable();
    let mut at = 0;
    while at < written.len() {
        let (mut text, mut labels) = (Folded::default(), Vec::<Label>::new());
        at = text.read(&written, at);
        for i in 0..text.chars.len() {
            let byte = text.start_byte(i);
            let fields =
                std::iter::from_fn(|| starts.next_if(|start| Some(start.0) <= byte)).last();
            match (fields, labels.last_mut()) {
                (None, Some(label)) => label.chars.end = i + 1,
                _ => labels
                    .push(Label { chars: i..i + 1, fields: fields.map_or("", |start| start.1) }),
            }
        }
        sentences.extend((!labels.is_empty()).then_some(Labelled { text, labels }));
    }
}
