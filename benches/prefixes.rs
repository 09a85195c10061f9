//! What a user types into a box that completes.

use tantivy_linky::LinkyTokenizer;

/// How many nouns are typed, each one character after another.
const NOUNS: usize = 300;

/// The starts of nouns and compounds drawn from running text: as spelled, and as read.
pub fn prefixes(tokenizer: &mut LinkyTokenizer, passages: &[String]) -> [Vec<String>; 2] {
    let (mut rng, mut typed) = (fastrand::Rng::with_seed(1), [Vec::new(), Vec::new()]);
    let to_hiragana = |c: char| match c {
        'ァ'..='ヶ' => char::from_u32(c as u32 - 0x60).unwrap_or(c),
        _ => c,
    };
    for _ in 0..NOUNS {
        let words = Vec::from_iter(tokenizer.analyze(&passages[rng.usize(..passages.len())]));
        let runs =
            words.split(|word| !word.part_of_speech.starts_with("名詞") || word.reading.is_none());
        let Some(run) = rng.choice(Vec::from_iter(runs.filter(|run| !run.is_empty()))) else {
            continue;
        };
        let spelled = Vec::from_iter(run.iter().flat_map(|word| word.surface.chars()));
        let read = run.iter().flat_map(|word| word.reading.iter().flat_map(|it| it.chars()));
        for (typed, chars) in typed.iter_mut().zip([spelled, read.map(to_hiragana).collect()]) {
            typed.extend((1..=chars.len().min(8)).map(|end| String::from_iter(&chars[..end])));
        }
    }
    typed
}
