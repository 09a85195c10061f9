//! Gives every spelling of a number one term: 1,200, 1200, 千二百 and 一二〇〇 are all `1200`.

use std::fmt::Write;

use crate::lattice::Word;
use crate::lexicon::Pos;
use crate::text::{Folded, Script};

/// Longer numbers keep their words as written.
const MAX_CHARS: usize = 30;

/// Appends the term of the number that `words` start with, and returns how many words it takes.
/// Returns 0, and appends nothing, if they start with none.
pub fn read(text: &Folded, words: &[Word], out: &mut String) -> usize {
    let start = usize::from(words[0].start);
    let is_numeric = |word: &Word| {
        let all = |allowed: fn(&Script) -> bool| text.scripts[word.chars()].iter().all(allowed);
        all(|&script| script == Script::Digit)
            || word.class.pos() == Pos::Numeral && all(|script| script.is_numeric())
    };
    let is_separator = |word: &Word| matches!(text.chars[word.chars()], [',' | '.']);
    let run = (words.iter())
        .take_while(|word| usize::from(word.end) - start <= MAX_CHARS)
        .take_while(|word| is_numeric(word) || is_separator(word))
        .count();
    // The parts of a version or an address are separate numbers.
    let written = |count: usize| &text.chars[start..words[count - 1].end.into()];
    let is_dotted = run > 0
        && (matches!(text.chars[..start], [.., '0'..='9', '.'])
            || written(run).windows(2).filter(|pair| matches!(pair, ['.', '0'..='9'])).count() > 1);
    let longest = if is_dotted { 1 } else { run };
    (1..=longest).rev().find(|&count| write(written(count), out).is_some()).unwrap_or(0)
}

fn digit(c: char) -> Option<u128> {
    let kanji = || "〇一二三四五六七八九".chars().position(|digit| digit == c);
    c.to_digit(10).map(u128::from).or_else(|| Some(kanji()? as u128))
}

fn unit(c: char) -> Option<u128> {
    let units = [('十', 1), ('百', 2), ('千', 3), ('万', 4), ('億', 8), ('兆', 12)];
    units.iter().find(|unit| unit.0 == c).map(|unit| 10u128.pow(unit.1))
}

/// Appends the digits of a well-formed number.
fn write(number: &[char], out: &mut String) -> Option<()> {
    let digits_after = |i: usize| number[i + 1..].iter().take_while(|c| c.is_ascii_digit()).count();
    for (i, &c) in number.iter().enumerate().filter(|(_, c)| matches!(c, ',' | '.')) {
        let after_digit = i > 0 && number[i - 1].is_ascii_digit();
        let fits = if c == ',' { digits_after(i) == 3 } else { digits_after(i) > 0 };
        (after_digit && fits).then_some(())?;
    }
    let plain = number.iter().filter(|&&c| c != ',');
    if number.iter().all(|&c| unit(c).is_none()) {
        out.extend(plain.map(|&c| digit(c).map_or(c, |digit| (b'0' + digit as u8) as char)));
        return Some(());
    }
    write!(out, "{}", value(plain.copied())?).ok()
}

/// The value of a whole number written with units, which must descend: 1万2千, 二十五, 1.5億.
fn value(number: impl Iterator<Item = char>) -> Option<u128> {
    let (mut total, mut group, mut digits) = (0u128, 0u128, None::<u128>);
    let (mut last_small, mut last_large, mut divisor) = (10_000, u128::MAX, None::<u128>);
    for c in number {
        match (digit(c), unit(c)) {
            (Some(digit), _) => {
                digits = Some(digits.unwrap_or(0) * 10 + digit);
                divisor = divisor.map(|divisor| divisor * 10);
            }
            (_, Some(unit)) => {
                let times = digits.take().unwrap_or(u128::from(unit < 10_000));
                let (scaled, divisor) = (times.checked_mul(unit)?, divisor.take().unwrap_or(1));
                (scaled % divisor == 0).then_some(())?;
                if unit < 10_000 {
                    (unit < last_small && times < 10 * divisor).then_some(())?;
                    (group, last_small) = (group + scaled / divisor, unit);
                } else {
                    (unit < last_large && group + times > 0).then_some(())?;
                    total = total.checked_add(group * unit + scaled / divisor)?;
                    (group, last_small, last_large) = (0, 10_000, unit);
                }
            }
            _ => divisor = Some(1),
        }
    }
    let rest = digits.unwrap_or(0);
    (divisor.is_none() && rest < last_small).then(|| total + group + rest)
}

#[cfg(test)]
mod tests {
    fn digits(number: &str) -> Option<String> {
        let mut out = String::new();
        super::write(&Vec::from_iter(number.chars()), &mut out).map(|()| out)
    }

    #[test]
    fn every_spelling_gives_the_same_digits() {
        for number in ["1200", "1,200", "千二百", "一二〇〇", "1千200", "0.12万"] {
            assert_eq!(digits(number).as_deref(), Some("1200"), "{number}");
        }
        assert_eq!(digits("3億5千万").as_deref(), Some("350000000"));
        assert_eq!(digits("007").as_deref(), Some("007"));
    }

    #[test]
    fn lists_and_ranges_are_not_numbers() {
        for text in ["1,2", "12,", "十十", "二三十", "万", "5万3億"] {
            assert_eq!(digits(text), None, "{text}");
        }
    }
}
