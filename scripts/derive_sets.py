"""Derives retrieval sets from the raw corpora, in the format of DATA/domains.

A query is a line that was taken out of its document, two keywords of such a line, or a clause that
the document still has. A folder's name up to its first hyphen is its domain.
Usage: derive_sets.py DATA OUT
"""

import json
import lzma
import random
import re
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

MAX_DOCUMENTS = 8000
MAX_QUERIES = 800
SENTENCE_CHARS = range(8, 80)
SHORT_CHARS = range(4, 16)
QUOTE_CHARS = range(4, 12)
DOCUMENT_CHARS = range(60, 4000)
KEYWORD = re.compile("[一-鿿々]{2,}|[ァ-ヶー]{3,}")


class Example(NamedTuple):
    query: str
    lines: list[str]
    title: str | None = None


Cutter = Callable[[list[str]], Iterator[Example]]
# From the queries and the texts to other queries, by the number of their document.
Deriver = Callable[[list[str], list[str]], dict[int, str]]


def opening(lines: list[str]) -> Iterator[Example]:
    """A headline or an opening sentence, and the rest of its document."""
    if len(lines[0]) in SENTENCE_CHARS:
        yield Example(lines[0], lines[1:])


def cloze(lines: list[str], size: int, chars: range = SENTENCE_CHARS) -> Iterator[Example]:
    """Any line of each run of lines, and the others. The first would favour a text's early words."""
    for start in range(0, len(lines), size):
        run = lines[start : start + size]
        if places := [i for i, line in enumerate(run) if len(line) in chars]:
            i = random.choice(places)
            yield Example(run[i], run[:i] + run[i + 1 :])


def titled(lines: list[str], size: int) -> Iterator[Example]:
    """The same, with the document's first line as the title of each run."""
    sentences = re.findall("[^。\n]+。", "\n".join(lines[1:]))
    return (example._replace(title=lines[0]) for example in cloze(sentences, size))


def sections(lines: list[str]) -> Iterator[Example]:
    """A heading, and the paragraphs up to the next line that is no prose."""
    starts = [i for i, line in enumerate(lines) if "。" not in line]
    for start, end in zip(starts, [*starts[1:], len(lines)]):
        if len(lines[start]) in SHORT_CHARS and not lines[start].isascii():
            yield Example(lines[start], lines[start + 1 : end])


def titled_sections(lines: list[str]) -> Iterator[Example]:
    for heading, paragraphs, _ in sections(lines):
        yield from titled([heading, *paragraphs], size=12)


def keywords(queries: list[str], texts: list[str]) -> dict[int, str]:
    """Each query's two rarest runs of kanji or katakana, if its document has one of them."""
    counts = Counter(word for text in texts for word in set(KEYWORD.findall(text)))
    found = {}
    for i, (query, text) in enumerate(zip(queries, texts)):
        words = [word for word in dict.fromkeys(KEYWORD.findall(query)) if counts[word]]
        words = sorted(words, key=counts.__getitem__)[:2]
        if len(words) == 2 and any(word in text for word in words):
            found[i] = " ".join(words)
    return found


def quotes(_queries: list[str], texts: list[str]) -> dict[int, str]:
    """A short clause of each document, as one remembers it or makes it the title of a review."""
    found = {}
    for i, text in enumerate(texts):
        clauses = [it for it in re.split(r"[、。！？\s]", text) if len(it) in QUOTE_CHARS]
        if clauses := [it for it in clauses if re.search("[一-鿿ァ-ヶ]", it)]:
            found[i] = random.choice(clauses)
    return found


# Each folder's corpus, how that is cut, and what makes its further sets.
FOLDERS: dict[str, tuple[str, Cutter, list[Deriver]]] = {
    "news": ("wikinews", opening, [keywords]),
    "news-titled": ("wikinews", partial(titled, size=100), [keywords]),
    "web": ("mdn", opening, [keywords, quotes]),
    "web-headings": ("mdn", sections, []),
    "web-titled": ("mdn", titled_sections, [keywords]),
    "cpp": ("cpprefjp", opening, [keywords]),
    "statutes": ("laws", partial(cloze, size=4), []),
    "chat": ("chat", partial(cloze, size=8), [quotes]),
    "chat-short": ("chat", partial(cloze, size=8, chars=SHORT_CHARS), []),
    "history-headings": ("wikipedia-kyoto", sections, []),
    "history-titled": ("wikipedia-kyoto", partial(titled, size=5), [keywords]),
    "fiction": ("aozora", partial(cloze, size=4), []),
}


def write_lines(path: Path, lines: list[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_corpus(folder: Path, documents: list[tuple[str, str | None, str]]) -> None:
    rows = [{"id": id, "title": title, "text": text} for id, title, text in documents]
    rows = [{name: value for name, value in row.items() if value is not None} for row in rows]
    write_lines(folder / "corpus.jsonl", [json.dumps(row, ensure_ascii=False) for row in rows])


def write_set(folder: Path, name: str, queries: dict[int, str]) -> None:
    """Query i is for document i."""
    rows = list(queries.items())[:MAX_QUERIES]
    write_lines(folder / f"{name}.queries.tsv", [f"q{i}\t{query}" for i, query in rows])
    write_lines(folder / f"{name}.qrels", [f"q{i} 0 d{i} 1" for i, _ in rows])


def derive(folder: Path, corpus: Path, cut: Cutter, derivers: list[Deriver]) -> None:
    """A query or a text that stands twice has no one right answer, and is left out."""
    random.seed(1)
    rows = [
        (query.replace("\t", " "), title, text)
        for document in lzma.decompress(corpus.read_bytes()).decode().split("\n\n")
        for query, lines, title in cut(document.strip().split("\n"))
        if len(text := "\n".join(lines)) in DOCUMENT_CHARS
    ]
    counts = Counter(part for query, _, text in rows for part in (query, text))
    rows = [row for row in rows if counts[row[0]] == counts[row[2]] == 1]
    random.shuffle(rows)
    del rows[MAX_DOCUMENTS:]
    write_corpus(folder, [(f"d{i}", title, text) for i, (_, title, text) in enumerate(rows)])
    queries = [query for query, _, _ in rows]
    write_set(folder, folder.name, dict(enumerate(queries)))
    texts = [f"{title or ''}\n{text}" for _, title, text in rows]
    for deriver in derivers:
        write_set(folder, f"{folder.name}-{deriver.__name__}", deriver(queries, texts))


def split_titles(source: Path, folder: Path) -> None:
    """The same sets, with the first line of each passage in a field of its own."""
    with (source / "corpus.jsonl").open(encoding="utf-8") as lines:
        rows = [json.loads(line) for line in lines]
    write_corpus(folder, [(row["id"], *row["text"].partition("\n")[::2]) for row in rows])
    for name in ("jaquad", "jsquad", "keywords"):
        for kind in ("queries.tsv", "qrels"):
            shutil.copyfile(source / f"{name}.{kind}", folder / f"{name}-titled.{kind}")


def main() -> None:
    data, out = map(Path, sys.argv[1:])
    split_titles(data / "retrieval", out / "retrieval-titled")
    for name, (corpus, cut, derivers) in FOLDERS.items():
        derive(out / name, data / "raw" / f"{corpus}.txt.xz", cut, derivers)


if __name__ == "__main__":
    main()
