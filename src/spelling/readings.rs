//! Words by their reading: `models/typo/readings.fst`, whose keys are [`code`]s, and its rows.

use std::sync::LazyLock;

use fst::raw::{Fst, Node};

use super::model::Usage;
use super::sounds::{Sounds, code, katakana};
use crate::lexicon::{Pos, Record};

/// A word's [`Record`], its cost in [`Usage::STEPS`], its [`Pos`], and its share in [`SHARE_STEPS`],
/// which is negative for an inflected form.
pub type Row = [u8; 7];
pub const SHARE_STEPS: f32 = 127.0;
/// A reading's value is its first row, and this many bits for their number.
pub const COUNT_BITS: u32 = 8;
/// What it costs that a word's first kana is voiced in a compound: 会社 in 株式会社.
const VOICING_COST: f32 = 2.0;
/// No shorter reading is taken for a slip.
const MIN_SLIPPED_KANA: usize = 3;

static ROWS: &[Row] = tantivy_linky_models::typo::READING_ROWS.as_chunks().0;
static READINGS: LazyLock<Fst<&[u8]>> = LazyLock::new(|| {
    Fst::new(tantivy_linky_models::typo::READINGS).expect("the embedded readings are an fst")
});

/// A word that some sounds may stand for.
#[derive(Clone, Copy, Debug)]
pub struct Homophone {
    pub term: &'static str,
    /// The negative logarithm of its probability, with this reading, in general text.
    pub cost: f32,
    pub pos: Pos,
    /// How often the term is read so where it stands in its dictionary form. For another form, how
    /// often the term has that.
    pub share: f32,
    pub is_inflected: bool,
}

impl Homophone {
    pub fn decode(&[a, b, c, d, cost, pos, share]: &Row) -> Homophone {
        Homophone {
            term: Record(u32::from_le_bytes([a, b, c, d])).term(),
            cost: f32::from(cost) / Usage::STEPS as f32,
            pos: Pos::ALL[pos as usize],
            share: f32::from(share as i8).abs() / SHARE_STEPS,
            is_inflected: (share as i8) < 0,
        }
    }
}

fn rows(value: u64) -> std::ops::Range<usize> {
    let first = (value >> COUNT_BITS) as usize;
    first..first + value as usize % (1 << COUNT_BITS)
}

/// The readings that start with some kana.
#[derive(Clone, Copy)]
pub struct Prefix(Node<'static>, u64);

impl Prefix {
    fn step(self, index: usize) -> Prefix {
        let step = self.0.transition(index);
        Prefix(READINGS.node(step.addr), self.1 + step.out.value())
    }

    fn then(self, code: u8) -> Option<Prefix> {
        self.0.find_input(code).map(|index| self.step(index))
    }

    fn own_rows(self) -> Option<std::ops::Range<usize>> {
        self.0.is_final().then(|| rows(self.1 + self.0.final_output().value()))
    }

    /// The words of just this reading, commonest first.
    pub fn words(self) -> impl Iterator<Item = Homophone> {
        ROWS[self.own_rows().unwrap_or_default()].iter().map(Homophone::decode)
    }

    /// The `most` commonest words of all the readings. Their rows lie together.
    pub fn completions(self, most: usize) -> Vec<Homophone> {
        let (mut first, mut last) = (self, self);
        while !first.0.is_final() {
            first = first.step(0);
        }
        while !last.0.is_empty() {
            last = last.step(last.0.len() - 1);
        }
        let all =
            first.own_rows().unwrap_or_default().start..last.own_rows().unwrap_or_default().end;
        let mut rows = Vec::from_iter(&ROWS[all]);
        if rows.len() > most {
            rows.select_nth_unstable_by_key(most, |&row| (row[4], row));
            rows.truncate(most);
        }
        rows.into_iter().map(Homophone::decode).collect()
    }
}

/// The words that are read as some kana, commonest first.
pub fn words(kana: &[char]) -> impl Iterator<Item = Homophone> + use<> {
    let root = Prefix(READINGS.root(), 0);
    let found = kana.iter().try_fold(root, |prefix, &kana| prefix.then(code(kana)?));
    found.into_iter().flat_map(Prefix::words)
}

/// Visits the readings that the paths from node `start` spell: the node where each ends, and what
/// it costs beyond its words' own costs. In a compound, the first kana may have become voiced.
pub fn walk(sounds: &Sounds, start: usize, mut visit: impl FnMut(usize, Prefix, f32)) {
    let root = Prefix(READINGS.root(), 0);
    let mut open = Vec::new();
    for &(kana, to) in &sounds.edges[start] {
        open.extend(root.then(kana).map(|prefix| (to, prefix, 0.0)));
        let voiceless = unvoiced(kana).filter(|_| start > 0).and_then(|kana| root.then(kana));
        open.extend(voiceless.map(|prefix| (to, prefix, VOICING_COST)));
    }
    while let Some((node, prefix, cost)) = open.pop() {
        visit(node, prefix, cost);
        let next = |&(kana, to): &(u8, usize)| Some((to, prefix.then(kana)?, cost));
        open.extend(sounds.edges[node].iter().filter_map(next));
    }
}

fn unvoiced(kana: u8) -> Option<u8> {
    let mut parts = Vec::new();
    unicode_normalization::char::decompose_canonical(katakana(kana), |part| parts.push(part));
    code(parts[0]).filter(|_| parts.len() > 1)
}

/// Visits the readings that are one slip from a path that starts at node `start`: a kana replaced,
/// lost, added or swapped with the next. `visit` gets the node where the path ends.
pub fn walk_slipped(sounds: &Sounds, start: usize, visit: &mut impl FnMut(usize, Prefix, &[u8])) {
    let mut walker = SlipWalker { sounds, kana: Vec::new(), visit };
    walker.before_slip(start, Prefix(READINGS.root(), 0));
}

struct SlipWalker<'a, V> {
    sounds: &'a Sounds,
    /// The reading so far.
    kana: Vec<u8>,
    visit: &'a mut V,
}

impl<V: FnMut(usize, Prefix, &[u8])> SlipWalker<'_, V> {
    fn before_slip(&mut self, node: usize, prefix: Prefix) {
        let edges = &self.sounds.edges;
        for other in prefix.0.transitions().map(|step| step.inp) {
            self.after_slip(node, prefix, &[other]);
            for &(_, to) in edges[node].iter().filter(|&&(kana, _)| kana != other) {
                self.after_slip(to, prefix, &[other]);
            }
        }
        for &(kana, to) in &edges[node] {
            self.after_slip(to, prefix, &[]);
            for &(next, beyond) in edges[to].iter().filter(|&&(next, _)| next != kana) {
                self.after_slip(beyond, prefix, &[next, kana]);
            }
            if let Some(prefix) = prefix.then(kana) {
                self.kana.push(kana);
                self.before_slip(to, prefix);
                self.kana.pop();
            }
        }
    }

    /// Goes on from `node` once the reading has got `more`.
    fn after_slip(&mut self, node: usize, prefix: Prefix, more: &[u8]) {
        let Some(prefix) = more.iter().try_fold(prefix, |prefix, &kana| prefix.then(kana)) else {
            return;
        };
        self.kana.extend(more);
        if prefix.0.is_final() && self.kana.len() >= MIN_SLIPPED_KANA {
            (self.visit)(node, prefix, &self.kana);
        }
        for &(kana, to) in &self.sounds.edges[node] {
            self.after_slip(to, prefix, &[kana]);
        }
        self.kana.truncate(self.kana.len() - more.len());
    }
}
