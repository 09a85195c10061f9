//! Reads the three corpora that mark names, into one form.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::Deserialize;

use crate::train::{corpus, read};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Person,
    Place,
    Facility,
    Organisation,
}

impl Kind {
    pub const ALL: [Kind; 4] = [Kind::Person, Kind::Place, Kind::Facility, Kind::Organisation];

    pub fn name(self) -> &'static str {
        ["person", "place", "facility", "organisation"][self as usize]
    }

    /// Dates, amounts, products and the like are no names here.
    fn of_label(label: &str) -> Option<Kind> {
        Some(match label {
            "PERSON" | "人名" => Kind::Person,
            "GPE" | "LOC" | "LOCATION" | "地名" => Kind::Place,
            "FAC" | "施設名" => Kind::Facility,
            "ORG" | "ORGANIZATION" | "法人名" | "政治的組織名" | "その他の組織名" => {
                Kind::Organisation
            }
            _ => return None,
        })
    }
}

pub struct Name {
    pub bytes: Range<usize>,
    pub kind: Kind,
    /// Whether the corpus cuts it into several words; `None` if it does not cut words as we do.
    pub has_several_words: Option<bool>,
}

#[derive(Default)]
pub struct Marked {
    pub text: String,
    pub names: Vec<Name>,
}

impl Marked {
    /// Appends a word, which may start a name or continue the last.
    fn push(&mut self, word: &str, kind: Option<Kind>, starts: bool) {
        let start = self.text.len();
        self.text.push_str(word);
        match (kind, self.names.last_mut()) {
            (None, _) => {}
            (_, Some(name)) if !starts => {
                (name.bytes.end, name.has_several_words) = (self.text.len(), Some(true));
            }
            (Some(kind), _) => {
                let bytes = start..self.text.len();
                self.names.push(Name { bytes, kind, has_several_words: Some(false) });
            }
        }
    }

    pub fn kind_at(&self, bytes: &Range<usize>) -> Option<Kind> {
        self.names.iter().find(|name| name.bytes == *bytes).map(|name| name.kind)
    }
}

pub fn training(data: &Path) -> Result<Vec<Marked>> {
    let mut all = gsd(&data.join("gold/gsd-train.conllu.xz"))?;
    all.extend(stockmark(&data.join("gold/stockmark-names.json.xz"))?);
    all.extend(wac(&data.join("gold/wac-train.knp.xz"))?);
    Ok(all)
}

/// CoNLL-U with names as BIO or BILUO.
pub fn gsd(path: &Path) -> Result<Vec<Marked>> {
    let mark = |rows: Vec<(&str, &str)>| {
        let mut marked = Marked::default();
        for (word, fields) in rows {
            let label = fields.split(['\t', '|']).find_map(|field| field.strip_prefix("NE="));
            let (place, label) = label.and_then(|label| label.split_once('-')).unwrap_or_default();
            marked.push(word, Kind::of_label(label), matches!(place, "B" | "U"));
        }
        marked
    };
    Ok(corpus::conllu(path)?.into_iter().map(mark).collect())
}

/// The KNP format, whose words carry marks such as `<NE:PERSON:head>`.
pub fn wac(path: &Path) -> Result<Vec<Marked>> {
    let mark = |block: &str| {
        let mut marked = Marked::default();
        for line in
            block.lines().filter(|line| !["# ", "* ", "+ "].iter().any(|s| line.starts_with(s)))
        {
            let mark = line.split_once("<NE:").and_then(|(_, mark)| mark.split_once(':'));
            let (label, place) = mark.unwrap_or_default();
            let starts = place.starts_with("head") || place.starts_with("single");
            marked.push(line.split(' ').next().unwrap_or_default(), Kind::of_label(label), starts);
        }
        marked.names.iter_mut().for_each(|name| name.has_several_words = None);
        marked
    };
    Ok(read(path)?.split_terminator("EOS\n").map(mark).collect())
}

fn stockmark(path: &Path) -> Result<Vec<Marked>> {
    #[derive(Deserialize)]
    struct Sentence {
        text: String,
        entities: Vec<Entity>,
    }
    #[derive(Deserialize)]
    struct Entity {
        span: [usize; 2],
        r#type: String,
    }
    let mark = |Sentence { text, entities }| {
        let byte = |i| text.char_indices().nth(i).map_or(text.len(), |(byte, _)| byte);
        let names = entities.iter().filter_map(|Entity { span: [start, end], r#type }| {
            let (bytes, kind) = (byte(*start)..byte(*end), Kind::of_label(r#type)?);
            Some(Name { bytes, kind, has_several_words: None })
        });
        Marked { names: names.collect(), text }
    };
    Ok(serde_json::from_str::<Vec<Sentence>>(&read(path)?)?.into_iter().map(mark).collect())
}
