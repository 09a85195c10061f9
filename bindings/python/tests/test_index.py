import dataclasses
import json
import pickle
import random
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest
from tantivy_linky import CorruptError, Index, InputError, LinkyError


def ids(results):
    return [hit.id for hit in results]


def test_a_hit_has_its_document(index):
    [hit] = index.search("国際空港")
    assert dataclasses.asdict(hit) == {
        "id": "kix",
        "score": hit.score,
        "title": "旅の記録",
        "text": "😀𠮷野家の後、関西国際空港に着いた。",
        "fields": {},
    }
    assert repr(hit).startswith("Hit(id='kix', score=")
    assert repr(index) == f"<Index {str(index.path)!r} documents=3>"


def test_highlights_index_the_strings(index):
    results = index.search("国際空港 記録")
    [hit] = results
    assert [hit.text[start:end] for start, end in hit.highlights] == ["国際空港"]
    assert results.highlights(hit.title) == [(2, 4)]
    snippet = hit.snippet(max_chars=8)
    assert snippet.start > 0 and hit.text[snippet.start : snippet.end] == str(snippet)
    assert [snippet.text[start:end] for start, end in snippet.highlights] == ["国際空港"]


def test_markup_stays_text(index):
    results = index.search("紅葉")
    assert results[0].snippet().html == "京都の<b>紅葉</b>は&lt;b&gt;見頃&lt;/b&gt;を迎えた。"
    [row] = ElementTree.fromstring(results._repr_html_()).find("tbody")
    assert (row[2].text, row[3].find("b").text) == ("<i>秋</i>", "紅葉")


def test_a_search_says_why_and_ends_at_its_time_limit(index):
    results = index.search("紅葉 火星")
    assert results.dropped_words == ["火星"]
    assert results.why("kyoto").startswith("matches, with the score")
    assert results.why("kix").startswith("does not match\n  it lacks 紅葉")
    assert (ids(index.search("kyouto")), index.search("kyouto", as_typed=True)) == (["kyoto"], [])
    assert index.search("京都 -紅葉") == []
    assert ids(index.search("京都 -紅葉", plain=True)) == ["kyoto"]
    assert ids(index.search("京都", timeout=60)) == ["kyoto"]
    with pytest.raises(TimeoutError, match="longer than its limit"):
        index.search("京都", timeout=0)
    with pytest.raises(ValueError, match="timeout must be a number of seconds"):
        index.search("京都", timeout=-1)


def test_the_options_of_a_search(index):
    assert ids(index.search("京都")) == ["kyoto"]
    assert index.search("紅葉 火星", match="all") == []
    relaxed = index.search("紅葉 火星")
    assert (ids(relaxed), relaxed.is_relaxed, relaxed.absent_words) == (["kyoto"], True, ["火星"])
    assert ids(index.search("こくさいく", match="all", prefix=True)) == ["kix"]
    every = index.search("紅葉 空港 対策", match="any", limit=10**30)
    page = index.search("紅葉 空港 対策", 1, match="any", offset=1)
    assert (page, page.total) == (every[1:2], 3)


def test_typos_and_completions(index):
    results = index.search("地球温段化", match="all")
    assert (ids(results), results.suggestions[0].query) == (["tokyo"], "地球温暖化")
    assert index.search("地球温段化", match="all", typos=False) == []
    assert ("関西国際空港", 1) in index.complete("かんさ")
    assert len(index.complete("かんさ", limit=1)) == 1


def test_a_block_that_raises_changes_nothing(index):
    with pytest.raises(KeyError), index:
        index.delete("kix")
        raise KeyError
    index.commit()
    assert "kix" in index


def test_changes_follow_a_dict(tmp_path):
    generator, index = random.Random(2), Index(str(tmp_path))
    committed, pending = {}, {}
    for step in range(150):
        id, action = f"id{generator.randrange(8)}", generator.random()
        if action < 0.6:
            pending[id] = f"猫が{step}匹"
            index.add(id, pending[id])
        elif action < 0.85:
            pending.pop(id, None)
            index.delete(id)
        elif action < 0.95:
            index.commit()
            committed = dict(pending)
        else:
            index.rollback()
            pending = dict(committed)
        assert {hit.id: hit.text for hit in index.search("猫")} == committed
        assert (len(index), id in index) == (len(committed), id in committed)
    index.rollback()


def test_one_writes_and_others_reload(index):
    other = Index(index.path)
    index.add("new", "猫")
    with pytest.raises(InputError, match="another writer"):
        other.add("other", "犬")
    index.commit()
    assert "new" not in other
    other.reload()
    assert "new" in other


def test_threads_share_an_index(index):
    def work(n):
        index.add(str(n), "猫")
        if n % 10 == 0:
            index.commit()
        return ids(index.search("紅葉"))

    with index, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(40))) == [["kyoto"]] * 40
    assert index.search("猫").total == 40


def test_forgotten_changes_give_a_warning_and_free_the_index(index):
    other = Index(index.path)
    other.add("new", "猫")
    with pytest.warns(UserWarning, match="commit"):
        del other
    index.delete("kix")
    with pytest.warns(UserWarning, match="commit"):
        index.close()
    with pytest.raises(InputError, match="closed"):
        index.search("猫")
    assert len(Index(index.path)) == 3


def test_settings_are_remembered_and_amended(tmp_path):
    words, path = tmp_path / "words.txt", tmp_path / "ix"
    words.write_text("猫が鳴\n", encoding="utf-8")
    with Index(path, user_dictionaries=words) as index:
        index.add("a", "猫が鳴、犬")
    words.unlink()
    Index(path, synonyms=[["犬", "机"]])
    index = Index(path)
    assert ids(index.search("机")) == ["a"]
    assert pickle.loads(pickle.dumps(index.tokenizer())).terms("猫が鳴") == ["猫が鳴"]
    with pytest.raises(InputError, match=r"Index\.reindex"):
        Index(path, stop_words=["犬"])
    index.add("b", "猫が鳴")
    index.reindex(user_dictionaries=[], edition=1)
    assert (index.search("猫").total, index.tokenizer().edition, index.is_stale) == (2, 1, False)


def test_the_working_folder_may_change(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Index("ix") as index:
        monkeypatch.chdir("ix")
        index.add("a", "猫")
    assert "a" in Index(tmp_path / "ix")


def test_an_index_and_its_results_pickle(index):
    results = pickle.loads(pickle.dumps(index)).search("地球温段化")
    copy = pickle.loads(pickle.dumps(results))
    assert (copy, copy.total, copy.suggestions) == (results, 1, results.suggestions)
    with pytest.raises(LinkyError, match="pickled"):
        copy[0].snippet()


def test_the_command_and_python_share_an_index(index, linky, tmp_path):
    def command_finds(path, query):
        lines = linky("search", path, "--format=jsonl", query).splitlines()
        return [json.loads(line)["id"] for line in lines]

    assert command_finds(index.path, "国際空港") == ["kix"]
    documents, made = tmp_path / "documents.jsonl", tmp_path / "made"
    documents.write_text('{"id": "cat", "text": "猫が鳴く"}', encoding="utf-8")
    linky("index", made, documents, "--edition=1")
    with Index(made, synonyms=[["犬", "机"]]) as opened:
        assert ids(opened.search("猫")) == ["cat"]
        opened.add("dog", "犬")
    assert (command_finds(made, "机"), opened.tokenizer().edition) == (["dog"], 1)


def test_what_is_no_index_is_named(index, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        Index(tmp_path / "absent", create=False)
    with pytest.raises(InputError, match="動物"):
        Index(tmp_path / "absent", stop_tags=["動物"])
    assert not (tmp_path / "absent").exists()
    with pytest.raises(InputError, match="other files"):
        Index(tmp_path)
    with pytest.raises(InputError, match="a file"):
        Index(Path(__file__))
    with pytest.raises(NotADirectoryError):
        Index(Path(__file__) / "ix")
    damaged = shutil.copytree(index.path, tmp_path / "damaged")
    for file in damaged.glob("*.store"):
        file.write_bytes(file.read_bytes()[::-1])
    with pytest.raises(CorruptError, match="store"):
        Index(damaged)


@pytest.mark.parametrize(
    ("method", "arguments", "error", "cause"),
    [
        ("add", {"id": 1, "text": "猫"}, TypeError, "id must be a str, not int"),
        ("add", {"id": "a", "text": None}, TypeError, "text must be a str, not NoneType"),
        ("add", {"id": "a", "text": "", "title": 1.5}, TypeError, "title must be a str"),
        ("add", {"id": " ", "text": "猫"}, InputError, "`id` is empty"),
        ("add", {"id": "a", "text": "\ud800"}, UnicodeEncodeError, "surrogates"),
        ("search", {"query": b"a"}, TypeError, "str"),
        ("search", {"query": "猫" * 10_001}, InputError, "the limit is 10000"),
        ("search", {"query": "猫", "match": "some"}, InputError, "match must be"),
        ("search", {"query": "猫", "limit": -1}, InputError, "limit must be at least 0"),
        ("complete", {"prefix": "猫", "limit": "1"}, TypeError, "limit must be an int"),
        ("reindex", {"edition": 0}, InputError, "edition"),
    ],
)
def test_a_bad_argument_is_named_and_loses_nothing(index, method, arguments, error, cause):
    with index:
        index.add("kept", "犬")
        with pytest.raises(error, match=cause):
            getattr(index, method)(**arguments)
    assert (len(index), "kept" in index) == (4, True)
