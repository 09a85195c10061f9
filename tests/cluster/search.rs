//! A cluster answers as a folder does.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde_json::json;
use tantivy_linky::opensearch::{ClusterIndex, Connection, Translator};
use tantivy_linky::{Hit, LinkyIndex, MatchMode, SearchOptions, SearchResults, Settings};

use crate::common::arbitrary_text;
use crate::{ids, index, put, request, table, texts, unused, url};

fn folder(settings: Settings, texts: &[&str]) -> (tempfile::TempDir, LinkyIndex) {
    let dir = tempfile::tempdir().unwrap();
    let mut index = LinkyIndex::open_or_create_with(&dir, settings).unwrap();
    texts.iter().enumerate().for_each(|(i, text)| index.add(&i.to_string(), text, None).unwrap());
    index.commit().unwrap();
    (dir, index)
}

fn every(mode: MatchMode) -> SearchOptions {
    SearchOptions::default().match_mode(mode).limit(usize::MAX)
}

/// All that a user is told, but for the ranking.
fn answer(results: SearchResults) -> impl PartialEq + std::fmt::Debug {
    let suggested = Vec::from_iter(results.suggestions().iter().take(1).map(|it| it.query.clone()));
    let snippets = results.hits.iter().map(|hit| (hit.id.clone(), hit.snippet(80).to_html()));
    let relaxation = (results.query().is_relaxed(), results.query().absent_words().to_vec());
    (BTreeMap::from_iter(snippets), results.total().unwrap(), suggested, relaxation)
}

fn scores(results: SearchResults) -> BTreeMap<String, f32> {
    results.hits.into_iter().map(|hit| (hit.id, hit.score)).collect()
}

#[test]
#[ignore = "needs a cluster"]
fn the_case_tables_get_the_same_answers() {
    let (mut count, mut verdicts, mut others) = (0, 0, 0);
    for name in
        "search more-search search-box more-search-box typos written more-written".split(' ')
    {
        let rows = table(name);
        let (_dir, folder) = folder(Settings::default(), &texts(&rows));
        let cluster = index("cases", Settings::default(), [2, 0], &texts(&rows));
        for (i, row) in rows.iter().enumerate() {
            let options =
                every(MatchMode::All).prefix(row.get(4).is_some_and(|it| it == "--prefix"));
            let found =
                [folder.search_with(&row[2], &options), cluster.search_with(&row[2], &options)];
            let [here, there] = found.map(|results| BTreeSet::from_iter(ids(results.unwrap())));
            let differing = Vec::from_iter(here.symmetric_difference(&there));
            if !differing.is_empty() {
                let text =
                    |id: &String| (there.contains(id), &rows[id.parse::<usize>().unwrap()][1]);
                println!(
                    "{name}: {}: {:?}",
                    row[2],
                    Vec::from_iter(differing.iter().map(|it| text(it)))
                );
            }
            count += 1;
            verdicts += usize::from(differing.contains(&&i.to_string()));
            others += usize::from(!differing.is_empty());
        }
    }
    println!("of {count} rows, {verdicts} differ in their own document, and {others} in any");
    assert!(count > 800 && others * 100 <= count);
}

#[test]
#[ignore = "needs a cluster"]
fn modes_operators_and_guesses_work_as_in_a_folder() {
    let texts = [
        "地球温暖化の対策を話し合った。",
        "温暖化は地球の問題だ。",
        "関西国際空港は混雑している。",
        "成田の国際空港に着いた。",
        "国際会議のあとで空港へ向かう。",
        "著作権の侵害で訴えられた。",
        "ゾルミナの新製品を買った。",
        "一覧は ls -la で見る。",
        "列に NOT NULL を付ける。",
    ];
    let mut settings = Settings::default();
    settings.synonyms = vec![vec!["ゾルミナ".into(), "月光商会".into()]];
    let (_dir, folder) = folder(settings.clone(), &texts);
    let cluster = index("modes", settings, [3, 0], &texts);
    let queries = "地球温段化 対策|\"国際空港\"|空港 -混雑|-空港|(成田 OR 関西) 空港|ちょさくけん|kuukou|月光商会|\
                   空港はどこが混雑していますか|空港 火星|text:地球|id:3|ls -la|NOT NULL|NOT 空港 国際|\
                   空*|*暖化|*際空* -混*|。|";
    for mode in [MatchMode::All, MatchMode::Any, MatchMode::Auto] {
        for query in queries.split('|') {
            let found =
                [folder.search_with(query, &every(mode)), cluster.search_with(query, &every(mode))];
            let [here, there] = found.map(|results| answer(results.unwrap()));
            assert_eq!(there, here, "{query} in {mode:?}");
        }
    }
    let found = |query| ids(cluster.search(query).unwrap());
    assert_eq!(
        [found("地球温段化 対策"), found("ちょさくけん"), found("月光商会")],
        [["0"], ["5"], ["6"]]
    );
    assert_eq!(cluster.complete("こくさ", 5).unwrap(), folder.complete("こくさ", 5).unwrap());
    assert_eq!(cluster.complete("混雑 こ", 5).unwrap(), folder.complete("混雑 こ", 5).unwrap());
}

#[test]
#[ignore = "needs a cluster"]
fn a_folders_best_hit_is_first_or_second_whatever_the_shards() {
    let rows = table("more-search");
    let (_dir, folder) = folder(Settings::default(), &texts(&rows));
    let [one, five] =
        [1, 5].map(|n| index(&format!("shards-{n}"), Settings::default(), [n, 0], &texts(&rows)));
    let (mut asked, mut agreed) = (0, 0);
    for query in rows.iter().step_by(6).flat_map(|row| [&row[1], &row[2]]) {
        let options = every(MatchMode::Any);
        let [in_one, in_five] = [&one, &five].map(|it| it.search_with(query, &options).unwrap());
        let best = folder.search_with(query, &options).unwrap();
        let is_best = |hit: &Hit| hit.id == best.hits[0].id;
        agreed += usize::from(best.hits.is_empty() || in_five.hits.iter().take(2).any(is_best));
        let (here, one, five) = (scores(best), scores(in_one), scores(in_five));
        assert!(here.keys().eq(five.keys()) && here.keys().eq(one.keys()), "{query}");
        // Only the best 50 of a shard are scored in full.
        assert!(one.len() > 50 || one == five, "{query}");
        asked += 1;
    }
    assert!(10 * agreed >= 9 * asked, "{agreed} of {asked}");
}

#[test]
#[ignore = "needs a cluster"]
fn keywords_take_one_request_a_question_two_and_a_typo_four() {
    drop(index(
        "requests",
        Settings::default(),
        [3, 0],
        &["京都の紅葉は十一月が見頃だ。", "地球温暖化の対策を話し合った。"],
    ));
    let sent = Arc::new(AtomicUsize::new(0));
    let counter = sent.clone();
    let connection = Connection::new(&url("requests")).unwrap();
    let index = ClusterIndex::open(
        &connection.sign(move |_| Ok((counter.fetch_add(1, Relaxed), Vec::new()).1)),
    )
    .unwrap();
    // The second time, it only searches and looks for a title.
    for (query, most) in [
        ("京都 紅葉", 1),
        ("京都の紅葉はいつが見頃ですか", 2),
        ("地球温段化 対策", 4),
        ("地球温段化 対策", 3),
    ] {
        sent.store(0, Relaxed);
        assert_eq!(index.search(query).unwrap().total().unwrap(), 1);
        assert!(sent.load(Relaxed) <= most, "{query} took {sent:?}");
    }
}

#[test]
#[ignore = "needs a cluster"]
fn the_very_title_comes_first_and_then_one_with_all_the_words() {
    let mut index = index("titles", Settings::default(), [2, 0], &["行の挿入"]);
    assert_eq!(ids(index.search("挿入").unwrap()), ["0"]);
    let mut other = crate::open("titles");
    other.add("whole", "表を選ぶ。", Some("表に新しい行を挿入する方法")).unwrap();
    other.add("exact", "別の話が長く続いている。", Some("行の挿入")).unwrap();
    other.add("part", "表を選ぶ。", Some("挿入")).unwrap();
    other.commit().unwrap();
    // It has learned that there are no titles, and looks again since it finds nothing.
    assert_eq!(ids(index.search("方法").unwrap()), ["whole"]);
    index.delete("0").unwrap();
    index.commit().unwrap();
    let found = ids(index.search_with("行の挿入", &every(MatchMode::Any)).unwrap());
    assert_eq!(found, ["exact", "whole", "part"]);
}

#[test]
#[ignore = "needs a cluster"]
fn why_adds_up_to_the_score_or_names_what_is_lacking() {
    let index =
        index("why", Settings::default(), [2, 0], &["京都の紅葉が見頃だ。", "東京都の紅葉。"]);
    let results = index.search("京都 紅葉").unwrap();
    let (hit, miss) = (results.why("0").unwrap(), results.why("1").unwrap());
    let parts = hit
        .to_string()
        .lines()
        .skip(1)
        .map(|it| it.split(' ').nth(2).unwrap().parse::<f32>().unwrap())
        .sum::<f32>();
    assert!(
        [hit.score.unwrap(), parts].iter().all(|it| (it - results.hits[0].score).abs() < 0.01),
        "{hit}"
    );
    assert!(
        miss.score.is_none() && miss.to_string().contains("it lacks 京都: there its text is cut"),
        "{miss}"
    );
}

#[test]
#[ignore = "needs a cluster"]
fn a_guard_rules_out_one_place_in_every_mode() {
    let texts = [
        "傘を携帯する。",
        "携帯を買った。",
        "携帯を携帯する。",
        "三度目の正直。",
        "気温は三十度だ。",
    ];
    let (index, (_dir, folder)) =
        (index("guards", Settings::default(), [1, 0], &texts), folder(Settings::default(), &texts));
    for (query, mode, expected) in [("携帯電話", MatchMode::All, "12"), ("5℃", MatchMode::Any, "4")]
    {
        for found in
            [folder.search_with(query, &every(mode)), index.search_with(query, &every(mode))]
        {
            assert_eq!(String::from_iter(scores(found.unwrap()).into_keys()), expected, "{query}");
        }
    }
}

#[test]
#[ignore = "needs a cluster"]
fn lucene_reads_the_tokenizers_own_terms_and_positions() {
    let mut settings = Settings::default();
    settings.user_words = ["a|b", "100% 果汁", "%"].map(Into::into).into();
    settings.stop_tags = vec!["助詞".into()];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut texts = Vec::from_iter((0..30).map(|_| arbitrary_text(&mut rng, 20)));
    texts.extend(["a|bと100% 果汁と%の話".into(), "猫が庭で鳴く".into(), "x".repeat(40_000)]);
    let index = index("terms", settings, [1, 0], &Vec::from_iter(texts.iter().map(|it| &**it)));
    let mut tokenizer = index.translator().tokenizer().clone();
    for text in &texts[..32] {
        let body = json!({"field": "text_terms", "text": index.translator().field(text)});
        let reply = request("POST", "terms/_analyze", body);
        let read = reply["tokens"].as_array().unwrap().iter().map(|it| {
            let term = it["token"].as_str().unwrap().replace("%7C", "|").replace("%20", " ");
            (it["position"].as_u64().unwrap() as usize, term.replace("%25", "%"))
        });
        let own = tokenizer.tokens(text).map(|token| (token.position, token.text));
        assert_eq!(Vec::from_iter(read), Vec::from_iter(own), "{text:?}");
    }
    for (query, id) in [("a|b", "30"), ("\"100% 果汁\"", "30"), ("\"庭で鳴く\"", "31")] {
        assert_eq!(ids(index.search(query).unwrap()), [id], "{query}");
    }
    for query in texts.iter().take(10) {
        index.search_with(query, &SearchOptions::default().prefix(true)).unwrap();
    }
}

#[test]
#[ignore = "needs a cluster"]
fn a_client_of_ones_own_needs_only_json() {
    unused("own");
    put("own", Translator::new(Settings::default()).unwrap().mapping());
    let translator = Translator::from_mapping(&request("GET", "own/_mapping", "")).unwrap();
    for (id, text) in [("a", "地球温暖化の対策"), ("b", "地球の裏側")] {
        put(&format!("own/_doc/{id}?refresh"), translator.document(id, text, Some("科学")));
    }
    let post =
        |path: &str, body: &str| Ok::<_, String>(request("POST", &format!("own/{path}"), body));
    let found = |body: serde_json::Value| {
        let reply = post("_search?search_type=dfs_query_then_fetch", &body.to_string()).unwrap();
        String::from_iter(
            reply["hits"]["hits"].as_array().unwrap().iter().flat_map(|it| it["_id"].as_str()),
        )
    };
    let options = SearchOptions::default();
    assert_eq!(found(translator.query("科学 地球 -裏側", &options).unwrap().body), "a");
    assert_eq!(found(translator.query("地球温段化", &options).unwrap().body), "");
    let corrected = translator.query_with("地球温段化", &options, post).unwrap();
    assert_eq!(corrected.query.suggestions()[0].query, "地球温暖化");
    assert_eq!(found(corrected.body), "a");
}

#[test]
#[ignore = "needs a cluster"]
fn the_vocabulary_follows_what_others_write_within_ten_seconds() {
    let mut index = index("others", Settings::default(), [2, 0], &["地球の裏側", "対策を練る"]);
    let suggested = |index: &ClusterIndex| index.search("地球温段化").unwrap().suggestions().len();
    assert_eq!(suggested(&index), 0);
    put("others/_doc/new?refresh", index.translator().document("new", "地球温暖化の対策", None));
    assert_eq!(ids(index.search("地球温暖化").unwrap()), ["new"]);
    std::thread::sleep(std::time::Duration::from_secs(11));
    assert_eq!(suggested(&index), 1);
    index.delete("new").unwrap();
    index.commit().unwrap();
    assert_eq!(suggested(&index), 0);
}

#[test]
#[ignore = "needs a cluster"]
fn pages_go_beyond_the_result_window() {
    let index = index("pages", Settings::default(), [2, 0], &["猫"; 10_050]);
    let page = |offset, limit| {
        ids(index.search_with("猫", &every(MatchMode::All).offset(offset).limit(limit)).unwrap())
    };
    let all = page(0, usize::MAX);
    assert_eq!(BTreeSet::from_iter(&all).len(), 10_050);
    for offset in [5, 9995, 10_000, 10_040] {
        assert_eq!(page(offset, 10), all[offset..offset + 10]);
    }
    assert!(page(10_050, 10).is_empty() && page(usize::MAX, 10).is_empty());
}

#[test]
fn a_query_fits_the_limit_of_clauses_without_a_cluster_to_say_which_words_exist() {
    let translator = Translator::new(Settings::default()).unwrap();
    let rows = table("more-search");
    let asked = [
        "アメリカ合衆国と中華人民共和国は国際連合の安全保障理事会でいつ日本放送協会と話し合ったか",
    ];
    for query in texts(&rows).into_iter().step_by(5).chain(asked) {
        for mode in [MatchMode::All, MatchMode::Any] {
            let body = translator.query(query, &every(mode)).expect(query).body.to_string();
            assert!((1..=768).contains(&body.matches("_terms\":").count()), "{query}");
        }
    }
}
