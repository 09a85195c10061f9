//! Counts characters and d-bigrams in bounded memory.

use foldhash::HashMap;

use super::{MAX_DISTANCE, MEAN_KEY, pair_key, quantise};

/// As many pairs as fit a hash table of 2²² slots, which takes 71 MB.
const MAX_PAIRS: usize = 3_600_000;
/// Taken off each count, since rare pairs look more closely linked than they are.
const DISCOUNT: f32 = 0.5;

#[derive(Debug, Default)]
pub struct Counts {
    chars: HashMap<char, u64>,
    pairs: HashMap<(char, char, u8), u32>,
    total: u64,
}

impl Counts {
    /// Counts one sentence.
    pub fn add(&mut self, chars: &[char]) {
        self.total += chars.len() as u64;
        for (i, &left) in chars.iter().enumerate() {
            *self.chars.entry(left).or_default() += 1;
            for (distance, &right) in (1..=MAX_DISTANCE as u8).zip(&chars[i + 1..]) {
                let count = self.pairs.entry((left, right, distance)).or_default();
                *count = count.saturating_add(1);
            }
            if self.pairs.len() >= MAX_PAIRS {
                forget_rarest(&mut self.pairs, |&count| count);
            }
        }
    }

    /// The linking score of the gap after each character but the last.
    pub fn scores(&self, chars: &[char]) -> Vec<f32> {
        super::scores(chars, |left, right, distance| {
            match self.pairs.get(&(left, right, distance as u8)) {
                Some(&count) if count > 1 => self.information(left, right, count),
                _ => 0.0,
            }
        })
    }

    fn information(&self, left: char, right: char, count: u32) -> f32 {
        let expected = self.chars[&left] as f32 * self.chars[&right] as f32 / self.total as f32;
        ((count as f32 - DISCOUNT) / expected).log2()
    }

    /// A model of the `max_pairs` pairs that weigh most on the scores of the counted text.
    pub fn to_bytes(&self, max_distance: usize, max_pairs: usize) -> Vec<u8> {
        let mut kept = Vec::new();
        for (&(left, right, distance), &count) in &self.pairs {
            if count > 1 && usize::from(distance) <= max_distance {
                let bits = self.information(left, right, count);
                let weight = count as f32 * (bits / f32::from(distance)).powi(2);
                kept.push((weight, pair_key(left, right, distance.into()), bits, count));
            }
        }
        kept.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        kept.truncate(max_pairs);
        kept.sort_unstable_by_key(|pair| pair.1);
        // A pair straddles as many gaps as its distance, by which its share is divided.
        let sum: f64 =
            kept.iter().map(|&(.., bits, count)| f64::from(bits) * f64::from(count)).sum();
        let mean = (&MEAN_KEY[..], quantise((sum / self.total.max(1) as f64) as f32));
        let pairs = kept.iter().map(|(_, (key, len), bits, _)| (&key[..*len], quantise(*bits)));
        let pairs = [mean].into_iter().chain(pairs);
        fst::Map::from_iter(pairs).expect("keys are sorted and distinct").into_fst().into_inner()
    }
}

/// Makes room in a table of counts by dropping at least its rarer half.
pub fn forget_rarest<K: Eq + std::hash::Hash, V>(
    table: &mut HashMap<K, V>,
    count: impl Fn(&V) -> u32,
) {
    let mut counts = Vec::from_iter(table.values().map(&count));
    let median = *counts.select_nth_unstable(table.len() / 2).1;
    // Unlike `retain`, this leaves no tombstones, which would make the table grow.
    let kept = Vec::from_iter(table.drain().filter(|(_, value)| count(value) > median));
    table.extend(kept);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forgetting_keeps_the_commonest_and_frees_half() {
        let mut table = HashMap::from_iter((0..100).map(|i| (i, if i < 80 { 1 } else { i })));
        forget_rarest(&mut table, |&count| count);
        assert_eq!(table.len(), 20);
        forget_rarest(&mut table, |&count| count);
        assert!(table.len() <= 10 && table.contains_key(&99));
    }
}
