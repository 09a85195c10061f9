//! Adds other spellings, synonyms and corrections beside the words as typed.

use std::ops::Range;

use super::expander::{Expander, Expansion, Extras, weight};
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord};
use crate::query::plan::{Closeness, Graph, Node, StandIn, WeightedTerm, Wording};
use crate::spelling::renderings::Rendering;
use crate::spelling::variants::{Alternative, Relation};
use crate::spelling::{Correction, Stretch};

/// Weights against 1 for the words as typed. A synonym's is low enough for those to rank first
/// even in a document several times as long.
const VARIANT: f32 = 0.7;
const RENDERING: f32 = 0.5;
const SYNONYM: f32 = 0.4;
/// A document with both names says no more than one with the words as typed. A spare synonym earns
/// its full weight only as their stand-in.
const SPARE_SYNONYM: f32 = 0.08;
/// Kana shorter than this spell too many things to be cut in other ways or read as grammar.
const MIN_TELLING_CHARS: usize = 4;
/// A correction weighs this much of its probability to a power that keeps a second guess in play.
const CORRECTION: f32 = 0.85;
const DOUBT_POWER: f32 = 0.2;
/// The most weight that a word as typed gives up to one correction.
const MAX_FADE: f32 = 0.95;

impl Expander<'_> {
    /// Adds another text for some words. All its terms together weigh less than theirs.
    pub(super) fn add_alternative(
        &mut self,
        phrase: &Phrase,
        words: Range<usize>,
        other: &Alternative,
        is_required: bool,
        ends: (Node, Node),
    ) {
        let within = phrase.range_char(words.clone());
        let mut respelt = phrase.respell(self.tokenizer, within, &other.chars, &other.text);
        // マス is not the auxiliary ます.
        let grammar = respelt.words.iter().filter(|word| word.class.pos().is_grammar()).count();
        let is_short = respelt.chars.len() < MIN_TELLING_CHARS;
        let is_short_kana = is_short && respelt.scripts.iter().all(|script| script.is_kana());
        // Nor is ホテル the verb ほてる.
        let is_noun = |it: &TypedWord| !it.is_unknown && it.class.pos().is_nominal();
        let is_other_word = matches!((&phrase.words[words.clone()], &respelt.words[..]), ([typed], [word])
            if other.relation == Relation::Spelling && is_noun(typed) && word.class.pos() == Pos::Verb);
        if grammar == respelt.words.len() || grammar > 0 && is_short_kana || is_other_word {
            return;
        }
        respelt.glue_all();
        let first = self.terms.len();
        let extras = Extras { is_required: is_required && !is_short, ..Extras::default() };
        self.add(&respelt, &extras, ends);

        let (typed, added) = (&phrase.words[words.clone()], &mut self.terms[first..]);
        let total: f32 = added.iter().filter(|it| it.rival.is_none()).map(|it| it.weight).sum();
        let worth: f32 = typed.iter().map(|word| weight(phrase, word)).sum();
        let share = match other.relation {
            Relation::Spelling => VARIANT,
            Relation::Synonym => SYNONYM,
            Relation::Spare => SPARE_SYNONYM,
        };
        let scale = share * (worth / total).min(1.0);
        let rival = phrase.joined(words);
        for term in added {
            term.weight *= scale;
            if typed.iter().all(|word| word.term != term.text) {
                term.rival = Some(rival.clone());
            }
        }
        if let (Relation::Spare, [name]) = (other.relation, &respelt.words[..]) {
            let (text, credit) = (name.term.clone().into(), SYNONYM);
            let stand_in = StandIn { text, credit, may_match: false };
            let own = self.terms[..first].iter_mut();
            let own = own.filter(|term| typed.iter().any(|word| word.term == term.text));
            own.for_each(|term| term.stand_ins.push(stand_in.clone()));
        }
        // Where any term makes a match, 高校 must not find 学校 by way of 高等学校, nor アルゴリズム
        // every ある by way of あるごりずむ.
        let is_spelling = other.relation == Relation::Spelling;
        if !is_required && is_spelling && respelt.words.len() > typed.len() {
            let terms = Vec::from_iter(respelt.words.iter().map(|word| word.term.clone()));
            let whole = WeightedTerm::new(&terms.concat(), VARIANT * worth);
            let wordings = vec![Wording { terms, kind: Closeness::Pieces, share: 1.0 }];
            self.terms.splice(first.., [WeightedTerm { rival: Some(rival), wordings, ..whole }]);
        } else if !is_required && !is_spelling && respelt.words.len() > 1 {
            let extras = Extras { is_required: !is_short, ..extras };
            let mut alone = Expander::new(self.tokenizer, &respelt);
            alone.add(&respelt, &extras, (Graph::START, Graph::END));
            let quotation = alone.finish();
            self.quotations.push(Expansion { terms: self.terms.split_off(first), ..quotation });
        }
    }

    /// Adds terms that stand side by side in place of some words. A completion shares no idf with
    /// the fragment that was typed.
    pub(super) fn add_rendering(&mut self, phrase: &Phrase, other: &Rendering, ends: (Node, Node)) {
        let rival = (!other.is_completion).then(|| phrase.joined(other.words.clone()));
        let mut from = ends.0;
        for (i, term) in other.terms.iter().enumerate() {
            let to = if i + 1 == other.terms.len() { ends.1 } else { self.graph.add_node(false) };
            self.graph.add_edge(std::mem::replace(&mut from, to), to, Some(term));
            let pair = other.terms.get(i..i + 2).map(<[_]>::to_vec);
            let pair = pair.map(|terms| Wording { terms, kind: Closeness::Compound, share: 2.0 });
            let (rival, wordings) = (rival.clone(), Vec::from_iter(pair));
            self.terms.push(WeightedTerm { rival, wordings, ..WeightedTerm::new(term, RENDERING) });
        }
    }

    /// Each correction matches as if it had been typed.
    pub(super) fn add_corrections(
        &mut self,
        phrase: &Phrase,
        stretch: &Stretch,
        is_required: bool,
        ends: (Node, Node),
    ) {
        let typed_terms = self.terms.len();
        for Correction { chars, replacement, probability } in &stretch.corrections {
            let mut meant =
                phrase.respell(self.tokenizer, stretch.chars.clone(), chars, replacement);
            let at = (chars.start - stretch.chars.start).min(meant.chars.len().saturating_sub(1));
            let Some(mended) = meant.words.iter().find(|word| word.chars.contains(&at)) else {
                continue;
            };
            let chars_after = meant.chars.len() - mended.chars.end;
            let place = stretch.chars.start + mended.chars.start
                ..stretch.chars.end.saturating_sub(chars_after);
            let replaced = phrase.covering(&place);
            // The neighbouring pieces are looked for near the likeliest correction.
            if let Some(ends) = self.ends.as_mut().filter(|_| self.terms.len() == typed_terms) {
                let typed = &phrase.words[replaced.clone()];
                for end in ends.iter_mut().filter(|end| typed.iter().any(|it| it.term == **end)) {
                    end.clone_from(&mended.term);
                }
            }
            // What was taken for a content word must not become optional.
            if mended.is_function {
                meant.glue_all();
            }
            let first = self.terms.len();
            self.add(&meant, &Extras { is_required, ..Extras::default() }, ends);

            // The new terms share the idf of the words that they replace.
            let (rival, replaced) = (phrase.joined(replaced.clone()), &phrase.words[replaced]);
            let (earlier, added) = self.terms.split_at_mut(first);
            for term in added.iter_mut() {
                term.weight = term.weight.min(1.0) * CORRECTION * probability.powf(DOUBT_POWER);
                term.rival = Some(rival.clone());
            }
            // The pieces of a misspelled word, such as 段 in 温段化, are noise.
            for word in
                replaced.iter().filter(|word| added.iter().all(|term| term.text != word.term))
            {
                if let Some(term) =
                    earlier[..typed_terms].iter_mut().find(|term| term.text == word.term)
                {
                    term.weight *= 1.0 - probability.min(MAX_FADE);
                }
            }
        }
    }
}
