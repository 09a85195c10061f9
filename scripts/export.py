"""Exports SudachiDict-small's entries, and the kanji variants that folding removes.

Usage: export.py OUT. Writes OUT/lexicon.tsv (`surface, tag, dictionary form, normalised form,
reading`) and dict/variants.in (each variant with its standard form).
"""

import bz2
import re
import sqlite3
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import jamdict_data
import sudachipy

UNIHAN = Path("/usr/share/unicode")
VARIANTS = Path(__file__).parent.parent / "dict/variants.in"
SAME = {"kJinmeiyoKanji", "kJoyoKanji", "kZVariant"}
ALIKE = {"kSemanticVariant", "kSimplifiedVariant", "kSpoofingVariant"}
KANJI = re.compile(r"[㐀-鿿﨎-﨩𠀀-𯿿]")
JMDICT = sqlite3.connect(jamdict_data.JAMDICT_DB_PATH)


class Entry(NamedTuple):
    surface: str
    tag: str
    dictionary: str
    normalised: str
    reading: str


def sudachi_entries() -> Iterator[Entry]:
    for e in sudachipy.Dictionary(dict="small").entries():
        tag = ",".join(e.part_of_speech())
        yield Entry(e.surface(), tag, e.dictionary_form(), e.normalized_form(), e.reading_form())


def related_kanji() -> Iterator[tuple[str, str, str]]:
    """Pairs that Unihan or KANJIDIC relates, with the field that does."""
    for name in ("Variants", "OtherMappings"):
        with bz2.open(UNIHAN / f"Unihan_{name}.txt.bz2", "rt", encoding="utf-8") as lines:
            for code, field, value in (x.split("\t") for x in lines if x.startswith("U+")):
                for other in re.findall(r"U\+(\w+)", value) if field in SAME | ALIKE else ():
                    yield chr(int(code.removeprefix("U+"), 16)), chr(int(other, 16)), field
    yield from JMDICT.execute(
        "SELECT a.literal, b.literal, 'KANJIDIC' FROM variant v JOIN character a ON a.ID = v.cid"
        " JOIN codepoint p ON (p.cp_type, p.value) = (v.var_type, v.value)"
        " JOIN character b ON b.ID = p.cid"
    )


def kanji_variants(entries: list[Entry]) -> dict[str, str]:
    """Maps a kanji to a more standard relative if its words are also written with that one."""
    grades = dict(JMDICT.execute("SELECT literal, grade FROM character"))

    def rank(kanji: str) -> int:
        """0 for the kanji in daily use, which never fold, up to 4 for those unknown in Japan."""
        if not kanji.encode("shift_jis", "ignore"):
            return 3 if kanji in grades else 4
        return {None: 2, "10": 2, "9": 1}.get(grades.get(kanji), 0)

    words = {(e.dictionary, e.reading[:2]) for e in entries if len(e.dictionary) > 1}
    normalised = {(e.surface, e.normalised) for e in entries}
    holding = defaultdict(list)
    for word in words:
        for kanji in set(KANJI.findall(word[0])):
            holding[kanji].append(word)
    fields = defaultdict(set)
    for a, b, field in related_kanji():
        fields[a, b].add(field)
        fields[b, a].add(field)

    support: dict[str, Counter[str]] = defaultdict(Counter)
    for (a, b), sources in sorted(fields.items()):
        respelt = (a, b) in normalised and (b, a) not in normalised and rank(a) > 0
        is_plainer = rank(b) < rank(a) or (respelt and rank(b) == rank(a))
        if not is_plainer or rank(b) > 2 or not unicodedata.is_normalized("NFKC", a):
            continue
        shared = sum((word.replace(a, b), sound) in words for word, sound in holding[a])
        is_old_form = rank(b) == 0 < shared and "KANJIDIC" in sources and rank(a) > 1
        is_old_form |= "KANJIDIC" in sources and rank(a) > 1 and (respelt or len(holding[a]) < 3)
        if sources & SAME or is_old_form or shared >= 0.6 * len(holding[a]) > 0:
            support[a][b] = 1 + shared + 1000 * bool(sources & SAME)
        elif not holding[a] and ("KANJIDIC" in sources or ord(a) > 0xFFFF and rank(b) == 0):
            support[a][b] = 0
    step = {a: targets.most_common(1)[0][0] for a, targets in support.items()}
    return {a: step.get(step.get(b, b), step.get(b, b)) for a, b in step.items()}


def keep_words_apart(entries: list[Entry], fold: dict[int, str]) -> Iterator[Entry]:
    """Undoes a normalisation into other kanji where JMdict has two words (戦端 and 先端)."""
    senses = defaultdict(set)
    main_sense: dict[str, int] = {}
    for sense, text in JMDICT.execute("SELECT idseq, text FROM Kanji ORDER BY ID DESC"):
        senses[text].add(sense)
        main_sense[text] = sense

    def kanji_of(text: str) -> frozenset[str]:
        return frozenset(KANJI.findall(text.translate(fold)))

    own_form: dict[tuple[str, frozenset[str]], str] = {}
    for e in entries:
        word, norm = e.dictionary, e.normalised
        listed = word in senses and norm in senses
        if listed and not senses[word] & senses[norm] and kanji_of(word) - kanji_of(norm):
            key = (norm, kanji_of(word))
            own_form[key] = min(own_form.get(key, word), word, key=lambda w: (main_sense[w], w))
    for e in entries:
        apart = kanji_of(e.normalised) and own_form.get((e.normalised, kanji_of(e.dictionary)))
        yield e._replace(normalised=apart) if apart else e


def main(out: Path) -> None:
    entries = list(sudachi_entries())
    variants = kanji_variants(entries)
    pairs = "".join(f"('{a}', '{b}'),\n" for a, b in sorted(variants.items()))
    VARIANTS.write_text(f"[\n{pairs}]\n", "utf-8")
    with open(out / "lexicon.tsv", "w", encoding="utf-8") as lexicon:
        for entry in keep_words_apart(entries, {ord(a): b for a, b in variants.items()}):
            print(*entry, sep="\t", file=lexicon)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
