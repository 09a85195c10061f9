//! Builds the table of locutions: every inflection of every spelling, and the term it stands for.

mod inflect;
pub mod mine;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashSet;

use crate::analysis::Analyzer;
use crate::lexicon::Pos;
use crate::overlay::locution::{MIN_CHARS, code, key, matches, probe, split};
use crate::overlay::table::{Opening, Table};
use crate::text::{Script, fold, to_hiragana};
use crate::train::{read, write};
use inflect::{Claim, Conjugation};

/// The most mined locutions that join JMdict's.
const MAX_MINED: usize = 1000;

struct Locution {
    term: String,
    /// How often the corpus has it in a spelling that starts with a kanji.
    count: u32,
}

/// One way to write a locution, in all its inflections.
struct Spelling {
    locution: usize,
    text: String,
    forms: Vec<(String, Claim)>,
}

impl Spelling {
    fn starts_with_kana(&self) -> bool {
        self.text.starts_with(|c| Script::of(c).is_kana())
    }
}

#[derive(Default)]
struct Collection {
    locutions: Vec<Locution>,
    spellings: Vec<Spelling>,
}

pub fn learn(text: &str, work: &Path) -> Result<()> {
    let mut all = Collection::default();
    for line in read(&work.join("idioms.tsv"))?.lines() {
        all.add_listed(line).with_context(|| format!("idioms.tsv has a bad row: {line}"))?;
    }
    let (listed, table) = (all.locutions.len(), all.table(|i| i as u64));
    let is_listed = |form: &str| {
        table.cursor().follow(key(form.chars())).is_some_and(|end| end.value().is_some())
    };
    let is_new = |mined: &mine::Mined| !is_listed(&mined.term) && !is_listed(&mined.forms[0]);
    for mined in mine::mine(text).into_iter().filter(is_new).take(MAX_MINED) {
        all.add_mined(mined);
    }
    eprintln!("{listed} locutions from JMdict, {} mined", all.locutions.len() - listed);
    all.drop_misleading_spellings(text);

    let (mut terms, mut values) = (String::new(), BTreeMap::new());
    for spelling in &all.spellings {
        values.insert(all.locutions[spelling.locution].term.as_str(), 0);
    }
    for (term, value) in &mut values {
        *value = (terms.len() as u64) << 8 | u64::from(u8::try_from(term.len())?);
        terms.extend([term, "\n"]);
    }
    let table = all.table(|i| values[all.locutions[all.spellings[i].locution].term.as_str()]);
    eprintln!("{} terms, {} forms", values.len(), table.len());
    write("models/locutions.txt", terms)?;
    super::write_table("models/locutions.bin", &table)
}

impl Collection {
    fn add_listed(&mut self, line: &str) -> Option<()> {
        let clean =
            |text| String::from_iter(fold(text).chars().filter(|&c| Script::of(c).is_searchable()));
        let mut fields = line.split('\t');
        let (term, conjugation) = (clean(fields.next()?), Conjugation::parse(fields.next()?)?);
        let locution = self.locutions.len();
        for text in fields.next()?.split(' ').map(clean) {
            let forms = inflect::forms(&text, conjugation);
            self.spellings.push(Spelling { locution, text, forms });
        }
        self.locutions.push(Locution { term, count: 0 });
        Some(())
    }

    fn add_mined(&mut self, mine::Mined { term, forms }: mine::Mined) {
        let locution = self.locutions.len();
        self.spellings.extend(forms.into_iter().map(|text| Spelling {
            locution,
            forms: vec![(text.clone(), Claim::Mined)],
            text,
        }));
        self.locutions.push(Locution { term, count: 0 });
    }

    /// The table from each form to the `value` of the spelling with the best claim to it. Among
    /// homophones, that is the commonest.
    fn table(&self, value: impl Fn(usize) -> u64) -> Table {
        let mut best = BTreeMap::new();
        for (i, spelling) in self.spellings.iter().enumerate() {
            for (form, claim) in &spelling.forms {
                let chars = Vec::from_iter(form.chars());
                let Some(opening) = opening(&chars) else { continue };
                let rank = (*claim, Reverse(self.locutions[spelling.locution].count), i, opening);
                let held = best.entry(Vec::from_iter(key(form.chars()))).or_insert(rank);
                *held = rank.min(*held);
            }
        }
        let phrases = best.into_iter().map(|(key, (.., i, opening))| (key, (opening, value(i))));
        Table::build(&phrases.collect())
    }

    /// Drops the kana spellings that are mostly something else: those that far outnumber the kanji
    /// ones in the corpus (たとする is not 多とする), and those that start with a demonstrative.
    fn drop_misleading_spellings(&mut self, text: &str) {
        let (table, mut counts) = (self.table(|i| i as u64), vec![0; self.spellings.len()]);
        let mut buffers = Default::default();
        Analyzer::default().for_each(text, |sentence| {
            let mut seen = HashSet::default();
            probe(&table, sentence, &mut buffers);
            matches(&table, sentence, &buffers, |terms, i| {
                counts[i as usize] += u32::from(seen.insert((terms.start, i)));
            });
        });
        for (spelling, count) in self.spellings.iter().zip(&counts) {
            let locution = &mut self.locutions[spelling.locution];
            if !spelling.starts_with_kana() || is_same_in_kana(&spelling.text, &locution.term) {
                locution.count += count;
            }
        }
        let (mut counts, mut analyzer) = (counts.into_iter(), Analyzer::default());
        self.spellings.retain(|spelling| {
            let (count, usual) = (counts.next(), &self.locutions[spelling.locution]);
            let is_unmistakable = !spelling.starts_with_kana()
                || spelling.text.contains('を')
                || spelling.text == usual.term;
            is_unmistakable
                || (count <= Some(2 * usual.count + 6)
                    && !starts_with_demonstrative(&mut analyzer, &spelling.text))
        });
    }
}

/// Whether a short spelling reads as この下 does, rather than as 木の下.
fn starts_with_demonstrative(analyzer: &mut Analyzer, spelling: &str) -> bool {
    analyzer.read(spelling, 0);
    matches!(analyzer.sentence.terms[..], [first, _] if first.pos() == Pos::Adnominal)
}

fn is_same_in_kana(a: &str, b: &str) -> bool {
    a.chars().map(to_hiragana).eq(b.chars().map(to_hiragana))
}

/// What the filter keeps of a spelling. None if it is too short to have a place there.
fn opening(chars: &[char]) -> Option<Opening> {
    let (head, next) = split(&[0, 1, 2, 3].map(|i| chars.get(i).map_or([0; 2], |&c| code(c))));
    let next = (chars.len() > MIN_CHARS).then_some(next);
    (chars.len() >= MIN_CHARS).then_some(Opening { head, next })
}
