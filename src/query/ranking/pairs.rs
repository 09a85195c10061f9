//! What neighbouring words of a query earn by standing together in a document: the phrase and
//! proximity features of the sequential dependence model.

use tantivy::Score;

use super::{Ranking, Statistics, idf};
use crate::phrase::Phrase;
use crate::query::plan::Search;
use crate::query::policy::{Weights, is_grammar};
use crate::text::Script;
use crate::{Result, TokenKind};

/// The most pairs that score.
const MAX_PAIRS: usize = 128;
/// With more content words, their nearness tells nothing more.
const MAX_NEAR_WORDS: usize = 2;
/// Up to so many words may be a phrase of the document, so their function words count.
const MAX_PHRASE_WORDS: usize = 8;
/// A pair that is not counted is taken to stand in this share of its rarer word's documents.
const TOGETHER: f32 = 0.1;
/// How near is near: for two words of a clause, and for two keywords.
const NEAR: Reach = Reach::Within(6);
const NEAR_KEYWORDS: Reach = Reach::Within(32);
/// Nearness counts only if one of the words stands in at most so many documents,
/// or in at most one of so many.
const RARE_DOCS: f32 = 128.0;
const RARE_SHARE: f32 = 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Side by side, in order.
    Next,
    /// At most so many positions from each other, in either order.
    Within(u8),
}

#[derive(Debug)]
pub struct Pair {
    /// In the order of the query.
    pub words: [usize; 2],
    /// Which of the two is rarer. The pair is counted once for each time that this one stands.
    pub rarer: usize,
    pub reach: Reach,
    /// The score that it approaches as it is repeated.
    pub limit: Score,
}

/// Two words, before the index has been asked about them.
struct Candidate {
    words: [usize; 2],
    reach: Reach,
    weight: f32,
    is_compound: bool,
}

/// `places` has the place in [`Ranking::words`] of each word of each clause.
pub fn add(
    ranking: &mut Ranking,
    search: &Search,
    places: &[Vec<usize>],
    index: &mut impl Statistics,
) -> Result<()> {
    let (weights, mut candidates, mut last) = (&search.scoring.weights, Vec::new(), None);
    for (clause, places) in search.ranked.iter().zip(places) {
        let (phrase, first) = (&clause.lattice.phrase, candidates.len());
        let mut content = places.iter().zip(&phrase.words).filter(|it| !it.1.is_function);
        if let Some((before, (&after, _))) = last.zip(content.clone().next()) {
            let (reach, weight) = (NEAR_KEYWORDS, weights.near_keywords);
            candidates.push(Candidate {
                words: [before, after],
                reach,
                weight,
                is_compound: false,
            });
        }
        last = content.next_back().map(|(&place, _)| place);
        within_clause(phrase, places, weights, &mut candidates);
        candidates[first..].iter_mut().for_each(|it| it.weight *= clause.boost);
    }
    for candidate in candidates.into_iter().take(MAX_PAIRS) {
        let Candidate { words, reach, .. } = candidate;
        let is_new = ranking.pairs.iter().all(|it| (it.words, it.reach) != (words, reach));
        if is_new && words[0] != words[1] {
            let pair = weigh(ranking, search, candidate, index)?.filter(|pair| pair.limit > 0.0);
            if let Some(pair) = pair {
                ranking.words[pair.words[pair.rarer]].pair_limit += pair.limit;
                ranking.pairs.push(pair);
            }
        }
    }
    Ok(())
}

/// Each content word with the next, and in a phrase each function word with its neighbours. The ends
/// of a locution count as a compound.
fn within_clause(phrase: &Phrase, places: &[usize], weights: &Weights, found: &mut Vec<Candidate>) {
    let words = &phrase.words[..places.len()];
    let is_bare = words.iter().all(|word| !word.is_function);
    let is_short = words.iter().filter(|word| !is_grammar(word)).count() <= MAX_NEAR_WORDS;
    let mut add = |a: usize, b: usize, reach, weight, is_compound| {
        found.push(Candidate { words: [places[a], places[b]], reach, weight, is_compound });
    };
    for locution in phrase.overlaps.iter().filter(|it| it.kind == TokenKind::Locution) {
        let mut content =
            locution.words.clone().filter(|&i| words.get(i).is_some_and(|it| !it.is_function));
        if let Some((first, last)) =
            content.next().zip(content.next_back()).filter(|it| it.1 > it.0 + 1)
        {
            let is_bare = locution.words.len() == words.len();
            let weight = if is_bare { weights.bare_compound } else { weights.compound };
            add(first, last, Reach::Within((last - first) as u8), weight, true);
        }
    }
    let is_symbol = |i: usize| phrase.scripts[words[i].chars.start] == Script::Emoji;
    for i in (0..words.len()).filter(|&i| !is_grammar(&words[i]) && !is_symbol(i)) {
        let next = i + 1 + words[i + 1..].iter().take_while(|word| is_grammar(word)).count();
        match next {
            _ if next == words.len() || next > i + 1 && !is_short => {}
            _ if next > i + 1 => add(i, next, NEAR, weights.near, false),
            _ if is_bare => add(i, next, Reach::Next, weights.bare_compound, true),
            _ => add(i, next, Reach::Next, weights.compound, true),
        }
    }
    for i in (1..words.len()).filter(|_| words.len() <= MAX_PHRASE_WORDS) {
        match words[i - 1..=i].iter().filter(|word| is_grammar(word)).count() {
            0 => {}
            1 => add(i - 1, i, Reach::Next, weights.with_grammar, false),
            _ => add(i - 1, i, Reach::Next, weights.within_grammar, false),
        }
    }
}

/// A pair earns as much as its words are rarer together than apart, so that a long compound does
/// not count many times.
fn weigh(
    ranking: &Ranking,
    search: &Search,
    Candidate { words, reach, weight, is_compound }: Candidate,
    index: &mut impl Statistics,
) -> Result<Option<Pair>> {
    let (weights, docs) = (&search.scoring.weights, index.docs());
    let mut leading = |word: usize| -> Result<_> {
        let Some(choice) = ranking.words[word].leading else { return Ok(None) };
        let form = &ranking.forms[ranking.choices[choice].form];
        let (fields, term) = (&search.ranked[form.clause].fields, form.edge(search).path.term());
        Ok(Some((fields, term, term.map_or(Ok(0.0), |term| index.doc_freq(fields, term))?)))
    };
    let (Some(a), Some(b)) = (leading(words[0])?, leading(words[1])?) else { return Ok(None) };
    if !is_compound && reach != Reach::Next && a.2.min(b.2) > RARE_DOCS.max(docs / RARE_SHARE) {
        return Ok(None);
    }
    let together = match (a.1, b.1) {
        (Some(first), Some(second)) if first != second && search.required.is_empty() => {
            index.pair_freq(a.0, [first, second], reach)?
        }
        // Where every hit has both words, the count is not worth its time.
        _ => TOGETHER * a.2.min(b.2),
    };
    let [together, first, second] = [together, a.2, b.2].map(|doc_freq| idf(doc_freq, docs));
    let mean = (first + second) / 2.0;
    let limit = match is_compound {
        true => (together - weights.expected * mean).max(weights.least * mean),
        false => together - first.max(second),
    };
    Ok(Some(Pair { words, rarer: usize::from(second > first), reach, limit: weight * limit }))
}
