//! Measures tantivy-linky beside Lindera, Vibrato and Vaporetto. See docs/performance.md.

#![forbid(unsafe_code)]

mod adapter;
mod engine;
mod input;
mod measure;
mod modes;
mod peers;
mod sets;
mod setup;
mod tuning;

use anyhow::{Result, ensure};
use clap::{Parser, Subcommand, ValueEnum};

use engine::{Engine, Name, PeerFolder};
use modes::{Options, footprint, index, outside, query, rank, speed};

/// Measures tantivy-linky beside Lindera, Vibrato and Vaporetto
#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    peers: PeerFolder,
}

#[derive(Subcommand)]
enum Command {
    /// Build the peers' dictionaries and model
    Setup(setup::Sources),
    /// Measure, and print Markdown tables
    Run {
        #[command(flatten)]
        options: Options,
        /// What to measure [default: all but outside; query only with --queries]
        modes: Vec<Mode>,
    },
    /// Compare ranking with Lindera, bigrams and their hybrid, each with its BM25 tuned
    Rank(rank::Args),
    #[command(hide = true)]
    ProbeStartup { name: Name },
    #[command(hide = true)]
    ProbeMemory {
        name: Name,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    /// Throughput on one thread
    Tokenize,
    /// Throughput and allocations on short texts
    Short,
    /// Throughput beside Kuromoji and Sudachi, which need Java and Python
    Outside,
    /// Two threads against one
    Threads,
    /// First token in a new process
    Startup,
    /// Resident memory for the first and further threads (Linux)
    Memory,
    /// Size of the dictionaries and models
    Size,
    /// Whole tantivy indexing, and index size
    Index,
    /// Parsing a query and finding its ten best documents
    Query,
}

fn main() -> Result<()> {
    let Cli { command, peers } = Cli::parse();
    match command {
        Command::Setup(sources) => setup::run(&sources, &peers),
        Command::Run { options, modes } => run(&options, modes, &peers),
        Command::Rank(args) => rank::run(&args, &peers),
        Command::ProbeStartup { name } => footprint::probe_startup(name, &peers),
        Command::ProbeMemory { name, options } => {
            footprint::probe_memory(name, &peers, &options.texts()?)
        }
    }
}

fn run(options: &Options, mut modes: Vec<Mode>, peers: &PeerFolder) -> Result<()> {
    ensure!(!cfg!(debug_assertions), "build the benchmark with --release");
    let texts = options.texts()?;
    let queries = options.queries.as_deref().map(input::queries).transpose()?;
    let rounds = options.rounds.get();
    if modes.is_empty() {
        let can_run =
            |mode: &&Mode| **mode != Mode::Outside && (**mode != Mode::Query || queries.is_some());
        modes.extend(Mode::value_variants().iter().filter(can_run));
    }
    ensure!(queries.is_some() || !modes.contains(&Mode::Query), "the query mode needs --queries");
    let mut engines = Vec::new();
    if modes.iter().any(|mode| matches!(mode, Mode::Tokenize | Mode::Short | Mode::Threads)) {
        for name in options.names() {
            engines.push((name, Engine::load(name, peers)?));
        }
    }
    for mode in modes {
        match mode {
            Mode::Tokenize => speed::tokenize("Documents", &engines, &texts, rounds)?,
            Mode::Short => speed::short(&engines, &texts, queries.as_deref(), rounds)?,
            Mode::Outside => outside::run(peers, &texts, rounds)?,
            Mode::Threads => speed::threads(&engines, &texts, rounds)?,
            Mode::Startup => footprint::startup(peers, rounds)?,
            Mode::Memory => footprint::memory(peers, options, &texts)?,
            Mode::Size => footprint::size(peers)?,
            Mode::Index => index::run(peers, &texts, rounds)?,
            Mode::Query => {
                query::run(peers, &texts, queries.as_deref().unwrap_or_default(), rounds)?
            }
        }
    }
    Ok(())
}
