//! Other tools' word files, as their specifications allow them.

mod common;

use tantivy_linky::{LinkyTokenizer, LinkyTokenizerBuilder, TokenKind, UserWord};

fn with_file(
    content: &str,
    add: fn(LinkyTokenizerBuilder, std::path::PathBuf) -> LinkyTokenizerBuilder,
) -> LinkyTokenizer {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    add(LinkyTokenizer::builder(), file.path().into())
        .build()
        .unwrap_or_else(|it| panic!("{it}: {content}"))
}

fn load(content: &str) -> LinkyTokenizer {
    with_file(content, LinkyTokenizerBuilder::user_dictionary)
}

/// The fingerprint covers each word's spelling, parts, reading, term and part of speech.
fn assert_reads_as(content: &str, words: &[UserWord]) {
    let builder =
        words.iter().cloned().fold(LinkyTokenizer::builder(), LinkyTokenizerBuilder::user_word);
    assert_eq!(load(content).fingerprint(), builder.build().unwrap().fingerprint(), "{content}");
}

const V1: &str = "\
Surface,LeftId,RightId,Cost,POS1,POS2,POS3,POS4,POS5,POS6,ReadingForm,NormalizedForm,DictionaryForm,Split_A,Split_B,WordStructure
貴社,5146,5146,8000,名詞,普通名詞,一般,*,*,*,キシャ,,,,,
汽車,5146,5146,8000,名詞,普通名詞,一般,*,*,*,キシャ,,,,,
滊車,5146,5146,8000,名詞,普通名詞,一般,*,*,*,キシャ,\"汽車,名詞,普通名詞,一般,*,*,*,キシャ\",,,,
ゾルミ,-1,-1,0,名詞,固有名詞,一般,*,*,*,ゾルミ,,,,,
ゾルミ港,4786,4786,5000,名詞,固有名詞,一般,*,*,*,ゾルミコウ,,,\"ゾルミ,名詞,固有名詞,一般,*,*,*,ゾルミ/港,7,コウ,port\",,
ぽよっ,1431,1431,9000,動詞,一般,*,*,五段-ラ行,連用形-促音便,ポヨッ,ぽよっ,\"ぽよる,動詞,一般,*,*,五段-ラ行,終止形-一般,ポヨル\",,,
";

#[test]
fn sudachi_s_header_sets_the_order_of_its_columns() {
    let noun = |text: &str| UserWord::new(text).reading("キシャ").tag("名詞-普通名詞-一般");
    let port = UserWord::new("ゾルミ港").parts(["ゾルミ", "港"]).reading("ゾルミコウ");
    let verb = UserWord::new("ぽよっ").reading("ポヨッ").term("ぽよる").tag("動詞-一般");
    let words = [
        noun("貴社"),
        noun("汽車"),
        noun("滊車").term("汽車"),
        port.tag("名詞-固有名詞-一般"),
        verb,
    ];
    assert_reads_as(V1, &words);
    assert_reads_as(&format!("用語集\n{}", V1.replace("Surface", "INDEX_FORM")), &words);
    let shuffled = "reading_form,pos_id,split_c,cost,headword,left_id,right_id,index_form\n\
                    エービーコウ,3,\"AB,3,エービー/港,7,コウ\",1,AB港,1,1,ab港\nエービー,3,,0,AB,-1,-1,ab";
    assert_reads_as(shuffled, &[UserWord::new("ab港").parts(["ab", "港"]).reading("エービーコウ")]);
    let mut tokenizer = load(V1);
    let morphemes = tokenizer.tokens("貴社の汽車").filter(|it| it.kind == TokenKind::Morpheme);
    assert_eq!(Vec::from_iter(morphemes.map(|it| it.text)), ["貴社", "の", "汽車"]);
}

#[test]
fn further_or_empty_cells_do_not_change_a_row_s_format() {
    let word = |text: &str| UserWord::new(text).reading("ポヨル").tag("名詞-固有名詞-一般");
    for text in ["歩夜留", "ぽよる", "ポヨル", "歌詞", "A"] {
        let ipadic =
            format!("{text},1288,1288,-1000,名詞,固有名詞,一般,*,*,*,{text},ポヨル,ポヨル");
        let unidic = format!(
            "{text},1,1,0,名詞,固有名詞,一般,*,*,*,ポヨル,{text},{text},ポヨル,{text},ポヨル,固,*,*,*,*"
        );
        let sudachi =
            format!("{text},1,1,0,{text},名詞,固有名詞,一般,*,*,*,ポヨル,{text},*,*,*,*,*");
        for row in [&ipadic, &unidic, &sudachi] {
            for count in 0..12 {
                for extra in [",A", ",営業部"] {
                    assert_reads_as(&format!("{row}{}", extra.repeat(count)), &[word(text)]);
                }
            }
        }
        assert_reads_as(&sudachi.replace(",*", ","), &[word(text)]);
        assert_reads_as(&unidic.replace(",*", ","), &[word(text)]);
    }
}

#[test]
fn a_number_may_be_a_word_of_kuromoji_s() {
    assert_reads_as(
        "109,109,109,カスタム名詞",
        &[UserWord::new("109").parts(["109"]).reading("109")],
    );
}

#[cfg(feature = "query")]
#[test]
fn solr_s_escapes_and_quotes() {
    let texts = ["alpha beta", "gamma delta", "猫", "犬", "狐"];
    for (rules, query, found) in [
        (r"alpha\=>beta => gamma\=>delta", "alpha=>beta", "gamma delta"),
        (r"猫\\, 犬", "犬", "猫"),
        (r"猫\\=> 犬", "猫", "犬"),
        (r"alpha\,beta, 狐", "狐", "alpha beta"),
        ("\"猫, 犬", "犬", "猫"),
        ("\"alpha\" beta, 狐", "狐", "alpha beta"),
        ("\"猫\" => 犬", "猫", "犬"),
        ("\"猫, 犬\"", "犬", "猫"),
        ("\"alpha, beta\", 狐", "狐", "alpha beta"),
    ] {
        let tokenizer = with_file(rules, LinkyTokenizerBuilder::synonym_file);
        let library = common::Library::with(tokenizer, &texts);
        assert!(library.search(query).contains(&found), "{rules}");
    }
}

/// Release 0.1 made this index with a V1 file, whose 貴社 and 汽車 it read as one word.
#[cfg(feature = "cli")]
#[test]
fn an_index_whose_file_was_misread_is_searched_and_says_what_to_do() {
    let folder = common::Folder::of_fixture("misread");
    let (hits, notes) = folder.run("search ix 猫", 0);
    assert!(hits.starts_with("1. firm") && notes.contains("Run `linky reindex ix`"), "{notes}");
    folder.ok("reindex ix");
    assert_eq!([folder.find("貴社"), folder.find("汽車")], [["firm"], ["train"]]);
    assert_eq!(folder.run("search ix 猫", 0).1, "");
}

#[test]
fn bytes_load_as_files_do() {
    let table = common::fixture("edition-1/strings.bin");
    let from_files = with_file(V1, |builder, path| {
        builder
            .user_dictionary(path)
            .linky_strings(common::fixture("edition-1/strings.bin"))
            .names(false)
    });
    let settings = tantivy_linky::Settings::from_bytes("\u{feff}names = false\r\n", None).unwrap();
    let from_bytes = LinkyTokenizerBuilder::from(settings)
        .user_dictionary_bytes(Vec::from_iter(V1.encode_utf16().flat_map(u16::to_le_bytes)))
        .linky_strings_bytes(std::fs::read(table).unwrap())
        .synonym_bytes("猫, 犬");
    let tokenizer = from_bytes.clone().build().unwrap();
    assert_eq!(tokenizer.fingerprint(), from_files.fingerprint());
    #[cfg(feature = "query")]
    assert_eq!(common::Library::with(tokenizer, &["犬"]).search("猫"), ["犬"]);
    let error = from_bytes.user_dictionary_bytes("猫\n\"犬").build().unwrap_err();
    assert_eq!(error.to_string(), "user dictionary 2:2: a quote is not closed");
}
