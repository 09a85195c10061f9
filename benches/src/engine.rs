//! The tokenizers under test, behind one interface.

use std::fmt;
use std::fs::{self, File};
use std::hint::black_box;
use std::io::BufReader;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;
use lindera::segmenter::Segmenter;
use tantivy::tokenizer::{TokenStream, Tokenizer};
use tantivy_linky::{Edition, LinkyTokenizer};
use vaporetto::{Model, Predictor, Sentence};

/// Where `setup` puts the peers' dictionaries and model.
#[derive(clap::Args)]
pub struct PeerFolder {
    /// Folder of the peers' dictionaries and model
    #[arg(long = "peers", global = true, value_name = "DIR")]
    #[arg(default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/target/peers"))]
    pub path: PathBuf,
}

impl PeerFolder {
    pub fn lindera(&self) -> PathBuf {
        self.path.join("lindera")
    }

    pub fn vibrato(&self) -> PathBuf {
        self.path.join("vibrato.dic")
    }

    pub fn vaporetto(&self) -> PathBuf {
        self.path.join("vaporetto.model")
    }

    /// Lindera in its normal mode, with its dictionary memory-mapped.
    pub fn segmenter(&self) -> Result<Segmenter> {
        let files = lindera::dictionary::load_fs_dictionary_with_options(&self.lindera(), true)
            .with_context(|| self.advice(Name::Lindera))?;
        Ok(Segmenter::new(lindera::mode::Mode::Normal, files, None))
    }

    fn advice(&self, name: Name) -> String {
        format!("cannot load {name} from {}; run `setup` first", self.path.display())
    }
}

/// A tokenizer and its configuration.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Name {
    /// Lindera with IPADIC, surface forms
    Lindera,
    /// Lindera with IPADIC, base forms
    LinderaBase,
    /// Vibrato with IPADIC, surface forms
    Vibrato,
    /// Vaporetto, boundaries alone
    Vaporetto,
    /// Edition 2, morphemes alone
    Morphemes,
    /// Edition 2, all tokens
    Default,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// One thread's buffers and caches. Takes a text, visits each token, and returns their number.
pub type Worker<'a> = Box<dyn FnMut(&'a str) -> usize + 'a>;

/// A tokenizer's loaded data, which threads share.
pub enum Engine {
    Lindera(Segmenter),
    LinderaBase(Segmenter),
    Vibrato(vibrato::Tokenizer),
    Vaporetto(Predictor),
    Linky(fn() -> LinkyTokenizer),
}

/// The place of the base form among an IPADIC entry's details.
const BASE_FORM_DETAIL: usize = 6;

impl Engine {
    pub fn load(name: Name, peers: &PeerFolder) -> Result<Self> {
        let advice = || peers.advice(name);
        Ok(match name {
            Name::Lindera => Self::Lindera(peers.segmenter()?),
            Name::LinderaBase => Self::LinderaBase(peers.segmenter()?),
            Name::Vibrato => {
                let file = BufReader::new(File::open(peers.vibrato()).with_context(advice)?);
                let dictionary = vibrato::Dictionary::read(file).with_context(advice)?;
                // MeCab's settings, as in Vibrato's own benchmark.
                let tokenizer = vibrato::Tokenizer::new(dictionary).ignore_space(true)?;
                Self::Vibrato(tokenizer.max_grouping_len(24))
            }
            Name::Vaporetto => {
                let bytes = fs::read(peers.vaporetto()).with_context(advice)?;
                let (model, _) = Model::read_slice(&bytes).with_context(advice)?;
                Self::Vaporetto(Predictor::new(model, false)?)
            }
            Name::Morphemes => Self::Linky(morphemes),
            Name::Default => Self::Linky(|| LinkyTokenizer::new(Edition::V2)),
        })
    }

    /// A worker with empty caches. Peers reuse their buffers and copy no token's text.
    pub fn worker(&self) -> Worker<'_> {
        match self {
            Self::Lindera(segmenter) => {
                let mut worker = segmenter.new_worker();
                Box::new(move |text| {
                    let tokens = worker.segment(text).expect("Lindera takes any text");
                    visit(tokens.iter().map(|token| &*token.surface))
                })
            }
            Self::LinderaBase(segmenter) => {
                let mut worker = segmenter.new_worker();
                Box::new(move |text| {
                    let mut tokens = worker.segment(text).expect("Lindera takes any text");
                    visit(tokens.iter_mut().filter_map(|t| t.get_detail(BASE_FORM_DETAIL)))
                })
            }
            Self::Vibrato(tokenizer) => {
                let mut worker = tokenizer.new_worker();
                Box::new(move |text| {
                    worker.reset_sentence(text);
                    worker.tokenize();
                    visit(worker.token_iter().map(|token| token.surface()))
                })
            }
            Self::Vaporetto(predictor) => {
                let mut sentence = Sentence::default();
                Box::new(move |text| {
                    sentence.update_raw(text).expect("texts are not empty and hold no NUL");
                    predictor.predict(&mut sentence);
                    visit(sentence.iter_tokens().map(|token| token.surface()))
                })
            }
            Self::Linky(new) => {
                let mut tokenizer = new();
                Box::new(move |text| {
                    let mut stream = tokenizer.token_stream(text);
                    let mut count = 0;
                    while stream.advance() {
                        black_box(stream.token());
                        count += 1;
                    }
                    count
                })
            }
        }
    }
}

pub fn morphemes() -> LinkyTokenizer {
    let builder = LinkyTokenizer::builder().edition(Edition::V2);
    builder.linky(false).locutions(false).names(false).build().expect("the settings name no file")
}

fn visit<'a>(tokens: impl Iterator<Item = &'a str>) -> usize {
    tokens.map(black_box).fold(0, |count, _| count + 1)
}
