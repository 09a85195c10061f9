//! The overlapping tokens of the user's own words.

use super::{Kinds, Overlap, Text, TokenKind};
use crate::analysis::user::UserText;
use crate::analysis::{Analyzer, Sentence};
use crate::text::Script;

/// Adds a name token over each entry with parts, and the terms inside each entry without.
pub fn find(sentence: &Sentence, kinds: Kinds, overlaps: &mut Vec<Overlap>) {
    let Some(user) = &sentence.user else { return };
    let term_at = |gap: usize| sentence.terms.partition_point(|term| term.word.chars().start < gap);
    for found in &user.matches {
        let entry = user.entry(found);
        let terms = term_at(found.chars.start)..term_at(found.chars.end);
        let mut push = |kind, text| overlaps.push(Overlap { terms: terms.clone(), kind, text });
        let user_text = |inner| Text::User(UserText { entry: found.entry, inner });
        if terms.len() > 1 && kinds.names {
            push(TokenKind::Name, Text::Joined);
            if !entry.term.is_empty() {
                push(TokenKind::Name, user_text(None));
            }
        } else if terms.len() == 1 && entry.parts.is_empty() && kinds.linky {
            let spelling = || String::from_iter(&sentence.text.chars[found.chars.clone()]);
            let inner = entry.inner_terms.get_or_init(|| inner_terms(&spelling()));
            (0..inner.len()).for_each(|i| push(TokenKind::Linky, user_text(Some(i as u16))));
        }
    }
}

/// The terms that keep an entry without named parts findable by the words inside it: 東京 and
/// スカイツリー for 東京スカイツリー. There are none unless it is plainly a compound: 朝青龍 is not
/// 朝 and 青龍.
fn inner_terms(spelling: &str) -> Box<[String]> {
    const MAX_JOINED: usize = 4;
    let mut analyzer = Analyzer::default();
    analyzer.read(spelling, 0);
    let sentence = &analyzer.sentence;
    let is_plain = |i: usize| {
        let word = sentence.terms[i].word;
        let script = sentence.text.scripts[usize::from(word.start)];
        matches!(script, Script::Latin | Script::Letter | Script::Digit)
            || match word.chars().len() {
                1 => i > 0 && (script != Script::Katakana && !word.is_unknown()),
                _ => !word.is_unknown() || script == Script::Katakana,
            }
    };
    let count = sentence.terms.len();
    if !(0..count).all(is_plain) {
        return Box::default();
    }
    let runs = (0..count).flat_map(|i| (i + 1..=count.min(i + MAX_JOINED)).map(move |end| i..end));
    let mut terms: Vec<_> = runs.map(|run| sentence.joined(run)).collect();
    terms.sort();
    terms.dedup();
    terms.into()
}
