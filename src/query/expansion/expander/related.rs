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
    let mut rest = RELATED.as_bytes();
    while !rest.is_empty() {
        let before = rest[..rest.len() / 2].iter().rposition(|&byte| byte == b'\n');
        let (head, tail) = rest.split_at(before.map_or(0, |end| end + 1));
        let end_of = |mark| tail.iter().position(|&byte| byte == mark);
        match tail[..end_of(b'\t')?].cmp(term.as_bytes()) {
            Ordering::Equal => return str::from_utf8(&tail[..end_of(b'\n')?]).ok(),
            Ordering::Less => rest = &tail[end_of(b'\n')? + 1..],
            Ordering::Greater => rest = head,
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
