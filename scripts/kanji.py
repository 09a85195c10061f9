"""Exports what makes kanji look or sound alike, from KANJIDIC.

Usage: kanji.py. Writes models/typo/kanji.tsv: a kanji of JIS X 0208, its four-corner code, its
stroke count, and its readings without okurigana.
"""

import sqlite3
from collections import defaultdict
from pathlib import Path

import jamdict_data

OUT = Path(__file__).parent.parent / "models/typo/kanji.tsv"
TO_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}


def main() -> None:
    kanjidic = sqlite3.connect(jamdict_data.JAMDICT_DB_PATH)
    corners = dict(
        kanjidic.execute("SELECT cid, value FROM query_code WHERE qc_type = 'four_corner'")
    )
    readings: dict[int, set[str]] = defaultdict(set)
    for kanji_id, reading in kanjidic.execute(
        "SELECT cid, value FROM reading JOIN rm_group ON gid = ID"
        " WHERE r_type IN ('ja_on', 'ja_kun')"
    ):
        readings[kanji_id].add(reading.split(".")[0].strip("-").translate(TO_HIRAGANA))
    with open(OUT, "w", encoding="utf-8") as out:
        for kanji_id, kanji, strokes in kanjidic.execute(
            "SELECT ID, literal, stroke_count FROM character JOIN codepoint ON cid = ID"
            " WHERE cp_type = 'jis208' ORDER BY literal"
        ):
            sounds = " ".join(sorted(readings[kanji_id]))
            print(kanji, corners.get(kanji_id, "")[:4], strokes, sounds, sep="\t", file=out)


if __name__ == "__main__":
    main()
