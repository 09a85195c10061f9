//! Character encodings: their names, and telling them apart.

use std::str::FromStr;
use std::sync::LazyLock;

use encoding_rs::{EUC_JP, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Error;

const ESCAPE: u8 = 0x1B;

/// A character encoding, for files whose encoding cannot be told from their bytes.
///
/// It parses from a name such as `utf-8`, `utf-16le`, `shift_jis`, `cp932` or `euc-jp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = match name.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
            "cp932" | "shiftjis" => Some(SHIFT_JIS),
            "eucjp" => Some(EUC_JP),
            "utf8sig" => Some(UTF_8),
            "utf16" | "utf16le" => Some(UTF_16LE),
            "utf16be" => Some(UTF_16BE),
            _ => encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()),
        };
        known.map(Self).ok_or_else(|| {
            Error::Invalid(format!(
                "unknown encoding `{name}`; try utf-8, utf-16le, utf-16be, shift_jis or euc-jp"
            ))
        })
    }
}

impl Serialize for Encoding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.name().to_ascii_lowercase())
    }
}

impl<'de> Deserialize<'de> for Encoding {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

impl Encoding {
    /// This encoding, unless `sample` is plainly Japanese in UTF-8 or ISO-2022-JP. A name is given
    /// for the doubtful file of several, and must not garble the others.
    pub(super) fn unless_plain(self, sample: &[u8], is_whole: bool) -> Encoding {
        let utf8 = Decoded::new(UTF_8, sample, is_whole);
        match self {
            _ if !self.keeps_ascii() => self,
            _ if is_iso_2022_jp(sample) => Encoding(ISO_2022_JP),
            _ if utf8.malformed == 0 && utf8.kana_or_kanji > 0 => utf8.encoding,
            _ => self,
        }
    }

    /// Whether a file in it starts as ASCII does, up to the first escape or other byte.
    pub(crate) fn keeps_ascii(self) -> bool {
        self.0.is_ascii_compatible() || self.0 == ISO_2022_JP
    }

    /// Whether a file in it needs no name.
    #[cfg(feature = "files")]
    pub(crate) fn is_detected(self) -> bool {
        [UTF_8, UTF_16LE, UTF_16BE, SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&self.0)
    }
}

/// How many bytes at the start read the same in every encoding that keeps ASCII.
pub(super) fn plain_length(bytes: &[u8]) -> usize {
    let is_special = |&at: &usize| match bytes[at..] {
        // The escape may go on in the bytes that are still to come.
        [ESCAPE] | [ESCAPE, _] => true,
        _ => !bytes[at].is_ascii() || leaves_ascii(&bytes[at..]),
    };
    (0..bytes.len()).find(is_special).unwrap_or(bytes.len())
}

/// Whether the bytes start with an escape to a Japanese set, and not with one for a terminal.
fn leaves_ascii(bytes: &[u8]) -> bool {
    matches!(bytes, [ESCAPE, b'$', b'B' | b'@', ..] | [ESCAPE, b'(', b'I' | b'J', ..])
}

fn is_iso_2022_jp(sample: &[u8]) -> bool {
    leaves_ascii(sample) && sample.is_ascii()
}

/// Whether whole lines of words in UTF-8 come before the first zero byte. UTF-16 that is appended
/// to those must not garble them.
fn starts_as_utf8(sample: &[u8]) -> bool {
    let start = sample.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    // In UTF-16 the zero byte follows the first line end at once.
    let start = start.split_once('\0').map_or(start, |it| it.0.strip_suffix('\n').unwrap_or(it.0));
    start.rsplit_once('\n').is_some_and(|(lines, _)| {
        lines.contains(|c| matches!(c, 'ぁ'..='ヿ' | '一'..='鿿'))
            || lines.as_bytes().windows(4).any(|it| it.iter().all(u8::is_ascii_alphabetic))
    })
}

/// The encoding of `sample`, which has no byte-order mark and may end inside a character.
pub(super) fn detect(sample: &[u8], is_whole: bool) -> Result<Encoding, &'static str> {
    let read = |encoding| Decoded::new(encoding, sample, is_whole);
    let is_utf8 = match std::str::from_utf8(sample) {
        Ok(_) => true,
        Err(error) => !is_whole && error.error_len().is_none(),
    };
    if sample.contains(&0) && starts_as_utf8(sample) {
        return Ok(Encoding(UTF_8));
    }
    if sample.contains(&0) {
        // Every space, digit and line end of UTF-16 has a zero byte. Other text seldom has one.
        let utf16 = [read(UTF_16LE), read(UTF_16BE)].into_iter();
        let utf16 = utf16.filter(|r| r.ascii > 0 && r.foreign * 4 < r.chars);
        return match utf16.max_by_key(|r| r.ascii) {
            Some(decoded) if !is_utf8 || decoded.foreign < read(UTF_8).controls => {
                Ok(decoded.encoding)
            }
            _ if is_utf8 => Ok(Encoding(UTF_8)),
            _ => Err("this is not text in UTF-8, UTF-16, Shift_JIS or EUC-JP"),
        };
    }
    if is_utf8 {
        return Ok(Encoding(if is_iso_2022_jp(sample) { ISO_2022_JP } else { UTF_8 }));
    }
    // Damaged text keeps its encoding, so that the reader can name the damaged line.
    let utf8 = read(UTF_8);
    if utf8.common > utf8.malformed {
        return Ok(utf8.encoding);
    }
    let (sjis, euc) = (read(SHIFT_JIS), read(EUC_JP));
    // Two half-width katakana of Shift_JIS have the bytes of one kanji of EUC-JP.
    let is_doubtful =
        sjis.malformed + euc.malformed == 0 && sjis.ascii + sjis.half_width_letters == sjis.chars;
    let best = std::cmp::min_by_key(sjis, euc, |r| (r.malformed, r.chars - r.ascii - r.common));
    if is_doubtful {
        Err(
            "this could be Shift_JIS or EUC-JP; name the encoding (--encoding, or `encoding` in the settings)",
        )
    } else if best.common > best.malformed {
        Ok(best.encoding)
    } else {
        Err(
            "this is not UTF-8, and its encoding is unclear; name it (--encoding, or `encoding` in the settings)",
        )
    }
}

/// Counts of the characters that a sample gives under one encoding.
struct Decoded {
    encoding: Encoding,
    chars: usize,
    malformed: usize,
    /// Printable ASCII and white space.
    ascii: usize,
    controls: usize,
    /// Kana, punctuation and the everyday kanji (JIS level 1).
    common: usize,
    kana_or_kanji: usize,
    half_width_letters: usize,
    /// Control characters, and those that Shift_JIS lacks.
    foreign: usize,
}

impl Decoded {
    fn new(encoding: &'static encoding_rs::Encoding, sample: &[u8], is_whole: bool) -> Self {
        const MAX_BYTES: usize = 1 << 13;
        let head = &sample[..sample.len().min(MAX_BYTES)];
        let mut text = String::with_capacity(3 * head.len() + 16);
        let is_last = is_whole && head.len() == sample.len();
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let _ = decoder.decode_to_string(head, &mut text, is_last);

        let count = |test: &dyn Fn(char) -> bool| text.chars().filter(|&c| test(c)).count();
        let is_control = |c: char| c.is_control() && !c.is_ascii_whitespace();
        Self {
            encoding: Encoding(encoding),
            chars: count(&|_| true),
            malformed: count(&|c| c == char::REPLACEMENT_CHARACTER),
            ascii: count(&|c| c.is_ascii() && !is_control(c)),
            controls: count(&is_control),
            common: count(&|c| matches!(shift_jis_lead(c), Some(0x81..=0x98))),
            kana_or_kanji: count(&|c| matches!(c, 'ぁ'..='ヿ' | '一'..='鿿' | 'ｦ'..='ﾟ')),
            half_width_letters: count(&|c| matches!(c, 'ｦ'..='ﾟ')),
            foreign: count(&|c| is_control(c) || shift_jis_lead(c).is_none()),
        }
    }
}

/// The first byte of `c` in Shift_JIS, whose order is by how common a character is.
fn shift_jis_lead(c: char) -> Option<u8> {
    // encoding_rs encodes a kanji by a linear search, so decode them all once instead.
    static LEADS: LazyLock<foldhash::HashMap<char, u8>> = LazyLock::new(|| {
        let pairs = (0..=0xFC).flat_map(|lead| (0x40..=0xFC).map(move |trail| [lead, trail]));
        let first = |bytes: [u8; 2]| {
            let text = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(&bytes)?;
            Some((text.chars().next()?, bytes[0]))
        };
        pairs.filter_map(first).collect()
    });
    LEADS.get(&c).copied()
}
