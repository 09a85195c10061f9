//! An automaton for the keys that differ from the start of a text in one character.
//!
//! Term dictionaries feed an automaton bytes, so it tracks UTF-8 boundaries itself: a character
//! counts once however many of its bytes differ, and may be replaced by one of another length.

use crate::query::corpus::Pattern;

/// A set of byte offsets into a text of at most [`Offsets::MAX`] bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Offsets(u128);

impl Offsets {
    /// The greatest offset that a set can hold.
    pub const MAX: usize = 127;

    fn contains(self, offset: u8) -> bool {
        self.0 >> offset & 1 == 1
    }

    fn any_from(self, offset: u8) -> bool {
        self.0 >> offset != 0
    }
}

impl FromIterator<usize> for Offsets {
    fn from_iter<I: IntoIterator<Item = usize>>(offsets: I) -> Self {
        Self(offsets.into_iter().fold(0, |set, at| set | 1 << at))
    }
}

/// Matches the keys at Hamming distance 1 from a prefix of `text`, and, where `dropped` allows it,
/// those with one character more. One walk thus serves every span that starts where `text` does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hamming<'a> {
    /// At most [`Offsets::MAX`] bytes.
    pub text: &'a str,
    /// Where a character that may be wrong starts.
    pub wrong: Offsets,
    /// Where a character may be missing.
    pub dropped: Offsets,
    /// Where a prefix may end.
    pub ends: Offsets,
}

/// How much of the text a key has accounted for. Offsets are bytes into the text.
#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    /// Key and text agree up to `at`, within the character that begins at `start`.
    Same { start: u8, at: u8 },
    /// The key's character at `start` is another one, of which `left` bytes are still to come.
    Other { start: u8, left: u8 },
    /// Past the difference, with the offset reached under each explanation that still holds.
    Rest { wrong: Option<u8>, dropped: Option<u8> },
}

const DEAD: State = State::Rest { wrong: None, dropped: None };

/// The length of the UTF-8 sequence that `lead` begins.
fn width(lead: u8) -> u8 {
    lead.leading_ones().max(1) as u8
}

impl Hamming<'_> {
    /// What it matches, and the text's own prefixes, for the terms of an index.
    pub fn patterns(&self) -> Vec<Pattern> {
        let (text, mut patterns) = (self.text, Vec::new());
        for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            let wrong = text[at..].chars().next().filter(|_| self.wrong.contains(at as u8));
            let dropped = self.dropped.contains(at as u8).then_some(at);
            for from in wrong.map(|c| at + c.len_utf8()).into_iter().chain(dropped) {
                let ends = (from..=text.len()).filter(|&end| self.ends.contains(end as u8));
                patterns.extend(ends.map(|end| Pattern {
                    anchor: Default::default(),
                    start: text[..at].to_owned(),
                    end: Some(text[from..end].to_owned()),
                }));
            }
        }
        patterns
    }

    pub fn matches(&self, key: &str) -> bool {
        use fst::Automaton;
        self.is_match(&key.bytes().fold(self.start(), |state, byte| self.step(state, byte)))
    }

    fn byte(&self, at: u8) -> Option<u8> {
        self.text.as_bytes().get(usize::from(at)).copied()
    }

    fn differ(&self, start: u8, left: u8) -> State {
        let (wrong, dropped) = (self.wrong.contains(start), self.dropped.contains(start));
        if left > 0 && (wrong || dropped) {
            return State::Other { start, left };
        }
        State::Rest {
            wrong: self.byte(start).filter(|_| wrong).map(|lead| start + width(lead)),
            dropped: dropped.then_some(start),
        }
    }

    fn step(&self, state: State, byte: u8) -> State {
        match state {
            State::Same { start, at } if self.byte(at) == Some(byte) => {
                let at = at + 1;
                let whole = self.text.is_char_boundary(at.into());
                let start = if whole { at } else { start };
                if self.wrong.any_from(start) || self.dropped.any_from(start) {
                    State::Same { start, at }
                } else {
                    DEAD
                }
            }
            State::Same { start, at } => {
                let lead = self.byte(start).filter(|_| at > start).unwrap_or(byte);
                self.differ(start, width(lead) - (at - start) - 1)
            }
            State::Other { start, left } => self.differ(start, left - 1),
            State::Rest { wrong, dropped } => {
                let next = |at: u8| (self.byte(at) == Some(byte)).then_some(at + 1);
                State::Rest { wrong: wrong.and_then(next), dropped: dropped.and_then(next) }
            }
        }
    }
}

impl fst::Automaton for Hamming<'_> {
    type State = State;

    fn start(&self) -> State {
        State::Same { start: 0, at: 0 }
    }

    fn is_match(&self, state: &State) -> bool {
        let ends = |at: Option<u8>| at.is_some_and(|at| self.ends.contains(at));
        matches!(*state, State::Rest { wrong, dropped } if ends(wrong) || ends(dropped))
    }

    fn can_match(&self, state: &State) -> bool {
        !matches!(state, State::Rest { wrong: None, dropped: None })
    }

    fn accept(&self, state: &State, byte: u8) -> State {
        self.step(*state, byte)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Characters of one to four bytes, some of which share their first or their last bytes.
    const ALPHABET: [char; 7] = ['a', 'é', 'カ', 'ガ', 'ル', '力', '𩸽'];

    fn random_text(rng: &mut fastrand::Rng) -> String {
        (0..rng.usize(1..5)).map(|_| ALPHABET[rng.usize(..ALPHABET.len())]).collect()
    }

    fn by_definition(automaton: &Hamming, key: &str) -> bool {
        let text = automaton.text;
        let same = key.chars().zip(text.chars()).take_while(|(a, b)| a == b);
        let at: usize = same.map(|(c, _)| c.len_utf8()).sum();
        let Some(other) = key[at..].chars().next() else {
            return false;
        };
        let rest = &key[at + other.len_utf8()..];
        let follows = |from: usize| {
            text[from..].starts_with(rest) && automaton.ends.contains((from + rest.len()) as u8)
        };
        let typed = text[at..].chars().next();
        automaton.wrong.contains(at as u8) && typed.is_some_and(|c| follows(at + c.len_utf8()))
            || automaton.dropped.contains(at as u8) && follows(at)
    }

    #[test]
    fn it_yields_the_keys_of_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        let keys: BTreeSet<String> = (0..1500).map(|_| random_text(&mut rng)).collect();
        let plain = fst::Set::from_iter(&keys).unwrap();
        let mut found = 0;
        for _ in 0..200 {
            let text = random_text(&mut rng);
            let mut some =
                || (0..=text.len()).filter(|&at| text.is_char_boundary(at) && rng.bool()).collect();
            let automaton = Hamming { text: &text, wrong: some(), dropped: some(), ends: some() };
            let expected: Vec<String> =
                keys.iter().filter(|key| by_definition(&automaton, key)).cloned().collect();
            let stream = fst::IntoStreamer::into_stream(plain.search(automaton));
            assert_eq!(stream.into_strs().unwrap(), expected, "{automaton:?}");
            for key in &expected {
                assert!(
                    automaton.matches(key) && automaton.patterns().iter().any(|it| it.fits(key))
                );
            }
            found += expected.len();
        }
        assert!(found > 500);
    }
}
