//! The inflections of an English word.

use frostem::{Algorithm, Stemmer};
use tantivy_linky_models::written::CLASSES;

use crate::lexicon::{self, Pos};

/// Shorter words are mostly abbreviations: io is not the singular of iOS.
const MIN_CHARS: usize = 3;

/// The plural, the singular, and the forms in -ed, -ing and -ion.
///
/// Stems alone would also join organ and organization. So spelling rules propose the inflections,
/// and the stemmer only confirms them: it knows that news is no plural, and string no participle.
pub fn inflections(word: &str) -> Vec<String> {
    let is_name = || {
        lexicon::get(&Vec::from_iter(word.chars()))
            .iter()
            .any(|it| it.class.pos() == Pos::ProperNoun)
    };
    if word.len() < MIN_CHARS
        || !word.bytes().all(|b| b.is_ascii_lowercase())
        || word.ends_with('s') && is_name()
    {
        return Vec::new();
    }
    let mut bases = vec![word.to_owned()];
    for ending in ["s", "es", "ies", "ed", "ied", "ing", "ion", "ation"] {
        let Some(root) = word.strip_suffix(ending).filter(|root| root.len() > 1) else { continue };
        let guesses = [root, &root[..root.len() - 1], &format!("{root}e"), &format!("{root}y")]
            .map(String::from);
        bases.extend(guesses.into_iter().filter(|base| {
            base.len() >= MIN_CHARS && inflect(base).iter().any(|form| form == word)
        }));
    }
    let stemmer = Stemmer::new(Algorithm::English);
    let stem = stemmer.stem(word);
    let mut forms = Vec::from_iter(
        bases.iter().flat_map(|base| inflect(base)).filter(|form| stemmer.stem(form) == stem),
    );
    let irregular = CLASSES.get("irregular-plurals").map(|pair| pair.split(':'));
    forms.extend(
        irregular.filter(|pair| pair.clone().any(|it| it == word)).flatten().map(String::from),
    );
    forms.sort_unstable();
    forms.dedup();
    forms
}

/// A base form with its regular inflections. Where spelling cannot tell, it gives both.
fn inflect(base: &str) -> Vec<String> {
    let (root, last) = base.split_at(base.len() - 1);
    let is_vowel = |c: char| "aeiou".contains(c);
    let (root, endings): (_, &[&str]) = match last {
        "e" => (root, &["e", "es", "ed", "ing"]),
        "y" if !root.ends_with(is_vowel) => (root, &["y", "ies", "ied", "ying"]),
        "s" | "x" | "z" | "h" | "o" => (base, &["", "s", "es", "ed", "ing"]),
        _ => (base, &["", "s", "ed", "ing"]),
    };
    let mut forms = Vec::from_iter(endings.iter().map(|ending| [root, ending].concat()));
    // The noun of the action: validation, connection, configuration.
    if base.len() > 5 {
        let nouns = [("ate", "ation"), ("ct", "ction"), ("ure", "uration"), ("ize", "ization")];
        let noun = |(verb, noun)| Some([base.strip_suffix::<&str>(verb)?, noun].concat());
        forms.extend(nouns.into_iter().filter_map(noun));
    }
    if "bdglmnprt".contains(last) && base[..base.len() - 1].ends_with(is_vowel) {
        forms.extend(["ed", "ing"].map(|ending| [base, last, ending].concat()));
    }
    forms
}
