//! Trains the boundary model: first on the teachers' labels, then on gold, under a Gaussian prior
//! centred on what the teachers taught.

mod gaps;

use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashMap;

use super::corpus::{Labelled, Silver};
use crate::boundary::{self, BUCKETS, Bucket, DENSE_ROWS, Model, NAT, NGRAM_UNIT};
use gaps::{Gaps, Lanes};

const MIN_COUNT: u32 = 4;
const FOLDS: usize = 4;
const TAUGHT: &str = "taught.bin";

/// The dense rows, then those of `ngrams`.
#[derive(Clone)]
struct Weights {
    ngrams: Vec<u32>,
    rows: Vec<Lanes>,
}

impl Weights {
    fn gaps<'a>(&self, sentences: impl IntoIterator<Item = &'a Labelled>) -> Gaps {
        Gaps::new(sentences, &self.ngrams)
    }

    /// Keeps, for each bucket, the n-grams whose loss would cost most.
    fn prune(&self, gaps: &Gaps) -> Weights {
        let curvatures = gaps.curvatures(&self.rows);
        let worth = |(row, curvature): (&Lanes, &Lanes)| {
            (0..6).map(|i| row[i] * row[i] * (curvature[i] + 1.0)).sum()
        };
        let worths: Vec<f32> = self.rows.iter().zip(&curvatures).map(worth).collect();
        let mut kept: Vec<usize> = (DENSE_ROWS..self.rows.len()).collect();
        kept.sort_by(|&a, &b| worths[b].total_cmp(&worths[a]));
        let mut free = vec![Bucket::default().len(); BUCKETS];
        kept.retain(|i| {
            let free = &mut free[self.ngrams[i - DENSE_ROWS] as usize >> 16];
            std::mem::replace(free, free.saturating_sub(1)) > 0
        });
        kept.sort_unstable();
        Weights {
            ngrams: kept.iter().map(|i| self.ngrams[i - DENSE_ROWS]).collect(),
            rows: (0..DENSE_ROWS).chain(kept).map(|i| self.rows[i]).collect(),
        }
    }

    /// The model's bytes, with all weights multiplied by `scale`.
    fn quantise(&self, scale: f32) -> &'static [u8] {
        let (dense, rows) = self.rows.split_at(DENSE_ROWS);
        let wide = |weight: &f32| ((weight * scale * NAT as f32).round() as i16).to_le_bytes();
        let narrow = |weight: f32| (weight * scale * NAT as f32 / NGRAM_UNIT as f32).round() as i8;
        let mut buckets = vec![Bucket::default(); BUCKETS];
        for (&hash, row) in self.ngrams.iter().zip(rows) {
            let [a, b, c, d, e, f, ..] = row.map(|weight| narrow(weight) as u8);
            // The look-up prefers the last slot, so an empty one must come first.
            let bucket = &mut buckets[hash as usize >> 16];
            *bucket = [bucket[1], [hash as u8, (hash >> 8) as u8, a, b, c, d, e, f]];
        }
        let dense = dense.as_flattened().iter().flat_map(wide);
        Vec::from_iter(dense.chain(buckets.into_iter().flatten().flatten())).leak()
    }

    fn save(&self, path: &Path) -> Result<()> {
        let keys = std::iter::repeat_n(&0, DENSE_ROWS).chain(&self.ngrams);
        let records = keys.zip(&self.rows).flat_map(|(key, row)| {
            key.to_le_bytes().into_iter().chain(row.iter().flat_map(|w| w.to_le_bytes()))
        });
        super::write(path, records.collect::<Vec<_>>())
    }

    fn load(path: &Path) -> Result<Weights> {
        let bytes = std::fs::read(path)
            .with_context(|| format!("{}: run `teach` first", path.display()))?;
        let record = |&[key, ref row @ ..]: &[[u8; 4]; 9]| {
            (u32::from_le_bytes(key), row.map(f32::from_le_bytes))
        };
        let (keys, rows): (Vec<_>, _) =
            bytes.as_chunks().0.as_chunks().0.iter().map(record).unzip();
        Ok(Weights { ngrams: keys[DENSE_ROWS..].to_vec(), rows })
    }
}

/// The candidate with the least held-out loss.
fn best<T>(
    what: &str,
    values: &[f32],
    mut try_out: impl FnMut(f32) -> Result<(f64, T)>,
) -> Result<(f32, T)> {
    let mut tried = Vec::new();
    for &value in values {
        let (loss, outcome) = try_out(value)?;
        eprintln!("{what} {value}: held-out loss {loss:.5}");
        tried.push((loss, value, outcome));
    }
    let (_, value, outcome) =
        tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).context("no values")?;
    Ok((value, outcome))
}

/// Learns from the teachers, prunes, learns again, and saves the weights in `work`.
pub fn teach(silver: &Silver, work: &Path) -> Result<()> {
    let mut counts = HashMap::<u32, u32>::default();
    let mut features = Vec::new();
    for sentence in &silver.seen {
        let hashes = boundary::features(&sentence.text, &mut features, drop)
            .iter()
            .flat_map(|features| features.hashes());
        hashes.for_each(|hash| *counts.entry(hash).or_default() += 1);
    }
    let mut ngrams: Vec<u32> = counts.iter().filter(|n| *n.1 >= MIN_COUNT).map(|n| *n.0).collect();
    ngrams.sort_unstable_by_key(|hash| (std::cmp::Reverse(counts[hash]), *hash));
    let mut all = Weights { rows: vec![Lanes::default(); DENSE_ROWS + ngrams.len()], ngrams };
    let (gaps, zero) = (all.gaps(&silver.seen), all.rows.clone());
    for iterations in [8, 12, 20] {
        gaps.fit(&mut all.rows, &zero, 1.0, iterations)?;
    }

    let mut pruned = all.prune(&gaps);
    let (gaps, held_out) = (pruned.gaps(&silver.seen), pruned.gaps(&silver.held_out));
    gaps.fit(&mut pruned.rows, &zero, 1.0, 30)?;
    let (_, taught) = best("variance", &[0.5, 1.0, 2.0], |variance| {
        let mut weights = pruned.clone();
        gaps.fit(&mut weights.rows, &zero, variance, 25)?;
        Ok((held_out.mean_loss(&weights.rows, 1.0), weights))
    })?;
    taught.save(&work.join(TAUGHT))
}

/// Returns the final model, and each gold sentence's scores from a model that did not see it.
pub fn fit_to_gold(gold: &[Labelled], work: &Path) -> Result<(&'static [u8], Vec<Vec<i16>>)> {
    let taught = Weights::load(&work.join(TAUGHT))?;
    let fit = |gaps: &Gaps, variance| -> Result<Weights> {
        let mut weights = taught.clone();
        gaps.fit(&mut weights.rows, &taught.rows, variance, 25)?;
        Ok(weights)
    };
    let part = |fold: usize, held_out: bool| {
        let members = gold.iter().enumerate().filter(|(i, _)| (i % FOLDS == fold) == held_out);
        taught.gaps(members.map(|(_, sentence)| sentence))
    };
    let folds: Vec<_> = (0..FOLDS).map(|fold| (part(fold, false), part(fold, true))).collect();
    let loss = |models: &[Weights], scale| {
        let losses =
            folds.iter().zip(models).map(|(fold, model)| fold.1.mean_loss(&model.rows, scale));
        losses.sum::<f64>() / FOLDS as f64
    };
    let (variance, models) = best("variance", &[0.1, 0.25, 0.6], |variance| {
        let models = folds.iter().map(|fold| fit(&fold.0, variance)).collect::<Result<Vec<_>>>()?;
        Ok((loss(&models, 1.0), models))
    })?;
    let (scale, ()) =
        best("calibration", &[0.8, 0.9, 1.0, 1.1, 1.2], |s| Ok((loss(&models, s), ())))?;

    let mut scores = vec![Vec::new(); gold.len()];
    for (fold, weights) in models.iter().enumerate() {
        let mut model = Model::new(weights.quantise(scale));
        for (sentence, scores) in gold.iter().zip(&mut scores).skip(fold).step_by(FOLDS) {
            model.score(&sentence.text, scores);
        }
    }
    Ok((fit(&taught.gaps(gold), variance)?.quantise(scale), scores))
}
