//! Takes ruby and drawn-out vowels out of words, and writes out the signs that stand for words.

use crate::lexicon::{self, Pos};
use crate::text::{Edit, Folded, Script};

const COMPANIES: [(&str, &str); 9] = [
    ("(株)", "株式会社"),
    ("(有)", "有限会社"),
    ("(社)", "社団法人"),
    ("(財)", "財団法人"),
    ("(一社)", "一般社団法人"),
    ("(一財)", "一般財団法人"),
    ("(公社)", "公益社団法人"),
    ("(公財)", "公益財団法人"),
    ("(独)", "独立行政法人"),
];
/// The most kana in ruby: between 《 and 》, and between round brackets.
const MAX_RUBY_CHARS: usize = 24;
const MAX_BRACKETED_CHARS: usize = 8;

/// The characters that [`resolve`] acts on.
pub const MARKS: [char; 12] = ['(', '《', '%', '°', 'ー', '〜', '~', '-', '¥', '$', '€', '£'];

/// `notable` has the places of the characters to look at.
pub fn resolve(text: &mut Folded, notable: &[u16]) {
    let (mut edits, mut done) = (Vec::<Edit>::new(), 0);
    for i in notable.iter().map(|&i| usize::from(i)) {
        let c = if i < done { continue } else { text.chars[i] };
        let edit = match c {
            '(' => company(text, i).or_else(|| ruby(text, i)),
            '《' => ruby(text, i),
            '%' | '°' => unit(text, i),
            'ー' | '〜' | '~' | '-' => drawn_out(text, i),
            '¥' | '$' | '€' | '£' if text.scripts.get(i + 1) == Some(&Script::Digit) => {
                // Like 〒, it is then a term of its own.
                text.scripts[i] = Script::Emoji;
                None
            }
            _ => None,
        };
        if let Some(edit) = edit {
            done = edit.chars.end;
            edits.push(edit);
        }
    }
    text.edit(&edits);
}

fn company(text: &Folded, at: usize) -> Option<Edit> {
    matches!(text.chars[at..], [_, _, ')', ..] | [_, _, _, ')', ..]).then_some(())?;
    COMPANIES.iter().find_map(|&(short, name)| {
        let len = short.chars().count();
        let written = text.chars.get(at..at + len)?.iter().copied();
        written.eq(short.chars()).then_some(Edit { chars: at..at + len, text: name })
    })
}

/// Kana in brackets after kanji. Round brackets have other uses, so there it must be hiragana that
/// interrupts a word.
fn ruby(text: &mut Folded, at: usize) -> Option<Edit> {
    let is_kanji = |i: usize| matches!(text.scripts.get(i), Some(Script::Kanji | Script::Numeral));
    is_kanji(at.checked_sub(1)?).then_some(())?;
    let kana = text.scripts[at + 1..].iter().take(MAX_RUBY_CHARS).take_while(|it| it.is_kana());
    let (start, end) = (at + 1, at + 1 + kana.count());
    let is_ruby = match (text.chars[at], text.chars.get(end)?) {
        ('《', '》') => true,
        ('(', ')') => {
            let has_okurigana = !is_kanji(at.wrapping_sub(2))
                && text.scripts.get(end + 1) == Some(&Script::Hiragana);
            end - start <= MAX_BRACKETED_CHARS
                && text.scripts[start] == Script::Hiragana
                && (is_kanji(end + 1) || has_okurigana)
        }
        _ => false,
    };
    (is_ruby && start < end).then(|| {
        text.ruby
            .push((text.range_byte(at - 1..at).start, String::from_iter(&text.chars[start..end])));
        Edit { chars: at..end + 1, text: "" }
    })
}

/// A sign after a number.
fn unit(text: &Folded, at: usize) -> Option<Edit> {
    matches!(
        text.scripts[..at],
        [.., Script::Digit | Script::Numeral] | [.., Script::Digit, Script::Space]
    )
    .then_some(())?;
    let (len, word) = match text.chars[at..] {
        // An escape in a URL.
        ['%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => return None,
        ['%', ..] => (1, "パーセント"),
        ['°', 'c', ..] if text.scripts.get(at + 2) != Some(&Script::Latin) => (2, "度"),
        _ => (1, "度"),
    };
    Some(Edit { chars: at..at + len, text: word })
}

/// The marks of すごーーい, and all but one of those of ラーーメン.
fn drawn_out(text: &Folded, at: usize) -> Option<Edit> {
    let before = text.scripts[at.checked_sub(1)?];
    let is_mark = |c: &&char| matches!(c, 'ー' | '〜' | '~') || **c == text.chars[at];
    (before.is_japanese() && text.chars[at - 1] != 'ー').then_some(())?;
    let end = at + text.chars[at..].iter().take_while(is_mark).count();
    if before == Script::Katakana {
        return (end > at + 1).then_some(Edit { chars: at + 1..end, text: "" });
    }
    let splits_word = |start: usize, stop: usize| {
        let (head, tail) = (&text.chars[start..at], &text.chars[end..stop]);
        let is_exclaimed = |pos| {
            matches!(pos, Pos::Adjective | Pos::AdjectivalNoun | Pos::Adverb | Pos::Interjection)
        };
        (head.len() > 1 || before == Script::Kanji && tail == ['い'])
            && lexicon::get(&[head, tail].concat()).iter().any(|it| is_exclaimed(it.class.pos()))
            && lexicon::get(&[head, &['ー'], tail].concat()).is_empty()
    };
    let stops =
        || (end..text.chars.len()).take(3).take_while(|&i| text.scripts[i] == Script::Hiragana);
    let is_needless =
        (at.saturating_sub(4)..at).any(|start| stops().any(|last| splits_word(start, last + 1)));
    let start = at + usize::from(!is_needless);
    (start < end && (is_needless || before.is_kana()))
        .then_some(Edit { chars: start..end, text: "" })
}
