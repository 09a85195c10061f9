//! Trains the boundary model: first on the teachers' labels, then on gold, under a Gaussian prior
//! centred on what the teachers taught.

mod gaps;

use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashMap;

use super::corpus::{Labelled, Silver};
use crate::boundary::{self, DENSE_ROWS, Model, NAT};
use crate::table::{self, Slot};
use gaps::{Gaps, Row};

const MIN_COUNT: u32 = 4;
/// The n-grams that survive pruning.
const KEPT_NGRAMS: usize = 110_000;
const FOLDS: usize = 4;
const TAUGHT: &str = "taught.bin";

/// The dense rows, then those of `ngrams`.
#[derive(Clone)]
struct Weights {
    ngrams: Vec<u64>,
    rows: Vec<Row>,
}

impl Weights {
    fn gaps<'a>(&self, sentences: impl IntoIterator<Item = &'a Labelled>) -> Gaps {
        Gaps::new(sentences, &self.ngrams)
    }

    /// Keeps the n-grams whose loss would cost most.
    fn prune(&self, gaps: &Gaps) -> Weights {
        let curvatures = gaps.curvatures(&self.rows);
        let worth = |(row, curvature): (&Row, &Row)| {
            (0..6).map(|i| row[i] * row[i] * (curvature[i] + 1.0)).sum()
        };
        let worths: Vec<f32> = self.rows.iter().zip(&curvatures).map(worth).collect();
        let mut kept: Vec<usize> = (DENSE_ROWS..self.rows.len()).collect();
        kept.sort_by(|&a, &b| worths[b].total_cmp(&worths[a]));
        kept.truncate(KEPT_NGRAMS);
        kept.sort_unstable();
        Weights {
            ngrams: kept.iter().map(|i| self.ngrams[i - DENSE_ROWS]).collect(),
            rows: (0..DENSE_ROWS).chain(kept).map(|i| self.rows[i]).collect(),
        }
    }

    /// The model's bytes, with all weights multiplied by `scale`.
    fn quantise(&self, scale: f32) -> Result<&'static [u8]> {
        let slot = |row: &Row, key: u32| -> Slot {
            let weights = row[..6].iter().map(|w| (w * scale * NAT as f32).round() as i16);
            let mut bytes = weights.flat_map(i16::to_le_bytes).chain(key.to_le_bytes());
            std::array::from_fn(|_| bytes.next().unwrap_or_default())
        };
        let (types, rows) = self.rows.split_at(DENSE_ROWS);
        let keyed: Vec<_> =
            self.ngrams.iter().zip(rows).map(|(&h, row)| (h, slot(row, h as u32))).collect();
        let types = types.iter().flat_map(|row| slot(row, 0));
        Ok(types.chain(table::build(&keyed)?).collect::<Vec<_>>().leak())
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
        let record = |record: &[u8; 40]| {
            let row: Row = std::array::from_fn(|i| f32::from_le_bytes(record.as_chunks().0[2 + i]));
            (u64::from_le_bytes(record.as_chunks().0[0]), row)
        };
        let (keys, rows): (Vec<_>, _) = bytes.as_chunks().0.iter().map(record).unzip();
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
    let mut counts = HashMap::<u64, u32>::default();
    for sentence in &silver.seen {
        let hashes =
            boundary::features(&sentence.text).into_iter().flat_map(|features| features.hashes);
        hashes.for_each(|hash| *counts.entry(hash).or_default() += 1);
    }
    let mut ngrams: Vec<u64> = counts.iter().filter(|n| *n.1 >= MIN_COUNT).map(|n| *n.0).collect();
    ngrams.sort_unstable_by_key(|hash| (std::cmp::Reverse(counts[hash]), *hash));
    let mut all = Weights { rows: vec![Row::default(); DENSE_ROWS + ngrams.len()], ngrams };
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
        let model = Model::new(weights.quantise(scale)?);
        for (sentence, scores) in gold.iter().zip(&mut scores).skip(fold).step_by(FOLDS) {
            model.score(&sentence.text, scores);
        }
    }
    Ok((fit(&taught.gaps(gold), variance)?.quantise(scale)?, scores))
}
