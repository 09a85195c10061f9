//! Synonyms, which apply at query time.
#![cfg_attr(not(feature = "query"), allow(dead_code, reason = "the files are still checked"))]

use std::sync::OnceLock;

use foldhash::HashMap;

use super::Settings;
use crate::Result;
use crate::formats::{Content, Rule, read_rules};
use crate::text::fold;

/// Rules from words that a query may hold to words that it should also find.
#[derive(Debug)]
pub struct Synonyms {
    rules: Vec<Rule>,
    /// The rules that a word sets off, by its folded spelling and by its terms end to end. The
    /// terms need the finished tokenizer, so this waits for the first query.
    triggers: OnceLock<HashMap<String, Vec<usize>>>,
}

impl Synonyms {
    /// `None` if the settings have no rule.
    pub fn new(settings: &Settings, files: &[Content]) -> Result<Option<Synonyms>> {
        let mut rules =
            Vec::from_iter(settings.synonyms.iter().map(|group| (group.clone(), group.clone())));
        for file in files {
            rules.append(&mut read_rules(file, settings.encoding)?);
        }
        Ok((!rules.is_empty()).then(|| Synonyms { rules, triggers: OnceLock::new() }))
    }

    /// The synonyms of the word with this folded spelling and these terms, folded, each once.
    /// `terms_of` gives any word's terms, end to end.
    pub fn of(
        &self,
        spelling: &str,
        terms: &str,
        terms_of: impl FnMut(&str) -> String,
    ) -> Vec<String> {
        let triggers = self.triggers.get_or_init(|| self.triggers(terms_of));
        let rules = [spelling, terms].into_iter().filter_map(|key| triggers.get(key)).flatten();
        let mut seen = foldhash::HashSet::from_iter([spelling.to_owned()]);
        let words = rules.flat_map(|&rule| &self.rules[rule].1).map(|word| fold(word));
        words.filter(|word| seen.insert(word.clone())).collect()
    }

    fn triggers(&self, mut terms_of: impl FnMut(&str) -> String) -> HashMap<String, Vec<usize>> {
        let mut triggers = HashMap::<_, Vec<_>>::default();
        for (rule, (from, _)) in self.rules.iter().enumerate() {
            for word in from {
                for key in [fold(word), terms_of(word)] {
                    let rules = triggers.entry(key).or_default();
                    rules.extend((rules.last() != Some(&rule)).then_some(rule));
                }
            }
        }
        triggers
    }
}
