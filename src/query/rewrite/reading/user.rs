//! The user's words that some sounds stand for, by the readings that the user gave them.

use crate::analysis::user::UserDictionary;
use crate::spelling::sounds::{Sounds, code};

/// The spellings of up to `most` words. If the sounds are open, their readings may go on.
pub fn spellings(
    words: &UserDictionary,
    sounds: &Sounds,
    is_open: bool,
    most: usize,
) -> Vec<String> {
    // Each holds a node, a number of kana, and the words that start with the kana up to that node.
    let (mut open, mut found) = (vec![(0, 0, words.readings(code))], Vec::new());
    while let Some((node, depth, words)) = open.pop() {
        if node == sounds.end {
            let ended = words.iter().take_while(|(reading, _)| is_open || reading.len() == depth);
            found.extend(ended.take(most - found.len()).map(|(_, spelling)| spelling.clone()));
        }
        for &(kana, to) in &sounds.edges[node] {
            let words = &words[words.partition_point(|it| it.0.get(depth) < Some(&kana))..];
            let words = &words[..words.partition_point(|it| it.0.get(depth) == Some(&kana))];
            open.extend((!words.is_empty()).then_some((to, depth + 1, words)));
        }
    }
    found
}
