//! Finds locutions by statistics alone: a noun, a particle and a verb or adjective that the
//! linking scores mostly leave uncut.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::LinkModel;
use crate::analysis::{Analyzer, Sentence};
use crate::lexicon::Pos;
use crate::text::{Script, to_hiragana};

/// A phrase must be left uncut this often, and in at least half of its occurrences.
const MIN_UNCUT: u32 = 5;

/// The verbs that make a particle with に, as in による and に対して.
const COMPOUND_PARTICLES: [&str; 12] = [
    "よる",
    "因る",
    "拠る",
    "おく",
    "於く",
    "つく",
    "対する",
    "関する",
    "基づく",
    "伴う",
    "係る",
    "応ずる",
];

pub struct Mined {
    /// The normalised forms, end to end.
    pub term: String,
    /// Its spellings and inflections; the first is the commonest.
    pub forms: Vec<String>,
}

#[derive(Default)]
struct Tally {
    uncut: u32,
    total: u32,
    /// How often each noun, with the particle, and each predicate was written so.
    written: HashMap<(String, String), u32>,
}

/// The locutions of a corpus, those most often uncut first.
pub fn mine(text: &str) -> Vec<Mined> {
    let links = LinkModel::default();
    let mut phrases = HashMap::<(String, String), Tally>::default();
    let mut inflections = HashMap::<String, BTreeSet<String>>::default();
    Analyzer::default().for_each(text, |sentence| {
        let written = |terms| String::from_iter(sentence.surface(terms));
        let mut scores = None;
        for i in (0..sentence.terms.len()).filter(|&i| is_predicate(sentence, i)) {
            let (word, mut reading) = (sentence.terms[i].word, String::new());
            let forms = inflections.entry(sentence.term(i).to_owned()).or_default();
            if forms.insert(written(i..i + 1))
                && word.record.push_reading(sentence.surface(i..i + 1), &mut reading)
            {
                forms.insert(reading.chars().map(to_hiragana).collect());
            }
            if i < 2 || !is_phrase(sentence, i - 2) {
                continue;
            }
            let scores = scores.get_or_insert_with(|| links.folded_scores(&sentence.text.chars));
            let key = (sentence.joined(i - 2..i), sentence.term(i).to_owned());
            let tally = phrases.entry(key).or_default();
            tally.total += 1;
            tally.uncut +=
                u32::from(!sentence.range_char(i - 2..i).any(|g| links.is_valley(scores, g)));
            *tally.written.entry((written(i - 2..i), written(i..i + 1))).or_default() += 1;
        }
    });
    let is_linked = |tally: &Tally| tally.uncut >= MIN_UNCUT && 2 * tally.uncut >= tally.total;
    let mut linked = Vec::from_iter(phrases.iter().filter(|(_, tally)| is_linked(tally)));
    linked.sort_by_key(|&(key, tally)| (Reverse(tally.uncut), key));
    let spell = |((noun, predicate), tally): (&(String, String), &Tally)| {
        let commonest = tally.written.iter().max_by_key(|&(written, count)| (count, written));
        let mut forms = Vec::from_iter(commonest.map(|((noun, verb), _)| format!("{noun}{verb}")));
        for noun in BTreeSet::from_iter(tally.written.keys().map(|key| &key.0).chain([noun])) {
            let predicates = inflections[predicate].iter().chain([predicate]);
            forms.extend(predicates.map(|predicate| format!("{noun}{predicate}")));
        }
        Mined { term: format!("{noun}{predicate}"), forms }
    };
    linked.into_iter().map(spell).collect()
}

/// Light verbs and ない are left out: they follow any noun.
fn is_predicate(sentence: &Sentence, i: usize) -> bool {
    let term = sentence.terms[i];
    matches!(term.pos(), Pos::Verb | Pos::Adjective) && !term.class().tag().contains("非自立")
}

/// Whether term `i` is a whole common noun, not in hiragana, with a case particle and an active
/// predicate after it.
fn is_phrase(sentence: &Sentence, i: usize) -> bool {
    let noun = sentence.terms[i];
    let ends_compound =
        i > 0 && sentence.terms[i - 1].pos().is_nominal() && sentence.gap_before(i).is_empty();
    noun.pos() == Pos::Noun
        && !ends_compound
        && sentence.text.scripts[usize::from(noun.word.start)] != Script::Hiragana
        && matches!(sentence.term(i + 1), "を" | "が" | "に")
        && (i + 1..=i + 2).all(|next| sentence.gap_before(next).is_empty())
        && !(sentence.term(i + 1) == "に" && COMPOUND_PARTICLES.contains(&sentence.term(i + 2)))
        && !(i + 3 < sentence.terms.len() && matches!(sentence.term(i + 3), "れる" | "られる"))
}
