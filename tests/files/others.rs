use tantivy_linky::files::{Format, MAX_DOCUMENT_BYTES};

use super::{Site, options, read, read_warned, refuses};

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn utf_16_and_utf_8_in_one_file_are_refused() {
    for first in ["空港の案内\n", "空港の案内。\r\n", "a note\n", "notes\n"] {
        for appended in
            ["あした\r\n", "hello\n", "京都に行く。\r\n", &"京都に行く。\r\n".repeat(50)]
        {
            for mark in ["", "\u{feff}"] {
                let bytes = [first.as_bytes(), &utf16(&format!("{mark}{appended}"))].concat();
                refuses(&options(), "a.txt", bytes, "another encoding");
            }
        }
        refuses(
            &options(),
            "a.txt",
            [&utf16("\u{feff}猫\n"), first.as_bytes()].concat(),
            "another encoding",
        );
    }
    for text in ["あ上の《話》\n猫", "上\nnotes", "ਪੰਜਾਬ a\nਪੰਜਾਬ"] {
        assert_eq!(
            read(&options(), "a.txt", utf16(&format!("\u{feff}{text}"))),
            [format!("a.txt||{text}")]
        );
    }
    assert_eq!(read(&options(), "a.txt", utf16("あ上の話\n猫")), ["a.txt||あ上の話\n猫"]);
    assert_eq!(read(&options(), "a.txt", "a\0b\n猫\0"), ["a.txt||a\0b\n猫\0"]);
}

#[test]
fn aozora_bunko_s_notes_are_left_out() {
    let text = "題\n-----\n【テキスト中に現れる記号について】\n［＃］：入力者注\n-----\n［＃２字下げ］吾輩［＃「吾輩」に傍点］は猫《ねこ》\n\
        ※［＃「口＋世」、U+546D、12-3］と※［＃「※［＃「てへん＋劣」、第3水準1-84-77］」に傍点］［注］［＃";
    assert_eq!(
        read(&options(), "a.txt", text),
        ["a.txt||題\n\n\n\n\n吾輩は猫《ねこ》\n呭と※［注］［＃"]
    );
}

#[test]
fn what_is_not_read_says_what_to_do() {
    refuses(
        &options(),
        "a.xlsx",
        b"PK\x03\x04",
        "a.xlsx: Excel is not read. Save each sheet as CSV",
    );
    refuses(&options(), "a.csv", b"\xD0\xCF\x11\xE0", "is not read");
    refuses(&options(), "report", "%PDF-1.4\n", "pdftotext");
    read_warned(&options().format(Format::Text), "a.pdf", "%PDF-1.4\n", "PDF is not read");
    read_warned(&options(), "a.xml", "<a>猫</a>", "XML is not read");
    read_warned(&options(), "feed", "<?xml version='1.0'?><rss/>", "XML is not read");
    read_warned(&options(), "a.eml", "Subject: a\n\n猫", "Mail is not read");
    read_warned(&options(), "a.txt", "From: a\nMIME-Version: 1.0\n\n54yr", "Mail is not read");
    // Some programs give this name to a table of text.
    assert_eq!(read(&options(), "a.xls", "id\ttext\n1\t猫"), ["1||猫"]);
}

#[test]
fn a_document_beyond_the_limit_is_refused_unread() {
    let mut site = Site::with(&[("a.txt", "猫")]);
    for name in ["b.txt", "c.md", "d.html"] {
        site.write(name, "犬\n".repeat(9000));
        let file = std::fs::File::options().write(true).open(site.at(name)).unwrap();
        file.set_len(MAX_DOCUMENT_BYTES + 1).unwrap();
    }
    let report = site.add(|files| files.keep_going(true));
    assert_eq!((report.indexed, report.skipped), (1, 3));
    assert!(report.skips.iter().all(|it| it.contains("limit of 128 MiB")), "{report:?}");
}

#[test]
fn blank_lines_take_no_more_room_than_text() {
    const LINES: usize = 200_000;
    let (blank, rows) = ("\n".repeat(LINES), "{\"id\": 1, \"text\": \"猫\"}");
    for (name, before, after) in [
        ("a.txt", "", "猫"),
        ("a.md", "", "猫"),
        ("a.jsonl", "", rows),
        ("a.csv", "id,text", "1,猫"),
    ] {
        let content = [before, &blank, after].concat();
        let used =
            allocation_counter::measure(|| assert_eq!(read(&options(), name, &content).len(), 1));
        assert!(used.bytes_max < 12 * LINES as u64, "{name}: {used:?}");
    }
}
