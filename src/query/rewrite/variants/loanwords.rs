//! The places at which the spelling of a loanword wavers: メイル, ダイアル, スパゲティ.

use crate::Edition;
use crate::lexicon;

/// Below this, one kana too often tells two listed words apart: ホール, ホイル.
const MIN_LISTED_CHARS: usize = 5;
const MAX_SPELLINGS: usize = 24;

/// The terms of a word's other spellings. A word of the lexicon changes in one place, and never
/// into another such word. Any other changes in two.
pub fn respellings(word: &[char], edition: Edition) -> Vec<String> {
    let is_listed = !lexicon::get(word).is_empty();
    let mut spellings = match is_listed {
        true if word.len() < MIN_LISTED_CHARS => return Vec::new(),
        _ => change_once(word, !is_listed),
    };
    if !is_listed && word.len() >= MIN_LISTED_CHARS {
        let twice = spellings.iter().flat_map(|once| change_once(once, true));
        spellings.extend(Vec::from_iter(twice.filter(|twice| !lexicon::get(twice).is_empty())));
    }
    let term = |spelling: &Vec<char>| match lexicon::get(spelling).iter().next() {
        None => Some(String::from_iter(spelling)),
        Some(entry) => (!is_listed).then(|| entry.record.term_in(edition, spelling).to_owned()),
    };
    spellings.iter().filter_map(term).take(MAX_SPELLINGS).collect()
}

/// `lengthens` says whether ー may be added.
fn change_once(word: &[char], lengthens: bool) -> Vec<Vec<char>> {
    let mut found = Vec::new();
    for i in 1..word.len().min(MAX_SPELLINGS) {
        let follows = |kana: &str| kana.contains(word[i - 1]);
        let (after_e, after_o) =
            (follows("エケゲセゼテデネヘベペメレェ"), follows("オコゴソゾトドノホボポモヨロョォ"));
        let mut put = |kana: &[char]| found.push([&word[..i], kana, &word[i + 1..]].concat());
        match word[i] {
            'ー' if after_e => put(&['イ']),
            'ー' if after_o => put(&['ウ']),
            'イ' if after_e => put(&['ー']),
            'ウ' if after_o => put(&['ー']),
            'ア' if follows("イィリニシ") => put(&['ヤ']),
            'ヤ' if follows("イィリニシ") => put(&['ア']),
            _ => {}
        }
        if word.len() >= MIN_LISTED_CHARS {
            match word[i] {
                'ー' | 'ッ' => put(&[]),
                kana if lengthens
                    && "タサザラナャダバパカィ".contains(kana)
                    && word.get(i + 1) != Some(&'ー') =>
                {
                    put(&[kana, 'ー'])
                }
                _ => {}
            }
        }
    }
    found
}
