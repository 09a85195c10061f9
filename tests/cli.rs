//! The `linky` command, run as a user runs it.
#![cfg(feature = "cli")]

mod common;

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use common::Folder;
use serde_json::Value;

const DOCUMENTS: &str = r#"{"id": "a", "title": "空港", "text": "関西国際空港に着いた。"}
{"id": 2, "text": "猫と星見台に登る。", "extra": true}
"#;

#[test]
fn tokenize_writes_a_line_for_each_line() {
    let folder = Folder::with(&[
        ("in.txt", "\u{feff}海外派遣、した。\r\n\n㍿ New York\n"),
        ("words", "new york"),
    ]);
    let run = |options: &str| folder.ok(&format!("tokenize in.txt {options}"));
    assert_eq!(run("--format wakati"), "海外 派遣 、 し た 。\n\n㍿ New York\n");
    let terms = run("--format terms --morphemes --user-dict words");
    assert_eq!(terms, "海外 派遣 為る た\n\n株式 会社 new_york\n");
    let lines = run("--format jsonl");
    let lines = Vec::from_iter(lines.lines().map(|line| line.parse::<Value>().unwrap()));
    let compound =
        ["text", "start", "end", "position", "kind"].map(|key| lines[0][1][key].to_string());
    assert_eq!(compound.join(" "), r#""海外派遣" 0 12 0 "linky""#);
    assert_eq!((lines.len(), lines[1].to_string().as_str()), (3, "[]"));
    assert!(
        run("--format table").lines().any(|row| row.contains("派遣") && row.ends_with("ハケン"))
    );
}

#[test]
fn tokenize_answers_line_by_line_and_a_closed_pipe_ends_it_quietly() {
    for format in ["wakati", "jsonl"] {
        let folder = Folder::with(&[]);
        let mut command = folder.command(&format!("tokenize --format {format}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
        input.write_all("猫だ\n".as_bytes()).unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
        assert!(answer.contains('猫'));
        while input.write_all(("猫だ".repeat(2000) + "\n").as_bytes()).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn index_takes_json_lines_text_files_and_folders_and_replaces_by_id() {
    let again = "// edited\n\n{\"id\": 2.0, \"title\": null, \"text\": \"犬と登る\"}";
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS), ("b", again), ("notes/.hidden.txt", "狐")]);
    folder.write("notes/old/my memo.txt", encoding_rs::SHIFT_JIS.encode("{下書き}\n狐の話").0);
    folder.write("notes/photo.png", [0x89, 0, 0xFF]);
    let (_, report) = folder.run("index ix a.jsonl ./notes", 0);
    assert!(report.contains("skipped 1 ") && report.contains("now has 3"), "{report}");
    assert_eq!(folder.find("狐"), ["notes/old/my%20memo.txt"]);
    assert_eq!(folder.find("猫"), ["2"]);
    folder.ok("index ix b");
    assert_eq!((folder.find("猫"), folder.find("登る")), (vec![], vec!["2".to_owned()]));
}

#[test]
fn a_bad_line_or_a_kill_leaves_the_last_commit() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS)]);
    folder.ok("index ix a.jsonl");
    let good = "{\"id\": 2, \"text\": \"犬\"}\n";
    for (line, cause) in [
        (r#"{"id": 3, "text": "途中"#, "EOF"),
        (r#"{"id": 3, "body": "犬"}"#, "missing field `text`"),
        (r#"{"id": [3], "text": "犬"}"#, "`id` must be"),
        (r#"{"id": 123456789012345678901234, "text": "犬"}"#, "too large"),
        (r#"[{"id": 3, "text": "犬"}]"#, "expected JSON Lines"),
    ] {
        folder.write("bad.jsonl", format!("{good}{line}"));
        let message = folder.error("index ix bad.jsonl");
        assert!(message.contains("bad.jsonl:2: ") && message.contains(cause), "{message}");
    }
    let mut child = folder.command("index ix -").stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the command is at work when the write returns.
    child.stdin.as_mut().unwrap().write_all(good.repeat(8000).as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((folder.find("猫").len(), folder.find("犬").len()), (1, 0));
    folder.write("good.jsonl", good);
    folder.ok("index ix good.jsonl");
    assert_eq!(folder.find("犬"), ["2"]);
}

#[test]
fn an_index_remembers_its_words_and_changes_them_only_by_reindexing() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS), ("words", "猫と星,猫と星"), ("none", "")]);
    folder.ok("index ix a.jsonl --user-dict words");
    std::fs::remove_file(folder.0.path().join("words")).unwrap();
    folder.ok("index ix a.jsonl");
    assert_eq!((folder.find("猫と星").len(), folder.find("猫").len()), (1, 0));
    assert!(folder.error("index ix a.jsonl --user-dict none").contains("linky reindex ix"));
    folder.ok("reindex ix --user-dict none");
    assert_eq!(folder.find("猫"), ["2"]);
    assert_eq!(folder.0.path().join("ix/linky-files").read_dir().unwrap().count(), 1);
}

#[test]
fn damaged_or_newer_settings_are_an_error_that_reindexing_mends() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS), ("defaults.toml", "")]);
    assert!(folder.error("search ix 猫").contains("no index here"));
    folder.ok("index ix a.jsonl");
    let record = folder.read("ix/linky.json");
    folder.write("ix/linky.json", record.replace("\"version\": 1", "\"version\": 2"));
    assert!(folder.error("search ix 猫").contains("format version 2"));
    folder.write("ix/linky.json", &record[..record.len() / 2]);
    assert!(folder.error("search ix 猫").contains("linky.json"));
    folder.ok("reindex ix --settings defaults.toml");
    assert_eq!(folder.find("猫"), ["2"]);
}

#[test]
fn settings_survive_a_crash_on_either_side_of_the_switch() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS)]);
    folder.ok("index ix a.jsonl");
    let other = folder.read("ix/linky.json");
    folder.ok("reindex ix --morphemes");
    let right = folder.read("ix/linky.json");
    for (current, next) in [(&right, &other), (&other, &right)] {
        folder.write("ix/linky.json", current);
        let fingerprint = next.parse::<Value>().unwrap()["fingerprint"].take();
        folder.write(&format!("ix/linky.next.{}.json", fingerprint.as_str().unwrap()), next);
        assert_eq!(folder.run("search ix 猫", 0).1, "");
    }
}

#[test]
fn search_writes_each_format() {
    let queries = "query_id\tquery\r\n\n# 空の便\nq1\t国際空港\nq2\t狸\n\"q3\"\t\"登る 猫\"\n";
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS), ("q.tsv", queries), ("bad.tsv", "q1 猫")]);
    folder.ok("index ix a.jsonl");
    let trec = folder.ok("search ix --queries q.tsv --format trec");
    let without_score =
        |row: &str| Vec::from_iter(row.split(' ').filter(|cell| !cell.contains('.'))).join(" ");
    assert_eq!(
        Vec::from_iter(trec.lines().map(without_score)),
        ["q1 Q0 a 1 linky", "q3 Q0 2 1 linky"]
    );
    let hit: Value = folder.ok("search ix 国際空港 --format jsonl").parse().unwrap();
    let shown = ["id", "title", "snippet", "highlights"].map(|key| hit[key].to_string()).join(" ");
    assert_eq!(shown, r#""a" "空港" "関西国際空港に着いた。" [[6,18]]"#);
    assert!(folder.ok("search ix 猫").ends_with("\n   猫と星見台に登る。\n"));
    assert!(folder.ok("search ix 猫 --color always").contains("\x1b[1;31m猫\x1b[0mと"));
    assert!(folder.ok("search ix 猫の --explain").starts_with("猫の (required)"));
    assert!(
        folder.error("search ix --queries bad.tsv").contains("bad.tsv:1: expected an id, a tab")
    );

    let count = |options: &str| folder.find(&format!("猫と空港 {options}")).len();
    let limits = ["all", "any", "any --limit 1", "any --limit 0", "any --limit 99999999999999"];
    assert_eq!(limits.map(|options| count(&format!("--match {options}"))), [0, 2, 1, 0, 2]);
    assert!(folder.error(&format!("search ix {}", "あ".repeat(10_001))).contains("limit is 10000"));
}

#[test]
fn a_header_names_the_columns_of_the_queries() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS), ("q.tsv", "q1\t猫\nq2\t空港\n")]);
    folder.ok("index ix a.jsonl");
    let search = || folder.run("search ix --queries q.tsv --format trec", 0);
    let plain = search();
    assert_eq!(plain.0.lines().count(), 2);
    for table in
        ["Query\tID\n猫\tq1\n空港\tq2\n", "備考\tqid\t検索語\ttext\n犬\tq1\t猫\t狸\n\tq2\t空港\n"]
    {
        folder.write("q.tsv", table);
        assert_eq!(search(), plain, "{table}");
    }
    for (table, doubt) in [("猫\tq1\n", "swapped"), ("q1\t猫\t犬\n", "a further tab")] {
        folder.write("q.tsv", table);
        assert!(search().1.contains(doubt), "{table}");
    }
}

#[test]
fn remembered_settings_survive_an_editor() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS)]);
    folder.ok("index ix a.jsonl");
    let record = folder.read("ix/linky.json").replace(r#""name": "linky""#, r#""name": "検索""#);
    let marked = format!("\u{feff}{}", record.replace('\n', "\r\n"));
    for bytes in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        folder.write("ix/linky.json", bytes);
        assert_eq!(folder.find("猫"), ["2"]);
    }
}

#[test]
fn synonyms_are_remembered_and_change_without_reindexing() {
    let folder = Folder::with(&[
        ("a.jsonl", DOCUMENTS),
        ("one", "玄関口,関西国際空港"),
        ("two", "KIY,空港"),
    ]);
    folder.ok("index ix a.jsonl --synonyms one");
    assert_eq!((folder.find("玄関口").len(), folder.find("kiy").len()), (1, 0));
    assert_eq!(folder.find("kiy --synonyms two"), ["a"]);
    folder.ok("index ix a.jsonl --synonyms two");
    assert_eq!((folder.find("玄関口").len(), folder.find("kiy").len()), (0, 1));
}

/// Another engine, played by tantivy's whitespace tokenizer, gets only what the command prints.
#[test]
fn terms_and_weights_rank_alike_in_a_whitespace_field() {
    use tantivy::query::{BooleanQuery, BoostQuery, Query, TermQuery};
    use tantivy::schema::{IndexRecordOption::WithFreqs, Schema, TEXT};

    let texts =
        ["国際会議で関西の空港を論じた", "関西国際空港に着いた", "New Yorkの空港", "猫が鳴く"];
    let rows = (0..).zip(texts).map(|(id, text)| format!("{{\"id\":{id},\"text\":\"{text}\"}}\n"));
    let (jsonl, lines) = (String::from_iter(rows), texts.join("\n"));
    let folder = Folder::with(&[("a.jsonl", &jsonl), ("lines", &lines), ("words", "New York")]);
    folder.ok("index ix a.jsonl --user-dict words");

    let mut schema = Schema::builder();
    let indexing = TEXT.get_indexing_options().unwrap().clone().set_tokenizer("whitespace");
    let field = schema.add_text_field("terms", TEXT.set_indexing_options(indexing));
    let index = tantivy::Index::create_in_ram(schema.build());
    let mut writer = index.writer_with_num_threads(1, 20_000_000).unwrap();
    for line in folder.ok("tokenize lines --format terms --user-dict words").lines() {
        writer.add_document(tantivy::doc!(field => line)).unwrap();
    }
    writer.commit().unwrap();

    for (query, best) in [("関西国際空港に着く", "1"), ("new　yorkの空港", "2")] {
        let printed = folder.ok(&format!("search ix {query} --no-typos --format terms"));
        let printed: Value = printed.parse().unwrap();
        let clause = |term: &Value| -> Box<dyn Query> {
            let text = tantivy::Term::from_field_text(field, term["text"].as_str().unwrap());
            let weight = term["weight"].as_f64().unwrap() as f32;
            Box::new(BoostQuery::new(Box::new(TermQuery::new(text, WithFreqs)), weight))
        };
        let union =
            BooleanQuery::union(printed["terms"].as_array().unwrap().iter().map(clause).collect());
        let top = tantivy::collector::TopDocs::with_limit(9).order_by_score();
        let theirs = index.reader().unwrap().searcher().search(&union, &top).unwrap();
        let theirs = Vec::from_iter(theirs.iter().map(|(_, address)| address.doc_id.to_string()));
        // A list of terms has no positions, which order the lesser hits here.
        let ours = folder.find(&format!("{query} --match any --no-typos"));
        assert!(ours[0] == best && ours.len() == 3 && theirs.iter().all(|id| ours.contains(id)));
        assert_eq!((theirs.len(), theirs[0].as_str()), (3, best));
    }
}

#[test]
fn a_match_deep_in_a_long_document_is_shown() {
    let folder = Folder::with(&[("book.txt", &("word ".repeat(30_000) + "最後に猫が鳴いた"))]);
    folder.ok("index ix book.txt");
    assert!(folder.ok("search ix 猫").contains("猫が鳴いた"));
}

#[test]
fn learn_writes_a_table_that_the_other_commands_load() {
    let frames =
        ["昨日は*を買った", "友人が*も読む", "店で*が届く", "今なら*と比べる", "ついに*から学ぶ"];
    let topics = ["銀河の果ての冒険記録", "雨の日", "海の色", "山の上", "朝の電車", "音楽", "旅行"];
    let lines = (0..350).map(|i| frames[i % 5].replace('*', topics[i % 7]) + "\n");
    let folder =
        Folder::with(&[("texts/a.txt", &String::from_iter(lines)), ("d.jsonl", DOCUMENTS)]);
    let (keywords, report) = folder.run("learn texts d.jsonl -o own.linky --keywords 20", 0);
    assert!(keywords.contains("銀河の果ての冒険記録\t50\n"), "{keywords}");
    assert!(report.contains("strings to own.linky"));
    let has_string = |options: &str| {
        folder
            .ok(&format!("tokenize texts/a.txt --format terms{options}"))
            .contains("銀河の果ての冒険記録")
    };
    assert!(has_string(" --linky-strings own.linky") && !has_string(""));

    folder.ok("index ix texts --linky-strings own.linky");
    folder.write("own.linky", "overwritten");
    assert_eq!(folder.find("銀河の果ての冒険記録").len(), 1);
    assert!(folder.error("tokenize d.jsonl --linky-strings own.linky").contains("not a table"));
    assert!(folder.error("learn texts -o texts/a.txt").contains("also an input"));
    assert!(folder.error("learn texts -o nowhere/own.linky").contains("folder does not exist"));
    assert!(folder.run("learn texts", 2).1.contains("--output"));
}

#[test]
fn explain_aligns_every_step_under_the_text() {
    let folder = Folder::with(&[]);
    let drawing = folder.ok("explain ゾルミナ本社に手を貸した");
    let column = |label: &str, mark: &str| {
        let line = drawing.lines().find(|line| line.starts_with(label)).expect(label);
        unicode_width::UnicodeWidthStr::width(&line[..line.find(mark).expect(mark)])
    };
    assert_eq!(column("locution", "手を貸す"), column("text", "手"));
    assert_eq!(column("morpheme", "貸す"), column("text", "貸"));
    assert_eq!(column("unknown?", "%") / 4, column("text", "ゾ").div_ceil(4));
    assert!(column("valley", "\\/") > column("text", "ゾ"));

    for text in ["あ", "㍿😀\t한국어。\n\n<a&b>。", &"関西国際空港".repeat(200)] {
        let narrow = folder.ok(&format!("explain {text} --width 40"));
        assert!(narrow.lines().all(|line| unicode_width::UnicodeWidthStr::width(line) <= 40));
        let svg = folder.ok(&format!("explain {text} --svg"));
        assert!(svg.starts_with("<svg") && !svg.contains("><<") && !svg.contains("&<"));
    }
    assert!(folder.error("explain 。").contains("no words"));
}

#[test]
fn a_named_encoding_applies_to_one_run_only() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS)]);
    folder.write("sjis", encoding_rs::SHIFT_JIS.encode("ﾆｬﾝｺ,ｷｬｯﾄ\nﾆｬﾝｺ,猫").0);
    folder.write("euc.txt", encoding_rs::EUC_JP.encode("渦慨と猫").0);
    folder.ok("index ix a.jsonl --synonyms sjis --encoding cp932");
    folder.ok("index ix euc.txt --encoding euc-jp");
    assert_eq!(folder.find("ニャンコ").len(), 2);
}

/// The files of tests/fixtures/0.1 are never made again. They must work with any later data.
#[test]
fn the_stored_formats_of_version_0_1_still_work() {
    let folder = Folder::of_fixture("0.1");
    folder.write("in.txt", "銀河の果ての冒険記録");
    // User words settle the cuts, which the table's strings were made of.
    folder.write("words", "銀河\n果て\n冒険\n記録");
    for table in ["strings.bin", "strings-2.bin"] {
        let command = "tokenize in.txt --format terms --user-dict words --linky-strings";
        let terms = folder.ok(&format!("{command} {table}"));
        assert!(terms.contains(" 銀河の果ての冒険記録 "), "{table}: {terms}");
    }

    // Whatever today's fingerprint is, this one is another.
    let built_with = folder.read("ix/linky.json").parse::<Value>().unwrap()["fingerprint"].take();
    let meta = folder.read("ix/meta.json").replace(built_with.as_str().unwrap(), "older");
    folder.write("ix/meta.json", meta);
    let finds_by_word_user_word_and_synonym = || {
        let found = ["猫", "星見台駅", "キャット"].map(|query| folder.find(query).join(" "));
        assert_eq!(found, ["1", "2", "1"]);
    };
    finds_by_word_user_word_and_synonym();
    assert!(folder.run("search ix 猫", 0).1.contains("stale"));
    assert!(folder.error("index ix in.txt").contains("stale"));
    folder.ok("reindex ix");
    finds_by_word_user_word_and_synonym();
    assert_eq!(folder.run("search ix 猫", 0).1, "");
}

#[test]
fn search_corrects_and_suggests_unless_told_not_to() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS)]);
    folder.ok("index ix a.jsonl");
    assert!(folder.ok("search ix 関西国際空巷").starts_with("Did you mean: 関西国際空港 ("));
    assert_eq!(folder.find("関西国際空巷"), ["a"]);
    assert!(folder.find("関西国際空巷 --no-typos").is_empty());
    assert!(!folder.ok("search ix 関西国際空港").contains("Did you mean"));
}

#[test]
fn a_batch_names_the_query_of_each_suggestion_on_standard_error() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS), ("q.tsv", "q1\t猫\nq2\t関西国際空巷\n")]);
    folder.ok("index ix a.jsonl");
    for format in ["jsonl", "trec", "terms"] {
        let (out, error) = folder.run(&format!("search ix --queries q.tsv --format {format}"), 0);
        assert!(error.starts_with("q2: Did you mean: 関西国際空港 (") && !out.contains("Did you"));
    }
}

#[test]
fn complete_lists_words_and_built_in_synonyms_can_be_declined() {
    let folder = Folder::with(&[("a.txt", "東京でスマートフォンを買う。"), ("b.txt", "東京駅")]);
    folder.ok("index ix a.txt b.txt");
    assert_eq!(folder.ok("complete ix とうk"), "東京\n東京駅\n");
    assert_eq!(folder.ok("complete ix 東 --limit 1 --counts"), "東京\t2\n");
    assert_eq!(folder.ok("complete ix 西"), "");
    assert_eq!(folder.find("スマホ").len(), 1);
    assert!(folder.find("スマホ --no-builtin-synonyms").is_empty());
}

#[test]
fn search_says_why_and_takes_a_query_as_typed_plainly_or_with_a_time_limit() {
    let folder = Folder::with(&[("a.jsonl", DOCUMENTS)]);
    folder.ok("index ix a.jsonl");
    let why = folder.ok("search ix くうこう --why a");
    assert!(
        why.starts_with("a matches, with the score ")
            && why.contains("空港 for くうこう (reading)")
    );
    assert_eq!(folder.ok("search ix 空港 --why 2"), "2 does not match\n  it lacks 空港\n");
    assert!(folder.error("search ix 空港 --why b").contains("no document has the id \"b\""));
    assert!(folder.ok("search ix くうこう --explain").contains("edge: くうこう → 空港 (reading "));
    assert!(folder.find("くうこう --as-typed").is_empty());
    assert_eq!([folder.find("空港 OR 猫").len(), folder.find("空港 OR 猫 --plain").len()], [2, 0]);
    assert_eq!(folder.find("空港 --timeout 60"), ["a"]);
    assert!(folder.error("search ix 空港 --timeout 0").contains("longer than its limit of 0 s"));
    assert!(folder.run("search ix 空港 --timeout soon", 2).1.contains("a number of seconds"));
    assert!(folder.ok("search ix 関西 空港 猫 --match auto").contains("Left out: 猫"));
}
