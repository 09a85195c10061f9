//! The kana that Latin letters spell: in Hepburn, in Kunrei, and as typed into an input method.

use std::sync::LazyLock;

use unicode_normalization::char::decompose_canonical;

pub const VOWELS: [char; 5] = ['a', 'i', 'u', 'e', 'o'];

/// A consonant, and its kana with each vowel. The kana's own keys come first.
const ROWS: [(&str, &str); 37] = [
    ("", "ア イ ウ エ オ"),
    ("k", "カ キ ク ケ コ"),
    ("s", "サ シ ス セ ソ"),
    ("t", "タ チ ツ テ ト"),
    ("n", "ナ ニ ヌ ネ ノ"),
    ("h", "ハ ヒ フ ヘ ホ"),
    ("m", "マ ミ ム メ モ"),
    ("y", "ヤ - ユ イェ ヨ"),
    ("r", "ラ リ ル レ ロ"),
    ("w", "ワ ウィ ウ ウェ ヲ"),
    ("g", "ガ ギ グ ゲ ゴ"),
    ("z", "ザ ジ ズ ゼ ゾ"),
    ("d", "ダ ヂ ヅ デ ド"),
    ("b", "バ ビ ブ ベ ボ"),
    ("p", "パ ピ プ ペ ポ"),
    ("x", "ァ ィ ゥ ェ ォ"),
    ("l", "ァ ィ ゥ ェ ォ"),
    ("xy", "ャ - ュ - ョ"),
    ("ly", "ャ - ュ - ョ"),
    ("xt", "- - ッ - -"),
    ("lt", "- - ッ - -"),
    ("sh", "シャ シ シュ シェ ショ"),
    ("ch", "チャ チ チュ チェ チョ"),
    ("j", "ジャ ジ ジュ ジェ ジョ"),
    ("f", "ファ フィ フ フェ フォ"),
    ("fy", "- - フュ - -"),
    ("v", "ヴァ ヴィ ヴ ヴェ ヴォ"),
    ("v", "バ ビ ブ ベ ボ"),
    ("ts", "ツァ ツィ ツ ツェ ツォ"),
    ("dz", "- - ヅ - -"),
    ("t", "- ティ トゥ - -"),
    ("d", "- ディ ドゥ - -"),
    ("th", "- ティ テュ - -"),
    ("dh", "- ディ デュ - -"),
    ("dy", "- - デュ - -"),
    ("w", "- - - - ウォ"),
    ("wh", "- ウィ - ウェ ウォ"),
];
/// The consonants that take a `y`, and their kana.
const PALATALS: &str = "kキsシtチcチnニhヒmミrリgギzジjジdヂbビpピ";

/// Letters, and a kana or two that they may spell.
static SYLLABLES: LazyLock<Vec<(Vec<char>, String)>> = LazyLock::new(|| {
    let mut all = vec![("nn", "ン"), ("n'", "ン"), ("n", "ン"), ("-", "ー")]
        .into_iter()
        .map(|(letters, kana)| (letters.chars().collect(), kana.to_owned()))
        .collect::<Vec<_>>();
    for (consonant, row) in ROWS {
        let cells = row.split(' ').zip(VOWELS).filter(|&(kana, _)| kana != "-");
        all.extend(cells.map(|(kana, it)| (consonant.chars().chain([it]).collect(), kana.into())));
    }
    for pair in Vec::from_iter(PALATALS.chars()).chunks(2) {
        let cells = "ャィュェョ".chars().zip(VOWELS);
        all.extend(
            cells.map(|(small, it)| (vec![pair[0], 'y', it], format!("{}{small}", pair[1]))),
        );
    }
    all
});

/// The consonant, or a space, and the vowel with which a katakana is typed.
pub fn keys(kana: char) -> Option<(char, char)> {
    let (letters, _) =
        SYLLABLES.iter().find(|(_, it)| it.len() == kana.len_utf8() && it.starts_with(kana))?;
    match letters[..] {
        [vowel] if VOWELS.contains(&vowel) => Some((' ', vowel)),
        [consonant, vowel] if VOWELS.contains(&vowel) => Some((consonant, vowel)),
        _ => None,
    }
}

/// A letter without its macron or circumflex.
fn plain(letter: char) -> char {
    let mut base = None;
    decompose_canonical(letter, |part| base = base.or(Some(part)));
    base.filter(|_| "āīūēōâîûêô".contains(letter)).unwrap_or(letter)
}

pub fn is_letter(c: char) -> bool {
    plain(c).is_ascii_lowercase() || matches!(c, '\'' | '-')
}

/// Visits each way to read a syllable of `text`: where it starts and ends, and its katakana. If
/// the text `is_open`, its last letters may be the start of one. Unless it `is_exact`, a vowel may be
/// long without showing it.
pub fn syllables(
    text: &[char],
    is_open: bool,
    is_exact: bool,
    mut visit: impl FnMut(usize, usize, &str),
) {
    let letters = Vec::from_iter(text.iter().copied().map(plain));
    // Whoever writes one long vowel writes them all: kyouto is not きょうとう.
    let marks_length = is_exact
        || letters != text
        || letters.windows(2).any(|pair| matches!(pair, ['o', 'u' | 'o'] | ['u', 'u'] | [_, '-']))
        || !text.iter().all(|&c| is_letter(c));
    let is_consonant = |c: &char| c.is_ascii_lowercase() && !VOWELS.contains(c);
    for at in (0..text.len()).filter(|&at| is_letter(text[at])) {
        match &letters[at..] {
            ['m', 'b' | 'p' | 'm', ..] => visit(at, at + 1, "ン"),
            ['t', 'c', ..] => visit(at, at + 1, "ッ"),
            // The particle that ends こんにちは.
            ['w', 'a'] if at > 5 => visit(at, at + 2, "ハ"),
            [a, b, ..] if a == b && *a != 'n' && is_consonant(a) => visit(at, at + 1, "ッ"),
            _ => {}
        }
        for (spelling, kana) in SYLLABLES.iter() {
            let end = at + spelling.len();
            if is_open && end > text.len() && spelling.starts_with(&letters[at..]) {
                visit(at, text.len(), kana);
            }
            if !letters[at..].starts_with(spelling) {
                continue;
            }
            let longer: &[char] = match letters[end - 1] {
                'o' => &['ウ', 'オ', 'ー'],
                'u' => &['ウ', 'ー'],
                'a' | 'i' | 'e' => &['ー'],
                _ => &[],
            };
            let has_macron = letters[end - 1] != text[end - 1];
            let has_h = matches!(letters[end - 1..], ['o', 'h', ..])
                && letters.get(end + 1).is_none_or(is_consonant);
            let is_doubled = letters.get(end) == Some(&letters[end - 1]);
            if !has_macron {
                visit(at, end, kana);
            }
            for vowel in longer {
                if has_macron || !marks_length {
                    visit(at, end, &format!("{kana}{vowel}"));
                }
                if has_h || is_doubled {
                    visit(at, end + 1, &format!("{kana}{vowel}"));
                }
            }
        }
    }
}
