//! What the words of a phrase count for in ranking: alone, together, and by their stand-ins.
//!
//! One set of weights serves all domains. docs/ranking.md says how they were chosen.

use std::ops::Range;

use super::related::related;
use crate::boundary::NAT;
use crate::lexicon::{self, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::query::plan::{Closeness, StandIn, WeightedTerm, Wording};
use crate::text::Script;

/// The most words that a document may hold as one.
const MAX_JOINED_WORDS: usize = 4;
/// A related word with no more credit may be an opposite, or another of the same kind.
const MAX_CONTRAST: f32 = 0.25;
/// The most function words in a wording.
const MAX_GRAMMAR_WORDS: usize = 4;

/// What a word counts for, against 1 for a noun.
pub fn weight(phrase: &Phrase, word: &TypedWord) -> f32 {
    let i = phrase.covering(&word.chars).start;
    let scripts = &phrase.scripts[word.chars.clone()];
    let is_hiragana = scripts.iter().all(|&script| script == Script::Hiragana);
    let is_counter = is_compound(phrase, i) && phrase.words[i - 1].class.pos() == Pos::Numeral;
    let own = match word.class.pos() {
        _ if word.is_function => return 0.28,
        _ if scripts[0] == Script::Emoji => 0.1,
        Pos::Particle | Pos::Auxiliary | Pos::Pronoun => 0.2,
        Pos::Numeral if word.term == "何" => 0.2,
        Pos::Numeral => 1.8,
        _ if is_counter => 0.4,
        _ if is_hiragana => 0.5,
        Pos::ProperNoun => 1.0,
        Pos::Verb | Pos::LightVerb => 0.65,
        Pos::Adnominal | Pos::Conjunction | Pos::Prefix | Pos::Suffix => 0.6,
        _ => 1.0,
    };
    // The words of a long compound say one thing between them.
    let is_middle = |i: usize| is_compound(phrase, i) && is_compound(phrase, i + 1);
    if (i.saturating_sub(1)..=i + 1).any(is_middle) { own * 0.7 } else { own }
}

/// The term of word `i`, with the wordings that it anchors.
pub fn term(phrase: &Phrase, i: usize) -> WeightedTerm {
    let (words, weight) = (&phrase.words, weight(phrase, &phrase.words[i]));
    let mut term = WeightedTerm::new(&words[i].term, weight);
    term.is_grammar = words[i].is_function;
    if term.is_grammar || phrase.scripts[words[i].chars.start] == Script::Emoji {
        return term;
    }
    let mut add = |members: &mut dyn Iterator<Item = usize>, kind, worth: f32| {
        let terms = members.map(|i| words[i].term.clone()).collect();
        term.wordings.push(Wording { terms, kind, share: worth / weight });
    };
    if i > 0 && words[i - 1].is_function {
        add(&mut (i - 1..=i), Closeness::Grammar, 0.4);
    }
    let grammar = words[i + 1..].iter().take_while(|word| word.is_function).count();
    if grammar > 0 {
        add(&mut (i..=i + 1), Closeness::Grammar, 0.4);
    }
    if grammar > 1 {
        add(&mut (i..=i + grammar.min(MAX_GRAMMAR_WORDS)), Closeness::Grammar, 0.2);
    }
    // Whoever types a bare compound wants that very compound.
    let compound = if words.iter().any(|word| word.is_function) { 1.25 } else { 2.0 };
    let next = i + 1 + grammar;
    if next < words.len() && words[next].term != words[i].term {
        match grammar {
            0 => add(&mut (i..=next), Closeness::Compound, compound),
            _ => add(&mut [i, next].into_iter(), Closeness::Near(4), 0.2),
        }
    }
    term
}

/// The runs of nouns around word `i` that a document may hold as one word: its two pairs, and the
/// whole of a short compound.
pub fn compounds(phrase: &Phrase, i: usize) -> impl Iterator<Item = Range<usize>> {
    let is_edge = |&gap: &usize| !is_compound(phrase, gap);
    let start = (0..=i).rev().take(MAX_JOINED_WORDS).find(is_edge);
    let end = (i + 1..).take(MAX_JOINED_WORDS).find(is_edge);
    let whole = start.zip(end).map(|(start, end)| start..end);
    let pairs = [i, i + 1].into_iter().filter(move |gap| !is_edge(gap)).map(|gap| gap - 1..gap + 1);
    pairs.chain(whole.filter(|words| (3..=MAX_JOINED_WORDS).contains(&words.len())))
}

/// Lets a document that lacks content word `i` earn part of its score: by another cut, by a part
/// of the word, or by a related word.
pub fn back_off(phrase: &Phrase, i: usize, term: &mut WeightedTerm) {
    let (word, mut stand_ins) = (&phrase.words[i], Vec::with_capacity(12));
    let mut add = |text, credit, may_match| stand_ins.push(StandIn { text, credit, may_match });
    compounds(phrase, i).for_each(|words| add(phrase.joined(words).into(), 0.9, false));
    let chars = &phrase.chars[word.chars.clone()];
    if word.class.pos() != Pos::Numeral && phrase.scripts[word.chars.start].is_japanese() {
        let parts = (1..chars.len()).flat_map(|cut| [&chars[..cut], &chars[cut..]]);
        let is_telling = |part: &&[char]| {
            let has_kanji = || part.iter().any(|&c| Script::of(c) == Script::Kanji);
            3 * part.len() >= chars.len() && (part.len() > 2 || has_kanji())
        };
        for part in parts.filter(is_telling) {
            let credit = 0.6 * part.len() as f32 / chars.len() as f32;
            match lexicon::get(part).iter().next() {
                Some(entry) => add(entry.record.term().into(), credit, false),
                None if word.is_unknown => add(String::from_iter(part).into(), credit, false),
                None => {}
            }
        }
        term.wordings.extend(pieces(phrase, i));
    }
    if word.class.pos() != Pos::ProperNoun && term.weight > 0.3 {
        let related = related(&word.term);
        related.for_each(|(text, credit)| add(text.into(), credit, credit > MAX_CONTRAST));
    }
    term.stand_ins = stand_ins;
}

/// A noun cut in two at its most doubtful gap.
fn pieces(phrase: &Phrase, i: usize) -> Option<Wording> {
    let word = Some(&phrase.words[i]).filter(|word| word.class.pos().is_nominal())?;
    let Range { start, end } = word.chars;
    let cut = (start + 1..end).max_by_key(|&gap| phrase.scores[gap])?;
    let terms = [start..cut, cut..end].map(|chars| {
        let known = lexicon::get(&phrase.chars[chars.clone()]).iter().next();
        let noun = known.filter(|entry| entry.class.pos().is_nominal());
        noun.map_or_else(|| String::from_iter(&phrase.chars[chars]), |it| it.record.term().into())
    });
    let wording = Wording { terms: terms.into(), kind: Closeness::Pieces, share: 0.8 };
    (f32::from(phrase.scores[cut]) > -6.0 * NAT as f32).then_some(wording)
}

/// Whether words `i - 1` and `i` are nouns of one compound.
fn is_compound(phrase: &Phrase, i: usize) -> bool {
    let Some([left, right]) = phrase.words.get(i.wrapping_sub(1)..i + 1) else { return false };
    left.class.pos().is_nominal()
        && right.class.pos().is_nominal()
        && matches!(phrase.chars[left.chars.end..right.chars.start], [] | ['・' | '='])
}
