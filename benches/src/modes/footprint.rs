//! Start-up time, resident memory and the size of the data.
//!
//! The first two need a new process, so the benchmark runs itself with a hidden command.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use stats_alloc::Region;
use tantivy::tokenizer::{TokenStream, Tokenizer};
use tantivy_linky::LinkyTokenizer;

use super::Options;
use super::speed::{ALLOCATOR, count_tokens};
use crate::engine::{Engine, Name, PeerFolder};
use crate::measure::{interleave, median, print_table, ratio, timed};

/// Lindera comes first, as the base of the ratios.
const NAMES: [Name; 3] = [Name::Lindera, Name::Morphemes, Name::Default];
const FIRST_TEXT: &str = "関西国際空港から京都へ行った。";
const PROCESSES_PER_ROUND: usize = 7;
const FURTHER_THREADS: usize = 2;

/// The time from nothing loaded to a first sentence's tokens.
pub fn startup(peers: &PeerFolder, rounds: usize) -> Result<()> {
    let results = interleave(&NAMES, rounds * PROCESSES_PER_ROUND, |&name| {
        probe::<f64>(&mut probe_command("probe-startup", name, peers)?)
    })?;
    let millis: Vec<_> = results.into_iter().map(|runs| 1e3 * median(runs)).collect();
    print_table(
        "First token in a new process",
        ["tokenizer", "ms", "× lindera"],
        (NAMES.iter().zip(&millis))
            .map(|(name, &ms)| [name.to_string(), format!("{ms:.2}"), ratio(ms, Some(millis[0]))]),
    );
    Ok(())
}

/// Runs in the new process, and prints seconds.
pub fn probe_startup(name: Name, peers: &PeerFolder) -> Result<()> {
    let (seconds, engine) = timed(|| {
        let engine = Engine::load(name, peers)?;
        ensure!(engine.worker()(FIRST_TEXT) > 0, "{name} gave no token");
        Ok(engine)
    });
    engine?;
    println!("{seconds}");
    Ok(())
}

/// What a tokenizer adds to resident memory by tokenizing the whole file, and what a clone costs.
pub fn memory(peers: &PeerFolder, options: &Options, texts: &[String]) -> Result<()> {
    let row = |name: Name| {
        let mut command = probe_command("probe-memory", name, peers)?;
        command.arg(format!("--max-mb={}", options.max_mb)).arg("--").arg(&options.file);
        let [first, further] = probe::<[f64; 2]>(&mut command)?;
        Ok([name.to_string(), format!("{first:.1}"), format!("{further:.1}")])
    };
    print_table(
        "Resident memory, with the dictionary pages touched",
        ["tokenizer", "first thread, MB", "each further, MB"],
        NAMES.into_iter().map(row).collect::<Result<Vec<_>>>()?,
    );

    let mut tokenizer = LinkyTokenizer::default();
    for text in texts {
        tokenizer.token_stream(text).process(&mut |_| ());
    }
    let region = Region::new(ALLOCATOR);
    let _clone = black_box(tokenizer.clone());
    println!("A clone of a used tokenizer allocates {} bytes.\n", region.change().bytes_allocated);
    Ok(())
}

/// Runs in the new process, and prints megabytes for the first thread and for each further one.
pub fn probe_memory(name: Name, peers: &PeerFolder, texts: &[String]) -> Result<()> {
    let idle = resident_megabytes()?;
    let levels = stack_workers(&Engine::load(name, peers)?, texts, FURTHER_THREADS)?;
    let further = (levels[0] - levels[FURTHER_THREADS]) / FURTHER_THREADS as f64;
    println!("{:?}", [levels[FURTHER_THREADS] - idle, further]);
    Ok(())
}

/// Runs a worker over `texts`, and keeps it alive while `further` threads do the same in turn.
/// Returns the resident megabytes after each, the last first.
fn stack_workers(engine: &Engine, texts: &[String], further: usize) -> Result<Vec<f64>> {
    let mut worker = engine.worker();
    count_tokens(&mut worker, texts);
    let level = resident_megabytes()?;
    let mut levels = match further {
        0 => Vec::new(),
        _ => {
            thread::scope(|scope| scope.spawn(|| stack_workers(engine, texts, further - 1)).join())
                .expect("workers do not panic")?
        }
    };
    levels.push(level);
    Ok(levels)
}

fn resident_megabytes() -> Result<f64> {
    let status =
        fs::read_to_string("/proc/self/smaps_rollup").context("the memory mode needs Linux")?;
    let value = status.lines().find_map(|line| line.strip_prefix("Rss:")?.strip_suffix("kB"));
    let kibibytes: f64 = value.context("no Rss in smaps_rollup")?.trim().parse()?;
    Ok(kibibytes * 1024.0 / 1e6)
}

/// The bytes that the data crates embed, beside the peers' files.
pub fn size(peers: &PeerFolder) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (dict, models) =
        (embedded_bytes(&root.join("dict"))?, embedded_bytes(&root.join("models"))?);
    let lindera = stored_bytes(&peers.lindera())?;
    let rows = [
        ("lindera", lindera),
        ("vibrato", stored_bytes(&peers.vibrato())?),
        ("vaporetto", stored_bytes(&peers.vaporetto())?),
        ("dict/", dict),
        ("models/", models),
        ("dict/ and models/", dict + models),
    ];
    print_table(
        "Dictionaries and models",
        ["data", "MB", "× lindera"],
        rows.map(|(name, bytes)| {
            let megabytes = format!("{:.1}", bytes as f64 / 1e6);
            [name.into(), megabytes, ratio(bytes as f64, Some(lindera as f64))]
        }),
    );
    Ok(())
}

/// The size of the files that a data crate's modules name, without the indexes that its build adds.
fn embedded_bytes(data_crate: &Path) -> Result<u64> {
    let (src, mut source) = (data_crate.join("src"), String::new());
    for module in fs::read_dir(&src)? {
        source += &fs::read_to_string(module?.path())?.replace("word_table!(\"", "_str!(\"../");
    }
    let calls = ["_bytes!(\"", "_str!(\""].map(|call| source.split(call).skip(1));
    let paths = calls.into_iter().flatten().filter_map(|rest| rest.split('"').next());
    let bytes = paths.map(|path| stored_bytes(&src.join(path))).sum::<Result<u64>>()?;
    ensure!(bytes > 0, "found no included file in {}", src.display());
    Ok(bytes)
}

/// The size of a file, or of all the files in a folder.
fn stored_bytes(path: &Path) -> Result<u64> {
    let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
    if metadata.is_dir() {
        fs::read_dir(path)?.map(|entry| stored_bytes(&entry?.path())).sum()
    } else {
        Ok(metadata.len())
    }
}

fn probe_command(probe: &str, name: Name, peers: &PeerFolder) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args([probe, &name.to_string(), "--peers"]).arg(&peers.path);
    Ok(command)
}

fn probe<T: serde::de::DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "the measuring process failed: {}", output.status);
    Ok(serde_json::from_slice(&output.stdout)?)
}
