//! What several subcommands share: the choice of analysis, input and progress bars.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::TextReader;
use crate::{Encoding, LinkyTokenizer, Settings};

/// The options that choose the analysis.
#[derive(clap::Args)]
pub struct Analysis {
    /// Settings, in TOML or JSON
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// Your own words: a plain list, or the CSV of Kuromoji, Lindera or Sudachi (repeatable)
    #[arg(long, value_name = "FILE")]
    user_dict: Vec<PathBuf>,
    /// Synonyms for queries, in Solr's or Sudachi's format (repeatable)
    #[arg(long, value_name = "FILE")]
    synonyms: Vec<PathBuf>,
    /// A table of linky strings from `linky learn` (repeatable)
    #[arg(long, value_name = "FILE")]
    linky_strings: Vec<PathBuf>,
    /// Emit morphemes alone, without overlapping tokens
    #[arg(long)]
    morphemes: bool,
    /// The encoding of input whose own is in doubt: utf-8, utf-16le, shift_jis, euc-jp…
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
}

impl Analysis {
    /// `remembered` as the options change it. A settings file replaces all of it, and the files of
    /// an option replace the remembered ones of their kind.
    pub fn settings(&self, remembered: Settings) -> Result<Settings> {
        let mut settings = match &self.settings {
            Some(path) => Settings::load(path, self.encoding)?,
            None => remembered,
        };
        for (files, given) in [
            (&mut settings.user_dictionaries, &self.user_dict),
            (&mut settings.synonym_files, &self.synonyms),
            (&mut settings.linky_strings, &self.linky_strings),
        ] {
            if self.settings.is_none() && !given.is_empty() {
                files.clear();
            }
            files.extend_from_slice(given);
        }
        if self.morphemes {
            (settings.linky, settings.locutions, settings.names) = (false, false, false);
        }
        settings.encoding = self.encoding.or(settings.encoding);
        Ok(settings)
    }

    /// Whether nothing remembered counts.
    pub fn replaces_all(&self) -> bool {
        self.settings.is_some()
    }

    /// The tokenizer that the options describe.
    pub fn tokenizer(&self) -> Result<LinkyTokenizer> {
        super::store::build(&self.settings(Settings::default())?)
    }
}

/// The lines of a file, or of standard input for `-`. `bar` counts the bytes.
pub fn read_lines(
    path: &Path,
    encoding: Option<Encoding>,
    bar: &ProgressBar,
) -> Result<TextReader<impl Read + use<>>> {
    let (source, name): (Box<dyn Read>, _) = match path.as_os_str() == "-" {
        true => (Box::new(std::io::stdin()), Path::new("standard input")),
        false => (Box::new(File::open(path).with_context(|| path.display().to_string())?), path),
    };
    Ok(TextReader::new(bar.wrap_read(source), name, encoding))
}

/// A bar on standard error, if that is a terminal. `counts` is a template such as `{pos}/{len}`.
pub fn progress_bar(total: u64, counts: &str) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(&format!("{{wide_bar}} {counts} {{eta}} {{msg}}"))?;
    Ok(ProgressBar::new(total).with_style(style).with_finish(indicatif::ProgressFinish::AndClear))
}
