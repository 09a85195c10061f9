//! Tells a line that was wrapped from a line that ends.

use super::probe::{Probe, REACH_CHARS};
use crate::Edition;
use crate::boundary::NAT;
use crate::text::{Folded, MAX_SENTENCE_CHARS, Script, Seam, is_dash};

/// A line of these many characters may have filled its column. A longer one is a paragraph.
const FULL_LINE_CHARS: std::ops::Range<usize> = 16..120;
/// What the end of a full line, and of a shorter one, adds to the log-odds of a boundary.
const AFTER_FULL_LINE: i16 = 0;
const AFTER_SHORT_LINE: i16 = 2 * NAT as i16;
/// The lines of a list may be alike in length by chance, if they are shorter than this.
const MIN_COLUMN_CHARS: usize = 6;
/// Quotations in mail and comments in code repeat these at the start of each line.
const MARGIN: [char; 3] = ['>', '＞', '/'];

/// If the sentence ends at byte `end` with a line break that may lie inside a word: the first of
/// its characters that the break takes, and the seam.
#[inline]
pub fn wrap(source: &str, end: usize, text: &Folded, probe: &mut Probe) -> Option<(usize, Seam)> {
    let has_room = text.chars.len() + REACH_CHARS < MAX_SENTENCE_CHARS;
    (text.chars.last() == Some(&'\n') && has_room).then_some(())?;
    let last = text.scripts.iter().rposition(|&script| script != Script::Space)?;
    let is_dashed =
        matches!(text.chars[..=last], [.., 'a'..='z', 'a'..='z', dash] if is_dash(dash));
    let is_grouped = matches!(text.chars[..=last], [.., '0'..='9', ',']);
    (text.scripts[last].is_searchable() || is_dashed || is_grouped).then_some(())?;

    let line = line_before(&source[..end - 1]);
    let is_listed = text.edition >= Edition::V3 && !is_dashed && is_in_list(source, line, end);
    let has_margin = line.starts_with(MARGIN);
    let is_margin = |c: char| c.is_whitespace() && c != '\n' || has_margin && MARGIN.contains(&c);
    let (line, next) =
        (line.trim_start_matches(is_margin), source[end..].trim_start_matches(is_margin));
    let seam = |from: usize, bonus| {
        let bytes = text.start_byte(from)?..source.len() - next.len();
        Some((from, Seam { bytes, bonus, keeps_pieces: is_dashed }))
    };
    if is_dashed {
        return next.starts_with(|c: char| c.is_ascii_lowercase()).then(|| seam(last, 0))?;
    }
    if is_heading(line) || is_listed {
        return None;
    }
    let gap = probe.read(&text.chars[..=last], next.chars());
    let (left, right) = (text.scripts[last], *probe.text.scripts.get(gap)?);
    let (chars, is_prose) = (line.chars().count(), line.contains(|c| matches!(c, 'ぁ'..='ゖ')));
    let is_full = FULL_LINE_CHARS.contains(&chars);
    let may_run_on = || {
        let hangs =
            source[end..].starts_with([' ', '　']) || [left, right] == [Script::Katakana; 2];
        !is_item(next) && (hangs || !is_item(line))
    };
    let bonus = match (left, right) {
        (_, Script::Digit) if is_grouped && is_prose => 0,
        (Script::Digit, Script::Digit) if is_full && is_prose && !is_item(next) => 0,
        _ if is_grouped || !right.is_searchable() => return None,
        _ if !left.is_japanese() && !right.is_japanese() => return None,
        _ if is_full => AFTER_FULL_LINE,
        _ if is_prose && chars < FULL_LINE_CHARS.start && may_run_on() => AFTER_SHORT_LINE,
        // A title, a cell of a table or a paragraph.
        _ if probe.is_inside_word(gap) && may_run_on() => 0,
        _ => return None,
    };
    seam(last + 1, bonus)
}

/// Whether the line that ends at byte `end` filled its column, so that its sentence goes on.
pub fn is_wrapped(source: &str, end: usize) -> bool {
    let line = line_before(&source[..end - 1]);
    FULL_LINE_CHARS.contains(&width(line)) && !is_heading(line) && !is_in_list(source, line, end)
}

/// Whether a line that ends at byte `end` and the next are entries of a list: the next has a
/// bullet, or neither has any punctuation and they do not fill one column.
fn is_in_list(source: &str, line: &str, end: usize) -> bool {
    if is_bulleted(source[end..].trim_start_matches([' ', '　', '\t'])) {
        return true;
    }
    let Some(next) = bare_line(line).and_then(|_| bare_line(&source[end..])) else { return false };
    let earlier = source[..end - 1 - line.len()].strip_suffix('\n').map(line_before);
    let later = source[end + next.len()..].strip_prefix('\n');
    let [earlier, later] = [earlier, later].map(|it| it.and_then(bare_line).map_or(0, width));
    // Latin text is wrapped between words, which leaves its edge ragged.
    let slack = width(line) / if line.is_ascii() { 3 } else { 8 };
    let is_narrow = width(line) < MIN_COLUMN_CHARS && earlier + later > 0;
    is_narrow || width(line) + slack < width(next).max(earlier)
}

/// The first line of a text, unless it has the punctuation or the length of prose.
fn bare_line(text: &str) -> Option<&str> {
    let mut chars = text.char_indices().chain([(text.len(), '\n')]).take(FULL_LINE_CHARS.end);
    let (end, last) = chars.find(|it| matches!(it.1, '\n' | '。' | '、' | '．' | '，'))?;
    Some(&text[..end]).filter(|line| last == '\n' && !line.trim_end().ends_with('.'))
}

fn width(line: &str) -> usize {
    line.trim().chars().count()
}

fn is_heading(line: &str) -> bool {
    line.starts_with("# ") || line.starts_with("##")
}

/// Whether a line starts as an item does, and not with a dot that may lie inside a wrapped name.
fn is_bulleted(line: &str) -> bool {
    is_item(line) && !line.starts_with(['・', '･', '-'])
}

/// The last line of a text, or enough of its end to tell that it is a paragraph.
fn line_before(text: &str) -> &str {
    let mut chars =
        text.char_indices().rev().take(FULL_LINE_CHARS.end).take_while(|it| it.1 != '\n');
    chars.by_ref().last().map_or("", |(start, _)| &text[start..])
}

/// Whether a line starts with a bullet, or with a number such as `1.`, `(2)` or `第3章 `.
fn is_item(line: &str) -> bool {
    let is_number = |c: char| c.is_numeric() || Script::of(c) == Script::Numeral;
    let number = line.trim_start_matches(['(', '（', '第']);
    let mut after = number.chars().take(8).skip_while(|&c| is_number(c) || "章節条".contains(c));
    line.starts_with(|c| matches!(c, '・' | '･' | '•' | '-' | '*' | '+' | '※' | '【' | '①'..='⒛' | '■'..='◯' | '★' | '☆'))
        || number.starts_with(is_number)
            && after.next().is_some_and(|c| ".．)）、 　".contains(c))
            && !after.next().is_some_and(char::is_numeric)
}
