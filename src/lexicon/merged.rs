//! The verbs that the lexicon takes for others, such as 降りる for 降る. Edition 2 parts them.

use std::sync::LazyLock;

use tantivy_linky_models::written::APART;

use super::Record;
use crate::Edition;

/// What all forms of each such verb start with.
pub static STEMS: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    let forms =
        APART.text.lines().filter_map(|line| Some(Vec::from_iter(line.split_once('/')?.0.chars())));
    forms.map(|form| form[..form.len() - 1].to_vec()).collect()
});

/// Whether some characters start as such a verb does.
pub fn may_start(chars: &[char]) -> bool {
    STEMS.iter().any(|stem| stem.first() == chars.first() && chars.starts_with(stem))
}

/// The term of a word with this folded surface, if it is such a verb.
pub fn own_term(record: Record, surface: &[char]) -> Option<&'static str> {
    // The surface may be a reading.
    let first = record.term().chars().next()?;
    STEMS.iter().any(|stem| stem[0] == first || stem[0] == surface[0]).then_some(())?;
    let mut key = String::with_capacity(48);
    record.push_dictionary_form(surface, &mut key);
    key.extend(["/", record.term()]);
    APART.get(&key).next()
}

impl Record {
    /// The normalised form, in an edition, of a word with this folded surface.
    pub fn term_in(self, edition: Edition, surface: &[char]) -> &'static str {
        (edition >= Edition::V2).then(|| own_term(self, surface)).flatten().unwrap_or(self.term())
    }
}
