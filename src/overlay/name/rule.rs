//! A rule's condition: the tags of a span and of up to two words on each side.
//!
//! It is written as in `| [ place … unit ] の noun`. The brackets hold the name, `…` is any words
//! or none, and `|` is any word that no name holds.

use super::tag::Tag;

/// How many words on each side a rule may see.
pub const CONTEXT: usize = 2;
/// The most words in a pattern without `…`.
const MAX_EXACT: usize = 5;

// The bytes of a window.
const FAR_LEFT: usize = 0;
const LEFT: usize = 1;
const RIGHT: usize = 2;
const FAR_RIGHT: usize = 3;
const SECOND: usize = 4;
const THIRD: usize = 5;
const LAST_BUT_ONE: usize = 6;
const LENGTH: usize = 7;

/// Set in the byte of a tag that no name holds.
const OUTSIDE: u8 = 0x80;
/// Set in the length's byte if the second word and the last but one are two inner words.
const LONG: u8 = 0x80;

/// All that a rule can see of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window {
    pub first: Tag,
    pub last: Tag,
    rest: u64,
}

impl Window {
    /// The window of a span of two or more words, given with [`CONTEXT`] tags on each side.
    #[inline]
    pub fn new(tags: &[Tag]) -> Window {
        let (len, end) = (tags.len() - 2 * CONTEXT, tags.len() - CONTEXT);
        let inner = |i: usize, min_len| if len >= min_len { byte(tags[i]) } else { 0 };
        let mut rest = [0; 8];
        (rest[FAR_LEFT], rest[LEFT]) = (byte(tags[0]), byte(tags[1]));
        (rest[RIGHT], rest[FAR_RIGHT]) = (byte(tags[end]), byte(tags[end + 1]));
        (rest[SECOND], rest[THIRD]) = (inner(CONTEXT + 1, 3), inner(CONTEXT + 2, 5));
        rest[LAST_BUT_ONE] = inner(end - 2, 3);
        rest[LENGTH] = len as u8 | if len >= 4 { LONG } else { 0 };
        Window { first: tags[CONTEXT], last: tags[end - 1], rest: u64::from_le_bytes(rest) }
    }

    /// The number of this pair of first and last tags, below [`Window::ENDS`].
    #[inline]
    pub fn ends(self) -> usize {
        self.first as usize * Tag::INSIDE + self.last as usize
    }

    pub const ENDS: usize = Tag::INSIDE * Tag::INSIDE;
}

#[inline]
fn byte(tag: Tag) -> u8 {
    (tag as u8 + 1) | if tag.is_inside() { 0 } else { OUTSIDE }
}

/// The part of a window that a rule tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    mask: u64,
    pub window: Window,
}

impl Pattern {
    fn new(window: Window, mask: u64) -> Pattern {
        Pattern { mask, window: Window { rest: window.rest & mask, ..window } }
    }

    /// Whether a window with the same [`Window::ends`] matches.
    #[inline]
    pub fn matches(&self, window: Window) -> bool {
        window.rest & self.mask == self.window.rest
    }

    /// How much the pattern tests; the less, the more general it is.
    #[cfg(feature = "train")]
    pub fn tested_bits(&self) -> u32 {
        self.mask.count_ones()
    }

    pub fn parse(text: &str) -> Option<Pattern> {
        let mut tags = [Tag::Other; 2 * CONTEXT + MAX_EXACT];
        let mut mask = [0; 8];
        let (left, rest) = text.split_once('[')?;
        let (body, right) = rest.split_once(']')?;
        let (mut end, mut gap) = (CONTEXT, None);
        for word in body.split_ascii_whitespace() {
            if word == "…" {
                gap = Some(end - CONTEXT);
            } else {
                *tags.get_mut(end)? = Tag::parse(word).filter(|tag| tag.is_inside())?;
                end += 1;
            }
        }
        let body = match (gap, end - CONTEXT) {
            (None, 2..=MAX_EXACT) => EXACT,
            (Some(1), 2) => ENDS_ONLY,
            (Some(2), 3) => WITH_SECOND,
            (Some(1), 3) => WITH_LAST_BUT_ONE,
            (Some(2), 4) => WITH_BOTH,
            _ => return None,
        };
        let left = left.split_ascii_whitespace().rev().zip([(1, LEFT), (0, FAR_LEFT)]);
        let right = right.split_ascii_whitespace().zip([(end, RIGHT), (end + 1, FAR_RIGHT)]);
        for (word, (i, slot)) in left.chain(right) {
            (tags[i], mask[slot]) = match word {
                "|" => (Tag::Other, OUTSIDE),
                _ => (Tag::parse(word)?, !0),
            };
        }
        Some(Pattern::new(Window::new(&tags[..end + CONTEXT]), body | u64::from_le_bytes(mask)))
    }
}

const fn whole(slot: usize) -> u64 {
    0xFF << (8 * slot)
}

// The masks of the ways to write the words of a name.
const EXACT: u64 = whole(SECOND) | whole(THIRD) | whole(LAST_BUT_ONE) | whole(LENGTH);
const ENDS_ONLY: u64 = 0;
const WITH_SECOND: u64 = whole(SECOND);
const WITH_LAST_BUT_ONE: u64 = whole(LAST_BUT_ONE);
const WITH_BOTH: u64 = WITH_SECOND | WITH_LAST_BUT_ONE | (LONG as u64) << (8 * LENGTH);

#[cfg(any(test, feature = "train"))]
impl Window {
    fn len(self) -> usize {
        usize::from(self.rest.to_le_bytes()[LENGTH] & !LONG)
    }

    /// Every pattern that this window matches.
    pub fn patterns(self) -> impl Iterator<Item = Pattern> {
        let side = move |near: usize, far: usize| {
            let edge = u64::from(OUTSIDE) << (8 * near);
            let masks = [0, whole(near), whole(near) | whole(far)].into_iter();
            masks.chain((self.rest & edge != 0).then_some(edge))
        };
        let len = self.len();
        let bodies = [
            (EXACT, len <= MAX_EXACT),
            (ENDS_ONLY, true),
            (WITH_SECOND, len >= 3),
            (WITH_LAST_BUT_ONE, len >= 3),
            (WITH_BOTH, len >= 4),
        ];
        (bodies.into_iter().filter(|body| body.1))
            .flat_map(move |(body, _)| side(LEFT, FAR_LEFT).map(move |left| body | left))
            .flat_map(move |mask| side(RIGHT, FAR_RIGHT).map(move |right| mask | right))
            .map(move |mask| Pattern::new(self, mask))
    }
}

#[cfg(any(test, feature = "train"))]
impl std::fmt::Display for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Window { first, last, rest }, len) = (self.window, self.window.len());
        let word = |slot: usize| match rest.to_le_bytes()[slot] {
            0 => "",
            OUTSIDE => "|",
            byte => Tag::ALL[usize::from(byte & !OUTSIDE) - 1].name(),
        };
        let gap = if self.mask & EXACT == EXACT { word(THIRD) } else { "…" };
        let words = [
            word(FAR_LEFT),
            word(LEFT),
            "[",
            first.name(),
            word(SECOND),
            gap,
            if len == 3 { "" } else { word(LAST_BUT_ONE) },
            last.name(),
            "]",
            word(RIGHT),
            word(FAR_RIGHT),
        ];
        f.write_str(&Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pattern_of_a_window_matches_it_and_reads_back() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let len = rng.usize(2..9);
            let tags = Vec::from_iter((0..len + 2 * CONTEXT).map(|i| {
                let is_inner = (CONTEXT..CONTEXT + len).contains(&i);
                Tag::ALL[rng.usize(..if is_inner { Tag::INSIDE } else { Tag::ALL.len() })]
            }));
            let window = Window::new(&tags);
            for pattern in window.patterns() {
                assert!(pattern.matches(window));
                assert_eq!(Pattern::parse(&pattern.to_string()), Some(pattern), "{pattern}");
            }
        }
    }

    #[test]
    fn a_pattern_tests_what_it_names() {
        use Tag::*;
        let pattern = Pattern::parse("| [ place … noun unit ] の").unwrap();
        let matches = |tags: &[Tag]| pattern.matches(Window::new(tags));
        assert!(matches(&[Noun, Comma, Place, Dot, Noun, Unit, Genitive, Noun]));
        assert!(!matches(&[Noun, Noun, Place, Dot, Noun, Unit, Genitive, Noun]));
        assert!(!matches(&[Noun, Comma, Place, Unit, Genitive, Noun]));
        assert!(!matches(&[Noun, Comma, Place, Noun, Unit, Topic, Noun]));
    }
}
