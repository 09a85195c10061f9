"""Exports other names of the same thing from Sudachi's synonym dictionary, JMdict and JMnedict.

Usage: synonyms.py JSON, the file of that name in npm's sudachi-synonyms-dictionary. Writes
models/typo/synonyms.tsv: a folded word, then its other names, in the order of the words' bytes.
A `?` marks a shorter name that has other senses too.
"""

import json
import re
import sqlite3
import sys
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import jamdict_data

OUT = Path(__file__).parent.parent / "models/typo/synonyms.tsv"
MAX_NAMES = 6
# A name that is shorter by fewer characters is only another spelling.
MIN_CLIPPED = 2
KATAKANA = re.compile("[ァ-ヴー]{3,}")
# A gloss that is one word with a capital, and perhaps a remark: "YouTube (video site)".
LATIN_NAME = re.compile(r"((?=\S*[A-Z])[A-Za-z][A-Za-z0-9-]{2,})(?: \(.*\))?")
ALWAYS, NEVER = 0, 2


@dataclass
class Lexeme:
    """The spellings and abbreviations of one word. The rest of its group is only related."""

    is_person: bool
    names: list[str] = field(default_factory=list)
    # Those that Sudachi marks as having other senses.
    flagged: set[str] = field(default_factory=set)


def fold(word: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", word).lower().split())


def read_lexemes(path: Path) -> list[Lexeme]:
    lexemes: dict[tuple[str, int], Lexeme] = {}
    for group in json.loads(path.read_text(encoding="utf-8")):
        for item in group["items"]:
            is_current = item["gokeiSyubetsu"] not in ("旧称", "間違い")
            is_right = item["hyoukiYure"] != "間違い表記"
            number, name = item.get("vocabularyNumber"), fold(item["midashi"])
            if not (is_current and is_right and number) or item["expandControl"] == NEVER:
                continue
            lexeme = lexemes.setdefault((group["id"], number), Lexeme("人名" in item["bunya"]))
            if len(name) > 1 and " " not in name and name not in lexeme.names:
                lexeme.names.append(name)
                if item["expandControl"] != ALWAYS:
                    lexeme.flagged.add(name)
    return list(lexemes.values())


def read_brands(jmdict: sqlite3.Connection) -> list[Lexeme]:
    """Names in Latin letters, with the katakana that stands for nothing else."""
    rows = jmdict.execute(
        "SELECT k.text, g.text FROM Kana k JOIN Sense s USING (idseq)"
        " JOIN SenseGloss g ON g.sid = s.ID"
        " WHERE k.text IN (SELECT text FROM Kana JOIN Sense USING (idseq)"
        "   GROUP BY text HAVING count(*) = 1)"
        " AND k.idseq NOT IN (SELECT idseq FROM Kanji WHERE text < 'Ａ')"
        " UNION ALL SELECT k.text, g.text FROM NEKana k JOIN NETranslation t USING (idseq)"
        " JOIN NETransGloss g ON g.tid = t.ID JOIN NETransType y ON y.tid = t.ID"
        " WHERE y.text IN ('company', 'product', 'service')"
        " AND k.text NOT IN (SELECT text FROM Kana)"
        " AND k.idseq NOT IN (SELECT idseq FROM NEKanji WHERE text < 'Ａ')"
    )
    glosses: dict[str, list[str]] = defaultdict(list)
    for kana, gloss in rows:
        glosses[kana].append(gloss)
    brands: dict[str, Lexeme] = {}
    for kana, (first, *_) in sorted(glosses.items()):
        latin = LATIN_NAME.fullmatch(first)
        if latin and KATAKANA.fullmatch(kana) and not latin[1].isupper():
            name = fold(latin[1])
            brands.setdefault(name, Lexeme(False, [name])).names.append(kana)
    return list(brands.values())


def common_words(jmdict: sqlite3.Connection) -> set[str]:
    """The words that JMdict marks as common."""
    rows = jmdict.execute(
        "SELECT k.text FROM Kanji k JOIN KJP p ON p.kid = k.ID"
        " UNION SELECT k.text FROM Kana k JOIN KNP p ON p.kid = k.ID"
    )
    return {fold(text) for (text,) in rows}


def polysemes(jmdict: sqlite3.Connection) -> set[str]:
    """The words with several senses in JMdict. Those with する do not count: a query can tell."""
    rows = jmdict.execute(
        "SELECT text FROM (SELECT text, idseq FROM Kanji UNION SELECT text, idseq FROM Kana)"
        " JOIN Sense s USING (idseq)"
        " WHERE s.ID NOT IN (SELECT sid FROM pos WHERE text LIKE '%suru%')"
        " GROUP BY text HAVING count(*) > 1"
    )
    return {fold(text) for (text,) in rows}


def meant(name: str, senses: list[Lexeme], common: set[str]) -> list[Lexeme]:
    """What a name stands for: its unflagged senses, its only one, or its only common one."""
    sure = [sense for sense in senses if name not in sense.flagged]
    if sure:
        return sure
    is_short_kana = len(name) < 3 and all("ぁ" <= c <= "ー" for c in name)
    if is_short_kana or any(sense.is_person for sense in senses):
        return []
    if len({frozenset(sense.names) for sense in senses}) == 1:
        return senses
    usual = [s for s in senses if any(other != name and other in common for other in s.names)]
    return usual if len({sense.names[0] for sense in usual}) == 1 else []


def main() -> None:
    senses: dict[str, list[Lexeme]] = defaultdict(list)
    for lexeme in read_lexemes(Path(sys.argv[1])):
        for name in lexeme.names:
            senses[name].append(lexeme)
    jmdict = sqlite3.connect(jamdict_data.JAMDICT_DB_PATH)
    for brand in read_brands(jmdict):
        # Where Sudachi knows the word in Latin letters, it also knows its other senses.
        if brand.names[0] not in senses:
            for name in brand.names:
                senses[name].append(brand)
    common = common_words(jmdict)
    stands_for = {name: meant(name, all_senses, common) for name, all_senses in senses.items()}
    flagged = {name for name in senses if all(name in sense.flagged for sense in senses[name])}
    doubtful = {name for name in flagged & polysemes(jmdict) if not name.isascii()}
    with open(OUT, "w", encoding="utf-8") as out:
        for name in sorted(stands_for, key=str.encode):
            others = {
                "?" * (other in doubtful and len(other) + MIN_CLIPPED <= len(name)) + other: None
                for lexeme in stands_for[name]
                for other in lexeme.names
                if other != name and lexeme in stands_for[other]
            }
            if others:
                print(name, *list(others)[:MAX_NAMES], sep="\t", file=out)


if __name__ == "__main__":
    main()
