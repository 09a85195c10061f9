//! The lexicon in training: SudachiDict's entries, folded, classed, counted and thinned out.

mod classes;

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, bail};
use foldhash::HashMap;

use super::corpus::{Label, Labelled};
use crate::lexicon::{Class, Entries, MAX_CLASSES, SHAPE_LENGTHS, shape};
use crate::text::{Script, fold};
pub use classes::{Classes, Group};

/// A word, or one part of speech of the unknown words of one shape.
#[derive(Clone, Default)]
pub struct Item {
    pub surface: Vec<char>,
    pub scripts: Vec<Script>,
    pub class: Class,
    pub term: String,
    pub dictionary: String,
    pub reading: &'static str,
    /// How often the teachers used it.
    pub count: u32,
    /// In natural-log units; set by the CRF.
    pub cost: f32,
    tag: &'static str,
}

pub struct Vocabulary {
    /// The words in order of their surfaces, then the unknown words in order of their shapes.
    pub items: Vec<Item>,
    pub surfaces: HashMap<Vec<char>, Range<usize>>,
    pub shapes: Vec<Range<usize>>,
    pub classes: Classes,
    /// How often the teachers put a class (the row) after another.
    pub pairs: Vec<u32>,
    groups: HashMap<&'static str, Group>,
}

impl Vocabulary {
    pub fn read(work: &Path, silver: &[Labelled], gold: &[Labelled]) -> Result<Vocabulary> {
        let mut items = read_items(work)?;
        let labels = silver.iter().chain(gold).flat_map(|sentence| &sentence.labels);
        let mut groups = HashMap::default();
        for tag in items.iter().map(|item| item.tag).chain(labels.map(Label::tag)) {
            groups.entry(tag).or_insert_with(|| Group::of(tag));
        }
        let mut seen = HashMap::<_, u32>::default();
        for Labelled { text, labels } in silver {
            for label in labels {
                let word =
                    (&text.chars[label.chars.clone()], label.tag(), label.field(1), label.field(2));
                *seen.entry(word).or_default() += 1;
            }
        }
        items = merge_by_group(items, &groups, &seen);
        let classes = choose_classes(&items, &groups);
        items.iter_mut().for_each(|item| item.class = classes.of(&groups[item.tag], &item.surface));
        let (surfaces, shapes, pairs) =
            (HashMap::default(), Vec::new(), vec![0; MAX_CLASSES * MAX_CLASSES]);
        let mut vocabulary = Vocabulary { items, surfaces, shapes, classes, pairs, groups };
        vocabulary.thin_out(gold);
        vocabulary.add_unknown_words();
        silver.iter().for_each(|sentence| vocabulary.count_pairs(sentence));
        Ok(vocabulary)
    }

    /// How closely an item fits a label. See [`Group::fit`].
    pub fn fit(&self, item: usize, label: &Label) -> u8 {
        self.classes.group(self.items[item].class).fit(&self.groups[label.tag()])
    }

    /// The likeliest class of a labelled word.
    pub fn class_of(&self, sentence: &Labelled, label: &Label) -> Class {
        let known = self.surfaces.get(&sentence.text.chars[label.chars.clone()]);
        let items =
            known.unwrap_or(&self.shapes[shape(&sentence.text.scripts[label.chars.clone()])]);
        let best = items.clone().rev().max_by_key(|&i| (self.fit(i, label), self.items[i].count));
        self.items[best.unwrap_or_default()].class
    }

    fn count_pairs(&mut self, sentence: &Labelled) {
        let mut previous = Class::EDGE;
        for i in 0..=sentence.labels.len() {
            let class =
                sentence.labels.get(i).map_or(Class::EDGE, |label| self.class_of(sentence, label));
            self.pairs[usize::from(class.0) * MAX_CLASSES + usize::from(previous.0)] += 1;
            previous = class;
        }
    }

    /// Drops the readings that a common surface practically never has, and the archaic and
    /// slurred inflections of words that never occur. Both cost time and space, and cause errors.
    fn thin_out(&mut self, gold: &[Labelled]) {
        let mut in_gold = HashMap::<&[char], Vec<&Label>>::default();
        for Labelled { text, labels } in gold {
            labels
                .iter()
                .for_each(|l| in_gold.entry(&text.chars[l.chars.clone()]).or_default().push(l));
        }
        let mut by_term = HashMap::<&str, u32>::default();
        self.items.iter().for_each(|item| *by_term.entry(&item.term).or_default() += item.count);
        let mut kept = Vec::new();
        for items in self.items.chunk_by(|a, b| a.surface == b.surface) {
            let (start, total) = (kept.len(), items.iter().map(|item| item.count).sum::<u32>());
            let labels = in_gold.get(&items[0].surface[..]).map_or(&[][..], Vec::as_slice);
            let is_wanted = |item: &&Item| {
                let name = &self.groups[item.tag].name;
                let gold =
                    labels.iter().filter(|l| self.groups[l.tag()].name.starts_with(name)).count();
                let is_odd = ["文語", "融合", "止形-撥", "体形-撥", "然形-撥", "省略"]
                    .iter()
                    .any(|x| item.tag.contains(x))
                    || item.tag.contains("意志") && item.surface.last() != Some(&'う');
                let has_twin = items
                    .iter()
                    .any(|other| self.groups[other.tag].name == *name && other.count > item.count);
                let is_usual =
                    total < 60 || item.count * 60 > total || !has_twin && gold * 100 > labels.len();
                is_usual && (!is_odd || item.count > 0 || by_term[&*item.term] >= 30)
            };
            kept.extend(
                items.iter().filter(is_wanted).take((1 << Entries::COUNT_BITS) - 1).cloned(),
            );
            if kept.len() > start {
                self.surfaces.insert(items[0].surface.clone(), start..kept.len());
            }
        }
        self.items = kept;
    }

    fn add_unknown_words(&mut self) {
        use Script::*;
        const NOUN: &str = "名詞,普通名詞,一般";
        const PLACE: &str = "名詞,固有名詞,地名,一般";
        const GIVEN_NAME: &str = "名詞,固有名詞,人名,名";
        for (first, last) in Script::ALL.into_iter().flat_map(|a| Script::ALL.map(|b| (a, b))) {
            let tags: &[&str] = match (first, last) {
                (Space, _) => &["空白"],
                (Punctuation | Mark | Emoji, _) => &["補助記号,一般"],
                (Digit | Numeral, Digit | Numeral) => &["名詞,数詞"],
                (Katakana, _) => &[NOUN, "名詞,固有名詞,人名,一般", PLACE, "名詞,固有名詞,一般"],
                (Hiragana, _) => &[NOUN, "副詞", GIVEN_NAME],
                (Kanji | Numeral, _) => &[NOUN, "名詞,固有名詞,人名,姓", GIVEN_NAME, PLACE],
                _ => &[NOUN],
            };
            for length in 1..=SHAPE_LENGTHS {
                let mut scripts = vec![first; length];
                scripts[length - 1] = last;
                self.shapes.push(self.items.len()..self.items.len() + tags.len());
                for tag in tags {
                    let class = self.classes.of(&Group::of(tag), &[]);
                    self.items.push(Item { scripts: scripts.clone(), class, ..Item::default() });
                }
            }
        }
    }
}

fn read_items(work: &Path) -> Result<Vec<Item>> {
    let file: &'static str = super::read(&work.join("lexicon.tsv"))?.leak();
    let mut items = Vec::new();
    for line in file.lines() {
        let [surface, tag, dictionary, normalised, reading] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            bail!("lexicon.tsv: expected five fields in {line:?}");
        };
        let surface: Vec<char> = fold(surface).chars().collect();
        let scripts: Vec<Script> = surface.iter().map(|&c| Script::of(c)).collect();
        let (dictionary, mut term) = (fold(dictionary), fold(normalised));
        // Only Japanese spellings are normalised, and never into punctuation or Latin letters.
        let is_japanese = |c| Script::of(c).is_japanese();
        if !surface.iter().copied().any(is_japanese) || !term.chars().all(is_japanese) {
            term.clone_from(&dictionary);
        }
        let is_symbol = tag.starts_with(['補', '空']);
        if !surface.is_empty() && !tag.contains("ＡＡ") && (is_symbol || !term.contains(' ')) {
            let reading = if is_symbol { "" } else { reading };
            items.push(Item {
                surface,
                scripts,
                term,
                dictionary,
                reading,
                tag,
                ..Item::default()
            });
        }
    }
    Ok(items)
}

type Seen<'a> = HashMap<(&'a [char], &'static str, &'static str, &'static str), u32>;

/// Keeps one item for each surface and group, since only the cheapest could ever be chosen: the
/// one that the teachers use most, or else the one that changes the word least.
fn merge_by_group(mut items: Vec<Item>, groups: &HashMap<&str, Group>, seen: &Seen) -> Vec<Item> {
    let mut uses = HashMap::<_, Vec<_>>::default();
    for (&(surface, tag, term, reading), &count) in seen {
        uses.entry((surface, &groups[tag])).or_default().push((fold(term), reading, count));
    }
    let mut by_term = HashMap::<String, u32>::default();
    uses.values().flatten().for_each(|(term, _, n)| *by_term.entry(term.clone()).or_default() += n);
    items.sort_by(|a, b| (&a.surface, &groups[a.tag]).cmp(&(&b.surface, &groups[b.tag])));
    let merge = |twins: &[Item]| {
        let uses = uses
            .get(&(&twins[0].surface[..], &groups[twins[0].tag]))
            .map_or(&[][..], Vec::as_slice);
        let best = twins.iter().rev().max_by_key(|item| {
            let votes = |(term, reading, n): &(String, &str, u32)| {
                n * (2 * u32::from(*term == item.term) + u32::from(*reading == item.reading))
            };
            let keeps_kanji =
                item.surface.iter().all(|&c| Script::of(c).is_kana() || item.term.contains(c));
            let is_voiced = item
                .reading
                .chars()
                .take(1)
                .any(|c| !unicode_normalization::is_nfd(&c.to_string()));
            (uses.iter().map(votes).sum::<u32>(), keeps_kanji, by_term.get(&item.term), !is_voiced)
        });
        Item { count: uses.iter().map(|used| used.2).sum(), ..best.unwrap_or(&twins[0]).clone() }
    };
    items
        .chunk_by(|a, b| a.surface == b.surface && groups[a.tag] == groups[b.tag])
        .map(merge)
        .collect()
}

/// Gives every group a class, and the commonest words classes of their own. Common classes come
/// first, to keep the connection costs in use close together.
fn choose_classes(items: &[Item], groups: &HashMap<&str, Group>) -> Classes {
    let mut totals = std::collections::BTreeMap::<&Group, u32>::new();
    items.iter().for_each(|item| *totals.entry(&groups[item.tag]).or_default() += item.count);
    let mut words: Vec<&Item> =
        items.iter().filter(|item| groups[item.tag].is_grammatical()).collect();
    // A content word must be far commoner than a function word to earn a class.
    let is_content = |item: &Item| {
        item.tag.starts_with("名詞,普通名詞,一般") || item.tag.starts_with("名詞,普通名詞,サ変")
    };
    words.sort_by_key(|item| std::cmp::Reverse(item.count / if is_content(item) { 8 } else { 1 }));
    let own = words
        .iter()
        .take(MAX_CLASSES - 1 - totals.len())
        .map(|item| (item.count, &groups[item.tag], &item.surface[..]));
    let mut chosen: Vec<_> =
        totals.iter().map(|(&group, &n)| (n, group, &[][..])).chain(own).collect();
    chosen.sort_by(|a, b| b.cmp(a));
    let mut classes = Classes::default();
    classes.add(&Group::default(), &[]);
    chosen.into_iter().for_each(|(_, group, surface)| classes.add(group, surface));
    classes
}
