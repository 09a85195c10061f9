//! The tables that build.rs gives an index.

use crate::slots::{Slots, digest};

/// Lines of a key, a tab, and values with white space between them.
#[derive(Clone, Copy, Debug)]
pub struct WordTable {
    /// The whole file.
    pub text: &'static str,
    /// The byte of each line's first tab.
    pub(crate) tabs: Slots<'static, 22>,
}

impl WordTable {
    /// The values of a key. A key that the table lacks has none.
    #[inline]
    pub fn get(self, key: &str) -> impl Iterator<Item = &'static str> + use<> {
        let line = self.tabs.values(digest(key)).find_map(|tab| {
            let (head, values) = self.text.split_at(tab as usize);
            let before = head.strip_suffix(key)?;
            (before.is_empty() || before.ends_with('\n')).then(|| values.lines().next())?
        });
        line.unwrap_or_default().split_ascii_whitespace()
    }
}

/// The bytes that build.rs wrote for a file.
macro_rules! slots {
    ($file:literal) => {
        $crate::slots::Slots(include_bytes!(concat!(env!("OUT_DIR"), "/", $file)).as_chunks().0)
    };
}

/// Embeds a file as a [`WordTable`].
macro_rules! word_table {
    ($file:literal) => {
        $crate::WordTable { text: include_str!(concat!("../", $file)), tabs: slots!($file) }
    };
}

static LEVELS: Slots<8> = slots!("links.bin");

/// What [`LINKS`](crate::LINKS) has for two characters at a distance, found several times as fast.
#[inline]
pub fn link(left: char, right: char, distance: usize) -> Option<u8> {
    let [left, right] = [u16::try_from(left).ok()?, u16::try_from(right).ok()?].map(u64::from);
    LEVELS.values((distance as u64) << 32 | left << 16 | right).next().map(|level| level as u8)
}

/// The memory that [`link`] reads first for two neighbouring characters.
#[inline]
pub fn link_slot(left: char, right: char) -> &'static [u8; 4] {
    &LEVELS.0[LEVELS.home(1 << 32 | u64::from(left) << 16 | u64::from(right)).0]
}
