use super::{Site, options, read, try_read};

#[track_caller]
fn text(name: &str, source: &str) -> String {
    try_read(&options(), name, source).unwrap().0.pop().unwrap_or_default().text
}

#[test]
fn only_what_a_reader_sees_is_kept_and_on_its_line() {
    for (source, expected) in [
        ("関**西**国*際*[空港](https://x.test/狐 \"狸\")の`a<b>`", "関西国際空港のa<b>"),
        ("これは**「猫」**です。2 ** 3 と `**a**`", "これは「猫」です。2 ** 3 と **a**"),
        ("猫<!-- 狐 -->だ\n\n<!--\n狸\n\n狐\n-->\n犬", "猫だ\n\n\n\n\n\n\n犬"),
        ("<div class=\"狐\"\n  id=a>\n猫 &amp;\n<b>犬</b></div>\n\n鳥", "\n\n猫 &\n犬\n\n鳥"),
        ("<style>\np { 狐 }\n</style>\n猫", "\n\n\n猫"),
        ("the <title> tag\n\n猫", "the tag\n\n猫"),
        ("[猫][a]\n\n[a]: https://x.test/狐\n\n犬[^1]\n\n[^1]: 鳥", "猫\n\n\n\n犬\n\n鳥"),
        ("東![写真](狐.png)京<ruby>都<rp>(</rp><rt>と</rt></ruby>へ", "東京都へ 写真 と"),
        ("```sh title=狐\n# 猫\n\n  a **b**\n```\n犬", "\n# 猫\n\n  a **b**\n\n犬"),
        ("> [!NOTE]\n> 猫\n> 犬\n\n1. [x] 東\n2. 京都", "\n猫\n犬\n\n- 東\n- 京都"),
        ("| 東 | 京 |\n|---|---|\n| a<br>b | ~~c~~ |", "| 東 | 京\n\n| a b | c"),
        ("a&#10;b\nc", "a b\nc"),
        (":::tip[助言]\n猫\n:::\n\n::: warning\n犬\n:::", "助言\n猫\n\n\n\n犬"),
        ("!!! note \"注\"\n\n    **猫**\n\n犬\n\n    **code**", "注\n\n猫\n\n犬\n\n**code**"),
        (
            "{{< note >}}\n{{< term id=\"狐\" text=\"猫\" >}}だ {% raw %}\n`{% if %}`",
            "\n猫 だ\n{% if %}",
        ),
        ("{% 猫\n\n犬 %}", "{% 猫\n\n犬 %}"),
        ("import A from './狐';\n\nimport is a keyword", "\n\nimport is a keyword"),
    ] {
        assert_eq!(text("a.md", source), expected, "{source}");
    }
}

#[test]
fn mdx_loses_its_code() {
    for (source, expected) in [
        ("import {A,\n B} from '狐'\nexport const a = {\n\n b: '}狸'\n}\n\n猫", "\n\n\n\n\n\n\n猫"),
        (
            "<Tabs\n  values={[{a: '狐>'}]}\n  on={() => 1}>\n    <Tab label=\"犬\">\n    **猫**\n    </Tab>\n</Tabs>",
            "\n\n\n犬\n猫",
        ),
        ("猫{/* 狐 */}と{props.狸}犬{' '}<B>鳥</B><>魚</><br/>虫", "猫と犬 鳥魚 虫"),
        (
            "<A>\n  ```js\n  import a from 'b'\n    <C>{d}</C>\n  ```\n</A>\n`{e}` \\{f\\}",
            "\n\nimport a from 'b'\n  <C>{d}</C>\n\n\n{e} {f}",
        ),
        ("{a && <p>don't</p>}猫\n\n1 < 2 { 犬 <https://x.test>", "猫\n\n1 < 2 { 犬 https://x.test"),
        ("<style>\np { 狐 }\na 狸\n</style>\n\n猫\nimport 犬", "\n\n\n\n\n猫\nimport 犬"),
        ("<div>**猫**</div>\n\n<!-- 狐 -->犬", "猫\n\n犬"),
    ] {
        assert_eq!(text("a.mdx", source), expected, "{source}");
    }
}

#[test]
fn the_title_is_that_of_the_front_matter_or_of_the_heading() {
    for (source, title) in [
        ("文\n\n## 節\n\n# **猫** の`話` {#a}\n\n# 犬", "猫 の話"),
        ("猫\n===\n", "猫"),
        ("<h1 align=center>猫</h1>", "猫"),
        ("```\n# 狐\n```", ""),
        ("---\ntitle: 猫\n---\n# 犬", "猫"),
        ("\n---\nog:\n  title: 狐\n\"title\": '猫''s'\n---", "猫's"),
        ("---\nog:\n  title: 狐\n---\n# 猫", "猫"),
        ("---\nnote: |\n  title: 狐\ntitle: \"\\u732B\"\n---", "猫"),
        ("---\n{title: 猫, a: [1]}\n---", "猫"),
        ("---\nmenu:\n  title: 狐\ntitle: 猫: 話\n---", "猫: 話"),
        ("+++\ntitle = \"\"\"猫\"\"\"\n+++", "猫"),
        ("+++\ntitle = '''\n猫\n話'''\n[extra]\ntitle = '狐'\n+++", "猫 話"),
        ("+++\n[extra]\ntitle = '狐'\n+++\n文", ""),
        ("+++\na = 犬\n[extra]\ntitle = '狐'\n+++\n文", ""),
        ("---\n# 猫\n---\n文", "猫"),
    ] {
        let document = try_read(&options(), "a.md", source).unwrap().0.remove(0);
        assert_eq!(document.title.unwrap_or_default(), title, "{source}");
    }
}

#[test]
fn sections_have_the_anchors_of_site_generators() {
    let page = "---\ntitle: 頁\n---\n前書き\n## Hello, `World`! (v2.0)\n猫\n### 設定・導入　①\n## 例\n## 例\n## 例-1\n\
        ## GET /users/{id}\n## 犬 {#dog}\n## 鳥 {: #bird .a }\n## 魚 {/* #fish */}\n```\n## 狐\n```";
    let expected = [
        "a.md|頁|前書き",
        "a.md#hello-world-v20|頁 > Hello, World! (v2.0)|Hello, World! (v2.0)\n猫",
        "a.md#設定導入|頁 > 設定・導入　①|設定・導入　①",
        "a.md#例|頁 > 例|例",
        "a.md#例-1|頁 > 例|例",
        "a.md#例-1-1|頁 > 例-1|例-1",
        "a.md#get-usersid|頁 > GET /users/{id}|GET /users/{id}",
        "a.md#dog|頁 > 犬|犬",
        "a.md#bird|頁 > 鳥|鳥",
        "a.md#fish|頁 > 魚|魚\n\n## 狐",
    ];
    let sections = options().sections(true);
    assert_eq!(read(&sections, "a.md", page), expected);
    let page = "---\ntags: 動物\n---\n# 猫 {#top}\n文";
    assert_eq!(read(&sections, "a.mdx", page), ["a.mdx#top|猫|動物\n\n猫\n文"]);
    for page in ["文", "文\n# \u{3000}", "文\n# {#a}"] {
        assert_eq!(read(&sections, "a.md", page), ["a.md||文"]);
    }
    assert_eq!(read(&sections, "a.txt", "# 文"), ["a.txt||# 文"]);
}

/// Blocks in any order, each with a word of its own.
#[test]
fn a_hit_gives_the_line_of_the_file() {
    const BLOCKS: [&str; 12] = [
        "# @",
        "題 @\n---",
        "文と\n**@**",
        "- a\n  - [@](x)",
        "> a\n> @",
        "```\na\n\n@\n```",
        "<!--\na\n-->\n@",
        "<div\n  id=\"a\">\n@\n</div>",
        "| a |\n|-|\n| @ |",
        ":::note\n@\n:::",
        "`a\nb` @",
        "[a](x\n'b') @",
    ];
    let (mut rng, mut site, mut lines) = (fastrand::Rng::with_seed(1), Site::with(&[]), Vec::new());
    for name in ["a.md", "b.mdx", "c.md", "d.mdx"] {
        let mut page = String::from(if name < "c" { "---\nnote: >\n  a\n  b\n---\n" } else { "" });
        for _ in 0..30 {
            let (before, after) = rng.choice(BLOCKS).unwrap().split_once('@').unwrap();
            let word = String::from_iter((0..12).map(|_| rng.lowercase()));
            page += before;
            lines.push((word.clone(), 1 + page.matches('\n').count()));
            page.extend([&word, after, &"\n".repeat(rng.usize(2..4))]);
        }
        site.write(name, page.replace('\n', if name == "c.md" { "\r\n" } else { "\n" }));
    }
    for sections in [false, true] {
        site.add(|files| files.sections(sections));
        for (word, line) in &lines {
            let hits = site.index.search(word).unwrap().hits;
            let found = Vec::from_iter(hits.iter().filter_map(|hit| hit.line(&hit.snippet(80))));
            assert_eq!(found, [*line], "{word}");
        }
    }
}
