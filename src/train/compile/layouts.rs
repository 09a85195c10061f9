//! Writes the lexicon's tables in the layouts that `lexicon` reads.

use crate::lexicon::Entries;
use crate::lexicon::cache::{BUCKETS, Hash};
use crate::lexicon::record::{FIRST_KANA, WHOLE, kana_tail};
use crate::text::to_katakana;

/// The bytes of the fixed table. `surfaces` come commonest first, and `store` is called for those
/// that find a place.
pub fn build_common<'a, T>(
    surfaces: impl Iterator<Item = (&'a [char], T)>,
    mut store: impl FnMut(T) -> Entries,
) -> anyhow::Result<Vec<u8>> {
    let mut buckets = vec![[0u64; 4]; BUCKETS];
    for (surface, entries) in surfaces {
        let hash = Hash::of(surface);
        let [slots @ .., filter] = &mut buckets[hash.bucket()];
        let is_distinct = slots.iter().all(|&slot| slot as u32 != hash.key());
        anyhow::ensure!(is_distinct, "{} shares its hash", String::from_iter(surface));
        match slots.iter_mut().find(|slot| **slot == 0) {
            Some(free) => *free = u64::from(store(entries).0) << 32 | u64::from(hash.key()),
            None => *filter |= hash.filter(),
        }
    }
    Ok(buckets.into_iter().flatten().flat_map(u64::to_le_bytes).collect())
}

/// The part of a record that follows the normalised form.
pub fn encode_details(surface: &[char], term: &str, dictionary: &str, reading: &str) -> String {
    let dictionary = match dictionary {
        _ if dictionary == term => "",
        _ if dictionary.chars().eq(surface.iter().copied()) => "=",
        _ => dictionary,
    };
    let tail: String = kana_tail(surface).iter().copied().map(to_katakana).collect();
    let (stem, end) = reading.strip_suffix(&tail).map_or((reading, Some(WHOLE)), |s| (s, None));
    let byte = |c| ('ァ'..='ー').contains(&c).then(|| (c as u32 - FIRST_KANA) as u8 as char);
    let stem: String = stem.chars().map(byte).collect::<Option<_>>().unwrap_or_default();
    format!("{dictionary}\t{stem}{}\n", String::from_iter(end))
}
