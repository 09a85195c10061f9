//! The notes that Aozora Bunko puts into its texts. The tokenizer itself reads their ruby.

const OPENING: &str = "［＃";
/// The title of the block that explains the notation, between two rules.
const LEGEND: &str = "【テキスト中に現れる記号について】";

/// The text without its ［＃…］ and their legend, line for line.
pub fn without_notes(text: String) -> String {
    if !text.contains(OPENING) && !text.contains(LEGEND) {
        return text;
    }
    let (mut kept, mut lines) = (String::with_capacity(text.len()), text.split('\n'));
    let is_rule = |line: &str| line.starts_with("-----");
    while let Some(line) = lines.next() {
        let mut ahead = lines.clone();
        let has_legend = is_rule(line) && ahead.next() == Some(LEGEND);
        match has_legend.then(|| ahead.take(40).position(is_rule)).flatten() {
            Some(count) => lines.by_ref().take(count + 2).for_each(|_| kept.push('\n')),
            None => push_line(line, &mut kept),
        }
        kept.push('\n');
    }
    kept.pop();
    kept
}

fn push_line(mut line: &str, kept: &mut String) {
    while let Some(start) = line.find(OPENING)
        && let Some(length) = note_length(&line[start..])
    {
        kept.push_str(&line[..start]);
        // ※ stands for a character that the note describes.
        if let Some(c) = code_point(&line[start..start + length]).filter(|_| kept.ends_with('※'))
        {
            kept.pop();
            kept.push(c);
        }
        line = &line[start + length..];
    }
    kept.push_str(line);
}

/// A note may quote text that has notes.
fn note_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let (at, bracket) = text.match_indices(['［', '］']).find(|&(_, bracket)| {
        depth += if bracket == "［" { 1 } else { -1 };
        depth == 0
    })?;
    Some(at + bracket.len())
}

fn code_point(note: &str) -> Option<char> {
    let digits = note.split_once("U+")?.1.split(|c: char| !c.is_ascii_hexdigit()).next()?;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(|c| !c.is_control())
}
