//! The places at which the spelling of kana, and of the marks between kanji, wavers.

use std::ops::Range;

use crate::phrase::Phrase;
use crate::text::{Script, to_hiragana, to_katakana};

/// Longer runs of kana are sentences, not words.
const MAX_RUN_CHARS: usize = 24;
/// The ways to write each of the sounds that link two kanji in a name: 霞が関, 虎ノ門, 四ツ谷.
const LINKS: [&str; 3] = ["ヶケがヵ", "のノ之", "ツッつ"];
const V_SOUNDS: [(&str, &str); 5] =
    [("ヴァ", "バ"), ("ヴィ", "ビ"), ("ヴェ", "ベ"), ("ヴォ", "ボ"), ("ヴ", "ブ")];
const SMALL_KANA: [(char, char); 9] = [
    ('ァ', 'ア'),
    ('ィ', 'イ'),
    ('ゥ', 'ウ'),
    ('ェ', 'エ'),
    ('ォ', 'オ'),
    ('ッ', 'ツ'),
    ('ャ', 'ヤ'),
    ('ュ', 'ユ'),
    ('ョ', 'ヨ'),
];

/// Other texts for some of a phrase's characters.
pub fn spellings(phrase: &Phrase) -> Vec<(Range<usize>, String)> {
    let mut found = Vec::new();
    let mut add = |chars: Range<usize>, mut texts: Vec<String>| {
        texts.retain(|text| !text.chars().eq(phrase.chars[chars.clone()].iter().copied()));
        texts.sort_unstable();
        texts.dedup();
        found.extend(texts.into_iter().map(|text| (chars.clone(), text)));
    };
    for run in kana_runs(phrase) {
        let words = &phrase.words[phrase.covering(&run)];
        let is_listed = matches!(words, [word] if !word.is_unknown);
        add(run.clone(), respell_kana(&phrase.chars[run], is_listed));
    }
    let is_kanji =
        |i: usize| matches!(phrase.scripts.get(i), Some(Script::Kanji | Script::Numeral));
    for i in (1..phrase.chars.len()).filter(|&i| is_kanji(i - 1)) {
        match phrase.chars[i - 1..=i] {
            [kanji, '々'] => add(i - 1..i + 1, vec![String::from_iter([kanji, kanji])]),
            [kanji, again] if kanji == again && phrase.scripts[i] == Script::Kanji => {
                add(i - 1..i + 1, vec![String::from_iter([kanji, '々'])])
            }
            [kanji, link] if is_kanji(i + 1) => {
                let Some(links) = LINKS.iter().find(|links| links.contains(link)) else { continue };
                // A particle is a link only in a query as short as a name.
                let is_particle =
                    phrase.words[phrase.covering(&(i..i + 1))].iter().any(|word| word.is_function);
                if !is_particle || phrase.chars.len() <= 4 && link == 'の' {
                    let texts = links
                        .chars()
                        .take(3)
                        .map(|c| String::from_iter([kanji, c, phrase.chars[i + 1]]));
                    add(i - 1..i + 2, texts.collect());
                }
            }
            _ => {}
        }
    }
    found
}

/// The runs of content words in one kind of kana, and the longer words of each run.
fn kana_runs(phrase: &Phrase) -> Vec<Range<usize>> {
    if !phrase.scripts.iter().any(|script| script.is_kana()) {
        return Vec::new();
    }
    let script = |i: usize| {
        let (word, first) = (&phrase.words[i], phrase.scripts[phrase.words[i].chars.start]);
        let is_kana = phrase.scripts[word.chars.clone()].iter().all(|script| script.is_kana());
        (is_kana && !word.is_function).then_some(first)
    };
    let words: Vec<usize> = (0..phrase.words.len()).collect();
    let touch = |a: usize, b: usize| phrase.words[a].chars.end == phrase.words[b].chars.start;
    let mut runs = Vec::new();
    for run in words
        .chunk_by(|&a, &b| script(a) == script(b) && touch(a, b))
        .filter(|run| script(run[0]).is_some())
    {
        runs.push(phrase.range_char(run[0]..run[run.len() - 1] + 1));
        let parts = run
            .iter()
            .map(|&i| &phrase.words[i])
            .filter(|word| word.is_unknown && word.chars.len() > 2);
        runs.extend(parts.filter(|_| run.len() > 1).map(|word| word.chars.clone()));
    }
    // A short input in hiragana may be one word, whatever it seems to end in.
    let whole = 0..phrase.chars.len();
    let is_hiragana = phrase.chars.iter().all(|&c| matches!(c, 'ぁ'..='ゖ' | 'ー'));
    runs.extend((is_hiragana && !runs.contains(&whole)).then_some(whole));
    runs.retain(|run| (2..=MAX_RUN_CHARS).contains(&run.len()));
    runs
}

/// A word that the lexicon lists keeps its B sounds and, if short, its large kana: they may tell it
/// from another.
fn respell_kana(run: &[char], is_listed: bool) -> Vec<String> {
    let katakana: String = run.iter().copied().map(to_katakana).collect();
    if Script::of(run[0]) == Script::Hiragana {
        return vec![katakana];
    }
    let resize = |c: char| SMALL_KANA.iter().find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
    let mut texts = vec![
        katakana.clone(),
        run.iter().copied().map(to_hiragana).collect(),
        run.iter().copied().map(resize).collect(),
    ];
    if run.contains(&'ヴ') {
        texts.push(V_SOUNDS.iter().fold(katakana.clone(), |text, (v, b)| text.replace(v, b)));
    }
    match run {
        [stem @ .., 'ー'] if stem.len() >= 3 => texts.push(stem.iter().collect()),
        [_, _, .., last] if !"ンッーツルス".contains(*last) => {
            texts.push(format!("{katakana}ー"))
        }
        _ => {}
    }
    if !is_listed {
        let with_v = |(i, c): (usize, &str)| {
            let v = V_SOUNDS.iter().find(|pair| pair.1 == c).map_or(c, |pair| pair.0);
            format!("{}{v}{}", &katakana[..i], &katakana[i + c.len()..])
        };
        texts.extend(katakana.match_indices(['バ', 'ビ', 'ブ', 'ベ', 'ボ']).take(3).map(with_v));
    }
    if !is_listed || run.len() >= 4 {
        texts.extend([shrink(run, !is_listed), shrink(run, false)]);
    }
    texts
}

/// Makes small each large kana that could be one, and ツ only if `tsu`.
fn shrink(run: &[char], tsu: bool) -> String {
    let shrunk = |i: usize| {
        let follows = |kana: &str| i > 0 && kana.contains(run[i - 1]);
        let fits = match run[i] {
            'ツ' => {
                tsu && i > 0
                    && !follows("ンー")
                    && run.get(i + 1).is_some_and(|&c| {
                        "カキクケコサシスセソタチツテトドグジパピプペポ".contains(c)
                    })
            }
            'ヤ' | 'ユ' | 'ヨ' => {
                follows("キギシジチニヒビピミリ") || run[i] == 'ユ' && follows("デフ")
            }
            'ア' | 'オ' => follows("フヴ") || run[i] == 'オ' && follows("ウ"),
            'イ' => follows("フヴウテデ"),
            'エ' => follows("フヴウシジチ"),
            _ => false,
        };
        SMALL_KANA.iter().find(|pair| fits && pair.1 == run[i]).map_or(run[i], |pair| pair.0)
    };
    (0..run.len()).map(shrunk).collect()
}
