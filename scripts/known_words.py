"""Exports the words that the speller knows to be rightly spelled, from JMdict and JMnedict.

Usage: known_words.py WORK. Writes WORK/known-words.tsv: a word, its reading if it has kanji, and `common`,
`word` or `name`. The English words are those of JMdict's glosses.
"""

import re
import sqlite3
import sys
from pathlib import Path

import jamdict_data

ENGLISH = re.compile(r"\b[a-z]{4,}\b")
# Spellings and readings that JMdict calls irregular are left out: many are common slips.
QUERIES = [
    (
        "SELECT j.text, k.text, iif(j.ID IN (SELECT kid FROM KJP) AND k.ID IN (SELECT kid FROM KNP),"
        " 'common', 'word') FROM Kanji j JOIN Kana k USING (idseq) WHERE NOT k.nokanji"
        " AND j.ID NOT IN (SELECT kid FROM KJI WHERE text LIKE '%irregular%')"
        " AND k.ID NOT IN (SELECT kid FROM KNI WHERE text LIKE '%kana usage')"
        " AND (k.ID NOT IN (SELECT kid FROM KNR) OR (k.ID, j.text) IN (SELECT kid, text FROM KNR))"
    ),
    (
        "SELECT text, '', 'word' FROM Kana WHERE ID NOT IN (SELECT kid FROM KNI)"
        " AND (nokanji OR idseq NOT IN (SELECT idseq FROM Kanji))"
    ),
    "SELECT j.text, k.text, 'name' FROM NEKanji j JOIN NEKana k USING (idseq)",
    "SELECT text, '', 'name' FROM NEKana WHERE idseq NOT IN (SELECT idseq FROM NEKanji)",
]


def main() -> None:
    jmdict = sqlite3.connect(jamdict_data.JAMDICT_DB_PATH)
    rows = {row for query in QUERIES for row in jmdict.execute(query)}
    for (gloss,) in jmdict.execute("SELECT text FROM SenseGloss"):
        rows.update((word, "", "word") for word in ENGLISH.findall(gloss.lower()))
    with open(Path(sys.argv[1]) / "known-words.tsv", "w", encoding="utf-8") as out:
        for row in sorted(rows):
            print(*row, sep="\t", file=out)


if __name__ == "__main__":
    main()
