use encoding_rs::SHIFT_JIS;
use serde_json::{Value, json};
use tantivy_linky::files::Files;

use super::{options, read, read_warned, refuses, try_read};

#[test]
fn columns_go_by_number_and_rows_get_numbers() {
    let list = "01101,\"0600000\",\"北海道\",\"札幌市\",0,1\r\n01101,\"0640941\",\"北海道\",\"旭ケ丘\",3,4\r\n";
    let (list, numbered) = (SHIFT_JIS.encode(list).0, options().text("3").text("4"));
    assert_eq!(
        read(&numbered, "a.csv", &list),
        ["a.csv#1||北海道\n札幌市", "a.csv#2||北海道\n旭ケ丘"]
    );
    assert_eq!(
        read(&numbered.id("2").title("1"), "a.txt", &list)[0],
        "0600000|01101|北海道\n札幌市"
    );
    refuses(&options().text("7"), "a.csv", &list, "missing field `7` among 6 columns");
    refuses(&options(), "a.csv", &list, "by name or by number");

    let second = options().text("2");
    assert_eq!(read(&second, "a.csv", "2,猫\n3,犬"), ["a.csv#1||猫", "a.csv#2||犬"]);
    assert_eq!(read(&second, "a.tsv", "a,b,c\t猫\nd,e,f\t犬"), ["a.tsv#1||猫", "a.tsv#2||犬"]);
    assert_eq!(read(&second, "a.csv", "ID,名\n7,猫"), ["7||猫"]);
    assert_eq!(read(&second.skip_lines(2), "a.csv", "一覧\n番号,名\n7,猫"), ["a.csv#1||猫"]);
    assert_eq!(read(&options().text("1"), "a.csv", "猫\n犬"), ["a.csv#1||猫", "a.csv#2||犬"]);
}

#[test]
fn titles_and_headers_are_told_from_rows_without_their_names() {
    let (second, expected) = (options().text("2"), ["a.csv#1||猫", "a.csv#2||犬"]);
    assert_eq!(read(&second, "a.csv", "sep=,\n一覧,\n\n1,猫\n2,犬"), expected);
    let table = "日付,名\n2024/4/1,猫\n2024/4/2,犬";
    assert_eq!(
        read_warned(&second, "a.csv", table, "a.csv:1: this row is taken for a header"),
        expected
    );
    assert_eq!(read(&second.skip_lines(0), "a.csv", table).len(), 3);
    refuses(
        &options(),
        "a.csv",
        "件数,1件\n甲,乙,丙,丁\n1,2,3,4",
        "a.csv:2: missing field `text` among `甲`",
    );
}

#[test]
fn a_number_that_may_have_a_decimal_comma_gets_a_warning() {
    let price = options().field("price:number");
    read_warned(&price, "a.csv", "id;text;price\n1;猫;1.200", "decimal comma");
    assert_eq!(read(&price, "a.csv", "id;text;price\n1;猫;1.25"), ["1||猫"]);
}

#[test]
fn a_name_that_is_a_number_is_still_a_name() {
    assert_eq!(read(&options().id("1").text("2"), "a.csv", "0,1,2\nx,7,猫"), ["7||猫"]);
    assert_eq!(read(&options().id("0").text("1"), "a.csv", "0,1\n7,猫"), ["7||猫"]);
    assert_eq!(
        read(&options().id("2020").text("2021"), "a.csv", "名,2020,2021\nx,7,猫"),
        ["7||猫"]
    );
}

#[test]
fn a_table_without_ids_is_numbered_once_its_text_is_named() {
    let table = "施設一覧\n名称,住所\n図書館,京都\n\n公園,奈良";
    let (named, expected) =
        (options().title("名称").text("住所"), ["a.csv#1|図書館|京都", "a.csv#2|公園|奈良"]);
    assert_eq!(read_warned(&named, "a.csv", table, "rows are numbered"), expected);
    assert_eq!(read(&named.row_ids(true), "a.csv", table), expected);
    refuses(&options(), "a.csv", "番号,text\n1,猫", "--row-ids");
    assert_eq!(read(&options().row_ids(true), "a.csv", "id,text\n,猫"), ["a.csv#1||猫"]);
    assert_eq!(read(&options().row_ids(true), "a.json", r#"[{"text": "猫"}]"#), ["a.json#1||猫"]);
}

#[test]
fn stray_quotes_swallow_no_rows_between_tabs() {
    let table = "id\ttext\n1\t\"空港\n2\t京都\n\n3\t27\"\n4\t奈良\n";
    let expected = ["1||\"空港", "2||京都", "3||27\"", "4||奈良"];
    assert_eq!(read_warned(&options(), "a.tsv", table, "a.tsv:2: a quotation mark"), expected);
    assert_eq!(read(&options(), "a.tsv", "id\ttext\n1\t\"猫\n2\t犬"), ["1||\"猫", "2||犬"]);
    assert_eq!(read(&options(), "a.tsv", "id\ttext\n1\t\"猫\"の話"), ["1||\"猫\"の話"]);
    assert_eq!(
        read(&options(), "a.tsv", "id\ttext\n1\t\"猫\n\"\"犬\"\"\"\n2\t\"鳥\""),
        ["1||猫\n\"犬\"", "2||鳥"]
    );
    let ragged = "id\ttext\tnote\n1\t\"猫\ta\n2\t犬\"";
    assert_eq!(read_warned(&options(), "a.tsv", ragged, "look like rows").len(), 1);
    // With commas this is a valid cell.
    assert_eq!(
        read_warned(&options(), "a.csv", table.replace('\t', ","), "look like rows").len(),
        2
    );
    assert_eq!(read(&options(), "a.csv", "id,text\n1,\"猫\n犬,鳥\""), ["1||猫\n犬,鳥"]);
}

#[test]
fn an_unquoted_comma_is_not_hidden_by_an_empty_last_cell() {
    refuses(
        &options(),
        "a.csv",
        "id,text,note\n1,猫,\n2,東京,大阪,\n",
        "a.csv:3: 4 cells under a header of 3",
    );
    refuses(&options(), "a.csv", "id,text,a,b\n1,東京,大阪,,\n2,猫,,\n", "a.csv:2: 5 cells");
    read_warned(&options(), "a.csv", "id,text,note\n2,東京,大阪,\n", "more cells than the header");
    assert_eq!(read(&options(), "a.csv", "id,text\n1,猫\n2,犬,,\n"), ["1||猫", "2||犬"]);
}

fn fields(options: &Files, name: &str, content: &str) -> Value {
    let fields = try_read(options, name, content).unwrap().0.remove(0).fields;
    fields
        .into_iter()
        .map(|(name, it)| (name, json!([it.field_type().to_string(), it.to_json()])))
        .collect()
}

#[test]
fn keys_columns_and_front_matter_give_the_same_fields() {
    let wanted = ["kind", "price=価格:number", "day:date", "code:keyword", "none"];
    let options = wanted.into_iter().fold(options(), Files::field);
    let expected = json!({
        "kind": ["keyword", "本"], "price": ["number", 1200], "day": ["date", "2024-04-01"], "code": ["keyword", "1.5"],
    });
    for (name, content) in [
        ("a.csv", "id,text,Kind,価格,day,code,none\n1,猫,本,\"1,200\",令和6年4月1日,1.5,"),
        (
            "a.json",
            r#"{"id": 1, "text": "猫", "kind": "本", "価格": "１２００", "day": "2024/4/1", "code": 1.5, "none": null}"#,
        ),
        ("a.md", "---\nkind: 本\n価格: 1200\nday: 2024-04-01\ncode: 1.5\nnone:\n---\n猫"),
        ("a.md", "+++\nkind = '本'\n'価格' = 1_200\nday = 2024-04-01\ncode = 1.5\n+++\n猫"),
    ] {
        assert_eq!(fields(&options, name, content), expected, "{name}");
        let warnings = try_read(&options, name, content).unwrap().1.warnings;
        assert_eq!(warnings, ["no document has a value for --field none"]);
    }
}

#[test]
fn values_keep_their_own_types() {
    let options =
        ["tags", "n", "draft", "by=meta.author"].into_iter().fold(options(), Files::field);
    let expected = json!({
        "tags": ["keyword", ["猫", "7"]], "n": ["number", 0.5], "draft": ["bool", true], "by": ["keyword", "7"],
    });
    for (name, content) in [
        (
            "a.json",
            r#"{"id": 1, "text": "", "tags": ["猫", 7], "n": 0.5, "draft": true, "meta": {"author": "7"}}"#,
        ),
        ("a.md", "---\ntags:\n- 猫\n- 7\nn: 0.5\ndraft: true\nmeta: {author: '7'}\n---\n猫"),
        ("a.md", "---\ntitle: a: b\ntags: [猫, 7]\nn: 0.5\ndraft: true\nmeta.author: '7'\n---\n猫"),
        ("a.md", "+++\ntags = ['猫', 7]\nn = 0.5\ndraft = true\n[meta]\nauthor = '7'\n+++\n猫"),
    ] {
        assert_eq!(fields(&options.clone().sections(true), name, content), expected, "{content}");
    }
    assert_eq!(
        fields(&super::options().text("2").field("zip=1"), "a.csv", "007,猫"),
        json!({"zip": ["keyword", "007"]})
    );
}

#[test]
fn the_name_of_a_fields_column_shows_the_header_of_numbered_columns() {
    let options = options().row_ids(true).skip_lines(1).text("1").field("価格:number");
    let (documents, _) = try_read(&options, "a.csv", "商品一覧\n品名,価格\n猫,5\n").unwrap();
    assert_eq!(
        Vec::from_iter(documents.iter().map(|it| (&*it.text, it.fields.len()))),
        [("猫", 1)]
    );
}

#[test]
fn a_wrong_value_is_named_with_its_place_and_its_field() {
    let (price, table) = (options().field("price:number"), "id,text,price\n1,猫,5\n2,犬,応相談");
    refuses(
        &price,
        "a.csv",
        table,
        "a.csv:3: document `2`: field `price`: \"応相談\" is no number",
    );
    refuses(&price, "a.md", "---\na: b\nprice: x\n---", "a.md:3: field `price`");
    let rows = "{\"id\": 1, \"text\": \"\", \"n\": 1}\n{\"id\": 2, \"text\": \"\", \"n\": \"a\"}";
    refuses(&options().field("n"), "a.jsonl", rows, "a.jsonl:2: document `2`: field `n`");
    refuses(&options().field("n:money"), "a.jsonl", rows, "is no type");
    let report = try_read(&price.keep_going(true), "a.csv", table).unwrap().1;
    assert_eq!((report.indexed, report.skipped), (1, 1));
}
