//! A released edition's tokens and fingerprints never change.
//!
//! Each edition has a folder in tests/fixtures/. Its `tokens.txt` lists the default tokens of
//! `texts.txt`, and its `checksums.tsv` sums up all output under each kind of setting. A missing
//! file is written anew, which only an unreleased edition may ask for.
//!
//! Nothing here needs tantivy, so the test also runs without features and on an emulated CPU.

mod common;

use std::fmt::Write;
use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;

use common::fixture;
use serde_json::json;
use tantivy_linky::{
    Edition, LinkyToken, LinkyTokenizer, LinkyTokenizerBuilder, Settings, TermForm, TokenKind,
};
use tantivy_tokenizer_api::{Token, TokenStream, Tokenizer};

#[test]
fn edition_1_keeps_its_tokens() {
    check_tokens("edition-1", LinkyTokenizer::default());
}

#[test]
fn edition_1_keeps_its_output_under_every_setting() {
    check_checksums("edition-1", |builder| builder);
}

#[test]
fn edition_1_keeps_its_fingerprints() {
    assert_eq!(LinkyTokenizer::default().fingerprint(), "5e632cfd");
    assert_eq!(LinkyTokenizer::morphemes().fingerprint(), "a40d0ef4");
}

#[test]
fn edition_2_keeps_its_fingerprint() {
    assert_eq!(LinkyTokenizer::new(Edition::V2).fingerprint(), "eed8b190");
}

#[test]
fn edition_2_keeps_its_tokens() {
    check_tokens("edition-2", LinkyTokenizer::new(Edition::V2));
}

#[test]
fn edition_2_keeps_its_output_under_every_setting() {
    check_checksums("edition-2", |builder| builder.edition(Edition::V2));
}

#[test]
fn edition_2_keeps_its_output_without_joining() {
    let builder = LinkyTokenizer::builder().edition(Edition::V2).join(false);
    check_tokens("edition-2/no-join", builder.build().unwrap());
}

/// Writes each token as `text start-end position`, and a longer one with its kind and length.
fn check_tokens(folder: &str, mut tokenizer: LinkyTokenizer) {
    let mut lines = String::new();
    for text in written_texts().iter().flat_map(|(_, texts)| texts) {
        write!(lines, "{}", text.replace('\n', "\\n").replace('\r', "\\r")).unwrap();
        for LinkyToken { text, start, end, position, position_length, kind, .. } in
            tokenizer.tokens(text)
        {
            write!(lines, "|{text} {start}-{end} {position}").unwrap();
            if (kind, position_length) != (TokenKind::Morpheme, 1) {
                write!(lines, "+{position_length} {kind:?}").unwrap();
            }
        }
        lines.push('\n');
    }
    compare(&fixture(folder).join("tokens.txt"), &lines);
}

fn check_checksums(folder: &str, in_edition: fn(LinkyTokenizerBuilder) -> LinkyTokenizerBuilder) {
    let mut groups = written_texts();
    groups.extend([("long sentences".into(), long_texts()), ("odd Unicode".into(), odd_texts())]);
    let mut lines = String::new();
    for (setting, builder) in settings() {
        let mut tokenizer = in_edition(builder).build().unwrap();
        writeln!(lines, "{setting}\tfingerprint\t{}", tokenizer.fingerprint()).unwrap();
        for (group, texts) in &groups {
            writeln!(lines, "{setting}\t{group}\t{:08x}", checksum(&mut tokenizer, texts)).unwrap();
        }
    }
    compare(&fixture(folder).join("checksums.tsv"), &lines);
}

fn settings() -> [(&'static str, LinkyTokenizerBuilder); 9] {
    let new = LinkyTokenizer::builder;
    [
        ("default", new()),
        ("morphemes", new().linky(false).locutions(false).names(false)),
        ("user words", new().user_dictionary(fixture("edition-1/words.csv"))),
        ("learned table", new().linky_strings(fixture("edition-1/strings.bin"))),
        ("dictionary forms", new().term_form(TermForm::Dictionary)),
        ("surface forms", new().term_form(TermForm::Surface)),
        ("readings", new().term_form(TermForm::Reading)),
        ("stop words", new().stop_words(["する", "お", "the"]).stop_tags(["助詞", "名詞-数詞"])),
        ("settings file", Settings::load(fixture("edition-1/linky.toml"), None).unwrap().into()),
    ]
}

/// Sums up what `tokens`, `token_stream` and `analyze` give.
fn checksum(tokenizer: &mut LinkyTokenizer, texts: &[String]) -> u32 {
    let mut hash = crc32fast::Hasher::new();
    let mut add = |row: serde_json::Value| hash.update(row.to_string().as_bytes());
    for text in texts {
        for it in tokenizer.tokens(text) {
            add(json!([it.text, it.start, it.end, it.position, it.position_length, it.kind]));
        }
        tokenizer.token_stream(text).process(&mut |it: &Token| {
            add(json!([it.text, it.offset_from, it.offset_to, it.position, it.position_length]));
        });
        for it in tokenizer.analyze(text) {
            let forms = json!([it.surface, it.dictionary_form, it.normalized_form, it.reading]);
            add(json!([forms, it.range_byte.start, it.part_of_speech, it.is_unknown, it.bunsetsu]));
        }
    }
    hash.finalize()
}

fn compare(path: &Path, actual: &str) {
    if !path.exists() {
        fs::write(path, actual).unwrap();
        panic!("{} was missing and is now written; read it, then test again", path.display());
    }
    let stored = fs::read_to_string(path).unwrap();
    let changed = stored.lines().zip(actual.lines()).filter(|(stored, actual)| stored != actual);
    let changed = Vec::from_iter(changed.map(|(stored, actual)| format!("- {stored}\n+ {actual}")));
    assert!(changed.is_empty(), "{} differs:\n{}", path.display(), changed.join("\n"));
    assert_eq!(stored.lines().count(), actual.lines().count(), "lines in {}", path.display());
}

/// The texts of `texts.txt`, one a line, in groups under `## ` headings.
fn written_texts() -> Vec<(String, Vec<String>)> {
    let file = fs::read_to_string(fixture("texts.txt")).unwrap();
    let group = |group: &str| {
        let (heading, texts) = group.split_once('\n').unwrap();
        (heading.to_owned(), texts.lines().map(unescape).collect())
    };
    file.split("## ").skip(1).map(group).collect()
}

/// Reads `\n`, `\r`, `\t` and `\u{…}` as Rust does.
fn unescape(line: &str) -> String {
    let line = line.replace("\\n", "\n").replace("\\r", "\r").replace("\\t", "\t");
    let mut pieces = line.split("\\u{");
    let mut text = pieces.next().unwrap().to_owned();
    for (hex, rest) in pieces.map(|piece| piece.split_once('}').unwrap()) {
        text.extend(char::from_u32(u32::from_str_radix(hex, 16).unwrap()));
        text.push_str(rest);
    }
    text
}

/// Texts that outgrow the longest sentence that is analysed in one piece.
fn long_texts() -> Vec<String> {
    let units = [
        "関西国際空港で手を貸した",
        "山田太郎さんと、",
        "予\n算の",
        "議 事 ",
        "アイ",
        "漢",
        "1",
        "word ",
    ];
    units.map(|unit| unit.repeat(1100 / unit.chars().count())).into()
}

/// Words, marks and arbitrary characters in a seeded order.
fn odd_texts() -> Vec<String> {
    const PIECES: &str = "関西国際空港|星見台駅|手を貸した|山田|さん|お|ご|予|算|の|。|、| |　|\n|\r\n|-\n|\0|《|》|（|）|\
        ｶ|ﾞ|゛|\u{3099}|\u{301}|ゝ|々|ー|-|〜|\u{FE0F}|\u{E0100}|\u{200D}|テスト|1|000|,|.|:|/|二十|万|年|丁目|第|ヶ|a|Tests|é";
    // Blocks that are full or closed, so that a newer Unicode reads them alike.
    const BLOCKS: [RangeInclusive<u32>; 14] = [
        0..=0x24F,
        0x300..=0x36F,
        0x391..=0x45F,
        0x1100..=0x11FF,
        0x1E00..=0x1EFF,
        0x2000..=0x2064,
        0x2100..=0x218B,
        0x2460..=0x27BF,
        0x2E80..=0x2FD5,
        0x3000..=0x30FF,
        0x3200..=0x33FF,
        0x4E00..=0x9FA5,
        0xF900..=0xFA6D,
        0xFF01..=0xFFEE,
    ];
    // The generator is written out, since a library's may change with its version.
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % limit
    };
    let pieces = Vec::from_iter(PIECES.split('|'));
    let mut texts = vec![String::new(); 400];
    for text in &mut texts {
        for _ in 0..20 {
            if below(2) == 0 {
                text.push_str(pieces[below(pieces.len())]);
            } else {
                let mut block = BLOCKS[below(BLOCKS.len())].clone();
                text.extend(block.nth(below(block.size_hint().0)).and_then(char::from_u32));
            }
        }
    }
    texts
}
