import doctest
import runpy
import sys
from importlib import import_module, metadata
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("example", "query", "found"),
    [
        ("bm25s", "京都", ["京都の紅葉"]),
        ("bm25s", "引越し", ["引っ越しで"]),
        ("tantivy", "京都", ["京都の紅葉"]),
        ("tantivy", "国際空港", ["関西国際空", "関西の空港"]),
        ("tantivy", '"国際空港は人工島"', ["関西国際空"]),
        ("tantivy", "落ち葉", ["京都の紅葉"]),
        ("langchain", "有給休暇はいつから取れますか", ["有給休暇は"]),
        ("langchain", "経費 手当", ["通勤手当は"]),
        ("langchain", "経費", []),
    ],
)
def test_an_example_finds(example, query, found, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["example", query])
    runpy.run_path(str(PACKAGE / f"examples/with_{example}.py"), run_name="__main__")
    assert [line.split()[1][:5] for line in capsys.readouterr().out.splitlines()] == found


@pytest.mark.parametrize("page", ["README.md", "../../docs/python.md", "../../docs/fields.md"])
def test_the_pages_examples_hold(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (PACKAGE / page).read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert results.attempted > 0 and results.failed == 0


@pytest.mark.parametrize("module", ["", "._tokenizer", "._index"])
def test_the_docstrings_examples_hold(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = doctest.testmod(import_module(f"tantivy_linky{module}"))
    assert results.attempted > 0 and results.failed == 0


def test_the_package_has_its_types_and_the_datas_notices():
    names = {file.name for file in metadata.files("tantivy-linky")}
    assert {"py.typed", "_native.pyi", "NOTICE-lexicon.md", "NOTICE-models.md"} <= names
