//! Weighs the hypotheses of a window against each other.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use super::channel::Channel;
use super::correction::{Correction, Stretch};
use super::hmm::predictive;
use super::hypothesis::{Hypothesis, Origin};
use super::likeness::Alphabet;
use super::model::MODEL;
use super::topic::Topic;
use super::trellis::{Candidate, Trellis};
use super::vocabulary::Vocabulary;
use super::window::Window;

/// How many tokens of the index general text counts as: the total of the Dirichlet prior.
const PRIOR_TOKENS: f64 = 20_000.0;
/// The probability in general text of a word too rare for the usage table.
const RARE: f64 = 5e-8;
/// The share of general text that unknown words of one alphabet and length have.
const UNKNOWN: f64 = 2e-4;
/// The probability that a word of a query was taken from a document of its topic.
const TOPICAL: f64 = 0.8;
/// A shorter document is no stronger evidence than one of this many tokens.
const MIN_DOC_TOKENS: f64 = 200.0;
/// How many of the best misspelled hypotheses are looked for in the topic's documents.
const MAX_TOPICAL: usize = 48;
/// The least posterior that is worth a clause, and the most corrections of one window.
const MIN_PROBABILITY: f64 = 0.01;
const MAX_CORRECTIONS: usize = 5;
/// Readings with a smaller posterior are not added up.
const NEGLIGIBLE: f64 = 1e-5;

/// The probability in general text of a term that the usage table lacks.
fn prior(hypothesis: &Hypothesis) -> f64 {
    match hypothesis.origin {
        // Characters are not equally common, which halves the choice.
        Origin::Unknown => {
            let spelling = hypothesis.term.chars().map(|c| 2.0 / Alphabet::of(c).size() as f64);
            (UNKNOWN * spelling.product::<f64>()).min(RARE)
        }
        _ => RARE,
    }
}

/// Turns the hypotheses of a window into its corrections.
pub(super) fn weigh(
    window: &Window,
    hypotheses: Vec<Hypothesis>,
    index: &Vocabulary,
    topic: Option<&Topic>,
    channel: &Channel,
) -> io::Result<Stretch> {
    let weigh = |hypothesis: Hypothesis| {
        let (general, pos) = match MODEL.usage(&hypothesis.term) {
            Some(usage) => (usage.probability, usage.pos),
            None => (prior(&hypothesis), hypothesis.pos),
        };
        let word = predictive(
            hypothesis.doc_freq as f64,
            index.tokens,
            PRIOR_TOKENS * general,
            PRIOR_TOKENS,
        );
        let typed = match &hypothesis.origin {
            Origin::Slipped { meant, slip } => channel.slipped(slip, meant.len()),
            _ => channel.intact(),
        };
        let weight = word / MODEL.shares[pos as usize] * typed;
        (Candidate { span: hypothesis.span.clone(), tag: pos as usize, weight }, (hypothesis, word))
    };
    let mut weighed: Vec<_> = hypotheses.into_iter().map(weigh).collect();
    weighed.sort_by_key(|(candidate, _)| (candidate.span.start, candidate.span.end, candidate.tag));
    let (mut candidates, hypotheses): (Vec<_>, Vec<_>) = weighed.into_iter().unzip();
    let is_slipped = |i: usize| hypotheses[i].0.is_slipped();

    if let Some(topic) = topic {
        let posteriors = trellis(window, &candidates).posteriors();
        let (mut slipped, typed): (Vec<_>, Vec<_>) =
            (0..hypotheses.len()).partition(|&i| is_slipped(i));
        slipped.sort_by(|&a, &b| posteriors[b].total_cmp(&posteriors[a]));
        slipped.truncate(MAX_TOPICAL);
        let doc_tokens = (index.tokens / index.docs).max(MIN_DOC_TOKENS);
        for i in typed.into_iter().chain(slipped) {
            let (hypothesis, word) = &hypotheses[i];
            let in_topic = topic.share(index, &hypothesis.term)? / doc_tokens;
            candidates[i].weight *= 1.0 + TOPICAL / (1.0 - TOPICAL) * in_topic / word;
        }
    }

    let trellis = trellis(window, &candidates);
    let is_misspelled = trellis.decode().into_iter().any(|step| {
        let signed = |i| if is_slipped(i) { candidates[i].weight } else { -candidates[i].weight };
        step.map(signed).sum::<f64>() > 0.0
    });
    let corrections =
        corrections(window, hypotheses.iter().map(|pair| &pair.0).zip(trellis.posteriors()));
    Ok(Stretch {
        chars: window.offset..window.offset + window.chars.len(),
        is_misspelled,
        corrections,
    })
}

/// Where the characters that go start and end in the window, and those that come.
type Edit<'a> = (usize, usize, &'a [char]);

/// Adds up the hypotheses that make the same edit, such as 温暖, 温暖化 and 地球温暖化.
fn corrections<'a>(
    window: &Window,
    posteriors: impl Iterator<Item = (&'a Hypothesis, f64)>,
) -> Vec<Correction> {
    let mut edits = BTreeMap::<Edit, f64>::new();
    for (hypothesis, posterior) in posteriors.filter(|&(_, posterior)| posterior > NEGLIGIBLE) {
        if let Origin::Slipped { meant, slip } = &hypothesis.origin {
            let at = hypothesis.span.start;
            let edit = (at + slip.typed.start, at + slip.typed.end, &meant[slip.meant.clone()]);
            *edits.entry(edit).or_default() += posterior;
        }
    }
    edits.retain(|_, probability| *probability >= MIN_PROBABILITY);
    let mut corrections = Vec::new();
    for (edit, &probability) in &edits {
        // Edits whose probabilities add up to more than 1 are no rivals: there were two slips.
        let is_partner = |&(other, &theirs): &(&Edit, &f64)| {
            let is_apart = other.1 < edit.0 || edit.1 < other.0;
            other == edit || is_apart && theirs > 0.5 && probability + theirs > 1.0 + NEGLIGIBLE
        };
        corrections.push(join(window, edits.iter().filter(is_partner)));
    }
    corrections.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    corrections.dedup_by(|a, b| (&a.chars, &a.replacement) == (&b.chars, &b.replacement));
    corrections.truncate(MAX_CORRECTIONS);
    // The corrections are offered as alternatives, which less certain double slips are not quite.
    let total = corrections.iter().map(|correction| correction.probability).sum::<f32>().max(1.0);
    corrections.iter_mut().for_each(|correction| correction.probability /= total);
    corrections
}

/// One correction that makes some edits, given from left to right.
fn join<'a>(window: &Window, edits: impl Iterator<Item = (&'a Edit<'a>, &'a f64)>) -> Correction {
    let (mut chars, mut replacement, mut joint) = (None::<Range<usize>>, String::new(), 1.0);
    for (&(start, end, meant), probability) in edits {
        let chars = chars.get_or_insert(start..start);
        if let Some(between) = window.chars.get(chars.end..start) {
            replacement.extend(between.iter().chain(meant));
            (chars.end, joint) = (end, joint * probability.min(1.0));
        }
    }
    let Range { start, end } = chars.unwrap_or_default();
    Correction {
        chars: window.offset + start..window.offset + end,
        replacement,
        probability: joint as f32,
    }
}

fn trellis<'a>(window: &Window, candidates: &'a [Candidate]) -> Trellis<'a> {
    Trellis {
        initial: &MODEL.transitions[window.previous as usize],
        transitions: &MODEL.transitions,
        candidates,
        length: window.chars.len(),
    }
}
