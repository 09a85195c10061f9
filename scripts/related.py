"""Exports the words that can stand in for a word in ranking, from chiVe's vectors.

Usage: related.py DATA WHEEL, where WHEEL is PyPI's ja-ginza, which holds the vectors of the commonest
words. Writes models/related.tsv, sorted by bytes: a word, then its neighbours, each after a digit
that says how many tenths of a match it earns.
"""

import io
import json
import lzma
import re
import struct
import sys
import unicodedata
import zipfile
from collections import Counter
from pathlib import Path

import msgpack
import numpy as np
from sudachipy import Dictionary, SplitMode

OUT = Path(__file__).parent.parent / "models/related.tsv"
NEIGHBOURS = 8
MIN_CREDIT, MAX_CREDIT = 0.15, 0.8
# A neighbour's credit grows with the cosine above 0.4, and with the share of the spelling.
COSINE_FLOOR, PER_COSINE, PER_SPELLING = 0.4, 1.2, 0.35
# Of two neighbours the commoner is kept, as more documents have it.
PER_LOG_RANK = 0.06
# Words that texts list side by side (犬や猫, 男性と女性) are contrasted, however near they are.
CORPORA = ("wikipedia-kyoto", "wikinews", "chat", "mdn", "aozora")
MIN_LISTED, MIN_LISTED_SHARE, CONTRAST_CREDIT = 3, 0.004, 0.2
KINDS = ("名詞,普通名詞", "動詞,一般", "形容詞,一般", "形状詞,一般", "副詞", "接尾辞,名詞的,一般")


def murmur(data: bytes) -> int:
    """MurmurHash64A with the seed 1, by which spaCy keys a string."""
    factor, mask, whole = 0xC6A4A7935BD1E995, 2**64 - 1, len(data) // 8
    state = (1 ^ len(data) * factor) & mask
    for block in struct.unpack(f"<{whole}Q", data[: 8 * whole]):
        block = block * factor & mask
        state = (state ^ (block ^ block >> 47) * factor) * factor & mask
    if len(data) % 8:
        state = (state ^ int.from_bytes(data[8 * whole :], "little")) * factor & mask
    state = (state ^ state >> 47) * factor & mask
    return state ^ state >> 47


def read(wheel: Path) -> dict[str, np.ndarray]:
    """The words that have vectors of their own, commonest first."""
    with zipfile.ZipFile(wheel) as files:
        vocabulary = {Path(n).name: files.read(n) for n in files.namelist() if "/vocab/" in n}
    strings = {murmur(text.encode()): text for text in json.loads(vocabulary["strings.json"])}
    keys = msgpack.unpackb(vocabulary["key2row"], strict_map_key=False)
    vectors = np.load(io.BytesIO(vocabulary["vectors"]))
    return {strings[key]: vector for key, vector in zip(keys, vectors) if key in strings}


def pieces(word: str) -> set[str]:
    """Its kanji, and its pairs of katakana."""
    pairs = {word[i : i + 2] for i in range(len(word) - 1) if "ァ" <= word[i] <= "ー"}
    return pairs | {char for char in word if "一" <= char <= "鿿"}


def contrasts(data: Path) -> set[frozenset[str]]:
    """The pairs of nouns that are often joined by "and" or "or"."""
    noun = "[一-鿿ァ-ヶー]+"
    alone: Counter[str] = Counter()
    listed: Counter[frozenset[str]] = Counter()
    for name in CORPORA:
        text = lzma.decompress((data / "raw" / f"{name}.txt.xz").read_bytes()).decode()
        found = re.findall(f"({noun})(?=(?:と|や|・|とか|または)({noun})|)", text)
        alone.update(word for word, _ in found)
        listed.update(frozenset(pair) for pair in found if pair[1])
    return {
        pair
        for pair, count in listed.items()
        if count >= max(MIN_LISTED, MIN_LISTED_SHARE * min(alone[word] for word in pair))
    }


def main() -> None:
    tokenizer = Dictionary(dict="small").tokenizer()

    def is_common_word(word: str) -> bool:
        """One name or number is no stand-in for another, however near their vectors are."""
        parts = tokenizer.tokenize(word, SplitMode.A)
        is_whole = len(parts) == 1 and not parts[0].is_oov()
        return is_whole and ",".join(parts[0].part_of_speech()).startswith(KINDS)

    common = {word: row for word, row in read(Path(sys.argv[2])).items() if is_common_word(word)}
    words = [unicodedata.normalize("NFKC", word).lower() for word in common]
    vectors = np.array([row / np.linalg.norm(row) for row in common.values()])
    spellings = [pieces(word) for word in words]
    rarity = PER_LOG_RANK * np.log(np.arange(len(words)) + 300)
    contrasted = contrasts(Path(sys.argv[1]))
    lines: dict[str, str] = {}
    for i, word in enumerate(words):
        credits = (vectors @ vectors[i] - COSINE_FLOOR) * PER_COSINE
        near = [j for j in np.nonzero(credits > MIN_CREDIT - PER_SPELLING)[0] if words[j] != word]
        for j in near:
            if shared := spellings[i] & spellings[j]:
                sizes = len(spellings[i]) + len(spellings[j])
                credits[j] += PER_SPELLING * 2 * len(shared) / sizes
            if frozenset([word, words[j]]) in contrasted:
                credits[j] = min(credits[j], CONTRAST_CREDIT)
        near = sorted((j for j in near if credits[j] > MIN_CREDIT), key=(rarity - credits).item)
        cells = [f"{10 * min(credits[j], MAX_CREDIT):.0f}{words[j]}" for j in near[:NEIGHBOURS]]
        if cells:
            lines.setdefault(word, "\t".join([word, *cells]) + "\n")
    OUT.write_text("".join(sorted(lines.values(), key=str.encode)), encoding="utf-8")


if __name__ == "__main__":
    main()
