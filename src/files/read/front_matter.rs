//! The front matter of a Markdown file, in YAML between `---` or in TOML between `+++`.

use saphyr_parser::{Event, Parser, ScalarStyle};
use serde_json::Value;
use toml::de::{DeTable, DeValue};

use super::columns::is_like;
use super::page::one_line;

/// Anything longer is no front matter.
const MAX_BYTES: usize = 1 << 18;
/// Longer keys and deeper values are not parsed.
const MAX_KEY_BYTES: usize = 256;
const MAX_DEPTH: usize = 32;

#[derive(Default)]
pub struct FrontMatter(Vec<Scalar>);

struct Scalar {
    /// The keys that lead to it, joined by dots.
    path: String,
    text: String,
    /// How many lines of the file come before it.
    line: usize,
    /// Whether it has no quotes, so that it may be a number, a truth value or null.
    is_plain: bool,
    is_listed: bool,
}

impl FrontMatter {
    /// The front matter, and the rest of the file. Two rules with prose between them are no front matter.
    pub fn split(source: &str) -> (FrontMatter, &str) {
        let found = || {
            let (first, rest) = source.trim_start().split_once('\n')?;
            let (ends, separator) = match first.trim_end() {
                "---" => (["---", "..."], ':'),
                "+++" => (["+++"; 2], '='),
                _ => return None,
            };
            let inner = rest.split_inclusive('\n').take_while(|it| !ends.contains(&it.trim_end()));
            let (matter, body) = rest.split_at(inner.map(str::len).sum());
            let parse = if separator == ':' { yaml } else { toml };
            (matter.len() <= MAX_BYTES).then_some(())?;
            let mut scalars = parse(matter).or_else(|| by_lines(matter, separator))?;
            let lines_before = source[..source.len() - rest.len()].matches('\n').count();
            scalars.iter_mut().for_each(|it| it.line += lines_before);
            Some((FrontMatter(scalars), body.get(3..)?))
        };
        found().unwrap_or((FrontMatter::default(), source))
    }

    fn at<'a>(&'a self, path: &'a str) -> impl Iterator<Item = &'a Scalar> {
        self.0.iter().filter(move |it| is_like(&it.path, path) && !it.is_null())
    }

    pub fn title(&self) -> Option<String> {
        self.at("title").next().map(|it| one_line(&it.text)).filter(|it| !it.is_empty())
    }

    /// The other values, each with the number of lines before it.
    pub fn searched(&self) -> impl Iterator<Item = (usize, &str)> {
        let others = self.0.iter().filter(|it| !is_like(&it.path, "title") && !it.is_null());
        others.map(|it| (it.line, it.text.trim()))
    }

    /// With `as_text`, `1.10` stays as it is written.
    pub fn value(&self, path: &str, as_text: bool) -> Option<Value> {
        match self.at(path).next()? {
            Scalar { is_listed: true, .. } => {
                Some(self.at(path).map(|it| it.text.as_str()).collect())
            }
            Scalar { text, is_plain, .. } => {
                let typed = serde_json::from_str(text).ok().filter(|_| *is_plain && !as_text);
                typed
                    .filter(|it: &Value| it.is_number() || it.is_boolean())
                    .or(Some(text.trim().into()))
            }
        }
    }

    /// Counted from 1.
    pub fn line_of(&self, path: &str) -> usize {
        self.at(path).next().map_or(0, |it| it.line) + 1
    }
}

impl Scalar {
    fn is_null(&self) -> bool {
        self.is_plain && matches!(&*self.text, "" | "~" | "null")
    }
}

/// `None` unless it is a mapping.
fn yaml(matter: &str) -> Option<Vec<Scalar>> {
    enum Level {
        List,
        /// With the key whose value comes next.
        Mapping(Option<String>),
    }
    let (mut scalars, mut levels) = (Vec::new(), Vec::new());
    for event in Parser::new_from_str(matter) {
        let (event, span) = event.ok()?;
        match (event, levels.last_mut()) {
            (Event::Scalar(key, ..), Some(Level::Mapping(free @ None))) => {
                (key.len() <= MAX_KEY_BYTES).then_some(())?;
                *free = Some(key.into_owned());
                continue;
            }
            (Event::Scalar(..) | Event::SequenceStart(..), None) => return None,
            (Event::Scalar(text, style, ..), _) => {
                let keys = levels.iter().filter_map(|it| {
                    if let Level::Mapping(key) = it { key.as_deref() } else { None }
                });
                scalars.push(Scalar {
                    path: Vec::from_iter(keys).join("."),
                    text: text.into_owned(),
                    line: span.start.line().saturating_sub(1),
                    is_plain: style == ScalarStyle::Plain,
                    is_listed: levels.iter().any(|it| matches!(it, Level::List)),
                });
            }
            (event @ (Event::MappingStart(..) | Event::SequenceStart(..)), _) => {
                levels.push(if matches!(event, Event::MappingStart(..)) {
                    Level::Mapping(None)
                } else {
                    Level::List
                });
                (levels.len() <= MAX_DEPTH).then_some(())?;
                continue;
            }
            (Event::MappingEnd | Event::SequenceEnd, _) => _ = levels.pop(),
            _ => {}
        }
        // A value has ended.
        if let Some(Level::Mapping(key)) = levels.last_mut() {
            *key = None;
        }
    }
    // A heading between two rules would pass for a comment.
    (!scalars.is_empty() || matter.trim().is_empty()).then_some(scalars)
}

fn toml(matter: &str) -> Option<Vec<Scalar>> {
    let line_ends = Vec::from_iter(matter.match_indices('\n').map(|it| it.0));
    let table = DeTable::parse(matter).ok()?;
    let mut open = Vec::from_iter(
        table.get_ref().iter().map(|(key, value)| (key.get_ref().to_string(), value, false)),
    );
    let mut scalars = Vec::new();
    while let Some((path, value, is_listed)) = open.pop() {
        (path.len() <= MAX_KEY_BYTES).then_some(())?;
        let written = &matter[value.span()];
        let (text, is_plain) =
            match value.get_ref() {
                DeValue::Table(table) => {
                    open.extend(table.iter().map(|(key, value)| {
                        (format!("{path}.{}", key.get_ref()), value, is_listed)
                    }));
                    continue;
                }
                DeValue::Array(items) => {
                    open.extend(items.iter().map(|item| (path.clone(), item, true)));
                    continue;
                }
                DeValue::String(text) => (text.to_string(), false),
                _ => (written.replace('_', ""), true),
            };
        // A line break right after `"""` is not part of the string.
        let start = value.span().start + if written.get(3..4) == Some("\n") { 4 } else { 0 };
        let line = line_ends.partition_point(|&end| end < start);
        scalars.push((start, Scalar { path, text, line, is_plain, is_listed }));
    }
    scalars.sort_by_key(|it| it.0);
    Some(scalars.into_iter().map(|it| it.1).collect())
}

/// Reads what is not valid, such as `title: A: B`, as it was meant. `None` if it starts with no key.
fn by_lines(matter: &str, separator: char) -> Option<Vec<Scalar>> {
    let (mut scalars, mut table, mut last) = (Vec::new(), String::new(), "");
    for (line, text) in matter.lines().enumerate() {
        let is_key = |key: &str| {
            (1..=MAX_KEY_BYTES).contains(&key.len())
                && key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
        };
        let entry = text
            .split_once(separator)
            .map(|(key, value)| (key.trim_end().trim_matches(['"', '\'']), value));
        let (path, value, is_listed) = match (entry.filter(|it| is_key(it.0)), text.trim()) {
            (_, content) if content.is_empty() || content.starts_with('#') => continue,
            (Some((key, value)), _) => {
                last = key;
                (format!("{table}{key}"), value.trim(), false)
            }
            _ if last.is_empty() => return None,
            (_, content) if separator == '=' && text.starts_with('[') => {
                table = format!("{:.MAX_KEY_BYTES$}.", content.trim_matches(['[', ']']));
                continue;
            }
            (_, content) => match content.strip_prefix("- ") {
                Some(item) => (last.to_owned(), item, true),
                None => (String::new(), content, false),
            },
        };
        // One entry may be valid where the whole is not.
        let alone = yaml(&format!("k: {value}"));
        let text = value.split(" #").next().unwrap_or_default().trim_end().to_owned();
        let alone = alone.unwrap_or(vec![Scalar {
            path: String::new(),
            text,
            line,
            is_plain: true,
            is_listed,
        }]);
        scalars.extend(alone.into_iter().map(|it| Scalar {
            path: path.clone(),
            line,
            is_listed: is_listed || it.is_listed,
            ..it
        }));
    }
    (!last.is_empty()).then_some(scalars)
}
