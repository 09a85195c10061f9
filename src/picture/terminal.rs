//! Draws a sentence in text. A character takes two columns, and so does the gap after it.

use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Lane, Sheet};

const LABEL_COLUMNS: usize = 11;
const CELL_COLUMNS: usize = 4;
const GRAPH_LINES: usize = 3;
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// What the rows mean: those of every picture, and those of bars.
const GAP_ROWS: [(&str, &str); 3] = [
    ("boundary %", "the chance that a word ends after the character"),
    ("link bits", "how strongly the text holds together there, also drawn as columns"),
    ("valley", "a link that is too weak for a linky string; edition 1 does not heed it"),
];
const BAR_ROWS: [(&str, &str); 10] = [
    ("unknown?", "a candidate for a word that the lexicon lacks, with its chance"),
    ("morpheme", "a word, as it is indexed"),
    ("or", "a word that the same characters may also be, and that is also indexed"),
    ("written", "the kanji or the sign that a word's term leaves out, which is also indexed"),
    ("part", "a word inside another, that is also indexed"),
    ("linky", "nouns that hold together, and are also indexed whole"),
    ("listed", "a string from a table of learned ones, that is also indexed whole"),
    ("locution", "a fixed expression that is also indexed whole"),
    ("name", "a name that is also indexed whole"),
    ("namelike", "words that would be a name on their own, and are also indexed whole"),
];

/// Says what each row of these sheets means.
pub(super) fn legend(sheets: &[Sheet], columns: usize) -> String {
    let is_drawn =
        |label: &str| sheets.iter().flat_map(|it| &it.rows).any(|row| row.label == label);
    let mut lines = vec!["Legend".to_owned()];
    for (label, meaning) in
        GAP_ROWS.into_iter().chain(BAR_ROWS.into_iter().filter(|row| is_drawn(row.0)))
    {
        lines.push(format!("  {label}:"));
        for word in meaning.split(' ') {
            match lines.last_mut().filter(|line| line.len() + word.len() < columns) {
                Some(line) => line.extend([" ", word]),
                None => lines.push(format!("    {word}")),
            }
        }
    }
    lines.join("\n") + "\n"
}

/// One block of lines for each part of the sentence that fits the width.
pub(super) fn draw(sheet: &Sheet, columns: usize) -> impl Iterator<Item = String> {
    let per_block = (columns.saturating_sub(LABEL_COLUMNS) / CELL_COLUMNS).max(1);
    let starts = (0..sheet.chars.len()).step_by(per_block);
    starts.map(move |start| block(sheet, start..sheet.chars.len().min(start + per_block)))
}

fn block(sheet: &Sheet, part: Range<usize>) -> String {
    let mut block = String::new();
    let mut line = |label: &str, cells: String| {
        block.extend([format!("{label:LABEL_COLUMNS$}{cells}").trim_end(), "\n"]);
    };
    let gaps = |draw: &dyn Fn(usize) -> String| {
        let gaps = part.start..part.end.min(sheet.links.len());
        gaps.map(|gap| format!("{:>CELL_COLUMNS$}", draw(gap))).collect()
    };
    let chars = sheet.chars[part.clone()].iter();
    line("text", chars.map(|c| fit(&c.to_string(), CELL_COLUMNS, ' ')).collect());
    line("boundary %", gaps(&|gap| format!("{:.0}", (100.0 * sheet.boundaries[gap]).min(99.0))));
    for level in (0..GRAPH_LINES).rev() {
        let column = |gap: usize| {
            let eighths = |bits| 1 + (sheet.height(bits) * (8 * GRAPH_LINES - 1) as f32) as usize;
            let eighths = sheet.links[gap].map_or(0, eighths);
            String::from_iter([EIGHTHS[eighths.saturating_sub(8 * level).min(8)]; 2])
        };
        line("", gaps(&column));
    }
    // Adding 0 turns -0 into 0.
    let number = |bits: f32| format!("{:.0}", bits.round() + 0.0);
    line("link bits", gaps(&|gap| sheet.links[gap].map_or(String::new(), number)));
    line("valley", gaps(&|gap| if sheet.valleys[gap] { "\\/" } else { "" }.to_owned()));
    for row in &sheet.rows {
        let bars = bars(row, &part);
        if !bars.is_empty() {
            line(row.label, bars);
        }
    }
    block
}

/// Each bar is its text, and a rule up to its last character.
fn bars(row: &Lane, part: &Range<usize>) -> String {
    let mut line = String::new();
    for bar in row.bars.iter().filter(|b| b.chars.start < part.end && part.start < b.chars.end) {
        let (start, end) = (bar.chars.start.max(part.start), bar.chars.end.min(part.end));
        line = fit(&line, CELL_COLUMNS * (start - part.start), ' ');
        let room = CELL_COLUMNS * (end - start);
        let text = if start == bar.chars.start { &bar.text } else { "" };
        line += &fit(text, text.width().clamp(room - 2, room), '─');
    }
    line
}

/// Pads or clips a text to a width.
fn fit(text: &str, columns: usize, padding: char) -> String {
    let mut used = 0;
    let fits = |c: &char| {
        let width = c.width().unwrap_or(0);
        (used + width <= columns).then(|| used += width).is_some()
    };
    let mut fitted = String::from_iter(text.chars().take_while(fits));
    fitted.extend(std::iter::repeat_n(padding, columns - used));
    fitted
}
