//! Dates and times of day.

use tantivy_linky_models::written::CLASSES;

use super::reader::{Numbers, padded};
use crate::phrase::is_in_class;
use crate::query::rewrite::sequences::Sequences;

/// Each era's name, its letter, and its first and last years.
const ERAS: [(&str, &str, u64, u64); 5] = [
    ("明治", "m", 1868, 1912),
    ("大正", "t", 1912, 1926),
    ("昭和", "s", 1926, 1989),
    ("平成", "h", 1989, 2019),
    ("令和", "r", 2019, 2099),
];
/// The classes of the words for each half of a day.
const MORNING: &str = "morning";
const AFTERNOON: &str = "afternoon";
/// The denominators that recipes and measures use.
const DENOMINATORS: [u64; 6] = [2, 3, 4, 5, 6, 8];
const RECENT_YEARS: std::ops::Range<u64> = 1990..2050;

pub fn find(numbers: &mut Numbers, found: &mut Vec<Sequences>) {
    for i in 0..numbers.all.len() {
        found.extend(
            with_year(numbers, i).or_else(|| day_of_month(numbers, i)).or_else(|| time(numbers, i)),
        );
    }
}

fn is_day(month: u64, day: u64) -> bool {
    (1..=12).contains(&month) && (1..=31).contains(&day)
}

/// A year, perhaps with its month and day.
fn with_year(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    let first = numbers.all[i].clone();
    let before = numbers.word_before(first.chars.start);
    let era = ERAS
        .iter()
        .find(|era| before.is_some_and(|(word, _)| word == era.0 || word == era.1))
        .filter(|_| first.width < 3);
    let (start, year) = match era.zip(before) {
        Some((era, (_, start))) => (start, era.2 + first.value - 1),
        None if first.width == 8 => (first.chars.start, first.value / 10_000),
        None => (first.chars.start, first.value),
    };
    (1000..2200).contains(&year).then_some(())?;
    // 2019 is both 平成31年 and 令和元年, but neither of those is the other.
    let eras = ERAS.iter().filter(|it| era.map_or((it.2..=it.3).contains(&year), |era| era == *it));
    let each_year = |forms: &mut Sequences, counters: &[&str], rest: &dyn Fn(&mut Sequences)| {
        rest(forms.count(year, counters));
        for era in eras.clone() {
            rest(forms.then([era.0, era.1]).count(year + 1 - era.2, counters));
        }
    };
    let whole_date = |mut forms: Sequences, month: u64, day: u64| {
        each_year(&mut forms, &["年", ""], &|path| {
            _ = path.count(month, &["月", ""]).count(day, &["日", ""]).end()
        });
        forms.then([format!("{year}{month:02}{day:02}")]).end();
        forms
    };

    if first.width == 8 {
        let (month, day) = (first.value / 100 % 100, first.value % 100);
        // It may be any other number as well, so it is not taken.
        return is_day(month, day).then(|| {
            whole_date(Sequences::new(numbers.phrase.covering(&first.chars)), month, day)
        });
    }
    let row = numbers.row(i, ["年|/|-|.", "月|/|-|.", "日|"]);
    if let Some(row) = row.filter(|row| is_day(row.values[1], row.values[2])) {
        return Some(whole_date(numbers.take(start, &row), row.values[1], row.values[2]));
    }
    let ends_there = |end: usize| numbers.skip(end, "-").is_none();
    let row = numbers.row(i, ["年", "月"]).or_else(|| {
        numbers.row(i, ["/|-", ""]).filter(|row| era.is_none() && ends_there(row.chars.end))
    });
    if let Some(row) = row.filter(|row| is_day(row.values[1], 1)) {
        let (mut forms, month) = (numbers.take(start, &row), row.values[1]);
        each_year(&mut forms, &["年"], &|path| _ = path.count(month, &["月"]).end());
        forms.then([year.to_string()]).then(padded(month, 2)).end();
        return Some(forms);
    }
    // S3 and H2 are seldom years.
    let is_bare = era.is_some_and(|era| era.1 == "r" || first.value >= 10)
        && first.chars.end == numbers.phrase.chars.len();
    if let Some(row) = numbers.row(i, [""]).filter(|_| is_bare) {
        let mut forms = numbers.take(start, &row);
        each_year(&mut forms, &["年", "年度"], &|path| _ = path.end());
        return Some(forms);
    }
    let (counter, row) =
        ["年度", "年"].into_iter().find_map(|it| Some((it, numbers.row(i, [it])?)))?;
    let mut forms = numbers.take(start, &row);
    each_year(&mut forms, &[counter], &|path| _ = path.end());
    if counter == "年" {
        forms.then([format!("{year}/")]).end();
    } else if year == 2019 {
        forms.then(["令和"]).then(["元", "元年"]).then(["年度", "度"]).end();
    }
    Some(forms)
}

fn day_of_month(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    let slashed = numbers.row(i, ["/", ""]);
    let may_be_fraction = slashed.is_some();
    let row = slashed.or_else(|| numbers.row(i, ["月", "日"]))?;
    let [month, day] = row.values;
    is_day(month, day).then_some(())?;
    let words = numbers.phrase.covering(&row.chars);
    let is_fraction =
        month < day && DENOMINATORS.contains(&day) && (2..=month).all(|n| month % n + day % n > 0);
    (!(may_be_fraction && is_fraction && numbers.phrase.is_compound(words.end))).then_some(())?;
    let mut forms =
        if may_be_fraction { Sequences::new(words) } else { numbers.take(row.chars.start, &row) };
    forms.count(month, &["月"]).count(day, &["日"]).end();
    forms.then(numbers.before_sign(month, '/'));
    // 1/2 is a day only after a year, or where what follows says so.
    if is_fraction && !may_be_fraction {
        forms.then([format!("{day:02}")]).end().then(numbers.before_sign(month, '/'));
        forms.then([day.to_string()]).then(CLASSES.get("after-a-day")).end();
        forms
            .then(RECENT_YEARS.map(|year| year.to_string()))
            .then(padded(month, 2))
            .then([day.to_string()])
            .end();
    } else {
        forms.then(padded(day, 2)).end();
    }
    Some(forms)
}

fn time(numbers: &mut Numbers, i: usize) -> Option<Sequences> {
    let at = numbers.all[i].chars.start;
    let half = numbers
        .word_before(at)
        .filter(|it| is_in_class(MORNING, it.0) || is_in_class(AFTERNOON, it.0));
    let start = half.map_or(at, |it| it.1);
    let is_time = |[hour, minute]: [u64; 2]| hour <= 24 && minute < 60;
    let clock = numbers.row(i, [":", ""]).filter(|_| numbers.all[i + 1].width == 2);
    let (mut forms, hour, minute) = match clock.or_else(|| numbers.row(i, ["時", "分"])) {
        Some(row) if is_time(row.values) => {
            (numbers.take(start, &row), row.values[0], Some(row.values[1]))
        }
        _ => {
            let half_past = numbers.row(i, ["時半"]).map(|row| (row, Some(30)));
            let (row, minute) = half_past.or_else(|| Some((numbers.row(i, ["時"])?, None)))?;
            is_time([row.values[0], 0]).then_some(())?;
            (numbers.take(start, &row), row.values[0], minute)
        }
    };
    let (hour, halves) = match half {
        Some((word, _)) if is_in_class(MORNING, word) => (hour, MORNING),
        Some(("夜", _)) if !(5..12).contains(&hour) => (hour, ""),
        Some(_) => (hour % 12 + 12, AFTERNOON),
        None if (12..24).contains(&hour) => (hour, AFTERNOON),
        None => (hour, ""),
    };
    let mut add = |halves: &str, hour: u64, in_words: bool| {
        let open =
            |path: &mut Sequences| _ = (!halves.is_empty()).then(|| path.then(CLASSES.get(halves)));
        open(&mut forms);
        forms.then(numbers.before_sign(hour, ':'));
        if minute.is_some() || !numbers.phrase.has_inner_tokens {
            forms.then([format!("{:02}", minute.unwrap_or(0))]);
        }
        forms.end();
        if in_words {
            open(&mut forms);
            forms.count(hour, &["時"]);
            if let Some(minute @ 1..) = minute {
                let half_past = Vec::from_iter((minute == 30).then(|| "半".to_owned()));
                forms.either(half_past, |path| _ = path.count(minute, &["分"]));
            }
            forms.end();
        }
    };
    // 5時 on its own may be in the afternoon.
    add("", hour, halves != MORNING);
    if !halves.is_empty() {
        add(halves, if hour > 12 { hour - 12 } else { hour }, true);
    }
    if hour == 12 && minute.unwrap_or(0) == 0 {
        forms.then(["正午"]).end();
    }
    Some(forms)
}
