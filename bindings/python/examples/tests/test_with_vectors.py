"""With the real encoder, so it stands apart from the package's tests, which need no model."""

import runpy
import sys
from pathlib import Path

import pytest
from tantivy_linky import Index

EXAMPLE = str(Path(__file__).parents[1] / "with_vectors.py")


@pytest.fixture(scope="module")
def fused(tmp_path_factory):
    names = runpy.run_path(EXAMPLE)
    encoder = names["SentenceTransformer"](names["MODEL"])
    return names["FusedSearch"](Index(tmp_path_factory.mktemp("ix")), encoder, names["DOCUMENTS"])


def cosines(fused, query):
    vector = fused.encoder.encode(query, normalize_embeddings=True)
    return dict(zip(fused.ids, fused.vectors @ vector))


def test_the_vectors_find_what_shares_no_word(fused):
    query = "具合が悪い"
    assert not fused.index.search(query, match="any")
    assert fused.search(query)[0][0] == "fever"


def test_the_words_find_a_code_that_the_vectors_confuse(fused):
    query = "QZ-4471"
    near = cosines(fused, query)
    assert near["models"] > near["recall"]
    [(id, score)] = fused.search(query, limit=1)
    assert (id, score) == ("recall", pytest.approx(1 + 1.2 * near["recall"], abs=1e-5))


def test_it_runs_as_a_script(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [EXAMPLE, "autumn leaves"])
    runpy.run_path(EXAMPLE, run_name="__main__")
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 3 and "京都の紅葉" in lines[0]
