"""Times searches with filters, sorting and facets beside plain ones, in one index.

The texts are the lines of a file, and the fields are drawn at random. A query is drawn from one
document, and all cases take turns at it.
"""

import argparse
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from tantivy_linky import Index

KINDS = ["本", "雑誌", "食品", "衣類", "家具"]
SHOPS = 100


Fields = dict[str, Any]


def near(price: int) -> dict[str, int]:
    """A range that holds a price. Few searches have the same one."""
    return {"$gte": price // 2, "$lte": price // 2 + 5000}


# What each case adds to a search, given the fields of the query's document. In its name is the
# share of the documents that pass. The last hides that document, so the query is often relaxed.
CASES: dict[str, Callable[[Fields], dict[str, Any]]] = {
    "Plain": lambda own: {},
    "Sorted": lambda own: {"sort": "-price"},
    "Two facets": lambda own: {"facets": ["kind", "shop"]},
    "A keyword (20%)": lambda own: {"filter": {"kind": own["kind"]}},
    "A keyword (20%), sorted": lambda own: {"filter": {"kind": own["kind"]}, "sort": "price"},
    "A keyword (1%), sorted": lambda own: {"filter": {"shop": own["shop"]}, "sort": "-day"},
    "A new range (50%), sorted": lambda own: {
        "filter": {"price": near(own["price"])},
        "sort": "-price",
    },
    "A keyword and a new range (10%), sorted": lambda own: {
        "filter": {"kind": own["kind"], "price": near(own["price"])},
        "sort": "-price",
    },
    "Another keyword (20%), sorted": lambda own: {
        "filter": {"kind": KINDS[KINDS.index(own["kind"]) - 1]},
        "sort": "price",
    },
}


def fill(index: Index, texts: list[str], rng: random.Random) -> None:
    for number, text in enumerate(texts):
        fields = {
            "kind": rng.choice(KINDS),
            "shop": f"s{rng.randrange(SHOPS)}",
            "price": rng.randrange(10_000),
            "day": date(2020, 1, 1) + timedelta(rng.randrange(2000)),
        }
        index.add(str(number), text, fields=fields)
    index.commit()


def draw(index: Index, words: int, count: int, rng: random.Random) -> list[tuple[str, Fields]]:
    """Nouns of one document each, with its fields. So common words are asked for more often."""
    tokenizer, queries = index.tokenizer(), list[tuple[str, Fields]]()
    while len(queries) < count:
        document = index.get(str(rng.randrange(len(index))))
        assert document is not None
        morphemes = tokenizer.morphemes(document.text)
        nouns = [it.surface for it in morphemes if it.part_of_speech.startswith("名詞-普通")]
        nouns = [noun for noun in dict.fromkeys(nouns) if len(noun) > 1]
        if len(nouns) >= words:
            queries.append((" ".join(rng.sample(nouns, words)), document.fields))
    return queries


def measure(
    index: Index, queries: list[tuple[str, Fields]], rng: random.Random
) -> dict[str, float]:
    """Each case's mean time, in microseconds of this thread."""
    times = dict.fromkeys(CASES, 0.0)
    for query, own in queries:
        for name in rng.sample(list(CASES), len(CASES)):
            keywords = CASES[name](own)
            start = time.thread_time()
            index.search(query, **keywords)
            times[name] += (time.thread_time() - start) * 1e6 / len(queries)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a text on each line")
    parser.add_argument("--documents", type=int, default=100_000)
    parser.add_argument("--queries", type=int, default=500)
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()

    rng = random.Random(0)
    with args.file.open(encoding="utf-8") as lines:
        texts = list(islice(filter(str.strip, lines), args.documents))
    with tempfile.TemporaryDirectory() as folder, Index(folder) as index:
        fill(index, texts, rng)
        columns = [
            [measure(index, draw(index, words, args.queries, rng), rng) for _ in range(args.rounds)]
            for words in (1, 2)
        ]
    print(f"{len(texts)} documents of {statistics.mean(map(len, texts)):.0f} characters\n")
    print("| Case | One word, µs | × plain | Two words, µs | × plain |\n|---|---|---|---|---|")
    for name in CASES:
        cells = [name]
        for rounds in columns:
            cells.append(f"{statistics.median(it[name] for it in rounds):.0f}")
            cells.append(f"{statistics.median(it[name] / it['Plain'] for it in rounds):.2f}")
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
