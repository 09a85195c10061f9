//! `--include` and `--exclude`.

use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};

use super::read::Format;
use crate::{Error, Result};

pub struct Globs {
    include: Vec<Glob>,
    exclude: Vec<Glob>,
}

/// As in `.gitignore`, one without a slash matches a name at any depth.
struct Glob {
    matcher: GlobMatcher,
    /// Whether it spells out how a name ends, as `*.log` does and `logs/*` does not.
    names_ending: bool,
}

/// A file or folder, by its path in the named folder and by its path as it was given.
pub type Paths<'a> = [&'a Path; 2];

/// What becomes of a file in a folder.
#[derive(PartialEq)]
pub enum Choice {
    Read,
    NotIncluded,
    UnknownFormat,
}

impl Glob {
    fn new(pattern: &str) -> Result<Glob> {
        let plain = pattern.trim_end_matches('/');
        let anchored = match plain.contains('/') {
            true => plain.trim_start_matches("./").trim_start_matches('/').to_owned(),
            false => format!("**/{plain}"),
        };
        let glob = GlobBuilder::new(&anchored).literal_separator(true).build();
        let refuse = |cause: globset::Error| format!("`{pattern}` is no glob: {}", cause.kind());
        let matcher = glob.map_err(refuse).map_err(Error::Invalid)?.compile_matcher();
        Ok(Glob { matcher, names_ending: !plain.ends_with('*') })
    }

    fn matches(&self, path: &Path) -> bool {
        let bare = path.strip_prefix(".").or(path.strip_prefix("/"));
        self.matcher.is_match(bare.unwrap_or(path))
    }

    /// Whether it matches the file, or a folder between that and the named one.
    fn covers(&self, [inner, given]: Paths) -> bool {
        let pairs = inner.ancestors().zip(given.ancestors()).take(inner.iter().count());
        pairs.into_iter().any(|(inner, given)| self.matches(inner) || self.matches(given))
    }
}

impl Globs {
    pub fn new(include: &[String], exclude: &[String]) -> Result<Globs> {
        let all =
            |patterns: &[String]| patterns.iter().map(|it| Glob::new(it)).collect::<Result<_>>();
        Ok(Globs { include: all(include)?, exclude: all(exclude)? })
    }

    pub fn is_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty()
    }

    pub fn excludes(&self, paths: Paths) -> bool {
        self.exclude.iter().any(|glob| glob.covers(paths))
    }

    pub fn choose(&self, paths: Paths) -> Choice {
        let asks_for_it =
            |glob: &Glob| glob.names_ending && paths.iter().any(|it| glob.matches(it));
        if !self.include.is_empty() && !self.include.iter().any(|glob| glob.covers(paths)) {
            Choice::NotIncluded
        } else if Format::of(paths[0]).is_some() || self.include.iter().any(asks_for_it) {
            Choice::Read
        } else {
            Choice::UnknownFormat
        }
    }
}
