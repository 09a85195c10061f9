//! Text files in the encodings and with the line ends that people save them in.

use std::io::Read;

use encoding_rs::{EUC_JP, SHIFT_JIS};

use super::TextReader;
use crate::Error;

fn read(bytes: &[u8], encoding: Option<&str>) -> Result<Vec<String>, Error> {
    TextReader::new(bytes, "in.txt", encoding.map(|name| name.parse().unwrap())).collect()
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("utf-8", text.into()),
        ("utf-8, marked", marked.clone().into()),
        ("utf-16le", utf16(text, u16::to_le_bytes)),
        ("utf-16be", utf16(text, u16::to_be_bytes)),
        ("utf-16le, marked", utf16(&marked, u16::to_le_bytes)),
        ("utf-16be, marked", utf16(&marked, u16::to_be_bytes)),
        ("shift_jis", SHIFT_JIS.encode(text).0.into()),
        ("euc-jp", EUC_JP.encode(text).0.into()),
    ]
}

/// Gives one byte a call, like a slow pipe.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn every_encoding_and_line_end_gives_the_same_lines() {
    let samples: [&[&str]; 6] = [
        &["東京都に行く。", "", "ﾃﾞｰﾀと表計算ソフト"],
        &["大学"],
        &["上下一式"],
        &["すもも", "もも"],
        &["plain", "ascii"],
        &["id,text", "1,①髙島屋で買い物"],
    ];
    for lines in samples {
        for end in ["\n", "\r\n", "\r"] {
            for (name, bytes) in savings(&(lines.join(end) + end)) {
                assert_eq!(read(&bytes, None).expect(name), lines, "{name} {end:?}");
                if matches!(name, "utf-16le" | "utf-16be") {
                    continue; // Up to its first line feed, 大学 is also the ASCII 'Yf[.
                }
                let slowly = TextReader::new(Trickle(&bytes), "pipe", None);
                assert_eq!(slowly.collect::<Result<Vec<_>, _>>().expect(name), lines, "{name}");
            }
        }
    }
}

#[test]
fn japanese_is_recognised_after_much_ascii_and_across_chunks() {
    for padding in 65_533..65_537 {
        let lines = ["x".repeat(padding), "日本語の文章。".repeat(15_000), "終わり".to_owned()];
        let text = lines.join("\n");
        let encode = |text| SHIFT_JIS.encode(text).0;
        let sentences = encode("日本語の文章。").repeat(15_000);
        let bytes = [lines[0].as_bytes(), &sentences, &encode("終わり")].join(&b'\n');
        assert_eq!(read(&bytes, None).unwrap(), lines);
        assert_eq!(read(text.as_bytes(), None).unwrap(), lines);
    }
}

#[test]
fn doubt_is_an_error_that_naming_the_encoding_settles() {
    let bytes = SHIFT_JIS.encode("ok\nｱｲｳｴ\n").0;
    let message = read(&bytes, None).unwrap_err().to_string();
    assert!(message.starts_with("in.txt:2: this could be Shift_JIS or EUC-JP"), "{message}");
    assert_eq!(read(&bytes, Some("cp932")).unwrap(), ["ok", "ｱｲｳｴ"]);
    assert_eq!(read(&bytes, Some("EUC-JP")).unwrap(), ["ok", "渦慨"]);
    assert!(read(b"r\xe9sum\xe9s\n", None).unwrap_err().to_string().contains("unclear"));
    for text in ["\u{feff}東京", "東京"] {
        assert_eq!(read(text.as_bytes(), Some("shift_jis")).unwrap(), ["東京"]);
    }
    assert_eq!(read(&EUC_JP.encode("典").0, Some("euc-jp")).unwrap(), ["典"]);
    assert_eq!(read(b"\x1b$BEl5~\x1b(B", Some("iso-2022-jp")).unwrap(), ["東京"]);
}

#[test]
fn damage_is_reported_on_its_line_and_ends_the_reading() {
    for (name, mut bytes) in savings("これは一行目です。\n二行目です。\n三行") {
        bytes.pop();
        let mut lines = TextReader::new(&bytes[..], "in.txt", None);
        assert_eq!(lines.nth(1).unwrap().expect(name), "二行目です。");
        assert!(matches!(lines.next(), Some(Err(Error::BadRow { line: 3, .. }))), "{name}");
        assert!(lines.next().is_none());
    }
}

#[test]
fn odd_but_valid_text_is_kept_and_other_bytes_are_refused() {
    assert_eq!(read(b"", None).unwrap(), [""; 0]);
    assert_eq!(read("a\0b\n犬\0猫\rです\n".as_bytes(), None).unwrap(), ["a\0b", "犬\0猫\rです"]);
    assert_eq!(read(b"dos\r\n\x1a", None).unwrap(), ["dos"]);
    assert!(read(b"\xff\xfe\0\0a\0\0\0", None).unwrap_err().to_string().contains("UTF-32"));
    assert!(read(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xd8", None).is_err());
}
