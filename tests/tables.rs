//! The hash indexes of the shipped tables.

use tantivy_linky_models::typo::{RELATED, SYNONYMS};
use tantivy_linky_models::written::*;

#[test]
fn every_key_is_found_and_no_other() {
    for table in [RADICALS, MIXED, APART, RELATIVES, WHOLES, SPELLINGS, POLITE, RELATED, SYNONYMS] {
        for (key, values) in table.text.lines().map(|line| line.split_once('\t').unwrap()) {
            assert!(table.get(key).eq(values.split([' ', '\t'])), "{key}");
            assert_eq!(table.get(&format!("{key}\0")).next(), None);
        }
    }
}
