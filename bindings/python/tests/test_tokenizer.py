import json
import multiprocessing
import pickle
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest
from tantivy_linky import CorruptError, InputError, Morpheme, Token, Tokenizer

FIXTURES = Path(__file__).parents[3] / "tests/fixtures"
PIECES = (
    "関西国際空港|手を貸した|山田さん|𠮷|😀|é|e\u0301|ｶﾞ|㍿|予|算|の|。| |\0|1,200|Tests|<|\u200d"
)


def odd_texts():
    generator = random.Random(1)
    lengths = [generator.randrange(30) for _ in range(200)] + [2000]
    return ["".join(generator.choices(PIECES.split("|"), k=length)) for length in lengths]


def test_tokens_are_stacked():
    tokenizer = Tokenizer(edition=2)
    assert tokenizer.tokens("😀、手を貸した")[1:3] == [
        Token("手", 2, 3, 1, 1, "morpheme"),
        Token("手を貸す", 2, 6, 1, 3, "locution"),
    ]
    assert tokenizer.terms("") == tokenizer.tokens("") == tokenizer.morphemes("") == []


def test_morphemes_have_their_forms(tokenizer):
    assert tokenizer.morphemes("すしをたべた。")[2] == Morpheme(
        "たべ", 3, 5, "動詞-一般", "たべる", "食べる", "タベ", False, 1
    )


@pytest.mark.parametrize("edition", [1, 2, 3])
def test_tokens_are_the_commands_with_offsets_in_characters(linky, edition):
    tokenizer, texts = Tokenizer(edition=edition), odd_texts()
    output = linky("tokenize", "--format=jsonl", f"--edition={edition}", stdin="\n".join(texts))
    for text, line in zip(texts, output.splitlines(), strict=True):
        expected = json.loads(line)
        for token in expected:
            for key in ("start", "end"):
                token[key] = len(text.encode()[: token[key]].decode())
        assert [token._asdict() for token in tokenizer.tokens(text)] == expected


def test_every_view_agrees(tokenizer):
    # More terms than the shared strings have room for.
    texts = [*odd_texts(), " ".join(f"w{n}x" for n in range(40_000)), "a" * 23, "a" * 24]
    expected = [[token.text for token in tokenizer.tokens(text)] for text in texts]
    assert [tokenizer.terms(text) for text in texts] == expected
    assert tokenizer.terms_batch(iter(texts)) == expected
    for count in (0, 1, 3, len(texts)):
        assert tokenizer.terms_batch(texts[:count], threads=10**6) == expected[:count]
    for text in odd_texts():
        assert all(text[it.start : it.end] == it.surface for it in tokenizer.morphemes(text))


def test_threads_share_a_tokenizer(tokenizer):
    texts = odd_texts()
    with ThreadPoolExecutor(4) as pool:
        assert (
            list(pool.map(tokenizer.terms_batch, [texts] * 8)) == [tokenizer.terms_batch(texts)] * 8
        )


def test_a_batch_releases_the_gil(tokenizer):
    texts, go, events = ["関西国際空港に着いた。"] * 20_000, threading.Event(), []
    other = threading.Thread(target=lambda: (go.wait(), events.append("other")))
    interval = sys.getswitchinterval()
    # No thread is now made to give the GIL up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(20):
            if not events:
                tokenizer.terms_batch(texts)
        events.append("batch")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert events == ["other", "batch"]


@pytest.mark.parametrize(
    ("settings", "text", "terms"),
    [
        ({"term_form": "reading", "linky": False}, "寿司を食べた", "スシ ヲ タベ タ"),
        ({"stop_tags": {"助詞"}, "stop_words": (it for it in ["た"])}, "猫が鳴いた", "猫 鳴く"),
        ({"locutions": False}, "手を貸す", "手 を 貸す"),
        ({"user_words": ["猫が鳴"]}, "猫が鳴", "猫が鳴"),
        ({"user_words": [{"text": "鬼滅祭", "parts": ("鬼滅", "祭")}]}, "鬼滅祭", "鬼滅 鬼滅祭 祭"),
        ({"edition": None, "user_dictionaries": None}, "予\n算", "予算"),
    ],
)
def test_settings_change_the_terms(settings, text, terms):
    assert Tokenizer(**settings).terms(text) == terms.split()


def test_keywords_overrule_a_file_which_means_edition_1_unless_it_says(tmp_path):
    file = tmp_path / "linky.toml"
    file.write_text('user_dictionaries = ["w.txt"]\nstop_words = ["犬"]', encoding="utf-8")
    (tmp_path / "w.txt").write_text("猫が鳴\n", encoding="cp932")
    assert Tokenizer(settings=file).terms("猫が鳴、犬") == ["猫が鳴"]
    assert Tokenizer(settings=file, stop_words=[]).terms("犬") == ["犬"]
    assert (Tokenizer(settings=file).edition, Tokenizer().edition) == (1, 3)
    assert Tokenizer(edition=1).fingerprint == "5e632cfd"


def test_synonyms_change_queries_alone(tokenizer):
    with_synonyms = Tokenizer(synonyms=[["猫", "犬"]])
    weights = with_synonyms.query_terms("猫")
    assert weights["猫"] > weights["犬"] > 0
    assert "犬" not in tokenizer.query_terms("猫")
    assert with_synonyms.terms("猫") == ["猫"]


def test_a_pickle_holds_the_files(tmp_path):
    words, synonyms, table = tmp_path / "words", tmp_path / "synonyms", tmp_path / "table"
    words.write_text("猫が鳴\n", encoding="euc-jp")
    synonyms.write_text("猫,犬\n", encoding="utf-8")
    table.write_bytes((FIXTURES / "edition-1/strings.bin").read_bytes())
    original = Tokenizer(
        user_dictionaries=words, synonym_files=[synonyms], linky_strings=table, encoding="euc-jp"
    )
    for file in (words, synonyms, table):
        file.unlink()
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(original))))
    assert repr(copy) == repr(original) != repr(Tokenizer())
    assert "犬" in copy.query_terms("猫")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(original.terms, ["猫が鳴"]) == [["猫が鳴"]]
        assert pool.apply(original.tokens, ["猫が鳴く"]) == original.tokens("猫が鳴く")
        with pytest.raises(InputError, match="the limit is"):
            pool.apply(original.query_terms, ["猫" * 10_001])
    with pytest.raises(CorruptError, match="version 2"):
        copy.__setstate__((2,))


@pytest.mark.parametrize(
    ("settings", "error", "cause"),
    [
        ({"user_word": ["猫"]}, TypeError, "'user_word'.*user_words"),
        ({"user_words": "猫"}, TypeError, "user_words: .*expected a sequence"),
        ({"synonyms": ["猫", "犬"]}, TypeError, "synonyms: "),
        ({"stop_words": [b"a"]}, TypeError, "stop_words: .*bytes"),
        ({"linky": "no"}, TypeError, "linky: .*boolean"),
        ({"user_words": [{"txt": "猫"}]}, InputError, "user_words: .*txt"),
        ({"user_words": [""]}, InputError, "empty"),
        ({"edition": 99}, InputError, "unknown edition `99`"),
        ({"term_form": "base"}, InputError, "term_form: .*dictionary"),
        ({"stop_tags": ["動物"]}, InputError, "動物"),
        ({"encoding": "klingon"}, InputError, "klingon"),
        ({"user_words": ["\ud800"]}, UnicodeEncodeError, "surrogates"),
        ({"user_dictionaries": "absent.csv"}, FileNotFoundError, "absent.csv"),
        ({"settings": "absent.toml"}, FileNotFoundError, "absent.toml"),
        ({"linky_strings": __file__}, CorruptError, "test_tokenizer.py"),
        ({"settings": __file__}, InputError, "test_tokenizer.py:1:"),
    ],
)
def test_a_bad_setting_is_named(settings, error, cause):
    with pytest.raises(error, match=cause):
        Tokenizer(**settings)


@pytest.mark.parametrize("method", ["terms", "tokens", "morphemes", "explain", "query_terms"])
def test_what_is_no_text_is_an_exception(tokenizer, method):
    for value in (None, 1, "猫".encode(), ["猫"]):
        with pytest.raises(TypeError, match="str"):
            getattr(tokenizer, method)(value)
    with pytest.raises(UnicodeEncodeError, match="position 1"):
        getattr(tokenizer, method)("猫\udc00")


def test_a_batch_names_its_bad_text(tokenizer):
    with pytest.raises(TypeError, match="call terms"):
        tokenizer.terms_batch("猫")
    with pytest.raises(TypeError, match=r"texts\[1\].*float"):
        tokenizer.terms_batch(["猫", float("nan")])
    with pytest.raises(InputError, match="threads must be at least 1"):
        tokenizer.terms_batch(["猫"], threads=0)
    with pytest.raises(UnicodeEncodeError):
        tokenizer.terms_batch(["猫", "\ud800"])


def test_a_notebook_gets_tables_and_the_commands_picture(tokenizer, linky):
    text = "<img>&海外派遣"
    table = ElementTree.fromstring(tokenizer.morphemes(text)._repr_html_())
    assert [cell.text for cell in table.iter("th")] == list(Morpheme._fields)
    assert "".join(row[0].text for row in table.find("tbody")) == text
    assert "100 more rows" in tokenizer.tokens("猫。" * 300)._repr_html_()
    assert tokenizer.explain(text)._repr_svg_() == linky("explain", "--svg", text)
    for odd in odd_texts()[:-1]:
        assert ElementTree.fromstring(tokenizer.explain(odd).svg).tag.endswith("svg")
