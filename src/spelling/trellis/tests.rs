//! The approximate algorithm against the paper's Bayes-optimal decision, on a toy language.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::super::hmm::{Counts, uniform_channel};
use super::*;

const TAGS: usize = 3;
const LETTERS: &[u8] = b"abc";
const WORDS: [&[u8]; 6] = [b"aa", b"ab", b"bb", b"cb", b"abc", b"acc"];

/// A tag, an index into `WORDS`, and the word as typed.
type Token = (usize, usize, Vec<u8>);

fn sentence(rng: &mut Rng, length: usize) -> Vec<Token> {
    let mut tag = rng.usize(..TAGS);
    let token = |_| {
        tag = (tag + [1, 1, 1, 2, 2, 0][rng.usize(..6)]) % TAGS;
        let word = (2 * tag + [0, 0, 0, 1, 1, 2, 3][rng.usize(..7)]) % WORDS.len();
        let mut typed = WORDS[word].to_vec();
        if rng.f64() < 0.2 {
            let at = rng.usize(..typed.len());
            typed[at] = LETTERS[(usize::from(typed[at] - b'a') + rng.usize(1..3)) % 3];
        }
        (tag, word, typed)
    };
    (0..length).map(token).collect()
}

#[derive(Clone)]
struct Model {
    /// The last row is the start of a sentence.
    transitions: Vec<Counts>,
    emissions: Vec<Counts>,
    errors: Counts,
}

impl Model {
    fn train(rng: &mut Rng, sentences: usize) -> Self {
        let mut model = Self {
            transitions: vec![Counts(vec![0; TAGS]); TAGS + 1],
            emissions: vec![Counts(vec![0; WORDS.len()]); TAGS],
            errors: Counts(vec![0; 2]),
        };
        for _ in 0..sentences {
            let mut previous = TAGS;
            for (tag, word, typed) in sentence(rng, 4) {
                model.observe(previous, tag, word, &typed);
                previous = tag;
            }
        }
        model
    }

    fn observe(&mut self, previous: usize, tag: usize, word: usize, typed: &[u8]) {
        self.transitions[previous].0[tag] += 1;
        self.emissions[tag].0[word] += 1;
        self.errors.0[usize::from(WORDS[word] != typed)] += 1;
    }

    /// Every tag and word that could have been typed so, with p(word | tag) p(typed | word).
    fn readings(&self, typed: &[u8]) -> Vec<(usize, usize, f64)> {
        let errors = self.errors.estimates();
        let pairs = (0..TAGS).flat_map(|tag| (0..WORDS.len()).map(move |word| (tag, word)));
        let reading = |(tag, word): (usize, usize)| {
            let channel = match WORDS[word].iter().zip(typed).filter(|(a, b)| a != b).count() {
                0 => errors[0],
                1 => uniform_channel(errors[1], typed.len(), LETTERS.len()),
                _ => return None,
            };
            Some((tag, word, self.emissions[tag].estimates()[word] * channel))
        };
        pairs.filter(|&(_, word)| WORDS[word].len() == typed.len()).filter_map(reading).collect()
    }

    /// The joint probability of the text and each sequence of tags, by enumeration. With `update`,
    /// each word informs the estimates for the next: equation 9. Without, it is equation 15.
    fn joint(&self, previous: usize, text: &[Token], update: bool) -> BTreeMap<Vec<usize>, f64> {
        let Some(((_, _, typed), rest)) = text.split_first() else {
            return BTreeMap::from([(Vec::new(), 1.0)]);
        };
        let mut joint = BTreeMap::new();
        for (tag, word, weight) in self.readings(typed) {
            let first = self.transitions[previous].estimates()[tag] * weight;
            let mut next = self.clone();
            if update {
                next.observe(previous, tag, word, typed);
            }
            for (tags, probability) in next.joint(tag, rest, update) {
                *joint.entry([vec![tag], tags].concat()).or_default() += first * probability;
            }
        }
        joint
    }

    /// The tags that the trellis chooses, and each candidate with its posterior.
    fn run(&self, text: &[Token]) -> (Vec<usize>, Vec<(Candidate, f64)>) {
        let mut candidates = Vec::new();
        for (at, (_, _, typed)) in text.iter().enumerate() {
            let candidate = |(tag, _, weight)| Candidate { span: at..at + 1, tag, weight };
            candidates.extend(self.readings(typed).into_iter().map(candidate));
        }
        let rows: Vec<_> = self.transitions.iter().map(Counts::estimates).collect();
        let trellis = Trellis {
            initial: &rows[TAGS],
            transitions: &rows[..TAGS],
            candidates: &candidates,
            length: text.len(),
        };
        let tags = trellis.decode().iter().map(|step| candidates[step.start].tag).collect();
        (tags, candidates.iter().cloned().zip(trellis.posteriors()).collect())
    }
}

fn greatest(joint: &BTreeMap<Vec<usize>, f64>) -> f64 {
    joint.values().copied().fold(0.0, f64::max)
}

#[test]
fn the_trellis_equals_enumeration_with_fixed_estimates() {
    let mut rng = Rng::with_seed(2);
    for round in 0..30 {
        let (model, text) = (Model::train(&mut rng, round), sentence(&mut rng, 1 + round % 3));
        let joint = model.joint(TAGS, &text, false);
        let (tags, posteriors) = model.run(&text);
        assert!((joint[&tags] / greatest(&joint) - 1.0).abs() < 1e-9);
        for (at, tag) in (0..text.len()).flat_map(|at| (0..TAGS).map(move |tag| (at, tag))) {
            let mass: f64 = joint.iter().filter(|(tags, _)| tags[at] == tag).map(|e| e.1).sum();
            let cell = posteriors.iter().filter(|(c, _)| c.span.start == at && c.tag == tag);
            let posterior: f64 = cell.map(|(_, posterior)| posterior).sum();
            assert!((posterior - mass / joint.values().sum::<f64>()).abs() < 1e-9);
        }
    }
}

#[test]
fn the_approximation_approaches_the_bayes_optimal_decision() {
    // How much more often the approximate decision is wrong than the optimal one.
    let excess_risk = |sentences| {
        let mut rng = Rng::with_seed(3);
        let excess = |_| {
            let (model, text) = (Model::train(&mut rng, sentences), sentence(&mut rng, 3));
            let exact = model.joint(TAGS, &text, true);
            (greatest(&exact) - exact[&model.run(&text).0]) / exact.values().sum::<f64>()
        };
        (0..40).map(excess).sum::<f64>() / 40.0
    };
    let (scarce, ample) = (excess_risk(1), excess_risk(300));
    assert!(scarce > ample && ample < 1e-4, "{scarce} {ample}");
}

#[test]
fn candidates_outvote_a_single_better_one_across_segmentations() {
    let candidate = |span, tag, weight| Candidate { span, tag, weight };
    let candidates = [
        candidate(0..1, 0, 0.8),
        candidate(0..2, 1, 0.3),
        candidate(0..2, 1, 0.3),
        candidate(1..2, 0, 1.0),
    ];
    let rows = [vec![0.5, 0.5], vec![0.5, 0.5]];
    let trellis =
        Trellis { initial: &rows[0], transitions: &rows, candidates: &candidates, length: 2 };
    assert!(trellis.decode().into_iter().flatten().eq([1, 2]));
    for (found, expected) in trellis.posteriors().iter().zip([0.4, 0.3, 0.3, 0.4]) {
        assert!((found - expected).abs() < 1e-12);
    }
}
