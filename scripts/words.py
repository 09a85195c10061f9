"""The words of the shipped lexicon, of JMdict and of WordNet, for written.py."""

import re
import struct
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from export import JMDICT, Entry, keep_words_apart, sudachi_entries

DICT = Path(__file__).parent.parent / "dict"
WORDNET = Path("/usr/share/wordnet")
VARIANTS = {
    ord(a): b for a, b in re.findall(r"'(.)', '(.)'", (DICT / "variants.in").read_text("utf-8"))
}


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().translate(VARIANTS)


@cache
def rarity() -> dict[str, int]:
    """Each term's first byte in the lexicon's records, which lie in order of frequency."""
    records = (DICT / "records.dat").read_bytes()
    used = {row[2] for row in struct.iter_unpack("<HhI", (DICT / "entries.bin").read_bytes())}
    spans = [(record >> 8, record & 255) for record in sorted(used, reverse=True) if record > 1]
    return {records[start : start + size].decode(): start for start, size in spans}


@cache
def entries() -> list[Entry]:
    """SudachiDict's entries, folded, whose terms the shipped lexicon has."""
    folded = (
        Entry(fold(e.surface), e.tag, fold(e.dictionary), fold(e.normalised), e.reading)
        for e in keep_words_apart(list(sudachi_entries()), VARIANTS)
    )
    return [entry for entry in folded if entry.normalised in rarity()]


@cache
def by_surface() -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in entries():
        found[entry.surface].append(entry)
    return dict(found)


def terms_of(surface: str) -> set[str]:
    return {entry.normalised for entry in by_surface().get(surface, [])}


@dataclass
class Article:
    """An entry of JMdict."""

    kanji: list[str] = field(default_factory=list)
    kana: list[str] = field(default_factory=list)
    common_spellings: set[str] = field(default_factory=set)
    senses: list[list[str]] = field(default_factory=list)
    """The glosses of each sense, without what they have in brackets."""
    grammar: set[str] = field(default_factory=set)
    """The parts of speech of the first sense."""
    is_usually_kana: bool = False
    """Whether its first sense is."""


@cache
def articles() -> dict[str, list[Article]]:
    """The articles of each folded spelling, first those in which it is common."""
    by_id: dict[int, Article] = defaultdict(Article)
    for table, priorities in ("Kanji", "KJP"), ("Kana", "KNP"):
        common = {row[0] for row in JMDICT.execute(f"SELECT kid FROM {priorities}")}
        for key, number, text in JMDICT.execute(f"SELECT ID, idseq, text FROM {table} ORDER BY ID"):
            getattr(by_id[number], table.lower()).append(fold(text))
            if key in common:
                by_id[number].common_spellings.add(fold(text))
    glosses, grammar = defaultdict(list), defaultdict(set)
    for sense, text in JMDICT.execute("SELECT sid, text FROM SenseGloss WHERE lang = 'eng'"):
        glosses[sense].append(re.sub(r"\s*\(([^()]|\([^()]*\))*\)", "", text).strip().lower())
    for sense, text in JMDICT.execute("SELECT sid, text FROM pos"):
        grammar[sense].add(text)
    notes = JMDICT.execute("SELECT sid FROM misc WHERE text LIKE '%kana alone'")
    in_kana = {row[0] for row in notes}
    for sense, number in JMDICT.execute("SELECT ID, idseq FROM Sense ORDER BY ID"):
        by_id[number].is_usually_kana |= sense in in_kana and not by_id[number].senses
        by_id[number].senses.append(glosses[sense])
        by_id[number].grammar = by_id[number].grammar or grammar[sense]
    found: dict[str, list[Article]] = defaultdict(list)
    for is_common in True, False:
        for article in by_id.values():
            for text in dict.fromkeys(article.kanji + article.kana):
                if (text in article.common_spellings) == is_common:
                    found[text].append(article)
    return dict(found)


def usual_articles(spelling: str) -> list[Article]:
    """Those in which a spelling is common, or else its first."""
    found = articles().get(spelling, [])
    return [article for article in found if spelling in article.common_spellings] or found[:1]


class Meaning(NamedTuple):
    definition: str
    kinds: set[str]
    """What it is a kind of, two levels up."""


@cache
def wordnet() -> dict[str, list[Meaning]]:
    """The first two senses of each English noun."""
    names, parents, definitions = {}, {}, {}
    for line in (WORDNET / "data.noun").read_text("utf-8").splitlines():
        if not line.startswith(" "):
            head, definition = line.split(" | ", 1)
            key, _, _, count, *rest = head.split()
            names[key] = {name.lower().replace("_", " ") for name in rest[: 2 * int(count, 16) : 2]}
            parents[key] = re.findall(r" @ (\d{8}) n", head)
            definitions[key] = definition.split(";")[0]

    def meaning(key: str) -> Meaning:
        above = parents[key] + [up for parent in parents[key] for up in parents[parent]]
        return Meaning(definitions[key], {name for kind in above for name in names[kind]})

    lines = (WORDNET / "index.noun").read_text("utf-8").splitlines()
    return {
        line.split()[0].replace("_", " "): [
            meaning(key) for key in re.findall(r" (\d{8})", line)[:2]
        ]
        for line in lines
        if not line.startswith(" ")
    }
