//! Codes whose hyphens and spaces come and go: 03-1234-5678, NP-ZX18, e-mail.

use std::ops::{Range, RangeInclusive};

use super::reader::Numbers;
use crate::phrase::Phrase;
use crate::query::rewrite::sequences::Sequences;
use crate::text::{Script, is_dash};

/// Fewer digits in other groups are another number: 1-25 is not 12-5.
const CODE_DIGITS: RangeInclusive<usize> = 7..=16;
const SPLIT_LETTERS: RangeInclusive<usize> = 3..=24;

pub fn find(numbers: &mut Numbers, thorough_words: usize, found: &mut Vec<Sequences>) {
    let phrase = numbers.phrase;
    for words in runs(phrase, numbers.count, Script::Digit) {
        let (digits, chars) = (phrase.joined(words.clone()), phrase.range_char(words.clone()));
        let mut inside =
            Vec::from_iter(numbers.all.iter_mut().filter(|it| chars.contains(&it.chars.start)));
        if CODE_DIGITS.contains(&digits.len()) && inside.iter().all(|number| !number.is_taken) {
            inside.iter_mut().for_each(|number| number.is_taken = true);
            found.push(regrouped(words.clone(), &digits));
            // Abroad, a telephone number has 81 for its 0.
            let other = match digits.strip_prefix('0') {
                Some(rest) => Some(format!("81{rest}")),
                None => digits.strip_prefix("81").map(|rest| format!("0{rest}")),
            };
            found.extend(other.filter(|it| it.len() >= 10).map(|it| regrouped(words, &it)));
        }
    }
    for words in runs(phrase, numbers.count, Script::Latin) {
        let pairs = (words.start..words.end - 1).map(|i| i..i + 2);
        for words in pairs.chain((words.len() > 2).then(|| words.clone())) {
            let mut forms = Sequences::new(words.clone());
            forms.then([phrase.joined(words)]).end();
            found.push(forms);
        }
        found.extend(words.filter(|&i| i < thorough_words).map(|i| split(phrase, i)));
    }
}

/// The runs of ASCII words in one script, with no more than a hyphen or its like between them.
fn runs(phrase: &Phrase, count: usize, script: Script) -> Vec<Range<usize>> {
    let is_member = |i: usize| {
        let word = &phrase.words[i];
        word.term.is_ascii()
            && word.term.len() == word.chars.len()
            && phrase.scripts[word.chars.clone()].iter().all(|&it| it == script)
    };
    let joints = if script == Script::Digit { "() " } else { "_.'&/" };
    let mut runs = Vec::<Range<usize>>::new();
    for i in (0..count).filter(|&i| is_member(i)) {
        let is_joined = || {
            let gap = &phrase.chars[phrase.words[i - 1].chars.end..phrase.words[i].chars.start];
            gap.iter().all(|&c| is_dash(c) && !"~〜".contains(c) || joints.contains(c))
        };
        match runs.last_mut() {
            Some(run) if run.end == i && is_joined() => run.end += 1,
            _ => runs.push(i..i + 1),
        }
    }
    runs
}

/// The digits in one, two or three groups, in fours, and as an ISBN has them.
fn regrouped(words: Range<usize>, digits: &str) -> Sequences {
    let (mut forms, len) = (Sequences::new(words), digits.len());
    add_cut(&mut forms, digits, []);
    for first in 2..len - 1 {
        add_cut(&mut forms, digits, [first]);
        for second in (first + 1..len - 2).filter(|_| first <= 5) {
            add_cut(&mut forms, digits, [first, second]);
        }
    }
    match len {
        11 | 12 if digits.starts_with("81") => {
            (3..=6).for_each(|cut| add_cut(&mut forms, digits, [2, cut, len - 4]))
        }
        13 => (6..12).for_each(|cut| add_cut(&mut forms, digits, [3, 4, cut, 12])),
        16 => add_cut(&mut forms, digits, [4, 8, 12]),
        _ => {}
    }
    forms
}

/// A word cut in two anywhere, and at its capitals.
fn split(phrase: &Phrase, i: usize) -> Sequences {
    let (word, mut forms) = (&phrase.words[i], Sequences::new(i..i + 1));
    if SPLIT_LETTERS.contains(&word.term.len()) {
        (1..word.term.len()).for_each(|cut| add_cut(&mut forms, &word.term, [cut]));
        let is_capital = |at: usize| phrase.is_capital(word.chars.start + at);
        let humps = Vec::from_iter(
            (1..word.term.len()).filter(|&at| is_capital(at) && !is_capital(at - 1)),
        );
        if humps.len() > 1 {
            add_cut(&mut forms, &word.term, humps);
        }
    }
    forms
}

fn add_cut(forms: &mut Sequences, text: &str, cuts: impl IntoIterator<Item = usize>) {
    let mut start = 0;
    for end in cuts.into_iter().chain([text.len()]) {
        forms.then([&text[start..end]]);
        start = end;
    }
    forms.end();
}
