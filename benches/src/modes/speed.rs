//! Tokenizing speed: documents, short texts and two threads.

use std::alloc::System;
use std::sync::Mutex;
use std::thread;

use anyhow::{Result, ensure};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

use crate::engine::{Engine, Name, Worker};
use crate::input::{megabytes, short_texts};
use crate::measure::{interleave, median, paired_ratio, print_table, quantile, timed};

#[global_allocator]
pub static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Texts that a thread takes at a time.
const BATCH_TEXTS: usize = 64;

/// One thread's throughput, with a new worker in each round.
pub fn tokenize(
    title: &str,
    engines: &[(Name, Engine)],
    texts: &[String],
    rounds: usize,
) -> Result<()> {
    let size = megabytes(texts);
    let results = interleave(engines, rounds, |(_, engine)| {
        Ok(timed(|| count_tokens(&mut engine.worker(), texts)))
    })?;
    let speeds = |runs: &[(f64, usize)]| Vec::from_iter(runs.iter().map(|run| size / run.0));
    let base = |peer| Some(speeds(&results[engines.iter().position(|(name, _)| *name == peer)?]));
    print_table(
        &format!("{title}: {} texts, {size:.2} MB, one thread, cold caches", texts.len()),
        ["tokenizer", "MB/s", "range", "× lindera", "× vibrato", "× vaporetto", "tokens"],
        engines.iter().zip(&results).map(|((name, _), runs)| {
            let speeds = speeds(runs);
            let speed = |share| quantile(speeds.iter().copied(), share);
            [
                name.to_string(),
                format!("{:.1}", speed(0.5)),
                format!("{:.1}–{:.1}", speed(0.0), speed(1.0)),
                paired_ratio(&speeds, base(Name::Lindera).as_deref()),
                paired_ratio(&speeds, base(Name::Vibrato).as_deref()),
                paired_ratio(&speeds, base(Name::Vaporetto).as_deref()),
                runs[0].1.to_string(),
            ]
        }),
    );
    Ok(())
}

/// Throughput on the short clauses of `texts` and on `queries`, and allocations on the clauses.
pub fn short(
    engines: &[(Name, Engine)],
    texts: &[String],
    queries: Option<&[String]>,
    rounds: usize,
) -> Result<()> {
    let clauses = short_texts(texts);
    ensure!(!clauses.is_empty(), "the file has no short line or clause");
    tokenize("Short texts", engines, &clauses, rounds)?;
    allocations(engines, &clauses);
    queries.map_or(Ok(()), |queries| tokenize("Queries", engines, queries, rounds))
}

/// Allocations of a worker warmed on half of the texts: on the other half, then on that again.
fn allocations(engines: &[(Name, Engine)], texts: &[String]) {
    let (warm_up, measured) = texts.split_at(texts.len() / 2);
    print_table(
        "Allocations per token, once warm",
        ["tokenizer", "new texts", "repeated texts"],
        engines.iter().map(|(name, engine)| {
            let mut worker = engine.worker();
            count_tokens(&mut worker, warm_up);
            let mut pass = || {
                let region = Region::new(ALLOCATOR);
                let tokens = count_tokens(&mut worker, measured).max(1);
                let change = region.change();
                let count = change.allocations + change.reallocations;
                format!("{:.4}", count as f64 / tokens as f64)
            };
            [name.to_string(), pass(), pass()]
        }),
    );
}

/// The same texts on one thread and shared between two.
pub fn threads(engines: &[(Name, Engine)], texts: &[String], rounds: usize) -> Result<()> {
    let size = megabytes(texts);
    let results = interleave(engines, rounds, |(_, engine)| {
        Ok([1, 2].map(|threads| size / timed(|| share_out(engine, texts, threads)).0))
    })?;
    print_table(
        &format!("Two threads: {size:.2} MB, cold caches"),
        ["tokenizer", "one, MB/s", "two, MB/s", "× one"],
        engines.iter().zip(&results).map(|((name, _), runs)| {
            let [one, two] = [0, 1].map(|i| Vec::from_iter(runs.iter().map(|run| run[i])));
            let gain = paired_ratio(&two, Some(&one));
            [name.to_string(), format!("{:.1}", median(one)), format!("{:.1}", median(two)), gain]
        }),
    );
    Ok(())
}

pub fn count_tokens<'a>(worker: &mut Worker<'a>, texts: &'a [String]) -> usize {
    texts.iter().map(|text| worker(text)).sum()
}

fn share_out(engine: &Engine, texts: &[String], threads: usize) {
    let batches = Mutex::new(texts.chunks(BATCH_TEXTS));
    let next = || batches.lock().expect("no holder panics").next();
    thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                let mut worker = engine.worker();
                while let Some(batch) = next() {
                    count_tokens(&mut worker, batch);
                }
            });
        }
    });
}
