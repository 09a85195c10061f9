//! What the words of a phrase count for in ranking: alone, together, and by their stand-ins.
//!
//! One set of weights serves all domains. docs/ranking.md says how they were chosen.

use std::ops::Range;

use tantivy_linky_models::typo;

use crate::boundary::NAT;
use crate::lexicon::{self, Pos};
use crate::phrase::{Phrase, TypedWord};
use crate::query::plan::{Closeness, StandIn, WeightedTerm, Wording};
use crate::text::Script;

// The weights of words, against 1 for a noun.
/// A proper noun, or a word that the lexicon lacks.
const NAME: f32 = 1.25;
const NUMBER: f32 = 1.2;
const VERB: f32 = 0.65;
const AFFIX: f32 = 0.6;
const HIRAGANA: f32 = 0.5;
const COUNTER: f32 = 0.4;
const GRAMMAR: f32 = 0.2;
const SYMBOL: f32 = 0.1;
/// A factor on the words of a compound of three or more, which say one thing between them.
const IN_LONG_COMPOUND: f32 = 0.75;

// The weights of wordings.
const COMPOUND: f32 = 0.75;
/// Whoever types a bare compound wants that very compound.
const BARE_COMPOUND: f32 = 1.7;
const WITH_GRAMMAR: f32 = 0.4;
const NEAR: f32 = 0.25;
const NEAR_POSITIONS: u32 = 6;

// The credits of stand-ins: another cut, a part by its share of the word, and a related word by
// the table's credit.
const OTHER_CUT: f32 = 0.85;
const PART: f32 = 0.85;
const RELATED: f32 = 1.2;
/// A related word with no more credit may be an opposite, or another of the same kind.
const MAX_CONTRAST: f32 = 0.25;

/// The most related words of one word.
const MAX_RELATED: usize = 8;
/// The most words that a document may hold as one.
const MAX_JOINED_WORDS: usize = 4;
/// A longer word has no parts that stand in for it.
const MAX_CUT_CHARS: usize = 24;
/// The most function words in a wording.
const MAX_GRAMMAR_WORDS: usize = 4;
/// A word is not looked for in two pieces if every gap in it has lower log-odds of a boundary.
const MIN_CUT: i16 = -6 * NAT as i16;

/// What a word counts for.
pub fn weight(phrase: &Phrase, word: &TypedWord) -> f32 {
    let i = phrase.covering(&word.chars).start;
    let scripts = &phrase.scripts[word.chars.clone()];
    let is_counter = is_compound(phrase, i) && phrase.words[i - 1].class.pos() == Pos::Numeral;
    let own = match word.class.pos() {
        _ if is_grammar(word) => return GRAMMAR,
        _ if scripts[0] == Script::Emoji => return SYMBOL,
        Pos::Numeral => NUMBER,
        _ if is_counter => COUNTER,
        _ if scripts.iter().all(|&script| script == Script::Hiragana) => HIRAGANA,
        Pos::Verb | Pos::LightVerb => VERB,
        Pos::Adnominal | Pos::Conjunction | Pos::Prefix | Pos::Suffix => AFFIX,
        pos if pos == Pos::ProperNoun || word.is_unknown => NAME,
        _ => 1.0,
    };
    let is_middle = |i: usize| is_compound(phrase, i) && is_compound(phrase, i + 1);
    if (i.saturating_sub(1)..=i + 1).any(is_middle) { own * IN_LONG_COMPOUND } else { own }
}

/// Function words, and those that only point or ask, even where a document must have them.
fn is_grammar(word: &TypedWord) -> bool {
    let pos = word.class.pos();
    word.is_function
        || matches!(pos, Pos::Particle | Pos::Auxiliary | Pos::Pronoun)
        || word.term == "何"
}

/// The term of word `i`, with the wordings that it anchors.
pub fn term(phrase: &Phrase, i: usize) -> WeightedTerm {
    let (words, weight) = (&phrase.words, weight(phrase, &phrase.words[i]));
    let mut term = WeightedTerm::new(&words[i].term, weight);
    term.is_grammar = words[i].is_function;
    if weight <= GRAMMAR {
        return term;
    }
    let mut add = |members: &mut dyn Iterator<Item = usize>, kind, worth: f32| {
        let terms = members.map(|i| words[i].term.clone()).collect();
        term.wordings.push(Wording { terms, kind, share: worth / weight });
    };
    if i > 0 && is_grammar(&words[i - 1]) {
        add(&mut (i - 1..=i), Closeness::Grammar, WITH_GRAMMAR);
    }
    let grammar = words[i + 1..].iter().take_while(|word| is_grammar(word)).count();
    if grammar > 0 {
        add(&mut (i..=i + 1), Closeness::Grammar, WITH_GRAMMAR);
    }
    if grammar > 1 {
        add(&mut (i..=i + grammar.min(MAX_GRAMMAR_WORDS)), Closeness::Grammar, WITH_GRAMMAR / 2.0);
    }
    let next = i + 1 + grammar;
    if words.get(next).is_some_and(|next| next.term != words[i].term) {
        match grammar {
            0 if is_bare(phrase) => add(&mut (i..=next), Closeness::Compound, BARE_COMPOUND),
            0 => add(&mut (i..=next), Closeness::Compound, COMPOUND),
            _ => add(&mut [i, next].into_iter(), Closeness::Near(NEAR_POSITIONS), NEAR),
        }
    }
    term
}

/// Whether a phrase is a keyword, with no function word.
fn is_bare(phrase: &Phrase) -> bool {
    !phrase.words.iter().any(|word| word.is_function)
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
    compounds(phrase, i).for_each(|words| add(phrase.joined(words).into(), OTHER_CUT, false));
    let chars = &phrase.chars[word.chars.clone()];
    let is_japanese = phrase.scripts[word.chars.start].is_japanese();
    if is_japanese && word.class.pos() != Pos::Numeral && chars.len() <= MAX_CUT_CHARS {
        let parts = (1..chars.len()).flat_map(|cut| [&chars[..cut], &chars[cut..]]);
        let is_telling = |part: &&[char]| {
            let has_kanji = || part.iter().any(|&c| Script::of(c) == Script::Kanji);
            3 * part.len() >= chars.len() && (part.len() > 2 || has_kanji())
        };
        for part in parts.filter(is_telling) {
            let credit = PART * part.len() as f32 / chars.len() as f32;
            match lexicon::get(part).iter().next() {
                Some(entry) => add(entry.record.term().into(), credit, false),
                None if word.is_unknown => add(String::from_iter(part).into(), credit, false),
                None => {}
            }
        }
        term.wordings.extend(pieces(phrase, i));
    }
    if word.class.pos() != Pos::ProperNoun && term.weight > GRAMMAR {
        for cell in typo::RELATED.get(&word.term).take(MAX_RELATED) {
            let credit = f32::from(cell.as_bytes()[0] - b'0') / 10.0;
            add(cell[1..].into(), RELATED * credit, credit > MAX_CONTRAST);
        }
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
    let wording = Wording { terms: terms.into(), kind: Closeness::Pieces, share: OTHER_CUT };
    (phrase.scores[cut] > MIN_CUT).then_some(wording)
}

/// Whether words `i - 1` and `i` are nouns of one compound.
fn is_compound(phrase: &Phrase, i: usize) -> bool {
    let Some([left, right]) = phrase.words.get(i.wrapping_sub(1)..i + 1) else { return false };
    left.class.pos().is_nominal()
        && right.class.pos().is_nominal()
        && matches!(phrase.chars[left.chars.end..right.chars.start], [] | ['・' | '='])
}
