//! Which columns of a table, or keys of an object, make a document.

use anyhow::Result;

use crate::index::easy::document::Document;
use crate::text::fold;

const ID: &[&str] = &["id", "_id"];
const TITLE: &[&str] = &["title", "タイトル", "題名", "件名"];
const TEXT: &[&str] = &["text", "本文", "テキスト"];

#[derive(clap::Args, Debug, Default)]
pub struct Columns {
    /// The column or key of the ids [default: id]
    #[arg(long, value_name = "NAME", aliases = ["id-column", "id-key"])]
    id: Option<String>,
    /// The column or key of the titles [default: title, if there is one]
    #[arg(long, value_name = "NAME", aliases = ["title-column", "title-key"])]
    pub(super) title: Option<String>,
    /// The column or key of the texts (repeatable) [default: text]
    #[arg(long, value_name = "NAME", aliases = ["text-column", "text-key"])]
    text: Vec<String>,
}

/// The names in a header or an object do not say where a document's parts are.
#[derive(Debug, thiserror::Error)]
#[error("{fault} among {}; --id, --title and --text name the right ones", listed(found))]
pub struct Unclear {
    fault: String,
    found: Vec<String>,
}

fn listed(names: &[String]) -> String {
    const SHOWN: usize = 40;
    let shown = names.iter().filter(|name| !name.is_empty()).map(|name| format!("`{name:.40}`"));
    match Vec::from_iter(shown.take(SHOWN)).join(", ") {
        list if list.is_empty() => "no names at all".to_owned(),
        list if names.len() > SHOWN => list + "…",
        list => list,
    }
}

/// Where the parts stand among the names.
pub struct Places {
    id: usize,
    pub title: Option<usize>,
    text: Vec<usize>,
}

impl Columns {
    pub fn are_named(&self) -> bool {
        self.id.is_some() || self.title.is_some() || !self.text.is_empty()
    }

    /// Whether a document may need what stands under this name.
    pub(super) fn may_want(&self, name: &str) -> bool {
        let named = self.id.iter().chain(&self.title).chain(&self.text).map(String::as_str);
        named.chain([ID, TITLE, TEXT].into_iter().flatten().copied()).any(|it| is_like(name, it))
    }

    /// With `has_all`, the names are those of every document, so a named title must be there.
    pub(super) fn places(&self, names: &[&str], has_all: bool) -> Result<Places, Unclear> {
        let unclear =
            |fault| Unclear { fault, found: names.iter().map(ToString::to_string).collect() };
        let find = |wanted: &[&str]| {
            let tests: [fn(&str, &str) -> bool; 2] = [|name, wanted| name == wanted, is_like];
            for (wanted, test) in wanted.iter().flat_map(|it| tests.map(|test| (it, test))) {
                let mut found = (0..names.len()).filter(|&i| test(names[i], wanted));
                match (found.next(), found.next()) {
                    (None, _) => {}
                    (only, None) => return Ok(only),
                    _ => return Err(unclear(format!("`{wanted}` stands twice"))),
                }
            }
            Ok(None)
        };
        let require = |wanted: &[&str]| {
            find(wanted)?.ok_or_else(|| unclear(format!("missing field `{}`", wanted[0])))
        };
        let id = self.id.as_ref().map_or_else(|| require(ID), |it| require(&[it]));
        let text = match &self.text[..] {
            [] => vec![require(TEXT)?],
            named => named.iter().map(|it| require(&[it])).collect::<Result<_, _>>()?,
        };
        let title = match &self.title {
            Some(named) if has_all => Some(require(&[named])?),
            Some(named) => find(&[named])?,
            None => find(TITLE)?.filter(|title| !text.contains(title)),
        };
        Ok(Places { id: id?, title, text })
    }
}

/// Whether two names differ only in case, width or the space around them.
fn is_like(name: &str, wanted: &str) -> bool {
    match (name.is_ascii(), wanted.is_ascii()) {
        (true, true) => name.trim().eq_ignore_ascii_case(wanted),
        (true, false) => false,
        _ => fold(name.trim_start_matches('\u{feff}').trim()) == fold(wanted),
    }
}

impl Places {
    /// `cell` gives what stands at a place, if anything does.
    pub fn document(
        &self,
        id: impl FnOnce(usize) -> Result<String>,
        cell: impl Fn(usize) -> Result<Option<String>>,
    ) -> Result<Document> {
        let id = id(self.id)?;
        Document::check_id(&id)?;
        let texts = self.text.iter().filter_map(|&at| cell(at).transpose());
        let text = texts.reduce(|text, more| Ok(text? + "\n" + &more?)).transpose()?;
        let title = self.title.map(&cell).transpose()?.flatten();
        Ok(Document { id, title, text: text.unwrap_or_default(), ..Document::default() })
    }
}
