//! Term forms, stop words and stop tags. They apply last, so that locutions and names are found
//! in the same way under any settings.

use std::collections::BTreeSet;

use super::Settings;
use crate::analysis::Sentence;
use crate::lexicon::Class;
use crate::overlay::Overlap;
use crate::text::fold_in;
use crate::{Error, Result, TermForm};

/// How terms differ from the default.
#[derive(Debug)]
pub struct Style {
    form: TermForm,
    stop_words: BTreeSet<String>,
    stop_classes: BTreeSet<u16>,
}

/// Buffers of [`Style::apply`].
#[derive(Debug, Default)]
pub struct Scratch {
    form: String,
    spelled: String,
    /// For each old term and the end, the number of kept terms before it.
    kept_before: Vec<usize>,
}

impl Style {
    /// `None` for the default style.
    pub fn new(settings: &Settings) -> Result<Option<Style>> {
        let mut stop_classes = BTreeSet::new();
        for tag in &settings.stop_tags {
            let levels = Vec::from_iter(tag.split([',', '-']).map(str::trim).filter(|&l| l != "*"));
            let fits = |class: &Class| Vec::from_iter(class.tag().split('-')).starts_with(&levels);
            let classes = Vec::from_iter(Class::all().filter(fits).map(|class| class.0));
            if levels.is_empty() || classes.is_empty() {
                return Err(unknown_tag(tag, levels.first().unwrap_or(&"")));
            }
            stop_classes.extend(classes);
        }
        let fold = |word: &String| fold_in(settings.edition.unwrap_or_default(), word.trim());
        let stop_words = BTreeSet::from_iter(settings.stop_words.iter().map(fold));
        let form = settings.term_form;
        let is_default = form == TermForm::default() && stop_words.len() + stop_classes.len() == 0;
        Ok((!is_default).then_some(Style { form, stop_words, stop_classes }))
    }

    /// Respells and drops terms, and moves the overlaps with them. These may then repeat a text.
    pub fn apply(
        &self,
        sentence: &mut Sentence,
        overlaps: &mut Vec<Overlap>,
        scratch: &mut Scratch,
    ) {
        let Scratch { form, spelled, kept_before } = scratch;
        kept_before.clear();
        kept_before.push(0);
        sentence.rewrite_terms(spelled, |sentence, i, out| {
            let is_kept = !self.stops(sentence, i, form);
            kept_before.push(kept_before[i] + usize::from(is_kept));
            if is_kept {
                sentence.push_term_form(i, self.form, out);
            }
        });
        overlaps.retain_mut(|Overlap { terms, .. }| {
            *terms = kept_before[terms.start]..kept_before[terms.end];
            terms.start < terms.end
        });
    }

    fn stops(&self, sentence: &Sentence, i: usize, text: &mut String) -> bool {
        let forms = [TermForm::Normalized, TermForm::Dictionary, TermForm::Surface];
        let is_listed = |form| {
            text.clear();
            sentence.push_term_form(i, form, text);
            self.stop_words.contains(text)
        };
        self.stop_classes.contains(&sentence.terms[i].class().0)
            || (!self.stop_words.is_empty() && forms.into_iter().any(is_listed))
    }

    pub fn hash_into(&self, hash: &mut crc32fast::Hasher) {
        hash.update(&[self.form as u8]);
        for word in &self.stop_words {
            hash.update(word.as_bytes());
            hash.update(&[0xFF]);
        }
        self.stop_classes.iter().for_each(|class| hash.update(&class.to_le_bytes()));
    }
}

/// Lists the tags under `first_level`, or all first levels if it is none of them.
fn unknown_tag(tag: &str, first_level: &str) -> Error {
    let first = |tag: &'static str| tag.split('-').next().unwrap_or(tag);
    let all = || Class::all().map(Class::tag);
    let mut known = BTreeSet::from_iter(all().filter(|tag| first(tag) == first_level));
    if known.is_empty() {
        known.extend(all().map(first));
    }
    let known = Vec::from_iter(known).join(", ");
    Error::Invalid(format!("stop tag `{tag}` is not a UniDic part of speech; try {known}"))
}
