//! The formats that `linky index` reads, as people save them.
#![cfg(feature = "cli")]

mod common;

use std::io::Write;
use std::process::Stdio;

use common::Folder;
use encoding_rs::{EUC_JP, ISO_2022_JP, SHIFT_JIS, WINDOWS_1252};
use tantivy_linky::{LinkyIndex, SearchOptions};

/// Indexes one file, or standard input for `-`. Gives `id|title|text` for each document, or the error.
fn read(name: &str, content: impl AsRef<[u8]>, options: &str) -> Result<Vec<String>, String> {
    let folder = Folder::with(&[]);
    folder.write(name, &content);
    let mut command = folder.command(format!("index ix {name} {options}").trim_end());
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _ = child.stdin.take().unwrap().write_all(content.as_ref());
    let output = child.wait_with_output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    let index = LinkyIndex::open(folder.0.path().join("ix")).unwrap();
    let hits = index.search_with("-\"zzz\"", &SearchOptions::default()).unwrap().hits.into_iter();
    let mut found = Vec::from_iter(
        hits.map(|it| format!("{}|{}|{}", it.id, it.title.unwrap_or_default(), it.text)),
    );
    found.sort();
    Ok(found)
}

fn encodings(text: &str) -> [Vec<u8>; 6] {
    let marked = format!("\u{feff}{text}");
    let [sjis, euc, jis] =
        [SHIFT_JIS, EUC_JP, ISO_2022_JP].map(|it| it.encode(text).0.into_owned());
    [
        text.into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into(),
        sjis,
        euc,
        jis,
    ]
}

const EXPECTED: [&str; 3] = ["007|空港|関西に着いた。\n\n\"猫\"がいた", "2||犬の話", "3|題だけ|"];

#[test]
fn a_table_as_excel_saves_it() {
    let table = "問い合わせ一覧,,,\n,,,\n本文,\"担当\n者\",ID,Title\n\"関西に着いた。\n\n\"\"猫\"\"がいた\",佐藤,007,空港\n\n犬の話,,2,\n,,3,題だけ\n,,,\n";
    for bytes in encodings(&table.replace('\n', "\r\n")) {
        assert_eq!(read("a.csv", bytes, "").unwrap(), EXPECTED);
    }
    for (name, saved) in [
        ("a.tsv", table.replace(',', "\t")),
        ("a.txt", table.replace(',', "\t")),
        ("a.CSV", format!("sep=;\n{}", table.replace(',', ";"))),
        ("a.csv", table.replace('\n', "\r")),
        ("-", table.to_owned()),
    ] {
        assert_eq!(read(name, saved, "").unwrap(), EXPECTED, "{name}");
    }
}

#[test]
fn json_in_any_layout() {
    let objects = [
        r#"{"ID": "007", "title": "空港", "text": "関西に着いた。\n\n\"猫\"がいた", "n": 1e999}"#,
        r#"{"id": 2, "text": "犬の話"}"#,
        r#"{"id": 3, "title": "題だけ", "text": null}"#,
    ];
    let array = format!("[{}]", objects.join(","));
    let spread = |json: &str| json.replace('{', "\n{\n").replace(", ", ",\n");
    for saved in [objects.join("\n"), spread(&array), spread(&objects.concat()), array] {
        for name in ["a.json", "-"] {
            assert_eq!(read(name, &saved, "").unwrap(), EXPECTED, "{saved}");
        }
    }
    assert_eq!(read("a.txt", format!("[\n{}]", objects.join(",\n")), "").unwrap(), EXPECTED);
    assert_eq!(read("-", "[メモ] 猫", "").unwrap(), ["-||[メモ] 猫"]);
}

#[test]
fn flags_name_the_columns_and_an_error_lists_them() {
    let json = r#"{"番号": 1, "質問": "猫は", "回答": "鳴く", "補足": "夜に"}"#;
    for (name, content) in
        [("a.csv", "FAQ\n番号,質問,回答,補足\n1,猫は,鳴く,夜に"), ("a.jsonl", json)]
    {
        let error = read(name, content, "").unwrap_err();
        assert!(
            error.contains("`番号`, `質問`, `回答`, `補足`") && error.contains("--text"),
            "{error}"
        );
        for name in [name, "-"] {
            let found = read(name, content, "--id 番号 --title 質問 --text 回答 --text 補足");
            assert_eq!(found.unwrap(), ["1|猫は|鳴く\n夜に"]);
        }
    }
}

#[test]
fn a_bad_record_is_named_and_swallows_no_other() {
    for (name, content, cause) in [
        ("a.csv", "id,text\n1,猫\n\n2,\"犬\n3,狐\n", "a.csv:4: a quote is not closed"),
        ("a.csv", "id,text\n1,\"猫\n2,\"犬\"\n", "a.csv:2: a quote is not closed"),
        ("a.csv", "id,text\n1,\"猫\n猫\"\n2,犬,狐\n", "a.csv:4: 3 cells under a header of 2"),
        ("a.csv", "id,text\n1,猫\n続き\n", "a.csv:3: 1 cells"),
        ("a.csv", "id,text\n,猫\n", "a.csv:2: `id` is empty"),
        ("a.csv", "id,text,text\n1,猫,犬\n", "`text` stands twice"),
        (
            "a.json",
            "[\n{\"id\": 1, \"text\": \"猫\"},\n{\"id\": 2}\n]",
            "a.json:3: object 2: missing field `text`",
        ),
        ("a.json", "[{\"id\": 1, \"text\": \"猫\"},\n{\"id\"", "a.json:2: EOF"),
        ("-", "id,body\n1,猫\n", "missing field `text` among `id`, `body`"),
        ("-", "[\"猫\"]", "expected an object"),
    ] {
        let error = read(name, content, "").unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_page_gives_the_text_that_a_reader_sees() {
    let page = "<!DOCTYPE html>\n<html><head><meta charset=\"utf-8\"><title>旅 &amp;\n 猫</title>\
        <style>p { color: red }</style><script>if (a<b) alert('<p>狐')</script></head>\n<body><!-- 狸 -->\
        <h1>関<b>西</b>国<span>際</span>\n  空港</h1><p><ruby>東<rp>(<rt>とう<rp>)</rp>京<rt>きょう</ruby>都へ\
        <img alt=\"写真\">行く&#x3002;<br>New\nYork &lt;1&gt;<table><tr><td>山<td>田</table>\
        <svg><title>印</title></svg><pre>a\n b</pre>";
    let expected =
        "|旅 & 猫|関西国際空港\n東京都へ行く。\nNew York <1>\n山\n田\na\n b\nとうきょう\n写真";
    for bytes in encodings(page) {
        assert_eq!(read("a.html", bytes, "").unwrap(), [format!("a.html{expected}")]);
    }
    assert_eq!(read("-", page, "").unwrap(), [format!("-{expected}")]);
    let western = WINDOWS_1252.encode("<meta charset=iso-8859-1><script src=a /><p>café").0;
    assert_eq!(read("a.htm", western, "").unwrap(), ["a.htm||café"]);
}

#[test]
fn front_matter_gives_the_title_and_keeps_the_lines() {
    for matter in [
        "---\ntitle: 猫: 話 # 仮\n\ntags: 動物\n---",
        "---\nTitle: \"猫: 話\"\n\ntags: 動物\n...",
        "---\ntitle: >-\n  猫: 話\ntags: 動物\n---",
        "+++\ntitle = '猫: 話'\n\ntags = 動物\n+++",
    ] {
        let found = read("a.md", format!("{matter}\n本文\n"), "").unwrap();
        assert_eq!(found, ["a.md|猫: 話|\n\n\n動物\n\n本文"], "{matter}");
    }
    let rules = "---\n猫の話\n---\n本文";
    assert_eq!(read("a.md", rules, "").unwrap(), ["a.md||\n猫の話\n\n本文"]);
}

#[test]
fn flags_choose_files_sections_and_fields() {
    let page = "---\nday: 2024-04-01\n---\n# 頁\n\n## 猫 {#cat}\n\n鳴く";
    let folder = Folder::with(&[("d/a.mdx", page), ("d/b.txt", "鳴く"), ("d/old/c.mdx", page)]);
    let flags = "--include *.mdx --exclude old --sections --field day:date --time-zone Asia/Tokyo";
    assert_eq!(
        folder.run(&format!("index ix d {flags}"), 0).1,
        "indexed 2 documents; ix now has 2\n"
    );
    let hit = folder.ok("search ix 鳴く --format jsonl --filter day:2024-03-31T15:00:00Z");
    let hit: serde_json::Value = serde_json::from_str(&hit).unwrap();
    let found = format!("{} {} {} {}", hit["id"], hit["title"], hit["line"], hit["fields"]);
    assert_eq!(found, r#""d/a.mdx#cat" "頁 > 猫" 8 {"day":"2024-04-01"}"#);
    assert!(folder.run("delete ix d/a.mdx", 0).1.starts_with("deleted 2 documents"));

    let found =
        read("a.csv", "一覧\n名,所\n猫,京都", "--skip-lines 2 --title 1 --text 2 --row-ids");
    assert_eq!(found.unwrap(), ["a.csv#1|猫|京都"]);
}

#[test]
fn mail_is_told_from_a_terminal_s_log() {
    let mail = format!("Subject: x\n{}猫の件です。", "Received: a\n".repeat(6000));
    for options in ["", "--encoding shift_jis"] {
        assert!(
            read("a.txt", ISO_2022_JP.encode(&mail).0, options).unwrap()
                == [format!("a.txt||{mail}")]
        );
    }
    let log = "\x1b[1mok\x1b(B\x1b[m 猫";
    assert_eq!(read("a.txt", log, "").unwrap(), [format!("a.txt||{log}")]);
}
