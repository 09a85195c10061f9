//! The search without pruning (the paper's T), which tests and evaluation compare with.

use std::cmp::Reverse;

use crate::boundary::{CERTAIN, Span, Spans};
use crate::lattice::paths::Paths;
use crate::lattice::{MAX_SPAN_COST, Word, or_unknown};
use crate::lexicon;
use crate::text::Folded;

/// The best words among all that the lexicon holds, and how many strings were looked up: from
/// every character, each longer string for as long as some word starts with the one before.
pub fn search(text: &Folded, scores: &[i16]) -> (Vec<Word>, usize) {
    let mut spans = Spans::default().find(scores, MAX_SPAN_COST).to_vec();
    let mut lookups = 0;
    for start in 0..text.chars.len() {
        for end in start + 1..=text.chars.len() {
            lookups += 1;
            if lexicon::walk(&text.chars[start..end]).is_none() {
                break;
            }
            let obeys_rules =
                scores[start + 1..end].iter().all(|&s| s < CERTAIN) && scores[end] > -CERTAIN;
            let span =
                Span { start: start as u16, end: end as u16, cost: u16::MAX, is_likeliest: false };
            spans.extend(obeys_rules.then_some(span));
        }
    }
    spans.sort_by_key(|span| (span.end, Reverse(span.start)));
    spans.dedup_by_key(|span| (span.start, span.end));
    let entries = |&span: &Span| or_unknown(lexicon::get(&text.chars[span.chars()]), span, text);
    let (found, mut words) = (Vec::from_iter(spans.iter().map(entries)), Vec::new());
    Paths::default().search(&spans, &found, scores, &mut words);
    (words, lookups)
}

#[cfg(test)]
mod tests {
    use crate::analysis::Analyzer;

    #[test]
    fn pruning_keeps_the_best_path() {
        let text = "昨日は友人と駅前の喫茶店で話し込んだ。新しい検索エンジンの性能を詳しく調べている。\
                    北海道では雪が降り続き、列車が大幅に遅れました。";
        Analyzer::default().for_each(text, |sentence| {
            let key = |word: &super::Word| (word.chars(), word.class);
            let (reference, _) = super::search(&sentence.text, &sentence.scores);
            assert!(reference.iter().map(key).eq(sentence.words.iter().map(key)));
        });
    }
}
