//! Which ways of writing stand for one another. A line has a key, a tab and the key's values with
//! spaces between them. The lines are in order of their keys.

/// Each radical and stroke that NFKC leaves alone, with the kanji that looks the same.
pub static RADICALS: &str = include_str!("../written/radicals.tsv");
/// Words with their first or last kanji in hiragana, each with that kanji.
pub static MIXED: &str = include_str!("../written/mixed.tsv");
/// The words that the lexicon takes for others, as `dictionary form/term`, each with its own term.
pub static APART: &str = include_str!("../written/apart.tsv");

/// The tables above, which shape the tokens of edition 2. Those below serve queries alone.
pub static EDITION_2: [&str; 3] = [RADICALS, MIXED, APART];

/// Terms with their verbs or nouns, and names of places with their other spellings.
pub static RELATIVES: &str = include_str!("../written/relatives.tsv");
/// Nouns, each with the compounds that hold it in meaning as well as in spelling.
pub static WHOLES: &str = include_str!("../written/wholes.tsv");
/// Loanwords and words of mixed spelling, with their spellings that have other terms.
pub static SPELLINGS: &str = include_str!("../written/spellings.tsv");
/// The words that mean something else after お or ご, with those prefixes.
pub static POLITE: &str = include_str!("../written/polite.tsv");
