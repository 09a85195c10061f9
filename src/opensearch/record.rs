//! What an index in a cluster remembers, in its mapping's `_meta`: the edition, the fingerprint, and
//! the settings with a copy of each file that they name.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::index::easy::{record, store};
use crate::{Edition, Error, LinkyTokenizer, LinkyTokenizerBuilder, Result, Settings};

/// Also that of the fields, and of the way in which terms are written.
const FORMAT_VERSION: u64 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Record {
    version: u64,
    pub fingerprint: String,
    /// They name their edition, and no file but those of `files`.
    pub settings: Settings,
    files: BTreeMap<PathBuf, File>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum File {
    Text(String),
    Hex(String),
}

impl File {
    fn new(bytes: Vec<u8>) -> File {
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        String::from_utf8(bytes).map_or_else(|it| File::Hex(hex(it.as_bytes())), File::Text)
    }

    fn bytes(&self) -> Option<Vec<u8>> {
        match self {
            File::Text(text) => Some(text.clone().into()),
            File::Hex(hex) => (0..hex.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok())
                .collect(),
        }
    }
}

impl Record {
    /// Reads the files that the settings name, but for those that an `earlier` record has.
    pub fn new(mut settings: Settings, earlier: Option<&Record>) -> Result<(Self, LinkyTokenizer)> {
        let known = |path: &PathBuf| earlier.and_then(|it| it.files.get(path)).cloned();
        let edition = earlier.and_then(|it| it.settings.edition).unwrap_or(Edition::NEWEST);
        settings.edition.get_or_insert(edition);
        // A fault in a file is reported under the file's own name.
        let mut fresh = settings.clone();
        for list in
            [&mut fresh.user_dictionaries, &mut fresh.synonym_files, &mut fresh.linky_strings]
        {
            list.retain(|path| known(path).is_none());
        }
        if fresh.files_mut().next().is_some() {
            store::tokenizer(&fresh)?;
        }
        let (encoding, mut files) = (settings.encoding.take(), BTreeMap::new());
        let texts = settings.user_dictionaries.len() + settings.synonym_files.len();
        for (i, path) in settings.files_mut().enumerate() {
            let file = match known(path) {
                Some(file) => file,
                None => File::new(record::copy(path, i < texts, encoding)?),
            };
            files.insert(path.clone(), file);
        }
        let record =
            Record { version: FORMAT_VERSION, fingerprint: String::new(), settings, files };
        let tokenizer = record.tokenizer()?;
        Ok((Record { fingerprint: tokenizer.fingerprint().to_owned(), ..record }, tokenizer))
    }

    pub fn from_meta(meta: &Value) -> Result<Record> {
        let record = &meta["linky"];
        Err(Error::Invalid(match record["version"].as_u64() {
            Some(FORMAT_VERSION) => match Record::deserialize(record) {
                Ok(record) => return Ok(record),
                Err(cause) => {
                    format!("the settings in the index's `_meta` cannot be read: {cause}")
                }
            },
            Some(other) => format!(
                "the index has format version {other}; this linky reads version {FORMAT_VERSION}"
            ),
            None => "not an index made by linky: its mapping has no `_meta.linky`".into(),
        }))
    }

    /// It reads no file here, whatever the cluster's settings name.
    pub fn tokenizer(&self) -> Result<LinkyTokenizer> {
        type Add = fn(LinkyTokenizerBuilder, Vec<u8>) -> LinkyTokenizerBuilder;
        let mut settings = Settings { name: Settings::default().name, ..self.settings.clone() };
        let lists: [(_, Add); 3] = [
            (std::mem::take(&mut settings.user_dictionaries), |to, it| {
                to.user_dictionary_bytes(it)
            }),
            (std::mem::take(&mut settings.synonym_files), |to, it| to.synonym_bytes(it)),
            (std::mem::take(&mut settings.linky_strings), |to, it| to.linky_strings_bytes(it)),
        ];
        let mut builder = LinkyTokenizerBuilder::from(settings);
        for (paths, add) in lists {
            for path in paths {
                let lost = || Error::corrupt(&path, "the index's copy is lost or damaged");
                builder =
                    add(builder, self.files.get(&path).and_then(File::bytes).ok_or_else(lost)?);
            }
        }
        builder.build()
    }
}
