"""In a browser the tokenizer gives what it gives anywhere else."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[3] / "tests/fixtures"
EDITIONS = sorted(it.parent.name.split("-")[1] for it in FIXTURES.glob("edition-*/tokens.txt"))
assert "1" in EDITIONS


def lines(path):
    return path.read_bytes().decode().removesuffix("\n").split("\n")


def texts():
    """As tests/snapshot.rs reads them."""

    def unescape(match):
        return chr(int(match[1], 16)) if match[1] else {"n": "\n", "r": "\r", "t": "\t"}[match[2]]

    written = [it for it in lines(FIXTURES / "texts.txt") if not it.startswith("## ")]
    return [re.sub(r"\\u\{(\w+)\}|\\([nrt])", unescape, it) for it in written]


def tokenize(page, edition, texts):
    script = """([edition, texts]) => {
        const analyzer = new wasm_bindgen.Analyzer(edition);
        return texts.map((text) => analyzer.analyze(text));
    }"""
    return [json.loads(it)["tokens"] for it in page.evaluate(script, [edition, texts])]


def linky(*args, stdin=""):
    command = [os.environ["LINKY"], *args]
    return subprocess.run(command, input=stdin.encode(), capture_output=True, check=True).stdout


def snapshot_line(text, tokens):
    line = text.replace("\n", "\\n").replace("\r", "\\r")
    for token in tokens:
        line += "|{text} {start}-{end} {position}".format(**token)
        if (token["kind"], token["position_length"]) != ("morpheme", 1):
            line += f"+{token['position_length']} {token['kind'].title()}"
    return line


@pytest.mark.parametrize("edition", EDITIONS)
def test_the_golden_snapshot_matches(visit, edition):
    found = map(snapshot_line, texts(), tokenize(visit(), edition, texts()))
    assert list(found) == lines(FIXTURES / f"edition-{edition}/tokens.txt")


def test_the_newest_edition_is_the_commands(visit):
    page, single_lines = visit(), [it for it in texts() if not re.search("[\r\n]", it)]
    edition = page.input_value("#edition")
    output = linky(
        "tokenize", "--format=jsonl", "--edition", edition, stdin="\n".join(single_lines)
    )
    assert tokenize(page, edition, single_lines) == [json.loads(it) for it in output.splitlines()]
    # `explain` takes the newest edition, and also a text of several lines.
    text = "\n".join(it for it in texts() if "\0" not in it)
    picture = page.evaluate("text => analyzer.explain(text)", text)
    assert picture == linky("explain", "--svg", "--", text).decode()


def test_every_token_has_its_own_place_on_the_page(visit):
    page = visit()
    shown = page.evaluate(
        """texts => texts.map((text) => {
            analyse(text);
            const boxes = [...document.querySelectorAll("#tokens .token")];
            const corners = boxes.map((it) => it.getBoundingClientRect()).map((it) => [it.x, it.y]);
            return [boxes.map((it) => it.textContent), new Set(corners.map(String)).size];
        })""",
        # A text box drops these.
        samples := [it.replace("\r", "") for it in texts()] + ["㍿の㌔ｶﾞ😀", "。", ""],
    )
    expected = tokenize(page, page.input_value("#edition"), samples)
    for (terms, places), tokens in zip(shown, expected, strict=True):
        assert (sorted(terms), places) == (sorted(it["text"] for it in tokens), len(tokens))
