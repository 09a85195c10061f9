"""Times the cutting of texts into lists of strings, beside SudachiPy, fugashi and lindera.

Needs `pip install sudachipy sudachidict_core fugashi unidic-lite lindera`, and IPADIC's sources.
"""

import argparse
import gc
import json
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fugashi
import lindera
import sudachipy
import tantivy_linky

Cut = Callable[[list[str]], list[list[str]]]

# Sudachi refuses a text of more.
MAX_TEXT_BYTES = 49_149


def each(cut: Callable[[str], list[str]]) -> Cut:
    return lambda texts: [cut(text) for text in texts]


def peers(ipadic: Path, scratch: Path) -> dict[str, Callable[[], Cut]]:
    """What makes each peer afresh, set up to do the least work for its surface forms."""
    sudachi = sudachipy.Dictionary()
    lindera.build_dictionary(
        str(ipadic), str(scratch), lindera.Metadata(encoding="EUC-JP", flexible_csv=True)
    )
    dictionary = lindera.load_dictionary(str(scratch))

    def with_sudachi() -> Cut:
        tokenizer = sudachi.tokenizer(fields=set())
        words = tokenizer.tokenize("")
        return each(lambda text: [it.raw_surface() for it in tokenizer.tokenize(text, out=words)])

    def with_fugashi() -> Cut:
        tagger = fugashi.Tagger("-Owakati")
        return each(lambda text: tagger.parse(text).split())

    return {
        "SudachiPy": with_sudachi,
        "fugashi": with_fugashi,
        "lindera": lambda: each(lindera.Tokenizer(dictionary).tokenize_surfaces),
    }


OURS: dict[str, Callable[[], Cut]] = {
    "terms": lambda: each(tantivy_linky.Tokenizer().terms),
    "terms_batch": lambda: tantivy_linky.Tokenizer().terms_batch,
    "terms_batch, 2 threads": lambda: partial(tantivy_linky.Tokenizer().terms_batch, threads=2),
    "terms, nothing stacked": lambda: each(
        tantivy_linky.Tokenizer(linky=False, locutions=False, names=False).terms
    ),
}


def read(path: Path, max_bytes: float) -> list[bytes]:
    texts, size = [], 0
    with path.open(encoding="utf-8") as lines:
        for line in filter(str.strip, lines):
            text = (json.loads(line)["text"] if path.suffix == ".jsonl" else line.strip()).encode()
            if len(text) <= MAX_TEXT_BYTES:
                texts.append(text)
                size += len(text)
            if size >= max_bytes:
                break
    return texts


def measure(cut: Cut, encoded: list[bytes]) -> tuple[float, int]:
    """The speed in MB/s, and the number of strings."""
    # New strings, since Python keeps the UTF-8 that an earlier case asked for.
    texts = [text.decode() for text in encoded]
    gc.collect()
    start = time.perf_counter()
    lists = cut(texts)
    seconds = time.perf_counter() - start
    return sum(map(len, encoded)) / seconds / 1e6, sum(map(len, lists))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a text on each line, or .jsonl with `text`")
    parser.add_argument("--ipadic", type=Path, default="/usr/share/mecab/dic/ipadic")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--max-mb", type=float, default=3)
    args = parser.parse_args()

    texts = read(args.file, args.max_mb * 1e6)
    with tempfile.TemporaryDirectory() as scratch:
        others = peers(args.ipadic, Path(scratch))
        cases = [*(others | OURS).items()]
        speeds: dict[str, list[float]] = {name: [] for name, _ in cases}
        counts = {}
        for first in range(args.rounds):
            for i in range(len(cases)):
                name, make = cases[(first + i) % len(cases)]
                speed, counts[name] = measure(make(), texts)
                speeds[name].append(speed)

    fastest = max(others, key=lambda name: statistics.median(speeds[name]))
    print(f"{len(texts)} texts, {sum(map(len, texts)) / 1e6:.1f} MB, {args.rounds} rounds\n")
    print(f"| Case | MB/s | Range | × {fastest} | Strings |\n|---|---|---|---|---|")
    for name, rounds in speeds.items():
        ratio = statistics.median(ours / its for ours, its in zip(rounds, speeds[fastest]))
        median, spread = statistics.median(rounds), f"{min(rounds):.1f}–{max(rounds):.1f}"
        print(f"| {name} | {median:.1f} | {spread} | {ratio:.2f} | {counts[name]} |")


if __name__ == "__main__":
    main()
