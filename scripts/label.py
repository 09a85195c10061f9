"""Machine-labels a sample of the raw corpora with two teachers, MeCab and Sudachi.

Usage: label.py DATA OUT. Writes OUT/silver.tsv: one word a line, a blank line after each sentence.
A word is `surface, tag, normalised form, reading`. A stretch that the teachers leave in doubt is
its surface alone.
"""

import itertools
import lzma
import re
import sys
from collections.abc import Iterator
from functools import cache
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

import fugashi
import sudachipy
from tqdm import tqdm

MEGABYTES = {
    "wikipedia-general": 9,
    "wikinews": 8,
    "wikipedia-kyoto": 9,
    "chat": 5,
    "aozora": 4,
    "mdn": 3,
    "cpprefjp": 1,
    "laws": 1,
}
SENTENCE = re.compile(r"[^。\n]+。?")
KATAKANA = re.compile(r"[ァ-ヺ]{2}")
ONE_KANJI = re.compile(r"[一-鿿]")


class Word(NamedTuple):
    surface: str
    tag: str
    normalised: str
    reading: str
    unknown: bool


@cache
def teachers() -> tuple[fugashi.GenericTagger, sudachipy.Tokenizer]:
    return fugashi.Tagger(), sudachipy.Dictionary(dict="small").tokenizer(sudachipy.SplitMode.A)


def by_mecab(text: str) -> Iterator[Word]:
    for node in teachers()[0](text):
        if node.white_space:
            yield Word(node.white_space, "空白,*,*,*,*,*", "", "", False)
        fields = node.feature_raw.split(",", 8)
        lemma, reading = (fields[7].split("-")[0], node.feature.kana) if fields[7:] else ("", "")
        yield Word(node.surface, ",".join(fields[:6]), lemma, reading or "", node.is_unk)


def by_sudachi(text: str) -> Iterator[Word]:
    for m in teachers()[1].tokenize(text):
        tag = ",".join(m.part_of_speech())
        yield Word(m.surface(), tag, m.normalized_form(), m.reading_form(), m.is_oov())


def stretches(text: str) -> Iterator[tuple[list[Word], list[Word]]]:
    """Each teacher's words between two boundaries that both draw."""
    sudachi, ours, theirs, lead = by_sudachi(text), [], [], 0
    for word in by_mecab(text):
        ours.append(word)
        lead += len(word.surface)
        while lead > 0 and (other := next(sudachi, None)):
            theirs.append(other)
            lead -= len(other.surface)
        if lead == 0:
            yield ours, theirs
            ours, theirs = [], []


def settle(mecab: list[Word], sudachi: list[Word]) -> Iterator[Word]:
    """MeCab is trusted on the words that it knows, but for loanwords, which age quickly."""
    surface = "".join(word.surface for word in mecab)
    if len(mecab) == len(sudachi) == 1:
        ours, theirs = mecab[0], sudachi[0]
        if ours.unknown:
            yield theirs._replace(tag="?") if theirs.unknown else theirs
        else:
            yield ours._replace(normalised=theirs.normalised) if ours.tag == theirs.tag else ours
    elif any(word.unknown for word in mecab) or KATAKANA.search(surface):
        yield Word(surface, "", "", "", True)
    else:
        yield from mecab


def is_stray_kanji(word: Word) -> bool:
    """Both teachers chop a word that they do not know into such pieces."""
    free = word.tag.startswith(("名詞,普通名詞,一般", "名詞,固有名詞", "記号", "?"))
    return free and ONE_KANJI.fullmatch(word.surface) is not None


def label(text: str) -> str:
    words = (word for pair in stretches(text) for word in settle(*pair))
    lines = []
    for stray, group in itertools.groupby(words, is_stray_kanji):
        run = list(group)
        if stray and len(run) > 1:
            lines.append("".join(word.surface for word in run))
        else:
            lines += ["\t".join(word[:4]) if word.tag else word.surface for word in run]
    return "\n".join(lines) + "\n\n"


def sample(data: Path) -> Iterator[str]:
    """Distinct sentences spread evenly over each corpus, without the evaluation sentences."""
    with lzma.open(data / "gold/gsd-dev.conllu.xz", "rt", encoding="utf-8") as dev:
        held_out = "".join(line.removeprefix("# text = ") for line in dev if "# text" in line)
    seen = set(SENTENCE.findall(held_out))
    for name, megabytes in MEGABYTES.items():
        raw = lzma.decompress((data / f"raw/{name}.txt.xz").read_bytes())
        share = megabytes * 1e6 / len(raw)
        for i, match in enumerate(SENTENCE.finditer(raw.decode())):
            text = " ".join(match.group().split())
            if i * share % 1 < share and 1 < len(text) < 400 and text not in seen:
                seen.add(text)
                yield text


def main(data: Path, out: Path) -> None:
    sentences = list(sample(data))
    with Pool() as pool, open(out / "silver.tsv", "w", encoding="utf-8") as silver:
        labelled = pool.imap(label, sentences, chunksize=500)
        silver.writelines(tqdm(labelled, "labelling", len(sentences), disable=None))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
