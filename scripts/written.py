"""Exports which ways of writing stand for one another, into models/written/.

Usage: written.py. Needs Debian's unicode-data and wordnet-base. Each table has a key and its
values on a line, in order of the keys. models/src/written.rs says what each holds.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from pathlib import Path

from export import JMDICT, KANJI, UNIHAN
from kanji import TO_HIRAGANA
from words import (
    Meaning,
    articles,
    by_surface,
    entries,
    fold,
    rarity,
    terms_of,
    usual_articles,
    wordnet,
)

OUT = Path(__file__).parent.parent / "models/written"
Pairs = Iterator[tuple[str, str]]

# Bytes of the lexicon's records: about 25,000 words lie before the first, and 80,000 the second.
COMMON, KNOWN = 450_000, 1_300_000
MAX_WHOLES = 64
NOUN = ("名詞,普通名詞", "形状詞,一般")
TO_KATAKANA = {hiragana: katakana for katakana, hiragana in TO_HIRAGANA.items()}
FILLERS = {"a", "an", "the", "to", "be", "of", "in", "on", "one's", "or", "and", "for", "up", "s"}


@cache
def nouns() -> set[str]:
    return {e.normalised for e in entries() if e.tag.startswith(NOUN)}


def radicals() -> Pairs:
    table = (UNIHAN / "EquivalentUnifiedIdeograph.txt").read_text("utf-8")
    for first, last, kanji in re.findall(r"^(\w+)(?:\.\.(\w+))? *; (\w+)", table, re.MULTILINE):
        for code in range(int(first, 16), int(last or first, 16) + 1):
            if fold(chr(code)) == chr(code):
                yield chr(code), chr(int(kanji, 16))


@cache
def kanji_sounds() -> dict[str, set[str]]:
    """KANJIDIC's readings, also voiced at the start and doubled at the end."""
    voiced = str.maketrans(
        "かきくけこさしすせそたちつてとはひふへほ", "がぎぐげござじずぜぞだぢづでどばびぶべぼ"
    )
    plosive = str.maketrans("はひふへほ", "ぱぴぷぺぽ")
    sounds: dict[str, set[str]] = defaultdict(set)
    for kanji, reading in JMDICT.execute(
        "SELECT literal, value FROM reading JOIN rm_group g ON gid = g.ID"
        " JOIN character c ON c.ID = g.cid WHERE r_type IN ('ja_on', 'ja_kun')"
    ):
        plain = reading.split(".")[0].strip("-").translate(TO_HIRAGANA)
        for first in plain[:1], plain[:1].translate(voiced), plain[:1].translate(plosive):
            sound = first + plain[1:]
            sounds[kanji] |= {sound, re.sub("(?<=.)[くきちつ]$", "っ", sound)}
    return sounds


def align(word: str, reading: str) -> Iterator[list[str]]:
    """The ways to share a reading out among a word's kanji."""
    if not word and not reading:
        yield []
    for sound in sorted(kanji_sounds()[word[0]]) if word else ():
        if sound and reading.startswith(sound):
            yield from ([sound, *rest] for rest in align(word[1:], reading[len(sound) :]))


@cache
def daily_kanji() -> set[str]:
    """Those that newspapers never write in kana."""
    rows = JMDICT.execute("SELECT literal FROM character WHERE grade + 0 < 9")
    return {row[0] for row in rows}


def mixed() -> Pairs:
    """A word with one kanji in hiragana, and that kanji. Of two such words the commoner counts."""
    words = {
        (rarity()[e.surface], e.surface, e.reading.translate(TO_HIRAGANA))
        for e in entries()
        if e.surface == e.normalised and e.tag.startswith(NOUN) and 1 < len(e.surface) < 4
    }
    seen = set()
    for rank, word, reading in sorted(words):
        if rank > KNOWN or not any(reading in a.kana for a in articles().get(word, [])):
            continue
        sounds = next(align(word, reading), [])
        for i in (0, len(word) - 1) if sounds else ():
            spelling = word[:i] + sounds[i] + word[i + 1 :]
            is_likely = rank < COMMON or word[i] not in daily_kanji() or spelling in articles()
            owners = {kanji for article in articles().get(spelling, []) for kanji in article.kanji}
            is_ending = i > 0 and sounds[i] in "いきしちにひみりえけせてねめれるうくすつむ"
            is_free = word in owners or not owners and not (is_ending and len(sounds[i]) == 1)
            if is_likely and is_free and terms_of(spelling) <= {word} and spelling not in seen:
                seen.add(spelling)
                yield spelling, word[i]


def gloss_words(glosses: Iterable[str]) -> set[str]:
    words = (word for gloss in glosses for word in re.findall(r"[a-z']+", gloss))
    return {word.removesuffix("s") if len(word) > 3 else word for word in words} - FILLERS


def apart() -> Pairs:
    """A modern verb that the lexicon takes for another, as `dictionary form/term`, and its own."""
    pairs = {
        (e.dictionary, e.normalised, e.reading.translate(TO_HIRAGANA))
        for e in entries()
        if e.tag.startswith(("動詞", "形容詞"))
        and "文語" not in e.tag
        and e.surface == e.dictionary
        and KANJI.match(e.surface)
        and "終止形-一般" in e.tag
        and not e.surface.endswith("ずる")
    }
    for word, term, reading in pairs:
        own = [article for article in articles().get(word, []) if reading in article.kana]
        other = articles().get(term, [])
        if not own or not other or any(term in article.kanji + article.kana for article in own):
            continue
        first = own[0].senses[0]
        is_potential = any(re.search(r"\b(able|can|could)\b", gloss) for gloss in first)
        voices = [a.grammar & {"transitive verb", "intransitive verb"} for a in (own[0], other[0])]
        is_other_voice = all(voices) and not voices[0] & voices[1]
        is_other_sound = all(kana[0] != reading[0] for a in other for kana in a.kana)
        is_common = word in own[0].common_spellings
        is_akin = gloss_words(first) & gloss_words(g for a in other for s in a.senses for g in s)
        is_usual = is_common or own[0].kanji[0] == word
        if (
            is_usual
            and not is_potential
            and (is_other_voice or is_common and (is_other_sound or not is_akin))
        ):
            twins = [twin for twin in own[0].kanji if twin in terms_of(twin)]
            yield f"{word}/{term}", (twins or [word])[0]


def derived() -> Pairs:
    """A verb and the noun that is its continuative form."""
    for verb in entries():
        if verb.tag.startswith("動詞") and "連用形-一般" in verb.tag and "文語" not in verb.tag:
            for noun in by_surface()[verb.surface]:
                pair = noun.normalised, verb.normalised
                is_twin = noun.tag.startswith(NOUN) and noun.reading == verb.reading
                is_alike = KANJI.findall(pair[0]) == KANJI.findall(pair[1]) != []
                if is_twin and is_alike and len(pair[0]) > 1:
                    yield from (pair, pair[::-1])


def places() -> Pairs:
    """Names that sound the same and differ only in の, ツ, ヶ and their like: 四谷 and 四ッ谷."""
    groups = defaultdict(set)
    for e in entries():
        if e.tag.startswith("名詞,固有名詞,地名"):
            bare = re.sub("(?<=.)[のノ之乃つツッがガヶケヵ](?=.)", "", e.normalised).replace(
                "御", "お"
            )
            if len(KANJI.findall(bare)) > 1:
                groups[bare, e.reading].add(e.normalised)
    for group in groups.values():
        yield from ((a, b) for a in group for b in group - nouns() if a != b)


def names(word: str, senses: int) -> set[str]:
    """A noun's main glosses of one word."""
    glosses = (
        gloss for a in usual_articles(word) for sense in a.senses[:senses] for gloss in sense[:3]
    )
    return gloss_words(gloss for gloss in glosses if " " not in gloss)


def meanings(gloss: str) -> list[Meaning]:
    return wordnet().get(gloss) or wordnet().get(gloss.removesuffix("s"), [])


def meant_parts(head: str, tail: str) -> Iterator[str]:
    """The tail if the compound is a kind of it, and the head if it says which kind."""
    for article in usual_articles(head + tail)[:1]:
        if any("suru" in tag for tag in article.grammar):
            return
        phrases = [gloss.split() for gloss in article.senses[0] if gloss and " of " not in gloss]
        known = [it for gloss in article.senses[0][:2] for it in meanings(gloss)]
        kinds = gloss_words(words[-1] for words in phrases).union(*(it.kinds for it in known))
        brief = gloss_words(it.definition for it in known[:1] if len(it.definition.split()) < 6)
        is_kind = bool(names(tail, 2) & (kinds | brief))
        traits = brief | gloss_words(word for words in phrases for word in words[-3:-1])
        traits |= gloss_words(it.definition for it in known if names(tail, 2) & it.kinds)
        is_literal = bool(names(head, 1) & traits)
        # After such a head, a tail that sounds as it does alone is that word: 目薬, but not 水道.
        own = [kana for it in usual_articles(tail)[:1] for kana in it.kana[:1]]
        is_native = any(article.kana[0].endswith(kana[1:]) for kana in own if len(kana) > 2)
        if is_kind or is_literal and is_native:
            yield tail
        if is_literal:
            yield head


def borrowed_parts(head: str, tail: str) -> Iterator[str]:
    """The tail of a loanword. Its gloss repeats the pieces whatever they mean, as in copyright. So
    English must write two words, or it must be a kind of what the tail first means: raincoat."""
    for article in usual_articles(head + tail)[:1]:
        for gloss in article.senses[0][:1]:
            words = gloss.split()
            is_open = len(words) == 2 and "".join(words) not in article.senses[0]
            first = [name for it in usual_articles(tail)[:1] for name in it.senses[0][:1]]
            kinds = {kind for it in meanings(gloss)[:1] for kind in it.kinds}
            is_kind = any(gloss.endswith(name) and name in kinds for name in first)
            if is_kind or is_open and gloss_words(words[1:]) & names(tail, 1):
                yield tail


def wholes() -> Pairs:
    """A noun, and the compounds that the lexicon keeps whole although they plainly hold it."""
    spellings, free = defaultdict(set), set()
    for e in entries():
        if e.tag.startswith("名詞,普通名詞"):
            spellings[e.normalised].add(e.surface)
            if not re.fullmatch("[ぁ-ん]+|[ァ-ー]|.*[ -~].*", e.surface):
                free.add(e.surface)
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for whole in sorted(spellings, key=lambda term: rarity()[term]):
        for head, tail in ((whole[:cut], whole[cut:]) for cut in range(1, len(whole))):
            is_cut = all(part in free or KANJI.fullmatch(part) for part in (head, tail))
            if is_cut:
                parts = meant_parts if KANJI.search(whole) else borrowed_parts
                for part in free.intersection(parts(head, tail)):
                    # The tail may be written in kana, as in 肺がん.
                    written = (s for s in spellings[whole] if part == tail and s in articles())
                    kana = (
                        re.fullmatch(f"{head}([ぁ-ん]{{2,}}|[ァ-ン]{{2,}})", s) for s in written
                    )
                    for key in {part, *(match[1] for match in kana if match)}:
                        found[key][whole] = None
                        # So it is in the compounds that the lexicon cuts: 大腸がん.
                        if key != part and part not in daily_kanji() and len(part) == 1:
                            found[part][key] = None
    for part, compounds in found.items():
        yield from ((part, whole) for whole in list(compounds)[:MAX_WHOLES])


def loan_sound(word: str) -> str:
    """What all spellings of a loanword share."""
    word = word.translate(str.maketrans("ァィゥェォヂヅ", "アイウエオジズ", "・"))
    for pattern, plain in (
        ("ヴア|ヴ(?=[ュャョ])", "バ"), ("ヴイ", "ビ"), ("ヴエ", "ベ"), ("ヴオ", "ボ"), ("ヴ", "ブ"),
        ("テイ", "チ"), ("デイ", "ジ"), ("フオ", "ホ"), ("フア", "ハ"), ("ク[アワ]", "カ"), ("イエ", "エ"),
        ("ヤ", "ア"), ("シエ", "セ"), ("ジエ", "ゼ"), ("チ", "テ"), ("ジ", "デ"), ("(?<=.)[ーッイウン]", ""),
    ):  # fmt: skip
        word = re.sub(pattern, plain, word)
    return word


def spellings() -> Pairs:
    """JMdict's spellings of one loanword, or of one word with and without kana for a kanji, where
    the lexicon does not give them one term. A spelling that is also another word's is left out."""
    for text, (article, *others) in articles().items():
        if re.fullmatch("[ァ-ー]{3,}", text) and text in article.kana:
            group = [s for s in article.kana if re.fullmatch("[ァ-ヴー]{3,}", s)]
            group = [s for s in group if loan_sound(s) == loan_sound(text)]
        elif text in article.kanji and not re.search("[^ぁ-ん㐀-鿿]", text):
            whole = article.kanji[0]
            is_plain = len(KANJI.findall(whole)) == len(whole) > 1 and len(article.kanji) > 1
            shape = "|".join(f"{whole[:i]}[ぁ-ん]+{whole[i + 1 :]}" for i in range(len(whole)))
            group = [
                s for s in article.kanji if is_plain and (s == whole or re.fullmatch(shape, s))
            ]
        else:
            continue
        if text in group and (article.common_spellings or any(s in rarity() for s in group)):
            for other in group:
                is_own = len(articles()[other]) == 1 or usual_articles(other) == [article]
                is_meant = not others or usual_articles(text) == [article]
                if is_own and is_meant and other != text and not terms_of(other) & terms_of(text):
                    yield text, other


def misspellings() -> Pairs:
    """JMdict's irregular forms, such as 危機一発, with the right ones. None is a common word."""
    for table, notes in ("Kanji", "KJI"), ("Kana", "KNI"):
        wrong = f"SELECT kid FROM {notes} WHERE text LIKE '%irregular k%'"
        for text, right in JMDICT.execute(
            f"SELECT w.text, (SELECT text FROM {table} r WHERE r.idseq = w.idseq ORDER BY ID)"
            f" FROM {table} w WHERE w.ID IN ({wrong})"
        ):
            text, right = fold(text), fold(right)
            meant = [it for it in articles()[text] if right in it.kanji + it.kana]
            others = [it for it in articles()[text] if it not in meant]
            is_rare = not any(it.common_spellings for it in others)
            is_free = not others or is_rare and meant[0].common_spellings and table == "Kana"
            if text != right and len(text) > 2 and is_free and not terms_of(right) & terms_of(text):
                # A reading stands for the word in kanji.
                is_reading = re.fullmatch("[ぁ-ん]+", right) and meant[0].kanji
                yield text, meant[0].kanji[0] if is_reading else right


def polite() -> Pairs:
    """The words that mean something else after お or ご: 守り and お守り."""
    for text in articles():
        bare = text[1:]
        if text[0] in "おご" and KANJI.match(bare) and bare in articles():
            main = [
                a for a in usual_articles(text) if a.common_spellings and a.kana[0][0] == text[0]
            ][:1]
            own = gloss_words(g for a in main for g in a.senses[0])
            plain = gloss_words(g for a in articles()[bare] for g in a.senses[0])
            if own and not own & plain:
                yield bare, text[0]


def in_kana() -> Pairs:
    """A noun that is often written in kana, and its reading. JMdict says so of it, or gives it a
    reading in katakana, or it is one kanji that is not in daily use."""
    for word in sorted(word for word in nouns() if rarity()[word] < KNOWN and KANJI.search(word)):
        own = {e.reading.translate(TO_HIRAGANA) for e in by_surface().get(word, [])}
        for article in usual_articles(word)[:1]:
            reading = article.kana[0].translate(TO_HIRAGANA)
            is_hard = len(word) == 1 and word not in daily_kanji()
            has_katakana = reading.translate(TO_KATAKANA) in article.kana
            if reading in own and (article.is_usually_kana or is_hard or has_katakana):
                yield word, reading


def kana() -> Pairs:
    """Such a noun and its kana, where the lexicon leaves those as terms of their own: 鮭 and さけ.
    The noun also has the compounds that hold its kana: 栗 and 栗御飯, which is くりご飯."""
    by_reading = defaultdict(list)
    for word, reading in in_kana():
        by_reading[reading].append(word)
    for reading, words in by_reading.items():
        # Kana that is a common word's is seldom a rare word's.
        common = [w for w in words if rarity()[w] < COMMON or usual_articles(w)[0].common_spellings]
        for text in reading, reading.translate(TO_KATAKANA):
            is_taken = any(not a.kanji and a.common_spellings for a in articles().get(text, []))
            for word in common or words if len(text) > 1 and text in terms_of(text) else ():
                if not is_taken or text in usual_articles(word)[0].kana:
                    yield from ((word, text), (text, word))
    proper = {e.normalised for e in entries() if e.tag.startswith("名詞,固有名詞")}
    for e in entries():
        is_listed = e.tag.startswith(NOUN) and e.normalised in articles()
        for cut in range(2, len(e.surface)) if is_listed and e.normalised not in proper else ():
            head, tail = e.surface[:cut], e.surface[cut:]
            if KANJI.search(tail) and terms_of(tail) & nouns():
                words = by_reading.get(head.translate(TO_HIRAGANA), [])
                yield from ((word, e.normalised) for word in words if e.normalised.startswith(word))


def main() -> None:
    OUT.mkdir(exist_ok=True)
    named = {table.__name__: table() for table in (radicals, mixed, apart, wholes, polite, kana)}
    named["relatives"] = chain(derived(), places())
    named["spellings"] = chain(spellings(), misspellings())
    for name, pairs in named.items():
        rows = defaultdict(set)
        for key, value in pairs:
            rows[key].add(value)
        lines = (f"{key}\t{' '.join(sorted(values))}\n" for key, values in sorted(rows.items()))
        (OUT / f"{name}.tsv").write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    main()
