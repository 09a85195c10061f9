"""Writes sentences of the raw corpora as JSON Lines, a document each, for a benchmark."""

import argparse
import json
import lzma
import random
import re
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the corpora")
    parser.add_argument("count", type=int, help="how many sentences")
    args = parser.parse_args()
    found: set[str] = set()
    for path in (args.data / "raw").glob("*.txt.xz"):
        with lzma.open(path, "rt", encoding="utf-8") as lines:
            for line in lines:
                found.update(it for it in re.findall("[^。\n]+。?", line) if 10 <= len(it) <= 200)
    for number, text in enumerate(random.Random(1).sample(sorted(found), args.count)):
        print(json.dumps({"id": f"s{number}", "text": text}, ensure_ascii=False))


if __name__ == "__main__":
    main()
