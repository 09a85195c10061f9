"""Exports JMdict's idioms, proverbs and four-character idioms.

Usage: idioms.py OUT. Writes OUT/idioms.tsv: `headword, conjugation, spellings`. The spellings are
separated by spaces, and mix kanji and kana in every way that a writer might.
"""

import itertools
import re
import sqlite3
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import jamdict_data
import sudachipy

JMDICT = sqlite3.connect(jamdict_data.JAMDICT_DB_PATH)
SUDACHI = sudachipy.Dictionary(dict="small").tokenizer(sudachipy.SplitMode.A)
KANJI_RUN = re.compile(r"([㐀-鿿々]+)")
HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
FIGURATIVE = {"idiomatic expression", "proverb", "yojijukugo"}
EXPRESSION = "expressions (phrases, clauses, etc.)"
USUALLY_KANA = "word usually written using kana alone"
# Expressions that start with these are grammar (ことができる, わけではない), not idioms.
FORMAL_NOUNS = {
    "事",
    "こと",
    "物",
    "もの",
    "訳",
    "わけ",
    "筈",
    "はず",
    "所",
    "ところ",
    "様",
    "よう",
}
CASE_PARTICLES = {"を", "が", "に", "も", "の"}
CONTENT = ("名詞", "動詞", "形容詞", "形状詞")
# How JMdict's parts of speech and UniDic's conjugation types start, in order of precedence.
CONJUGATIONS = {
    "suru": ("suru verb", "サ行変格"),
    "kuru": ("Kuru verb", "カ行変格"),
    "ichidan": ("Ichidan verb", "上一段", "下一段", "助動詞-レル"),
    "godan": ("Godan verb", "五段"),
    "adjective": ("adjective (keiyoushi)", "形容詞", "助動詞-ナイ", "助動詞-タイ"),
}


def by_entry(query: str) -> dict[int, list[str]]:
    texts = defaultdict(list)
    for entry, text in JMDICT.execute(query):
        texts[entry].append(text)
    return texts


def is_phrase(words: list[sudachipy.Morpheme]) -> bool:
    """Whether it joins content words, as 手を打つ does, and is not grammar, as てみる is."""
    parts = [word.part_of_speech() for word in words]
    if parts[0][0] not in (*CONTENT, "接頭辞", "副詞") or words[0].surface() in FORMAL_NOUNS:
        return False
    content = [i for i, part in enumerate(parts) if part[0] in CONTENT]
    weighty = [i for i in content if parts[i][1] != "非自立可能"]
    weighty = [i for i in weighty if words[i].surface() not in FORMAL_NOUNS]
    return any(
        parts[i][0] in ("助詞", "助動詞")
        and bool(weighty)
        and weighty[0] < i < (content if word.surface() in CASE_PARTICLES else weighty)[-1]
        for i, word in enumerate(words)
    ) or (len(content) > 1 and words[1].surface() in ("を", "が"))


def conjugation(labels: list[str], last: sudachipy.Morpheme) -> str:
    """JMdict gives none for most proverbs, so the last word's stands in."""
    *_, kind, form = last.part_of_speech()
    for evidence in (labels, [kind] if form.startswith(("終止形", "連体形")) else []):
        for name, starts in CONJUGATIONS.items():
            if any(label.startswith(starts) for label in evidence):
                return name
    return "none"


def mixed_spellings(written: str, reading: str) -> Iterator[str]:
    """`written` with its runs of kanji put into kana: any two of them, or all but one."""
    pieces = KANJI_RUN.split(written)
    pattern = "(.+?)".join(re.escape(kana.translate(HIRAGANA)) for kana in pieces[::2])
    if not (match := re.fullmatch(pattern, reading.translate(HIRAGANA))):
        return
    runs = range(len(match.groups()))
    for size in sorted({1, 2, max(len(runs) - 1, 1)}):
        for chosen in itertools.combinations(runs, size):
            yield "".join(
                match[i // 2 + 1] if i % 2 and i // 2 in chosen else piece
                for i, piece in enumerate(pieces)
            )


def idioms() -> Iterator[tuple[str, str, str]]:
    kanji = by_entry("SELECT idseq, text FROM Kanji ORDER BY ID")
    kana = by_entry("SELECT idseq, text FROM Kana ORDER BY ID")
    parts = by_entry("SELECT idseq, text FROM pos JOIN Sense ON Sense.ID = sid")
    notes = by_entry("SELECT idseq, text FROM misc JOIN Sense ON Sense.ID = sid")
    known = {text for texts in kanji.values() for text in texts}
    for entry, readings in kana.items():
        written = kanji[entry]
        headword = (written or readings)[0]
        if len(headword) < 3:
            continue
        words = list(SUDACHI.tokenize(headword))
        phrase = is_phrase(words)
        inflects = conjugation(parts[entry], words[-1])
        listed = EXPRESSION in parts[entry] or (inflects != "none" and bool(written))
        if not (FIGURATIVE.intersection(notes[entry]) or (phrase and listed)):
            continue
        mixed = [s for w in written for r in readings for s in mixed_spellings(w, r)]
        if inflects != "none" and "の" in headword and headword.replace("の", "が", 1) in known:
            continue  # 耳の痛い is a form of 耳が痛い.
        if USUALLY_KANA in notes[entry] and "を" not in headword:
            headword = readings[0]
        yield headword, inflects, " ".join(dict.fromkeys(written + readings + mixed))


def main(out: Path) -> None:
    with open(out / "idioms.tsv", "w", encoding="utf-8") as file:
        for idiom in idioms():
            print(*idiom, sep="\t", file=file)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
