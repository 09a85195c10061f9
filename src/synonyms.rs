//! Synonyms, which apply at query time.

mod formats;

use foldhash::HashMap;

use crate::text::fold;
use crate::{Result, Settings};

/// Rules from words that a query may hold to words that it should also find.
#[derive(Debug, Default)]
pub struct Synonyms {
    /// What each rule leads to.
    targets: Vec<Vec<String>>,
    /// The rules that each folded word sets off.
    rules: HashMap<String, Vec<usize>>,
}

impl Synonyms {
    pub fn new(settings: &Settings) -> Result<Synonyms> {
        let mut rules =
            Vec::from_iter(settings.synonyms.iter().map(|group| (group.clone(), group.clone())));
        for path in &settings.synonym_files {
            rules.append(&mut formats::read_rules(path, settings.encoding)?);
        }
        let mut synonyms = Synonyms::default();
        for (rule, (from, to)) in rules.into_iter().enumerate() {
            for word in from {
                synonyms.rules.entry(fold(&word)).or_default().push(rule);
            }
            synonyms.targets.push(to);
        }
        Ok(synonyms)
    }

    /// The other words that a query for the folded `word` should find, as the user wrote them.
    pub fn get(&self, word: &str) -> impl Iterator<Item = &str> {
        let rules = self.rules.get(word).into_iter().flatten();
        rules
            .flat_map(|&rule| &self.targets[rule])
            .map(String::as_str)
            .filter(move |to| fold(to) != word)
    }
}
