//! Which ways of writing stand for one another.

use crate::WordTable;

/// Each radical and stroke that NFKC leaves alone, with the kanji that looks the same.
pub static RADICALS: WordTable = word_table!("written/radicals.tsv");
/// Words with their first or last kanji in hiragana, each with that kanji.
pub static MIXED: WordTable = word_table!("written/mixed.tsv");
/// The words that the lexicon takes for others, as `dictionary form/term`, each with its own term.
pub static APART: WordTable = word_table!("written/apart.tsv");

/// The tables above, which shape the tokens of edition 2. Those below serve queries alone.
pub static EDITION_2: [WordTable; 3] = [RADICALS, MIXED, APART];

/// Terms with their verbs or nouns, and names of places with their other spellings.
pub static RELATIVES: WordTable = word_table!("written/relatives.tsv");
/// Nouns, each with the compounds that hold it in meaning as well as in spelling.
pub static WHOLES: WordTable = word_table!("written/wholes.tsv");
/// Loanwords, words of mixed spelling and common misspellings, with their spellings that have other
/// terms.
pub static SPELLINGS: WordTable = word_table!("written/spellings.tsv");
/// Nouns that are often written in kana, with the terms that then stand for them, and those kana with
/// their nouns.
pub static KANA: WordTable = word_table!("written/kana.tsv");
/// The words that mean something else after お or ご, with those prefixes.
pub static POLITE: WordTable = word_table!("written/polite.tsv");
/// Small closed classes of words, by name. The query side's rules name a class, and never a word.
pub static CLASSES: WordTable = word_table!("written/classes.tsv");
