//! Writes the lexicon in the layouts that [`crate::lexicon`] reads.

mod layouts;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use foldhash::HashMap;

use super::vocabulary::{Item, Vocabulary};
use super::write;
use crate::boundary::NAT;
use crate::lexicon::{Entries, RawEntry, Record};
use crate::memory::QUICK_BYTES;
use crate::text::Script;
use layouts::{build_common, encode_details};

/// A reading leads to at most this many words, each used at least `MIN_READING_COUNT` times.
const WORDS_PER_READING: usize = 16;
const MIN_READING_COUNT: u32 = 2;

/// The records and the entries, each in order of first use.
struct Tables {
    records: String,
    offsets: HashMap<String, Record>,
    entries: Vec<u8>,
}

impl Tables {
    fn record(&mut self, term: &str, details: &str) -> Record {
        *self.offsets.entry(format!("{term}\0{details}")).or_insert_with(|| {
            let record = Record((self.records.len() as u32) << 8 | term.len() as u32);
            // The padding lets `push_part` take its quick way.
            self.records.extend([term, details]);
            let padding = QUICK_BYTES.saturating_sub(term.len() + details.len());
            self.records.extend(std::iter::repeat_n('\n', padding));
            record
        })
    }

    fn entry(&mut self, item: &Item) -> RawEntry {
        let Item { surface, term, dictionary, reading, class, cost, .. } = item;
        let record = match surface.is_empty() {
            true => Record::UNKNOWN,
            false => self.record(term, &encode_details(surface, term, dictionary, reading)),
        };
        let cost = (cost * NAT as f32).round() as i16 as u16;
        (u64::from(record.0) << 32 | u64::from(cost) << 16 | u64::from(class.0)).to_le_bytes()
    }

    fn entries<'a>(&mut self, items: impl IntoIterator<Item = &'a Item>) -> Entries {
        let raw: Vec<_> = items.into_iter().map(|item| self.entry(item)).collect();
        let entries =
            Entries((self.entries.len() as u32 / 8) << Entries::COUNT_BITS | raw.len() as u32);
        self.entries.extend(raw.as_flattened());
        entries
    }
}

pub fn write_lexicon(vocabulary: &Vocabulary) -> Result<()> {
    let mut tables =
        Tables { records: "\t\n".into(), offsets: HashMap::default(), entries: Vec::new() };
    let words = &vocabulary.items[..vocabulary.shapes[0].start];
    let mut surfaces: Vec<Vec<&Item>> =
        words.chunk_by(|a, b| a.surface == b.surface).map(Vec::from_iter).collect();
    surfaces.iter_mut().for_each(|items| {
        items.sort_by(|a, b| b.count.cmp(&a.count).then(a.cost.total_cmp(&b.cost)))
    });

    // The common words' entries are written twice, so that those in use lie together.
    let mut by_term = HashMap::<&str, u32>::default();
    words.iter().for_each(|item| *by_term.entry(&item.term).or_default() += item.count);
    let mut ranked: Vec<_> = surfaces.iter().collect();
    ranked.sort_by_cached_key(|items| {
        let (own, of_term) =
            (items.iter().map(|item| item.count).sum::<u32>(), by_term[&*items[0].term]);
        let is_noun = vocabulary.classes.group(items[0].class).pos().is_nominal();
        (Reverse(own), !is_noun, Reverse(of_term.min(1)), items[0].surface.len())
    });
    let ranked = ranked.into_iter().map(|items| (&items[0].surface[..], items));
    write("dict/common.bin", build_common(ranked, |items| tables.entries(items.iter().copied()))?)?;

    let shapes = vocabulary
        .shapes
        .iter()
        .flat_map(|items| tables.entries(&vocabulary.items[items.clone()]).0.to_le_bytes());
    write("dict/unknown.bin", shapes.collect::<Vec<_>>())?;
    let keyed = surfaces.into_iter().map(|items| (String::from_iter(&items[0].surface), items));
    write("dict/surfaces.fst", index(keyed, &mut tables)?)?;
    write("dict/readings.fst", index(readings(words, &by_term), &mut tables)?)?;

    let mut classes = Vec::new();
    for group in &vocabulary.classes.groups {
        classes.push(group.pos() as u8);
        classes.extend(tables.record(&group.name, "").0.to_le_bytes());
    }
    ensure!(tables.records.len() < 1 << 24, "the records outgrow their 24-bit offsets");
    write("dict/classes.bin", classes)?;
    write("dict/entries.bin", tables.entries)?;
    write("dict/records.dat", tables.records)
}

fn index<'a>(
    keyed: impl IntoIterator<Item = (String, Vec<&'a Item>)>,
    tables: &mut Tables,
) -> Result<Vec<u8>> {
    let mut fst = fst::MapBuilder::memory();
    for (key, items) in keyed {
        fst.insert(key, tables.entries(items).0.into())?;
    }
    Ok(fst.into_inner()?)
}

/// The commonest uninflected kanji words of each reading.
fn readings<'a>(
    words: &'a [Item],
    by_term: &HashMap<&str, u32>,
) -> BTreeMap<String, Vec<&'a Item>> {
    let mut readings = BTreeMap::<String, Vec<&Item>>::new();
    for item in words.iter().filter(|item| item.term.chars().eq(item.surface.iter().copied())) {
        let has_kanji =
            item.scripts.iter().any(|script| matches!(script, Script::Kanji | Script::Numeral));
        if has_kanji && !item.reading.is_empty() && by_term[&*item.term] >= MIN_READING_COUNT {
            readings.entry(item.reading.to_owned()).or_default().push(item);
        }
    }
    for items in readings.values_mut() {
        items.sort_by_key(|item| (Reverse(by_term[&*item.term]), &item.term));
        items.dedup_by_key(|item| &item.term);
        items.truncate(WORDS_PER_READING);
    }
    readings
}
