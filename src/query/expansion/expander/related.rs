//! The words whose meaning is near a common word's.

use std::cmp::Ordering;

use tantivy_linky_models::typo::RELATED;

/// Each related term, with the share of a match that it earns.
pub fn related(term: &str) -> impl Iterator<Item = (&'static str, f32)> {
    let cells = line(term).into_iter().flat_map(|line| line.split('\t').skip(1));
    cells.map(|cell| (&cell[1..], f32::from(cell.as_bytes()[0] - b'0') / 10.0))
}

/// Searches the sorted lines in place.
fn line(term: &str) -> Option<&'static str> {
    let (bytes, mut low, mut high) = (RELATED.as_bytes(), 0, RELATED.len());
    while low < high {
        let before = bytes[low..low.midpoint(high)].iter().rposition(|&byte| byte == b'\n');
        let start = before.map_or(low, |end| low + end + 1);
        let line = RELATED[start..].split('\n').next()?;
        match line.bytes().take_while(|&byte| byte != b'\t').cmp(term.bytes()) {
            Ordering::Equal => return Some(line),
            Ordering::Less => low = start + line.len() + 1,
            Ordering::Greater => high = start,
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_found_by_its_word() {
        for expected in RELATED.lines() {
            let word = expected.split('\t').next().unwrap();
            assert_eq!(line(word), Some(expected));
            assert!(related(word).all(|(_, credit)| (0.1..=0.8).contains(&credit)));
            assert_eq!(line(&format!("{word}\u{10FFFF}")), None);
        }
    }
}
