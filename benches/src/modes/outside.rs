//! Tokenizing speed beside Lucene's Kuromoji and Sudachi, which run in processes of their own.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

use super::speed::count_tokens;
use crate::engine::{Engine, Name, PeerFolder};
use crate::input::megabytes;
use crate::measure::{interleave, median, paired_ratio, print_table, timed};

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");
/// Those of Debian's liblucene8-java.
const JARS: [&str; 3] = ["core", "analyzers-common", "analyzers-kuromoji"];

/// A program of benches/peers, which tokenizes a file each time that it is asked.
struct Peer(RefCell<Child>);

impl Peer {
    /// Its first pass loads the dictionary, and lets Java compile.
    fn start(command: &mut Command, file: &Path) -> Result<Peer> {
        let child = command.arg(file).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let peer = Peer(RefCell::new(child));
        peer.pass().map(|_| peer)
    }

    fn pass(&self) -> Result<usize> {
        let (Child { stdin, stdout, .. }, mut line) = (&mut *self.0.borrow_mut(), String::new());
        writeln!(stdin.as_mut().context("no input")?)?;
        BufReader::new(stdout.as_mut().context("no output")?).read_line(&mut line)?;
        line.trim().parse().context("it gave no count")
    }
}

pub fn run(peers: &PeerFolder, texts: &[String], rounds: usize) -> Result<()> {
    let texts = Vec::from_iter(texts.iter().map(|text| text.replace(['\r', '\n'], " ")));
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, texts.join("\n"))?;
    let jars = JARS.map(|jar| format!("/usr/share/java/lucene-{jar}-8.7.0.jar")).join(":");
    let java = ["-cp", &jars, &format!("{PROGRAMS}/Kuromoji.java")];
    let kuromoji = Peer::start(Command::new("java").args(java), file.path())
        .context("Kuromoji needs a JDK and Debian's liblucene8-java")?;
    let sudachi =
        Peer::start(Command::new("python3").arg(format!("{PROGRAMS}/sudachi.py")), file.path())
            .context("Sudachi needs a python3 with sudachipy and sudachidict-small")?;
    let inside = |name| anyhow::Ok(count_tokens(&mut Engine::load(name, peers)?.worker(), &texts));
    let cases: [(&str, &dyn Fn() -> Result<usize>); 5] = [
        ("lindera", &|| inside(Name::Lindera)),
        ("kuromoji", &|| kuromoji.pass()),
        ("sudachi", &|| sudachi.pass()),
        ("morphemes", &|| inside(Name::Morphemes)),
        ("default", &|| inside(Name::Default)),
    ];
    let size = megabytes(&texts);
    let results = interleave(&cases, rounds, |(_, pass)| {
        let (seconds, tokens) = timed(pass);
        Ok((size / seconds, tokens?))
    })?;
    let speeds = |case: usize| Vec::from_iter(results[case].iter().map(|run| run.0));
    print_table(
        &format!("Beside other processes: {} texts, {size:.2} MB, one thread", texts.len()),
        ["tokenizer", "MB/s", "× lindera", "× kuromoji", "× sudachi", "tokens"],
        cases.iter().enumerate().map(|(case, (name, _))| {
            let [a, b, c] = [0, 1, 2].map(|base| paired_ratio(&speeds(case), Some(&speeds(base))));
            let speed = format!("{:.1}", median(speeds(case)));
            [name.to_string(), speed, a, b, c, results[case][0].1.to_string()]
        }),
    );
    Ok(())
}
