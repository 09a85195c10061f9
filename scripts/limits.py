"""Measures the time and peak memory of `linky` at one and ten times the usual size.

Usage: limits.py LINKY CORPUS.jsonl [documents|runs|corpus|queries|sentences|dictionary]...
It prints the rows of docs/limits.md. It needs Linux, prlimit and GNU time.
"""

import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PARTS = ["documents", "runs", "corpus", "queries", "sentences", "dictionary"]
MB = 1_000_000
MEMORY_CAP = 2000 * MB
MAX_QUERY_CHARS = 10_000
RUNS = {
    "one kana": "あ",
    "one digit": "1",
    "digits and dashes": "03-1234-",
    "one emoji": "😀",
    "one combining mark": "\u0301",
}


class Bench:
    def __init__(self, linky: str, corpus: str, folder: str) -> None:
        self.linky = Path(linky).resolve()
        self.folder = Path(folder)
        with open(corpus, encoding="utf-8") as lines:
            self.texts: list[str] = [json.loads(line)["text"] for line in lines]

    def measure(self, label: str, command: str) -> None:
        """Prints a row. GNU time starts the command, so that its peak excludes this script's."""
        timed = ["time", "-o", "usage", "-f", "%e %M", "prlimit", f"--data={MEMORY_CAP}"]
        words = [*timed, str(self.linky), *command.split()]
        subprocess.run(words, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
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
        text = "".join(self.texts)
        wrapped = "\n".join(text[i : i + 20] for i in range(0, len(text), 20))
        for name, unit in (RUNS | {"wrapped text": wrapped, "spaced text": " ".join(text)}).items():
            for size_mb in (10, 100):
                self.write_repeated(unit, size_mb)
                self.measure(f"{size_mb} MB of {name}", "index run in.txt")
                shutil.rmtree(self.folder / "run")

    def write_corpus(self, copies: int) -> None:
        with open(self.folder / "in.jsonl", "w", encoding="utf-8") as out:
            for number, text in enumerate(self.texts * copies):
                print(json.dumps({"id": number, "text": text}, ensure_ascii=False), file=out)

    def corpus(self) -> None:
        for copies in (1, 10):
            self.write_corpus(copies)
            label = f"{len(self.texts) * copies:,} documents"
            self.measure(label, f"index corpus{copies} in.jsonl")
            self.measure(label, f"reindex corpus{copies}")
            self.measure(label, f"search corpus{copies} 京都の寺")

    def worst_queries(self) -> dict[str, str]:
        rng, text = random.Random(1), "".join(self.texts[:1000])

        def words(pattern: str, length: int) -> list[str]:
            chars = re.findall(pattern, text)
            return ["".join(rng.choices(chars, k=length)) for _ in range(MAX_QUERY_CHARS)]

        nouns = list(dict.fromkeys(re.findall("[一-龠]{2,}", text)))
        return {
            "prose": re.sub(r'["()（）「」\s-]', "", text),
            "one run of hiragana": "".join(words("[ぁ-ん]", 1)),
            "words in hiragana": " ".join(words("[ぁ-ん]", 6)),
            "absent words": " ".join(words("[一-龠]", 3)),
            "romaji": " ".join(words("[kstnaiueo]", 8)),
            "dates and codes": " ".join(
                f"20{i % 100:02}/{i % 12 + 1}/{i % 28 + 1}" for i in range(2000)
            ),
            "a quoted particle": '"' + "の" * (MAX_QUERY_CHARS - 2) + '"',
            "alternatives, 64 deep": "(" * 64 + " OR ".join(nouns[:1200]) + ")" * 64,
            "exclusions": " -".join(nouns),
        }

    def queries(self) -> None:
        for copies in (1, 10):
            self.write_corpus(copies)
            self.measure(f"{len(self.texts) * copies:,} documents", f"index asked{copies} in.jsonl")
            for name, query in self.worst_queries().items():
                (self.folder / "in.tsv").write_text(f"1\t{query[:MAX_QUERY_CHARS]}\n", "utf-8")
                for mode in ("all", "auto"):
                    command = f"search asked{copies} --queries in.tsv --match {mode} --prefix"
                    self.measure(f"{name}, {mode}", command)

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
        for part in sys.argv[3:] or PARTS:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
