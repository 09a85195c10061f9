//! What several test crates share.
#![allow(dead_code, unused_imports, unused_macros, reason = "each test crate uses its own part")]

#[cfg(feature = "query")]
pub mod cases;
pub mod edition;
#[cfg(feature = "cli")]
mod folder;
#[cfg(feature = "query")]
mod library;
pub mod pins;
#[cfg(feature = "query")]
pub mod stored;

use std::fs;
use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
pub use folder::Folder;
#[cfg(feature = "query")]
pub use library::{Library, analyses, text_options};

/// The path of a file in tests/fixtures/.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &copy),
            false => _ = fs::copy(entry.path(), copy).unwrap(),
        }
    }
}

/// Text that mixes Japanese with everything that has broken a tokenizer.
pub fn arbitrary_text(rng: &mut fastrand::Rng, parts: usize) -> String {
    const PARTS: &str = "関西国際空港|で|手を貸した|山田太郎|さん|。|、| |　|\n|\0|㍿|ｶﾞ|ﾞ|゛|\u{3099}|\u{301}|\u{323}|ゝ|ヾ|々|ー|-|コ-ヒ-|\
        \u{FE0F}|\u{E0100}|\u{200D}|\u{FEFF}|👍🏽|𩸽|한|ᄀ|ᅡ|ﷺ|İ|ß|C++|c#|1,000|二十|万|.|3|½|\"|”|OR|text:|テスト|の|し|た|・|髙|\
        予\n算|\r\n|\n> |ab-\ncd|議 事 録| ー|¨|羅《ら》|(株)|(|)|5%|℃|$|遠そく|すごーーい|⻑|getUserName|10:30|/|年|丁目|降り";
    let known: Vec<&str> = PARTS.split('|').collect();
    let part = |_| match rng.u8(..10) {
        0 => rng.char(..).to_string(),
        1 => rng.char('\0'..'\u{3400}').to_string(),
        _ => known[rng.usize(..known.len())].to_owned(),
    };
    (0..parts).map(part).collect()
}
