//! What several subcommands share: the choice of analysis, input and progress bars.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::input::Input;
use crate::formats::TextReader;
use crate::index::easy::store;
use crate::{Edition, Encoding, LinkyTokenizer, Settings};

/// The options that choose the analysis.
#[derive(clap::Args)]
pub struct Analysis {
    /// The edition of the analysis [default: that of --settings or of the index; otherwise the
    /// newest, but 1 for `tokenize`]
    #[arg(long, value_name = "N")]
    edition: Option<Edition>,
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
    /// Do not join a word that a line break or a space interrupts (edition 2 on)
    #[arg(long)]
    no_join: bool,
    /// Emit morphemes alone, without overlapping tokens
    #[arg(long)]
    morphemes: bool,
    /// The zone of dates that name none, such as Asia/Tokyo or +09:00 [default: the index's, or UTC]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<String>,
    /// The encoding of input whose own is in doubt: utf-8, utf-16le, shift_jis, euc-jp…
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
}

impl Analysis {
    /// `remembered` as the options change it. A settings file replaces all of it but an edition
    /// that it does not name, and the files of an option replace the remembered ones of their kind.
    pub fn settings(&self, remembered: Settings) -> crate::Result<Settings> {
        let edition = remembered.edition;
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
        settings.join &= !self.no_join;
        settings.edition = self.edition.or(settings.edition).or(edition);
        settings.encoding = self.encoding.or(settings.encoding);
        settings.time_zone = self.time_zone.clone().or(settings.time_zone);
        Ok(settings)
    }

    /// Whether nothing remembered counts.
    pub fn replaces_all(&self) -> bool {
        self.settings.is_some()
    }

    /// The settings where nothing is remembered. A settings file that names no edition means the
    /// first, as it does in the library; without a file the edition is `usual`.
    pub fn new_settings(&self, usual: Edition) -> crate::Result<Settings> {
        let edition = Some(if self.settings.is_none() { usual } else { Edition::V1 });
        self.settings(Settings { edition, ..Settings::default() })
    }

    /// The tokenizer of [`Self::new_settings`].
    pub fn tokenizer(&self, usual: Edition) -> Result<LinkyTokenizer> {
        Ok(store::tokenizer(&self.new_settings(usual)?)?)
    }
}

/// The lines of a file, or of standard input for `-`.
pub fn read_lines(path: &Path, encoding: Option<Encoding>) -> Result<TextReader<Box<dyn Read>>> {
    let input = Input::unsaved(path);
    Ok(TextReader::new(input.open()?, input.name(), encoding))
}

/// A bar on standard error, if that is a terminal. `counts` is a template such as `{pos}/{len}`.
pub fn progress_bar(total: u64, counts: &str) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(&format!("{{wide_bar}} {counts} {{eta}} {{msg}}"))?;
    Ok(ProgressBar::new(total).with_style(style).with_finish(indicatif::ProgressFinish::AndClear))
}
