//! Reads synonym files in Solr's and Sudachi's formats.

use std::collections::BTreeMap;
use std::path::Path;

use super::cells::{Quotes, Row, is_escaped, read_rows, unescape};
use super::{Content, Encoding};
use crate::text::fold;
use crate::{Error, Result};

/// The words that set a rule off, and those that it adds.
pub type Rule = (Vec<String>, Vec<String>);

pub fn read_rules(file: &Content, encoding: Option<Encoding>) -> Result<Vec<Rule>> {
    let (path, rows) = (&file.name, read_rows(file, encoding, Quotes::IfPossible)?);
    // A title and a header may come first.
    match rows.iter().take(4).position(|row| is_sudachi(&row.cells)) {
        Some(first) => {
            let is_heading = |row: &&Row| whole_number(&row.cells[0]).is_none();
            let headings = rows[..first].iter().take_while(is_heading).count();
            sudachi_rules(&rows[headings..], path)
        }
        None => rows
            .iter()
            .map(|row| solr_rule(&row.cells).map_err(|cause| Error::bad_row(path, row.line, cause)))
            .collect(),
    }
}

/// `a, b, c` or `a, b => c, d`.
fn solr_rule(cells: &[String]) -> Result<Rule, &'static str> {
    let mut sides = vec![Vec::new()];
    for cell in cells {
        let (cell, mut start) = (cell.replace("＝＞", "=>"), 0);
        let arrows =
            cell.match_indices("=>").map(|(at, _)| at).filter(|&at| !is_escaped(&cell, at));
        for end in arrows.chain([cell.len()]) {
            if start > 0 {
                sides.push(Vec::new());
            }
            let word = cell[start..end].trim();
            if let (Some(side), false) = (sides.last_mut(), word.is_empty()) {
                side.push(solr_word(word));
            }
            start = end + "=>".len();
        }
    }
    match &sides[..] {
        [words] if words.len() == 1 && words[0].contains(['、', '，', '=', '＝', '→', ';']) => {
            Err("synonyms are separated by `,`, and a one-way rule has `=>`")
        }
        [words] => Ok((words.clone(), words.clone())),
        [from, to] if from.is_empty() || to.is_empty() => Err("`=>` needs a word on each side"),
        [from, to] => Ok((from.clone(), to.clone())),
        _ => Err("a rule has one `=>` at most"),
    }
}

/// A backslash makes the next character an ordinary one.
fn solr_word(written: &str) -> String {
    Vec::from_iter(written.split(r"\\").map(|piece| unescape(piece).replace('\\', ""))).join(r"\")
}

fn sudachi_rules(rows: &[Row], path: &Path) -> Result<Vec<Rule>> {
    let mut groups = BTreeMap::<u64, Rule>::new();
    for Row { line, cells } in rows {
        let (group, usage, word) =
            sudachi_entry(cells).map_err(|cause| Error::bad_row(path, *line, cause))?;
        let (from, to) = groups.entry(group).or_default();
        if usage == Expands::Always {
            from.push(unescape(word));
        }
        if usage != Expands::Never {
            to.push(unescape(word));
        }
    }
    Ok(groups.into_values().collect())
}

/// The third cell of Sudachi's format.
#[derive(Clone, Copy, PartialEq)]
enum Expands {
    Always,
    OnlyAsTarget,
    Never,
}

/// Sudachi's rows start with seven numbers, some of which may be left out. A damaged one must be
/// known too, lest its numbers become synonyms.
fn is_sudachi(cells: &[String]) -> bool {
    let is_code = |cell: &&String| cell.is_empty() || whole_number(cell).is_some();
    cells.get(..7).is_some_and(|codes| {
        whole_number(&codes[0]).is_some() && codes.iter().filter(is_code).count() >= 5
    })
}

/// Also as spreadsheets and input methods write one: 1.0, 1E+00, １.
fn whole_number(cell: &str) -> Option<u64> {
    let number: f64 = fold(cell).parse().ok()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}

fn sudachi_entry(cells: &[String]) -> Result<(u64, Expands, &str), &'static str> {
    let [group, kind, usage, _, _, _, _, _, word, ..] = cells else {
        return Err("a row of Sudachi's synonyms has its word in the ninth cell");
    };
    let group = whole_number(group).ok_or("the group number is not a number")?;
    let code = |cell: &str| if cell.is_empty() { Some(0) } else { whole_number(cell) };
    if !matches!(code(kind), Some(0..=2)) {
        return Err("the second cell must be 1 (a noun) or 2 (a verb or an adjective)");
    }
    let usage = match code(usage) {
        Some(0) => Expands::Always,
        Some(1) => Expands::OnlyAsTarget,
        Some(2) => Expands::Never,
        _ => return Err("the third cell, which controls expansion, must be 0, 1 or 2"),
    };
    Ok((group, usage, word))
}
