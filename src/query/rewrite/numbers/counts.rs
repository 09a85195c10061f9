//! Addresses, articles, fractions, prices, Roman numerals and leading zeros.

use tantivy_linky_models::written::CLASSES;

use super::reader::{Numbers, padded};
use crate::phrase::{ROMAN_NUMERALS, is_in_class};
use crate::query::rewrite::sequences::Sequences;
use crate::text::Script;

const MAX_PADDED_DIGITS: usize = 6;

pub fn find(numbers: &mut Numbers, found: &mut Vec<Sequences>) {
    for i in 0..numbers.all.len() {
        found.extend(address(numbers, i).or_else(|| fraction(numbers, i)));
        found
            .extend(article(numbers, i).or_else(|| block(numbers, i)).or_else(|| lone(numbers, i)));
    }
    let words = &numbers.phrase.words[..numbers.count];
    for (i, word) in words.iter().enumerate() {
        let Some(value) = ROMAN_NUMERALS.iter().position(|&it| it == word.term) else { continue };
        // One letter is a numeral only beside Japanese, and X is mostly a letter even there.
        let is_japanese =
            |at: usize| numbers.phrase.scripts.get(at).is_some_and(|it| it.is_japanese());
        let is_amid = is_japanese(word.chars.start.wrapping_sub(1)) || is_japanese(word.chars.end);
        if word.term.len() > 1 || is_amid && word.term != "x" {
            found.push(Sequences::of_word(i, [(value + 1).to_string()]));
        }
    }
    for (i, pair) in words.windows(2).enumerate() {
        let mut forms = Sequences::new(i..i + 2);
        let is_number = |i: usize| numbers.phrase.scripts[pair[i].chars.start].is_numeric();
        for (sign, name) in CLASSES.get("currencies").filter_map(|it| it.split_once(':')) {
            if pair[0].term == sign {
                forms.then([&pair[1].term]).then([name]).end();
            } else if pair[1].term == name && is_number(0) {
                forms.then([sign]).then([&pair[0].term]).end();
            }
        }
        found.push(forms);
    }
}

fn address(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    if let Some(row) = numbers.row(i, ["丁目|-|の", "番地の|番地|番|-|の", "号|"]) {
        let (mut forms, [block, lot, house]) = (numbers.take(row.chars.start, &row), row.values);
        forms.count(block, &["丁目", "の", ""]).count(lot, &["番", "番地", ""]).maybe(["の"]);
        forms.count(house, &["号", ""]).end();
        return Some(forms);
    }
    // Which of the three two numbers are, only their words can tell.
    let forms: [(_, &[&str], &[&str]); 3] = [
        (["丁目", "番地|番|"], &["丁目", ""], &["番", "番地", ""]),
        (["番地の|番地|番", "号|"], &["番", "番地", ""], &["号", ""]),
        (["-", ""], &["丁目", "番", "番地", ""], &["番", "番地", "号", ""]),
    ];
    let (row, first, second) =
        forms.into_iter().find_map(|(after, a, b)| Some((numbers.row(i, after)?, a, b)))?;
    let mut forms = numbers.take(row.chars.start, &row);
    forms.count(row.values[0], first).maybe(["の"]).count(row.values[1], second).end();
    Some(forms)
}

/// 緑町3丁目 is the start of 緑町3-5-2.
fn block(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    let row = numbers.row(i, ["丁目"])?;
    let (town, start) = numbers.word_before(row.chars.start)?;
    let mut forms = numbers.take(start, &row);
    forms.then([town]).then([row.values[0].to_string()]).end();
    Some(forms)
}

fn fraction(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    let slashed = numbers.row(i, ["/", ""]).map(|row| ([row.values[0], row.values[1]], row));
    let ([above, below], row) = slashed.or_else(|| {
        numbers.row(i, ["分の", ""]).map(|row| ([row.values[1], row.values[0]], row))
    })?;
    let mut forms = numbers.take(row.chars.start, &row);
    forms.count(below, &["分"]).then(["の"]).then([above.to_string()]).end();
    forms.then(numbers.before_sign(above, '/')).then([below.to_string()]).end();
    Some(forms)
}

/// What is counted in order whether or not 第 says so. 3回 and 第3回 differ.
fn article(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    let (counter, row) =
        CLASSES.get("articles").find_map(|it| Some((it, numbers.row(i, [it])?)))?;
    let ordinal = numbers.word_before(row.chars.start).filter(|it| it.0 == "第");
    let mut forms = numbers.take(ordinal.map_or(row.chars.start, |it| it.1), &row);
    // The lexicon has 項中 as one word, as statutes cite it.
    let cited = Vec::from_iter(CLASSES.get("after-an-article").map(|it| format!("{counter}{it}")));
    let counters = Vec::from_iter([counter].into_iter().chain(cited.iter().map(String::as_str)));
    forms.maybe(["第"]).count(row.values[0], &counters).end();
    let wide = [3, 4].map(|width| format!("{:0width$}", row.values[0]));
    let others = wide.into_iter().chain(roman(row.values[0]).map(String::from));
    forms.maybe(["第"]).then(others).then([counter]).end();
    Some(forms)
}

/// A number that is part of nothing longer.
fn lone(numbers: &Numbers, i: usize) -> Option<Sequences> {
    let (number, phrase) = (&numbers.all[i], numbers.phrase);
    let at = phrase.covering(&number.chars).start;
    let (word, next) = (&phrase.words[at], phrase.words.get(at + 1));
    (!number.is_taken && word.chars == number.chars && number.width <= MAX_PADDED_DIGITS)
        .then_some(())?;
    let is_labelled = word.is_glued && phrase.words[at - 1].class.pos().is_nominal();
    let is_counted =
        next.is_some_and(|next| next.is_glued && phrase.scripts[next.chars.start].is_japanese());
    // An amount has no leading zeros, unless it was typed with them.
    let width = if is_counted && !is_labelled { 2 } else { MAX_PADDED_DIGITS };
    let mut terms = padded(
        number.value,
        if phrase.scripts[word.chars.start] == Script::Digit { width } else { 0 },
    );
    if is_labelled && !is_counted || next.is_some_and(|next| is_in_class("ranks", &next.term)) {
        terms.extend(roman(number.value).map(String::from));
    }
    terms.retain(|term| *term != word.term);
    Some(Sequences::of_word(at, terms))
}

fn roman(value: u64) -> Option<&'static str> {
    ROMAN_NUMERALS.get((value as usize).checked_sub(1)?).copied()
}
