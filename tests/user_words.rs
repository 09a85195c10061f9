//! User dictionaries: their formats, and what their entries do to text.

use tantivy_linky::{Error, LinkyTokenizer, TermForm, TokenKind, UserWord};

fn load(content: &str) -> Result<LinkyTokenizer, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    LinkyTokenizer::builder().user_dictionary(file.path()).build()
}

fn words(tokenizer: &mut LinkyTokenizer, text: &str) -> String {
    Vec::from_iter(tokenizer.analyze(text).map(|word| word.surface)).join("|")
}

fn terms(tokenizer: &mut LinkyTokenizer, text: &str) -> Vec<String> {
    tokenizer.tokens(text).map(|token| token.text).collect()
}

#[test]
fn every_format_makes_one_word() {
    for row in [
        "月見バーガー祭",
        "月見バーガー祭,ツキミバーガーサイ",
        "月見バーガー祭,カスタム名詞,ツキミバーガーサイ",
        "月見バーガー祭,月見バーガー祭,ツキミバーガーサイ,カスタム名詞",
        "月見バーガー祭,1288.0,1288.0,-1E+03,名詞,固有名詞,一般,*,*,*,*,ツキミバーガーサイ,ツキミバーガーサイ",
        "月見バーガー祭,4786,4786,5000,月見バーガー祭,名詞,固有名詞,一般,*,*,*,ツキミバーガーサイ,月見バーガー祭,*,A,*,*,*,*",
        "月見バーガー祭,1,1,0,名詞,固有名詞,一般,*,*,*,ツキミバーガーサイ,*,*,*,*,*,固,*,*,*,*",
    ] {
        let found = load(row).unwrap().analyze("明日は月見バーガー祭だ").nth(2).unwrap();
        assert_eq!((found.surface, found.is_unknown), ("月見バーガー祭", false), "{row}");
        assert_eq!(found.normalized_form, "月見バーガー祭");
        assert_eq!(found.part_of_speech, "名詞-固有名詞-一般");
        assert_eq!(found.reading.as_deref(), row.contains(',').then_some("ツキミバーガーサイ"));
    }
}

#[test]
fn the_way_a_table_is_saved_changes_nothing() {
    let clean = "星見台駅,星見台 駅,ホシミダイ エキ,名詞\nゆるふわ隊,名詞,ユルフワタイ\n";
    let expected = load(clean).unwrap();
    let quoted = clean.lines().map(|row| format!("\"{}\"\n", row.replace(',', "\", \""))).collect();
    for saved in [
        clean.replace(',', "\t"),
        clean.replace(',', ";"),
        clean.replace(',', " , "),
        clean.replace('\n', ",,\r\n,,,\r\n"),
        clean.replace('\n', " # 済, 確認\n"),
        quoted,
        clean.replacen('\n', ",memo\n", 1),
        format!("\u{feff}# 駅, \"隊\n\n{clean}{clean}"),
        format!("単語,分割,読み,品詞\n{clean}"),
        format!("sep=,\n社内用語集,,,\nSurface Form,parts,reading,pos\n{clean}"),
        clean.lines().rev().map(|row| format!("{row}\n")).collect(),
    ] {
        assert_eq!(load(&saved).unwrap().fingerprint(), expected.fingerprint(), "{saved}");
    }
    assert_ne!(load("ゆるふわ隊").unwrap().fingerprint(), expected.fingerprint());
    assert_eq!(load("").unwrap().fingerprint(), LinkyTokenizer::default().fingerprint());
}

#[test]
fn a_header_says_which_column_is_which() {
    let expected = load("星見台駅,ホシミダイエキ\n月見祭\n").unwrap();
    for saved in [
        "word,reading,note\n星見台駅,ホシミダイエキ,2番線 まで\n月見祭,,秋\n",
        "reading,word\nホシミダイエキ,星見台駅\n,月見祭\n",
        "word,reading,pos\n星見台駅,ホシミダイエキ,カスタム名詞\n月見祭\n",
        "単語,メモ,読み\n星見台駅,駅の名,ホシミダイエキ\n月見祭\n",
    ] {
        assert_eq!(load(saved).unwrap().fingerprint(), expected.fingerprint(), "{saved}");
    }
    let error = load("word,owner\n星見台駅,営業部\n").unwrap_err().to_string();
    assert!(error.contains("the column `owner`"), "{error}");
}

#[test]
fn a_bad_row_is_named_with_its_cause() {
    let long = "あ".repeat(256);
    for (row, expected) in [
        ("星見台駅,星見 駅,ホシミ エキ,名詞", "do not spell"),
        ("星見台駅,星見 台 駅,ホシミ エキ,名詞", "3 parts have 2 readings"),
        ("\"星見台駅,名詞,ホシミダイエキ", "quote is not closed"),
        (",名詞,ホシミダイエキ", "empty"),
        ("Hello, World", "in quotes"),
        ("星見台駅,1,1,0,名詞,一般", "6 cells"),
        ("星見台駅,1,1,安い,名詞,一般,*,*,*,*,*,エキ,エキ", "`安い`"),
        (&long, "at most 255"),
    ] {
        match load(&format!("# 駅\n\n月見祭\n{row}\n花見祭\n")) {
            Err(Error::BadRow { line: 4, cause, .. }) => {
                assert!(cause.contains(expected), "{cause}")
            }
            other => panic!("{row}: {other:?}"),
        }
    }
    let missing = LinkyTokenizer::builder().user_dictionary("no/such.csv").build().unwrap_err();
    assert!(missing.to_string().starts_with("no/such.csv: "));
}

#[test]
fn entries_are_folded_and_may_hold_spaces_and_punctuation() {
    let list = "MI6\nNew York\n.NET\nSteins;Gate\nモーニング娘。\n\"Yes, Sir\"\n1/2成人式\n(^_^)\n";
    let mut tokenizer = load(list).unwrap();
    for (written, term) in [
        ("ｍｉ６", "mi6"),
        ("NEW　 york", "new york"),
        (".net", ".net"),
        ("STEINS;GATE", "steins;gate"),
        ("ﾓｰﾆﾝｸﾞ娘｡", "モーニング娘。"),
        ("yes, sir", "yes, sir"),
        ("１/２成人式", "1/2成人式"),
        ("(^_^)", "(^_^)"),
    ] {
        let text = format!("私は{written}が好き");
        let token = tokenizer.tokens(&text).find(|token| token.text == term).expect(term);
        assert_eq!((&text[token.start..token.end], token.kind), (written, TokenKind::Morpheme));
    }
}

#[test]
fn an_entry_does_not_split_another_word_and_the_longest_wins() {
    let mut tokenizer = load("京都\nAI\nMI6\n人参\nもも\n京都御苑前\nぽよるん").unwrap();
    for text in ["東京都に住む", "MAILを送る", "MI66", "外国人参政権", "すももを食べる"]
    {
        assert_eq!(words(&mut tokenizer, text), words(&mut LinkyTokenizer::default(), text));
    }
    assert_eq!(words(&mut tokenizer, "京都御苑前と京都"), "京都御苑前|と|京都");
    assert_eq!(words(&mut tokenizer, "これはぽよるんです"), "これ|は|ぽよるん|です");
}

#[test]
fn of_two_entries_with_one_spelling_the_later_counts() {
    let mut tokenizer = load("星見台駅,星 見台駅\n星見台\n星見台駅,星見 台駅\n星見台駅前").unwrap();
    assert_eq!(
        words(&mut tokenizer, "星見台駅と星見台と星見台駅前"),
        "星見|台駅|と|星見台|と|星見台駅前"
    );
}

#[test]
fn named_parts_are_morphemes_under_a_name() {
    let sudachi = "駅の一覧\n台駅,1,1,0,台駅,名詞,普通名詞,一般,*,*,*,ダイエキ,台駅,*,A,*,*,*,*\n\
                   星見台駅,1,1,0,星見台駅,名詞,固有名詞,一般,*,*,*,*,星見台駅,*,C,512/U0,*,*,*";
    for file in ["星見台駅,星見 台駅,ホシミ ダイエキ,名詞", sudachi] {
        let mut tokenizer = load(file).unwrap();
        assert_eq!(words(&mut tokenizer, "星見台駅へ"), "星見|台駅|へ");
        let names = tokenizer.tokens("星見台駅へ").filter(|token| token.kind == TokenKind::Name);
        let names = Vec::from_iter(names.map(|name| (name.text, name.position, name.end)));
        assert_eq!(names, [("星見台駅".to_owned(), 0, 12)]);
    }
    let word = UserWord::new("abcd ef").parts(["a", "bcd", "ef"]).reading("え びー ふ");
    let builder = LinkyTokenizer::builder().user_word(word).linky(false).names(false);
    assert_eq!(terms(&mut builder.clone().build().unwrap(), "ABCD  EF"), ["a", "bcd", "ef"]);
    let mut readings = builder.term_form(TermForm::Reading).build().unwrap();
    assert_eq!(terms(&mut readings, "ABCD  EF"), ["エ", "ビー", "フ"]);
}

#[test]
fn a_plain_compound_keeps_its_words_unless_it_is_declared_whole() {
    let inside = terms(&mut load("大阪海洋博物館").unwrap(), "大阪海洋博物館");
    assert_eq!(inside[0], "大阪海洋博物館");
    assert!(["大阪", "海洋", "博物館"].iter().all(|term| inside.contains(&term.to_string())));
    let whole = terms(&mut load("大阪海洋博物館,大阪海洋博物館").unwrap(), "大阪海洋博物館");
    assert_eq!(whole, ["大阪海洋博物館"]);
}

#[test]
fn a_base_form_becomes_the_term() {
    let mut tokenizer =
        load("ぽちっ,1,1,0,動詞,自立,*,*,五段・ラ行,連用タ接続,ぽちる,ポチッ,ポチッ").unwrap();
    let word = tokenizer.analyze("本をぽちった").nth(2).unwrap();
    assert_eq!((word.normalized_form.as_str(), word.part_of_speech), ("ぽちる", "動詞-一般"));
    assert!(terms(&mut tokenizer, "本をぽちった").contains(&"ぽちる".to_owned()));
}

#[test]
fn random_entries_and_settings_keep_the_token_invariants() {
    let mut rng = fastrand::Rng::with_seed(6);
    let alphabet = Vec::from_iter("東京都のはアー-a1一,. 　。㍿ｶﾞ😀\u{301}+".chars());
    let mut changed_count = 0;
    for _ in 0..300 {
        let mut piece =
            || String::from_iter((0..rng.usize(1..4)).filter_map(|_| rng.choice(&alphabet)));
        let [a, b, c, d] = [piece(), piece(), piece(), piece()];
        let form = rng.choice([TermForm::Normalized, TermForm::Surface, TermForm::Reading]);
        let plain = LinkyTokenizer::builder().term_form(form.unwrap()).stop_words([&d]);
        let entries = [format!("{c}{a}"), format!("{a}{b}")];
        let built = (plain.clone().user_word(&*entries[0]))
            .user_word(UserWord::new(&entries[1]).parts([&a, &b]))
            .build();
        let mut tokenizer = match built {
            Ok(tokenizer) => tokenizer,
            Err(error) => {
                // A part that starts with a mark folds differently alone.
                let has_mark = |part: &String| part.trim().starts_with(['ー', '-', 'ﾞ', '\u{301}']);
                let is_blank = entries.iter().any(|entry| entry.trim().is_empty());
                assert!(is_blank || has_mark(&a) || has_mark(&b), "{error}");
                continue;
            }
        };
        let text = format!("{d}{a}{b}{c}{a}{d}{a}{b}");
        let tokens: Vec<_> = tokenizer.tokens(&text).collect();
        changed_count += usize::from(plain.build().unwrap().tokens(&text).ne(tokens.clone()));
        for (i, token) in tokens.iter().enumerate() {
            assert!(!token.text.is_empty() && !text[token.start..token.end].is_empty(), "{text}");
            for earlier in &tokens[..i] {
                assert!(
                    earlier.position < token.position
                        || (earlier.position == token.position && earlier.text != token.text),
                    "{text}"
                );
            }
        }
    }
    assert!(changed_count > 240, "the entries changed only {changed_count} texts");
}
