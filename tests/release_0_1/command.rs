//! Every subcommand, flag and output format.

use serde_json::{Value, json};

use crate::common::Folder;
use crate::common::pins::without_scores;

/// All the options that choose the analysis.
const ANALYSIS: &str = "--settings linky.toml --user-dict words.csv --synonyms synonyms.txt \
    --linky-strings strings.bin --morphemes --encoding utf-8";

fn folder() -> Folder {
    Folder::of_fixture("edition-1")
}

#[test]
fn stored_indexes_are_searched_and_added_to_without_a_warning() {
    let folder = folder();
    folder.write("more.jsonl", r#"{"id": "new", "text": "星見台駅の高等学校"}"#);
    for index in ["command", "command-words", "command-settings"] {
        let record = folder.read(&format!("{index}/linky.json"));
        let (_, notes) = folder.run(&format!("index {index} more.jsonl"), 0);
        assert_eq!(notes, format!("indexed 1 documents; {index} now has 7\n"));
        let search = |query: &str| {
            let (hits, notes) = folder.run(&format!("search {index} {query} --format trec"), 0);
            assert_eq!(notes, "");
            hits.lines().count()
        };
        assert_eq!(["星見台駅", "高等学校", "手を貸す", "冒険記録"].map(search), [2, 2, 1, 1]);
        if index != "command" {
            assert_eq!(search("高校"), 2, "the synonyms of {index}");
        }
        // The release refuses a key that it does not know, so even a rewritten record has none.
        let (_, notes) = folder.run(&format!("reindex {index}"), 0);
        assert_eq!(notes, format!("reindexed 7 documents in {index}\n"));
        let parse = |record: &str| {
            let mut record: Value = serde_json::from_str(record).unwrap();
            record["settings"]["user_dictionaries"].take();
            record["settings"]["synonym_files"].take();
            record
        };
        assert_eq!(parse(&folder.read(&format!("{index}/linky.json"))), parse(&record));
    }
}

#[test]
fn the_options_that_made_an_index_still_add_to_it() {
    let folder = folder();
    folder.ok("index command-words documents.jsonl --user-dict words.csv --synonyms synonyms.txt");
    folder.ok("index command-settings documents.jsonl --settings linky.toml");
    assert!(folder.read("command-words/meta.json").contains("linky@57919689"));
    assert!(folder.read("command-settings/meta.json").contains("linky@4b357a9b"));
}

#[test]
fn tokenize_formats() {
    let folder = folder();
    folder.write("in.txt", "海外派遣、だ\n");
    let run = |options: &str| folder.ok(&format!("tokenize in.txt{options}"));
    let table = "  0  海外                海外                名詞-普通名詞-一般 カイガイ
  0  海外派遣            海外派遣            linky
  1  派遣                派遣                名詞-普通名詞-サ変可能 ハケン
  2  だ                  だ                  助動詞 ダ\n\n";
    assert_eq!([run(""), run(" --format table")], [table; 2]);
    assert_eq!(run(" --format wakati"), "海外 派遣 、 だ\n");
    assert_eq!(run(" --format terms"), "海外 海外派遣 派遣 だ\n");
    assert_eq!(run(&format!(" --format terms {ANALYSIS}")), "海外 派遣 だ\n");
    let first =
        r#"[{"text":"海外","start":0,"end":6,"position":0,"position_length":1,"kind":"morpheme"},"#;
    assert!(run(" --format jsonl").starts_with(first) && run(" --format jsonl").ends_with("}]\n"));
}

#[test]
fn search_formats() {
    let folder = folder();
    let run = |options: &str| folder.ok(&format!("search command {options}"));
    let hit = "1. airport (#) 空港\n   関西国際空港で山田太郎さんに手を貸した。\n";
    for options in ["空港", "空港 --format text --color auto", "空港 --color never"] {
        assert_eq!(without_scores(&run(options)), hit);
    }
    let coloured = hit.replace("空港", "\x1b[1;31m空港\x1b[0m");
    assert_eq!(without_scores(&run("空港 --color always")), coloured);
    let suggested = format!("Did you mean: 関西国際空港 (#)\n{hit}");
    assert_eq!(without_scores(&run("関西国際空巷")), suggested);
    let explained = without_scores(&run("空港 --explain"));
    assert!(
        explained.starts_with("空港 (required)\n  words: 空港\n  terms: 空港^#"),
        "{explained}"
    );
    assert!(explained.ends_with(hit), "{explained}");
    assert_eq!(without_scores(&run("空港 --format trec")), "1 Q0 airport 1 # linky\n");

    let hit: Value = serde_json::from_str(&run("空港 --format jsonl")).unwrap();
    let expected = json!({
        "query_id": "1", "rank": 1, "score": hit["score"].as_f64().unwrap(), "id": "airport",
        "title": "空港", "snippet": "関西国際空港で山田太郎さんに手を貸した。", "highlights": [[12, 18]],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&hit[key], value, "{key}");
    }
    let terms = without_scores(&run("空港 --format terms"));
    assert!(terms.starts_with(r#"{"query_id":"1","terms":[{"text":"空港","weight":#}"#), "{terms}");
}

#[test]
fn search_options() {
    let folder = folder();
    folder.write("queries.tsv", "a\t空港 入試\nb\t京都\n");
    folder.write("own.txt", "空港, 波止場");
    let hits = |options: &str| {
        folder.ok(&format!("search command --format trec {options}")).lines().count()
    };
    assert_eq!(hits("--queries queries.tsv --encoding utf-8 --match all"), 0);
    folder.write("queries.tsv", "a\t空港 入試\n");
    assert_eq!(hits("--queries queries.tsv --match any"), 2);
    assert_eq!(hits("--queries queries.tsv --match any --limit 1"), 1);
    assert_eq!([hits("関西国際空巷"), hits("関西国際空巷 --no-typos --match all")], [1, 0]);
    assert_eq!([hits("スカイツ --prefix --no-typos"), hits("波止場 --synonyms own.txt")], [1, 1]);
}

#[test]
fn index_reindex_learn_and_explain() {
    let folder = folder();
    folder.ok(&format!("index ix documents.jsonl synonyms.txt {ANALYSIS}"));
    folder.ok(&format!("reindex ix {ANALYSIS}"));
    assert_eq!(folder.find("飛行場 --match all"), ["airport"]);

    let texts = [
        "昨日は銀河の冒険を買った\n",
        "銀河の冒険が届く\n",
        "店で海の色も売れた\n",
        "朝の電車に乗る\n",
    ];
    folder.write("texts.txt", texts.concat().repeat(50));
    let keywords = folder.ok(&format!("learn texts.txt --output a.bin --keywords 1 {ANALYSIS}"));
    let (text, count) = keywords.trim_end().split_once('\t').unwrap();
    assert!(texts.concat().contains(text) && count.parse::<u32>().is_ok(), "{keywords}");
    assert!(folder.run("learn texts.txt -o b.bin", 0).1.ends_with(" strings to b.bin\n"));
    folder.ok("tokenize texts.txt --linky-strings a.bin --linky-strings b.bin");

    let picture = folder.ok("explain 関西国際空港 --width 60");
    for row in
        ["text       関  西  国  際", "boundary %", "link bits", "valley", "morpheme", "linky"]
    {
        assert!(picture.lines().any(|line| line.starts_with(row)), "{row} in {picture}");
    }
    let image = folder.ok(&format!("explain 海外派遣 --svg {ANALYSIS}"));
    assert!(image.starts_with("<svg ") && image.trim_end().ends_with("</svg>"));
}

#[test]
fn help_version_and_exit_codes() {
    let folder = folder();
    assert!(folder.ok("--help").contains("tokenize") && folder.ok("search -h").contains("--limit"));
    assert!(folder.ok("--version").starts_with("linky "));
    assert!(folder.error("search missing 猫").starts_with("error: missing: "));
    folder.run("search", 2);
}
