"""Measures the time and peak memory of `linky` at one and ten times the usual size.

Usage: limits.py LINKY CORPUS.jsonl [documents|runs|corpus|sentences|dictionary]...
It prints the rows of docs/limits.md. It needs Linux and GNU time.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

MB = 1_000_000
RUNS = {"kana": "あ", "digit": "1", "emoji": "😀", "combining mark": "\u0301"}


class Bench:
    def __init__(self, linky: str, corpus: str, folder: str) -> None:
        self.linky = Path(linky).resolve()
        self.folder = Path(folder)
        with open(corpus, encoding="utf-8") as lines:
            self.texts: list[str] = [json.loads(line)["text"] for line in lines]

    def measure(self, label: str, command: str) -> None:
        """Prints a row. GNU time starts the command, so that its peak excludes this script's."""
        timed = ["time", "-o", "usage", "-f", "%e %M", str(self.linky), *command.split()]
        subprocess.run(timed, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        seconds, kilobytes = (self.folder / "usage").read_text().split()
        print(
            f"| {label} | `{command.split()[0]}` | {seconds} s | {int(kilobytes) * 1024 // MB} MB |"
        )

    def write_repeated(self, unit: str, size_mb: int) -> None:
        data = unit.encode()
        whole = (data * (size_mb * MB // len(data) + 1))[: size_mb * MB]
        (self.folder / "in.txt").write_text(whole.decode(errors="ignore"), encoding="utf-8")

    def documents(self) -> None:
        for size_mb in (10, 100):
            self.write_repeated(re.sub(r"\W", "", "".join(self.texts)), size_mb)
            label = f"One line of {size_mb} MB, no punctuation"
            self.measure(label, "tokenize in.txt --format terms")
            self.measure(label, f"index document{size_mb} in.txt")
            self.measure(label, f"search document{size_mb} 京都")

    def runs(self) -> None:
        for name, unit in RUNS.items():
            for size_mb in (10, 100):
                self.write_repeated(unit, size_mb)
                self.measure(f"{size_mb} MB of one {name}", "tokenize in.txt --format terms")

    def corpus(self) -> None:
        for copies in (1, 10):
            with open(self.folder / "in.jsonl", "w", encoding="utf-8") as out:
                for number, text in enumerate(self.texts * copies):
                    print(json.dumps({"id": number, "text": text}, ensure_ascii=False), file=out)
            label = f"{len(self.texts) * copies:,} documents"
            self.measure(label, f"index corpus{copies} in.jsonl")
            self.measure(label, f"reindex corpus{copies}")
            self.measure(label, f"search corpus{copies} 京都の寺")

    def sentences(self) -> None:
        sentences = "".join(self.texts).split("。")
        for count in (90_000, 900_000):
            with open(self.folder / "in.jsonl", "w", encoding="utf-8") as out:
                for number in range(count):
                    document = {"id": f"doc-{number}", "text": sentences[number % len(sentences)]}
                    print(json.dumps(document, ensure_ascii=False), file=out)
            self.measure(f"{count:,} sentences", f"index sentences{count} in.jsonl")
            self.measure("The same again, replacing all", f"index sentences{count} in.jsonl")

    def dictionary(self) -> None:
        rng = random.Random(1)
        kanji = re.findall("[一-龠]", "".join(self.texts[:1000]))
        kana = [chr(code) for code in range(ord("ア"), ord("ン"))]
        (self.folder / "in.txt").write_text("猫\n", encoding="utf-8")
        for count in (200_000, 2_000_000):
            with open(self.folder / "words.csv", "w", encoding="utf-8") as out:
                for _ in range(count):
                    head, tail = "".join(rng.choices(kanji, k=2)), "".join(rng.choices(kana, k=4))
                    print(f"{head}{tail},{head} {tail},ヨミ {tail},名詞", file=out)
            self.measure(f"{count:,} user words", "tokenize in.txt --user-dict words.csv")


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(sys.argv[1], sys.argv[2], folder)
        for part in sys.argv[3:] or ["documents", "runs", "corpus", "sentences", "dictionary"]:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
