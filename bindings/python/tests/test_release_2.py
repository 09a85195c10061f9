"""Programs of the second release, which was the first with this package, keep working.

These tests pass on that release itself (commit 3b41ebb), so they may use nothing newer. They pin
names, keywords and types. They pin no score, no weight and no hit that rests on a guess.
"""

import pickle
from pathlib import Path

import pytest
import tantivy_linky
from tantivy_linky import (
    Completion,
    CorruptError,
    Hit,
    Index,
    InputError,
    LinkyError,
    Morpheme,
    Picture,
    Results,
    Settings,
    Snippet,
    Suggestion,
    Table,
    Token,
    Tokenizer,
    UserWord,
)

FIXTURES = Path(__file__).parents[3] / "tests/fixtures/edition-1"


def test_the_version_and_the_errors():
    assert isinstance(tantivy_linky.__version__, str)
    assert {LinkyError, ValueError} <= set(InputError.__mro__)
    assert {LinkyError, Exception} <= set(CorruptError.__mro__)


def test_named_tuples_unpack_as_they_did():
    assert {it: " ".join(it._fields) for it in (Completion, Suggestion, Token, Morpheme)} == {
        Completion: "text documents",
        Suggestion: "query probability",
        Token: "text start end position position_length kind",
        Morpheme: "surface start end part_of_speech dictionary_form normalized_form reading "
        "is_unknown bunsetsu",
    }


def test_the_tokenizer():
    tokenizer = Tokenizer(edition=2)
    assert (tokenizer.edition, tokenizer.fingerprint) == (2, "eed8b190")
    assert tokenizer.terms(text="たべた") == ["食べる", "た"]
    assert tokenizer.terms_batch(texts=["猫", "犬"], threads=2) == [["猫"], ["犬"]]
    tokens, morphemes = tokenizer.tokens(text="猫"), tokenizer.morphemes(text="猫")
    assert isinstance(tokens, Table) and tokens == [Token("猫", 0, 1, 0, 1, "morpheme")]
    assert isinstance(morphemes, Table) and morphemes[0].reading == "ネコ"
    assert tokens._repr_html_().startswith("<table")
    weights = tokenizer.query_terms(query="猫")
    assert isinstance(weights, dict) and isinstance(weights["猫"], float)
    picture = tokenizer.explain(text="猫")
    assert isinstance(picture, Picture) and picture.svg.startswith("<svg ")
    assert picture._repr_svg_() == picture.svg


def test_every_setting(tmp_path):
    word = UserWord(
        text="冒険記録",
        parts=["冒険", "記録"],
        reading="ボウケンキロク",
        term="冒険記",
        tag="名詞-普通名詞",
    )
    settings = Settings(
        edition=1,
        user_words=["議事録", word],
        user_dictionaries=FIXTURES / "words.csv",
        synonyms=[["空港", "飛行場"]],
        synonym_files=[FIXTURES / "synonyms.txt"],
        builtin_synonyms=False,
        term_form="dictionary",
        stop_words=["ある"],
        stop_tags=["感動詞"],
        linky=True,
        linky_strings=str(FIXTURES / "strings.bin"),
        locutions=True,
        names=False,
        join=True,
        encoding="utf-8",
    )
    tokenizers = [
        Tokenizer(**settings),
        Tokenizer(settings=FIXTURES / "linky.toml"),
        Index(tmp_path, **settings).tokenizer(),
        pickle.loads(pickle.dumps(Tokenizer(**settings))),
    ]
    assert [it.fingerprint for it in tokenizers] == ["4b357a9b"] * 4


def test_a_stored_pickle_of_a_tokenizer():
    stored = b"ctantivy_linky._tokenizer\nTokenizer\n)\x81(I1\n(dVedition\nI2\ns((l(l(lltb."
    assert pickle.loads(stored).fingerprint == "eed8b190"


def test_changes(tmp_path):
    with Index(path=tmp_path, create=True) as index:
        index.add("cat", "猫が鳴く", "猫")
        index.add(id="dog", text="犬が走る", title=None)
        index.delete(id="dog")
    other = pickle.loads(pickle.dumps(index))
    index.delete("cat")
    index.rollback()
    index.add("bird", "鳥")
    index.commit()
    other.reload()
    assert (len(other), "cat" in other, "dog" in other) == (2, True, False)
    index.reindex(edition=1)
    index.check()
    assert (index.path, index.is_stale, index.tokenizer().edition) == (tmp_path, False, 1)
    index.close()
    with pytest.raises(InputError):
        index.search("猫")
    with pytest.raises(FileNotFoundError):
        Index(tmp_path / "absent", create=False)


def test_results(index):
    results = index.search(query="紅葉", limit=1, offset=0, match="all", prefix=False, typos=True)
    assert isinstance(results, Results) and isinstance(results, list)
    assert (results.total, results.suggestions) == (1, [])
    assert (results.is_relaxed, results.absent_words) == (False, [])
    assert results.highlights(text="秋の紅葉") == [(2, 4)]
    assert results._repr_html_().startswith("<table")
    [hit] = results
    text = "京都の紅葉は<b>見頃</b>を迎えた。"
    assert hit == Hit("kyoto", hit.score, "<i>秋</i>", text) and isinstance(hit.score, float)
    assert (hit.id, hit.title, hit.text, hit.highlights) == ("kyoto", "<i>秋</i>", text, [(3, 5)])
    html = "京都の<b>紅葉</b>は&lt;b&gt;見頃&lt;/b&gt;を迎えた。"
    snippet = hit.snippet(max_chars=80)
    assert snippet == Snippet(text=text, start=0, end=len(text), highlights=[(3, 5)], html=html)
    assert (str(snippet), snippet._repr_html_()) == (text, html)
    assert pickle.loads(pickle.dumps(results)) == results


def test_modes_suggestions_and_completions(index):
    assert [index.search("紅葉 空港", 1, match=it).total for it in ("all", "any")] == [0, 2]
    assert (
        index.search("紅葉 空港").is_relaxed and index.search("紅葉 空港", match="auto").is_relaxed
    )
    meant = index.search("地球温段化", match="all").suggestions[0]
    assert isinstance(meant, Suggestion) and isinstance(meant.probability, float)
    completions = index.complete(prefix="紅", limit=1)
    assert isinstance(completions, Table) and completions == [Completion("紅葉", 1)]
