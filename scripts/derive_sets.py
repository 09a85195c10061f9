"""Derives retrieval sets from the raw corpora, in the format of DATA/domains.

Each query is a line that was taken out of its document: a headline, a title, an opening sentence
or a turn of a conversation. Usage: derive_sets.py DATA OUT
"""

import json
import lzma
import random
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

MAX_DOCUMENTS = 8000
MAX_QUERIES = 800
QUERY_CHARS = range(8, 80)
DOCUMENT_CHARS = range(60, 4000)
# Each set's corpus, and how many lines make an example. None takes whole documents.
SETS = {
    "news": ("wikinews", None),
    "web": ("mdn", None),
    "cpp": ("cpprefjp", None),
    "statutes": ("laws", 4),
    "chat": ("chat", 8),
    "history": ("wikipedia-kyoto", 5),
    "fiction": ("aozora", 4),
}


def examples(corpus: Path, size: int | None) -> Iterator[tuple[str, str]]:
    """The first line of each run of lines, and the rest of the run."""
    for document in lzma.decompress(corpus.read_bytes()).decode().split("\n\n"):
        lines = document.strip().split("\n")
        step = size or len(lines)
        for start in range(0, len(lines), step):
            query, text = lines[start], "\n".join(lines[start + 1 : start + step])
            if len(query) in QUERY_CHARS and len(text) in DOCUMENT_CHARS:
                yield query.replace("\t", " "), text


def write(folder: Path, pairs: list[tuple[str, str]]) -> None:
    """Writes a set. A query or a text that stands twice has no one right answer."""
    counts = Counter(part for pair in pairs for part in pair)
    pairs = [pair for pair in pairs if counts[pair[0]] == counts[pair[1]] == 1]
    random.Random(1).shuffle(pairs)
    documents = list(enumerate(pairs[:MAX_DOCUMENTS]))
    files = {
        "corpus.jsonl": [
            json.dumps({"id": f"d{i}", "text": text}, ensure_ascii=False)
            for i, (_, text) in documents
        ],
        f"{folder.name}.queries.tsv": [f"q{i}\t{q}" for i, (q, _) in documents[:MAX_QUERIES]],
        f"{folder.name}.qrels": [f"q{i} 0 d{i} 1" for i, _ in documents[:MAX_QUERIES]],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def main() -> None:
    data, out = map(Path, sys.argv[1:])
    for name, (corpus, size) in SETS.items():
        write(out / name, list(examples(data / "raw" / f"{corpus}.txt.xz", size)))


if __name__ == "__main__":
    main()
