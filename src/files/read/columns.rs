//! Which columns of a table, or keys of an object, make a document.

use super::fields::Field;
use super::item::{Entry, Naming};
use crate::text::fold;
use crate::{Document, Fields};

const ID: &[&str] = &["id", "_id"];
const TITLE: &[&str] = &["title", "タイトル", "題名", "件名"];
const TEXT: &[&str] = &["text", "本文", "テキスト"];

#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub id: Option<String>,
    pub row_ids: bool,
    pub title: Option<String>,
    pub text: Vec<String>,
    /// As the user has written them.
    pub fields: Vec<String>,
}

/// What a list of names belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Names {
    /// One object, which may lack a title that others have.
    Keys,
    /// A table, whose columns also go by their numbers.
    Header,
}

/// The names in a header or an object do not say where a document's parts are.
#[derive(Debug, thiserror::Error)]
#[error("{fault} among {}; --id, --title and --text name the right ones{hint}", listed(found))]
pub struct Unclear {
    fault: String,
    found: Vec<String>,
    hint: &'static str,
}

fn listed(names: &[String]) -> String {
    const SHOWN: usize = 40;
    let shown = names.iter().filter(|name| !name.is_empty()).map(|name| format!("`{name:.40}`"));
    match Vec::from_iter(shown.take(SHOWN)).join(", ") {
        list if list.is_empty() => format!("{} columns without names", names.len()),
        list if names.len() > SHOWN => list + "…",
        list => list,
    }
}

/// Where the parts stand among the names.
pub struct Places {
    /// `None` if the rows are numbered.
    pub id: Option<usize>,
    pub title: Option<usize>,
    pub text: Vec<usize>,
}

impl Columns {
    pub fn are_named(&self) -> bool {
        self.named().next().is_some()
    }

    /// Whether all that are given are given by their numbers, and the text is among them.
    pub fn are_numbered(&self) -> bool {
        !self.text.is_empty() && self.named().all(|it| number(it, usize::MAX).is_some())
    }

    pub fn named(&self) -> impl Iterator<Item = &str> {
        self.id.iter().chain(&self.title).chain(&self.text).map(String::as_str)
    }

    /// Whether the id, the title, the text or a field may stand under this name.
    pub fn may_want(&self, name: &str) -> bool {
        self.named()
            .chain([ID, TITLE, TEXT].into_iter().flatten().copied())
            .chain(self.fields.iter().filter_map(|it| Some(Field::parse(it).ok()?.column)))
            .any(|it| is_like(name, it))
    }

    pub fn places(&self, names: &[&str], of: Names) -> Result<Places, Unclear> {
        let hint = match of {
            Names::Keys => ", and --row-ids does without ids",
            Names::Header => ", by name or by number, and --row-ids does without ids",
        };
        let unclear =
            |fault| Unclear { fault, found: names.iter().map(ToString::to_string).collect(), hint };
        let find = |wanted: &[&str]| {
            let mut found = wanted.iter().map(|it| find(names, it, of).map_err(unclear));
            found.find(|it| !matches!(it, Ok(None))).unwrap_or(Ok(None))
        };
        let require = |wanted: &[&str]| {
            find(wanted)?.ok_or_else(|| unclear(format!("missing field `{}`", wanted[0])))
        };
        let text = match &self.text[..] {
            [] => vec![require(TEXT)?],
            named => named.iter().map(|it| require(&[it])).collect::<Result<_, _>>()?,
        };
        let title = match &self.title {
            Some(named) if of == Names::Header => Some(require(&[named])?),
            Some(named) => find(&[named])?,
            None => find(TITLE)?.filter(|title| !text.contains(title)),
        };
        let id = match &self.id {
            Some(named) => Some(require(&[named])?),
            None if self.row_ids => None,
            // Whoever names the text has seen the table.
            None if of == Names::Header && !self.text.is_empty() => find(ID)?,
            None => Some(require(ID)?),
        };
        Ok(Places { id, title, text })
    }
}

/// The place of a name: as it is written, or else in any case and width, or else as a number.
pub fn find(names: &[&str], wanted: &str, of: Names) -> Result<Option<usize>, String> {
    let tests: [fn(&str, &str) -> bool; 2] = [|name, wanted| name == wanted, is_like];
    for test in tests {
        let mut found = (0..names.len()).filter(|&i| test(names[i], wanted));
        match (found.next(), found.next()) {
            (None, _) => {}
            (only, None) => return Ok(only),
            _ => return Err(format!("`{wanted}` stands twice")),
        }
    }
    Ok(number(wanted, names.len()).filter(|_| of == Names::Header))
}

/// The place of a column that is given by its number, if a table of this width has it.
pub fn number(name: &str, width: usize) -> Option<usize> {
    name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < width)
}

/// Whether two names differ only in case, width or the space around them.
pub fn is_like(name: &str, wanted: &str) -> bool {
    match (name.is_ascii(), wanted.is_ascii()) {
        (true, true) => name.trim().eq_ignore_ascii_case(wanted),
        (true, false) => false,
        _ => fold(name.trim_start_matches('\u{feff}').trim()) == fold(wanted),
    }
}

impl Places {
    /// The document of the row or object with this number. `cell` gives what stands at a place, if
    /// anything does.
    pub fn entry(
        &self,
        row: usize,
        id: impl FnOnce(usize) -> Result<String, String>,
        cell: impl Fn(usize) -> Result<Option<String>, String>,
        fields: impl FnOnce() -> Result<Fields, String>,
    ) -> Result<Entry, String> {
        let id = self.id.map(id).transpose()?;
        id.iter().try_for_each(|id| Document::check_id(id)).map_err(|it| it.to_string())?;
        let texts = self.text.iter().filter_map(|&at| cell(at).transpose());
        let text = texts.reduce(|text, more| Ok(text? + "\n" + &more?)).transpose()?;
        let title = self.title.map(&cell).transpose()?.flatten();
        let fields = fields().map_err(|cause| match &id {
            Some(id) => format!("document `{id}`: {cause}"),
            None => cause,
        })?;
        let naming = if id.is_some() { Naming::Own } else { Naming::Part(row.to_string()) };
        let document = Document::new(id.unwrap_or_default(), text.unwrap_or_default());
        Ok(Entry::new(naming, Document { title, fields, ..document }))
    }
}
