//! Settings files, term forms and stop lists.

use tantivy_linky::{Error, LinkyTokenizer, LinkyTokenizerBuilder, Settings, TermForm, UserWord};

fn load(content: &str) -> Result<LinkyTokenizer, Error> {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("words.txt"), "月見バーガー祭").unwrap();
    std::fs::write(dir.path().join("settings"), content).unwrap();
    LinkyTokenizerBuilder::from(Settings::load(dir.path().join("settings"), None)?).build()
}

fn terms(builder: LinkyTokenizerBuilder, text: &str) -> String {
    Vec::from_iter(builder.build().unwrap().tokens(text).map(|token| token.text)).join(" ")
}

fn morphemes() -> LinkyTokenizerBuilder {
    LinkyTokenizer::builder().linky(false).locutions(false).names(false)
}

#[test]
fn toml_json_and_the_builder_agree() {
    let built = LinkyTokenizer::builder()
        .names(false)
        .term_form(TermForm::Surface)
        .stop_words(["こと"])
        .stop_tags(["助詞"])
        .user_word("月見バーガー祭")
        .user_word("MI6")
        .user_word(UserWord::new("星見台").parts(["星見", "台"]));
    let toml = r#"
        names = false
        term_form = "surface"
        stop_words = ["こと"]
        stop_tags = ["助詞"]
        user_dictionaries = ["words.txt"]
        user_words = ["MI6", { text = "星見台", parts = ["星見", "台"] }]
    "#;
    let json = serde_json::to_string(&toml::from_str::<Settings>(toml).unwrap()).unwrap();
    for file in [toml, &json] {
        assert_eq!(load(file).unwrap().fingerprint(), built.clone().build().unwrap().fingerprint());
    }
}

#[test]
fn a_mistake_is_named() {
    for (file, expected) in [
        ("names = true\nstopwords = []", "settings:2: unknown field `stopwords`"),
        ("{\n\n\"stopwords\": []}", "settings:3: unknown field `stopwords`"),
        ("user_words = [{ text = 'a', yomi = 'ア' }]", "unknown field `yomi`"),
        ("term_form = 'base'", "unknown variant `base`"),
        ("encoding = 'klingon'", "unknown encoding `klingon`"),
        ("stop_tags = ['助詞-連体化']", "助詞-格助詞"),
        ("stop_tags = ['']", "助動詞"),
        ("user_words = [' ']", "the word is empty"),
        ("synonym_files = ['lost.txt']", "lost.txt"),
    ] {
        let message = load(file).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn each_term_form_spells_a_word_its_way() {
    for (form, expected) in [
        (TermForm::Normalized, "寿司 を 1200 円 で 食べる た"),
        (TermForm::Dictionary, "すし を 1,200 円 で たべる た"),
        (TermForm::Surface, "すし を 1,200 円 で たべ た"),
        (TermForm::Reading, "スシ ヲ 1,200 エン デ タベ タ"),
    ] {
        assert_eq!(terms(morphemes().term_form(form), "すしを１,２００円でたべた"), expected);
    }
    let compounds = LinkyTokenizer::builder().term_form(TermForm::Reading);
    assert_eq!(terms(compounds, "海外派遣"), "カイガイ カイガイハケン ハケン");
}

#[test]
fn stop_words_and_tags_take_no_position() {
    let builder = morphemes().stop_tags(["助詞,格助詞", "助動詞"]).stop_words(["する", "ＴＨＥ"]);
    assert_eq!(terms(builder.clone(), "the 猫が散歩をした。犬も"), "猫 散歩 犬 も");
    let positions: Vec<_> = builder.build().unwrap().tokens("猫が。が。犬が").collect();
    assert_eq!(Vec::from_iter(positions.iter().map(|token| token.position)), [0, 1]);
}

#[test]
fn the_fingerprint_follows_what_changes_tokens_and_nothing_else() {
    let start = LinkyTokenizer::builder;
    let print = |builder: LinkyTokenizerBuilder| builder.build().unwrap().fingerprint().to_owned();
    let different = [
        start(),
        start().linky(false),
        start().locutions(false),
        start().names(false),
        start().term_form(TermForm::Dictionary),
        start().stop_words(["犬"]),
        start().stop_words(["猫"]),
        start().stop_tags(["感動詞"]),
        start().user_word("星見台"),
        start().user_word(UserWord::new("星見台").parts(["星見", "台"])),
        start().user_word(UserWord::new("星見台").term("星見")),
    ];
    let count = different.len();
    assert_eq!(std::collections::BTreeSet::from(different.map(print)).len(), count);
    assert_eq!(print(start().synonyms(["犬", "いぬ"]).name("other")), print(start()));
}
