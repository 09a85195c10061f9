//! A table of text that is searched in place.

use std::cmp::Ordering;

/// Lines of a key, a tab and values with spaces between them, in order of their keys.
#[derive(Clone, Copy, Debug)]
pub struct WordTable(pub &'static str);

impl WordTable {
    /// The values of a key. A key that the table lacks has none.
    pub fn get(self, key: &str) -> impl Iterator<Item = &'static str> + use<> {
        self.line(key.as_bytes()).unwrap_or_default().split_ascii_whitespace()
    }

    fn line(self, key: &[u8]) -> Option<&'static str> {
        let bytes = self.0.as_bytes();
        let (mut low, mut high) = (0, bytes.len());
        while low < high {
            let middle = low.midpoint(high);
            let start = bytes[..middle].iter().rposition(|&b| b == b'\n').map_or(0, |at| at + 1);
            let tab = start + bytes[start..].iter().position(|&b| b == b'\t')?;
            match bytes[start..tab].cmp(key) {
                // What is left of this line is searched again, which costs less than finding its end.
                Ordering::Less => low = middle.max(tab) + 1,
                Ordering::Greater => high = start,
                Ordering::Equal => return self.0[tab..].lines().next(),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use tantivy_linky_models::written::*;

    use super::WordTable;

    #[test]
    fn every_key_of_the_shipped_tables_is_found_and_no_other() {
        for table in [RADICALS, MIXED, APART, RELATIVES, WHOLES, SPELLINGS, POLITE] {
            for (key, values) in table.lines().map(|line| line.split_once('\t').unwrap()) {
                assert!(WordTable(table).get(key).eq(values.split(' ')), "{key}");
                assert_eq!(WordTable(table).get(&format!("{key}!")).next(), None);
            }
        }
    }
}
