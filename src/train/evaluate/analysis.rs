//! Word boundaries, unknown words, pruning, tags and bunsetsu on gsd-dev.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use foldhash::HashSet;

use super::exhaustive;
use super::percent;
use crate::analysis::{Analyzer, Sentence};
use crate::boundary::{CERTAIN, NAT, Spans, probability};
use crate::lattice::{MAX_SPAN_COST, Word};
use crate::lexicon;
use crate::text::{Script, fold};
use crate::train::corpus::{self, Labelled};

/// Records lie in order of frequency. About 52,000 have theirs before this byte.
const VISIBLE_BYTES: u32 = 700_000;

pub fn run(data: &Path, errors: bool) -> Result<()> {
    let path = data.join("gold/gsd-dev.conllu.xz");
    let listed = words(&corpus::conllu(&path)?, errors);
    let gold = corpus::gold(&path)?;
    let analyse = |labelled: &Labelled| {
        let mut analyzer = Analyzer::default();
        analyzer.read(&String::from_iter(&labelled.text.chars), 0);
        analyzer.sentence
    };
    let pairs: Vec<_> = gold.iter().map(|labelled| (labelled, analyse(labelled))).collect();
    print!("{listed}");
    pruning(&pairs);
    candidates(&pairs);
    calibration(&pairs);
    Ok(())
}

/// Counts of what was found, what is right, and what is both.
#[derive(Default)]
struct Score([usize; 3]);

impl Score {
    fn add<T: PartialEq>(&mut self, found: &[T], gold: &[T]) {
        let both = found.iter().filter(|item| gold.contains(item)).count();
        self.0 = [self.0[0] + found.len(), self.0[1] + gold.len(), self.0[2] + both];
    }

    fn f1(&self) -> f64 {
        200.0 * self.0[2] as f64 / (self.0[0] + self.0[1]) as f64
    }
}

/// The figures that the public API gives, on the text as written.
fn words(sentences: &[Vec<(&str, &str)>], errors: bool) -> String {
    let (mut words, mut bunsetsu, mut analyzer) =
        (Score::default(), Score::default(), Analyzer::default());
    let (mut unknown, mut unknown_cut, mut right) = (0, 0, [0; 4]);
    for rows in sentences {
        let text: String = rows.iter().map(|row| row.0).collect();
        let found = Vec::from_iter(analyzer.morphemes(&text));
        let (mut at, mut spans, mut starts) = (0, Vec::new(), Vec::new());
        for &(surface, fields) in rows {
            let span = at..at + surface.len();
            at = span.end;
            let [tag, lemma, misc] = fields.split('\t').collect::<Vec<_>>()[..] else { continue };
            starts.extend(
                (span.start > 0 && misc.contains("BunsetuBILabel=B")).then_some(span.start),
            );
            let ours = found.iter().find(|morpheme| morpheme.range_byte == span);
            let folded: Vec<char> = fold(surface).chars().collect();
            let is_unknown = !folded.iter().all(char::is_ascii)
                && !tag.contains("数詞")
                && lexicon::get(&folded).is_empty();
            unknown += usize::from(is_unknown);
            unknown_cut += usize::from(is_unknown && ours.is_some());
            if let Some(ours) = ours {
                let base = misc.split("UnidicInfo=").nth(1).and_then(|info| info.split(',').nth(3));
                let agrees = [
                    ours.part_of_speech.split('-').next() == tag.split(',').next(),
                    tag.replace(',', "-").starts_with(ours.part_of_speech),
                    ours.normalized_form == fold(lemma),
                    ours.dictionary_form
                        == fold(base.filter(|base| !base.is_empty()).unwrap_or(surface)),
                ];
                right = std::array::from_fn(|i| right[i] + usize::from(agrees[i]));
            } else if errors {
                let overlapping = found
                    .iter()
                    .filter(|m| m.range_byte.start < span.end && span.start < m.range_byte.end);
                let cut: Vec<_> = overlapping.map(|morpheme| morpheme.surface).collect();
                println!("{surface}{}\t{}", if is_unknown { "?" } else { "" }, cut.join("|"));
            }
            spans.push(span);
        }
        words
            .add(&Vec::from_iter(found.iter().map(|morpheme| morpheme.range_byte.clone())), &spans);
        let opening = found.windows(2).filter(|pair| pair[0].bunsetsu != pair[1].bunsetsu);
        bunsetsu.add(&Vec::from_iter(opening.map(|pair| pair[1].range_byte.start)), &starts);
    }
    let [coarse, full, normalised, dictionary] = right.map(|right| percent(right, words.0[2]));
    format!(
        "word F1: {:.2}\nwords outside the lexicon, cut exactly: {}\ncoarse part of speech: {coarse}\n\
         full part of speech: {full}\nnormalised form is the gold lemma: {normalised}\n\
         dictionary form: {dictionary}\nbunsetsu boundary F1: {:.2}\n",
        words.f1(),
        percent(unknown_cut, unknown),
        bunsetsu.f1()
    )
}

fn pruning(pairs: &[(&Labelled, Sentence)]) {
    let (mut pruned, mut reference) = (Score::default(), Score::default());
    let [mut spans, mut starts, mut strings, mut chars] = [0; 4];
    for (labelled, sentence) in pairs {
        let is_word = |chars: &Range<usize>| sentence.text.scripts[chars.start] != Script::Space;
        let ranges =
            |words: &[Word]| Vec::from_iter(words.iter().map(|word| word.chars()).filter(is_word));
        let gold =
            Vec::from_iter(labelled.labels.iter().map(|label| label.chars.clone()).filter(is_word));
        let (words, lookups) = exhaustive::search(&sentence.text, &sentence.scores);
        pruned.add(&ranges(&sentence.words), &gold);
        reference.add(&ranges(&words), &gold);
        let found = Spans::default().find(&sentence.scores, MAX_SPAN_COST).to_vec();
        spans += found.len();
        starts += HashSet::from_iter(found.iter().map(|span| span.start)).len();
        (strings, chars) = (strings + lookups, chars + sentence.text.chars.len());
    }
    let [spans, starts, strings, chars] =
        [spans, starts, strings, chars].map(|n| n as f64 / pairs.len() as f64);
    println!(
        "exhaustive: F1 {:.2}; a sentence has {strings:.1} look-ups from {chars:.1} starts",
        reference.f1()
    );
    println!("pruned: F1 {:.2}; {spans:.1} look-ups from {starts:.1} starts", pruned.f1());
}

/// Goto and Tanaka's experiment. All but the commonest words are hidden from the lexicon.
fn candidates(pairs: &[(&Labelled, Sentence)]) {
    let (mut costs, mut gold_costs, mut baseline, mut baseline_found) =
        (Vec::new(), Vec::new(), 0, 0);
    for (labelled, Sentence { text, scores, .. }) in pairs {
        let is_hidden = |chars: &Range<usize>| {
            lexicon::get(&text.chars[chars.clone()])
                .iter()
                .all(|entry| entry.record.0 >> 8 > VISIBLE_BYTES)
        };
        let mut spans = Spans::default().find(scores, 25 * NAT).to_vec();
        spans.retain(|span| is_hidden(&span.chars()));
        costs.extend(spans.iter().map(|span| span.cost));
        let len = text.chars.len();
        let mut simple: HashSet<_> =
            (0..len).flat_map(|i| (i + 1..=len.min(i + 5)).map(move |end| i..end)).collect();
        let mut at = 0;
        for run in text.scripts.chunk_by(PartialEq::eq) {
            simple.extend((run[0] == Script::Katakana).then_some(at..at + run.len()));
            at += run.len();
        }
        simple.retain(is_hidden);
        baseline += simple.len();
        let is_japanese =
            |chars: &Range<usize>| !text.chars[chars.clone()].iter().all(char::is_ascii);
        for chars in labelled
            .labels
            .iter()
            .map(|label| label.chars.clone())
            .filter(is_hidden)
            .filter(is_japanese)
        {
            gold_costs.push(
                spans.iter().find(|span| span.chars() == chars).map_or(u16::MAX, |span| span.cost),
            );
            baseline_found += usize::from(simple.contains(&chars));
        }
    }
    gold_costs.sort_unstable();
    let threshold = gold_costs[(gold_costs.len() * 96).div_ceil(100) - 1];
    let ours = costs.iter().filter(|&&cost| cost <= threshold).count();
    println!(
        "unknown-word candidates at 96% recall (cost {:.1}): {ours}, against {baseline} at {}: {:.1} times fewer",
        f32::from(threshold) / NAT as f32,
        percent(baseline_found, gold_costs.len()),
        baseline as f64 / ours as f64
    );
}

/// How often a gap is a boundary, by the probability that the model gives it.
fn calibration(pairs: &[(&Labelled, Sentence)]) {
    const EDGES: [f32; 6] = [0.01, 0.1, 0.5, 0.9, 0.99, 1.0];
    let mut bins = [(0.0, 0, 0); EDGES.len()];
    for (labelled, sentence) in pairs {
        for (gap, &score) in sentence.scores.iter().enumerate().filter(|gap| gap.1.abs() != CERTAIN)
        {
            let bin = &mut bins[EDGES.partition_point(|&edge| edge < probability(score))];
            let is_cut = labelled.labels.iter().any(|label| label.chars.start == gap);
            *bin = (bin.0 + probability(score), bin.1 + usize::from(is_cut), bin.2 + 1);
        }
    }
    for (sum, cuts, gaps) in bins {
        println!(
            "boundaries predicted {:.2}%, observed {}",
            100.0 * sum / gaps as f32,
            percent(cuts, gaps)
        );
    }
}
