//! A rule's condition: the tags of a span and of up to two words on each side.
//!
//! It is written as in `| [ place … unit ] の noun`. The brackets hold the name, `…` is any words
//! or none, and `|` is any word that no name holds.

use super::tag::Tag;

/// How many words on each side a rule may see.
pub const CONTEXT: usize = 2;
/// The most words in a pattern without `…`.
pub const MAX_EXACT: usize = 5;

// The bytes of an outline.
pub const FAR_LEFT: usize = 0;
pub const LEFT: usize = 1;
pub const RIGHT: usize = 2;
pub const FAR_RIGHT: usize = 3;
pub const SECOND: usize = 4;
pub const THIRD: usize = 5;
pub const LAST_BUT_ONE: usize = 6;
pub const LENGTH: usize = 7;

/// Set in the byte of a tag that no name holds.
pub const OUTSIDE: u8 = 0x80;
/// Set in the length's byte if the second word and the last but one are two inner words.
pub const LONG: u8 = 0x80;

/// All that a rule can see of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outline {
    pub first: Tag,
    pub last: Tag,
    pub rest: u64,
}

impl Outline {
    /// The outline of a span of two or more words, given with [`CONTEXT`] tags on each side.
    #[inline]
    pub fn new(tags: &[Tag]) -> Outline {
        let (len, end) = (tags.len() - 2 * CONTEXT, tags.len() - CONTEXT);
        let inner = |i: usize, min_len| if len >= min_len { byte(tags[i]) } else { 0 };
        let mut rest = [0; 8];
        (rest[FAR_LEFT], rest[LEFT]) = (byte(tags[0]), byte(tags[1]));
        (rest[RIGHT], rest[FAR_RIGHT]) = (byte(tags[end]), byte(tags[end + 1]));
        (rest[SECOND], rest[THIRD]) = (inner(CONTEXT + 1, 3), inner(CONTEXT + 2, 5));
        rest[LAST_BUT_ONE] = inner(end - 2, 3);
        rest[LENGTH] = len as u8 | if len >= 4 { LONG } else { 0 };
        Outline { first: tags[CONTEXT], last: tags[end - 1], rest: u64::from_le_bytes(rest) }
    }

    /// The number of this pair of first and last tags, below [`Outline::ENDS`].
    #[inline]
    pub fn ends(self) -> usize {
        ends(self.first, self.last)
    }

    pub const ENDS: usize = Tag::INSIDE * Tag::INSIDE;
}

/// See [`Outline::ends`].
#[inline]
pub fn ends(first: Tag, last: Tag) -> usize {
    first as usize * Tag::INSIDE + last as usize
}

#[inline]
fn byte(tag: Tag) -> u8 {
    (tag as u8 + 1) | if tag.is_inside() { 0 } else { OUTSIDE }
}

/// The part of an outline that a rule tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    pub mask: u64,
    pub outline: Outline,
}

impl Pattern {
    pub fn new(outline: Outline, mask: u64) -> Pattern {
        Pattern { mask, outline: Outline { rest: outline.rest & mask, ..outline } }
    }

    /// Whether an outline with the same [`Outline::ends`] matches.
    #[inline]
    pub fn matches(&self, outline: Outline) -> bool {
        outline.rest & self.mask == self.outline.rest
    }

    /// The pattern without the conditions that the edge of a text would meet.
    pub fn for_any_edge(self) -> Pattern {
        let (mut mask, wanted) = (self.mask.to_le_bytes(), self.outline.rest.to_le_bytes());
        for slots in [[FAR_LEFT, LEFT], [FAR_RIGHT, RIGHT]] {
            let suits_edge =
                |&slot: &usize| byte(Tag::Other) & self.mask.to_le_bytes()[slot] == wanted[slot];
            slots.into_iter().take_while(suits_edge).for_each(|slot| mask[slot] = 0);
        }
        Pattern::new(self.outline, u64::from_le_bytes(mask))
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
        Some(Pattern::new(Outline::new(&tags[..end + CONTEXT]), body | u64::from_le_bytes(mask)))
    }
}

pub const fn whole(slot: usize) -> u64 {
    0xFF << (8 * slot)
}

// The masks of the ways to write the words of a name.
pub const EXACT: u64 = whole(SECOND) | whole(THIRD) | whole(LAST_BUT_ONE) | whole(LENGTH);
pub const ENDS_ONLY: u64 = 0;
pub const WITH_SECOND: u64 = whole(SECOND);
pub const WITH_LAST_BUT_ONE: u64 = whole(LAST_BUT_ONE);
pub const WITH_BOTH: u64 = WITH_SECOND | WITH_LAST_BUT_ONE | (LONG as u64) << (8 * LENGTH);
