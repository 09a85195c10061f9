//! Builds the peers' dictionaries and model, without the network.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use lindera::dictionary::{DictionaryBuilder, Metadata, Schema};
use vaporetto::{Model, Predictor, Sentence, SolverType, Trainer};

use crate::engine::PeerFolder;

/// The sources that the peers are built from.
#[derive(clap::Args)]
pub struct Sources {
    /// Folder with gsd-train.conllu.xz and gsd-dev.conllu.xz. Without it only Lindera is built,
    /// which is all that `rank` needs
    #[arg(requires = "words")]
    gold: Option<PathBuf>,
    /// SudachiDict-small's words, in the first column (lexicon.tsv from scripts/export.py)
    words: Option<PathBuf>,
    /// IPADIC's sources, in EUC-JP
    #[arg(long, default_value = "/usr/share/mecab/dic/ipadic")]
    ipadic: PathBuf,
}

/// Builds the peers into `peers`.
pub fn run(sources: &Sources, peers: &PeerFolder) -> Result<()> {
    let ipadic = tempfile::tempdir()?;
    let entries = convert_ipadic(&sources.ipadic, ipadic.path())
        .with_context(|| format!("cannot read IPADIC in {}", sources.ipadic.display()))?;

    eprintln!("building Lindera's dictionary");
    DictionaryBuilder::new(lindera_metadata()).build_dictionary(ipadic.path(), &peers.lindera())?;

    let (Some(gold), Some(words)) = (&sources.gold, &sources.words) else { return Ok(()) };
    let train = read_gold(&gold.join("gsd-train.conllu.xz"))?;
    let dev = read_gold(&gold.join("gsd-dev.conllu.xz"))?;
    let lexicon =
        fs::read_to_string(words).with_context(|| format!("cannot read {}", words.display()))?;
    eprintln!("building Vibrato's dictionary");
    let mut file = BufWriter::new(File::create(peers.vibrato())?);
    build_vibrato(ipadic.path(), &entries, &train)?.write(&mut file)?;
    file.flush()?;

    eprintln!("training Vaporetto");
    let model = train_vaporetto(&lexicon, &train)?;
    fs::write(peers.vaporetto(), model.to_vec()?)?;
    let f1 = word_f1(&Predictor::new(model, false)?, &dev)?;
    println!("Vaporetto's word F1 on gsd-dev: {:.2}", 100.0 * f1);
    Ok(())
}

/// Copies IPADIC's sources as UTF-8, and returns all its entries.
fn convert_ipadic(from: &Path, to: &Path) -> Result<String> {
    let names = fs::read_dir(from)?.map(|entry| Ok(PathBuf::from(entry?.file_name())));
    let mut entries = String::new();
    for name in names.collect::<Result<BTreeSet<_>>>()? {
        let Some(kind @ ("csv" | "def")) = name.extension().and_then(|e| e.to_str()) else {
            continue;
        };
        let bytes = fs::read(from.join(&name))?;
        let (text, malformed) = encoding_rs::EUC_JP.decode_without_bom_handling(&bytes);
        ensure!(!malformed, "{} is not EUC-JP", name.display());
        fs::write(to.join(&name), text.as_bytes())?;
        if kind == "csv" {
            entries.push_str(&text);
        }
    }
    ensure!(!entries.is_empty(), "no entries in any .csv file");
    Ok(entries)
}

/// The settings with which the `lindera-ipadic` crate builds its system dictionary.
fn lindera_metadata() -> Metadata {
    let fields = "surface left_context_id right_context_id cost part_of_speech \
        part_of_speech_subcategory_1 part_of_speech_subcategory_2 part_of_speech_subcategory_3 \
        conjugation_form conjugation_type base_form reading pronunciation";
    Metadata {
        name: "ipadic".into(),
        flexible_csv: true,
        normalize_details: true,
        dictionary_schema: Schema::new(fields.split(' ').map(String::from).collect()),
        ..Metadata::default()
    }
}

/// Builds Vibrato's dictionary, with connection ids in order of frequency for fewer cache misses.
fn build_vibrato(ipadic: &Path, entries: &str, gold: &[Sentence]) -> Result<vibrato::Dictionary> {
    let build = || -> Result<_> {
        Ok(vibrato::SystemDictionaryBuilder::from_readers(
            entries.as_bytes(),
            File::open(ipadic.join("matrix.def"))?,
            File::open(ipadic.join("char.def"))?,
            File::open(ipadic.join("unk.def"))?,
        )?)
    };
    let tokenizer = vibrato::Tokenizer::new(build()?);
    let mut worker = tokenizer.new_worker();
    worker.init_connid_counter();
    for sentence in gold {
        worker.reset_sentence(sentence.as_raw_text());
        worker.tokenize();
        worker.update_connid_counts();
    }
    let ids = |ranked: Vec<(usize, f64)>| ranked.into_iter().map(|(id, _)| id as u16);
    let (left, right) = worker.compute_connid_probs();
    Ok(build()?.map_connection_ids_from_iter(ids(left), ids(right))?)
}

/// Trains with windows and n-grams of 3, and the L1 solver, whose sparse models run fastest.
fn train_vaporetto(lexicon: &str, gold: &[Sentence]) -> Result<Model> {
    let words: BTreeSet<&str> = (lexicon.lines())
        .filter_map(|line| line.split('\t').next())
        .filter(|word| !word.is_empty())
        .collect();
    let words = words.into_iter().map(String::from).collect();
    let mut trainer = Trainer::new(3, 3, 3, 3, words, 4, &[])?;
    for sentence in gold {
        trainer.add_example(sentence);
    }
    Ok(trainer.train(0.01, 1.0, SolverType::L1RegularizedL2LossSVC)?)
}

/// Word F1 by exact spans, which shows that the timed model is a working one.
fn word_f1(predictor: &Predictor, gold: &[Sentence]) -> Result<f64> {
    let spans = |sentence: &Sentence| -> HashSet<_> {
        sentence.iter_tokens().map(|t| t.start()..t.end()).collect()
    };
    let (mut shared, mut total) = (0, 0);
    for sentence in gold {
        let mut guess = Sentence::from_raw(sentence.as_raw_text())?;
        predictor.predict(&mut guess);
        let (right, guessed) = (spans(sentence), spans(&guess));
        shared += right.intersection(&guessed).count();
        total += right.len() + guessed.len();
    }
    Ok(2.0 * shared as f64 / total as f64)
}

/// Reads the words of a compressed CoNLL-U file.
fn read_gold(path: &Path) -> Result<Vec<Sentence<'static, 'static>>> {
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut bytes = Vec::new();
    lzma_rs::xz_decompress(&mut BufReader::new(file), &mut bytes)
        .map_err(|error| anyhow!("cannot unpack {}: {error}", path.display()))?;
    let escape = |word: &str| word.replace('\\', r"\\").replace('/', r"\/").replace(' ', r"\ ");
    let mut sentences = Vec::new();
    for block in String::from_utf8(bytes)?.split("\n\n") {
        let rows = block.lines().filter(|line| !line.starts_with('#'));
        let words: Vec<_> = rows.filter_map(|row| row.split('\t').nth(1)).map(escape).collect();
        if !words.is_empty() {
            sentences.push(Sentence::from_tokenized(&words.join(" "))?);
        }
    }
    ensure!(!sentences.is_empty(), "no sentences in {}", path.display());
    Ok(sentences)
}
