//! The patterns that a span proposes, and how a rule file writes them.

use crate::overlay::name::rule::*;
use crate::overlay::name::tag::Tag;

impl Tag {
    pub fn name(self) -> &'static str {
        Tag::NAMES[self as usize]
    }
}

impl Pattern {
    /// How much the pattern tests; the less, the more general it is.
    pub fn tested_bits(&self) -> u32 {
        self.mask.count_ones()
    }
}

impl Outline {
    fn len(self) -> usize {
        usize::from(self.rest.to_le_bytes()[LENGTH] & !LONG)
    }

    /// Every pattern that this outline matches.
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

impl std::fmt::Display for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Outline { first, last, rest }, len) = (self.outline, self.outline.len());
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
            let outline = Outline::new(&tags);
            for pattern in outline.patterns() {
                assert!(pattern.matches(outline));
                assert_eq!(Pattern::parse(&pattern.to_string()), Some(pattern), "{pattern}");
            }
        }
    }

    #[test]
    fn a_pattern_tests_what_it_names() {
        use Tag::*;
        let pattern = Pattern::parse("| [ place … noun unit ] の").unwrap();
        let matches = |tags: &[Tag]| pattern.matches(Outline::new(tags));
        assert!(matches(&[Noun, Comma, Place, Dot, Noun, Unit, Genitive, Noun]));
        assert!(!matches(&[Noun, Noun, Place, Dot, Noun, Unit, Genitive, Noun]));
        assert!(!matches(&[Noun, Comma, Place, Unit, Genitive, Noun]));
        assert!(!matches(&[Noun, Comma, Place, Noun, Unit, Topic, Noun]));
    }
}
