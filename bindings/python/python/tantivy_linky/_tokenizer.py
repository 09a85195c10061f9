"""Text to terms, tokens and morphemes."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import CorruptError, count, string
from ._settings import FILE_KEYS, Settings, dumps, resolve
from ._tokens import Morpheme, Picture, Table, Token

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack

PICKLE_VERSION = 1


class Tokenizer:
    """Cuts Japanese text into morphemes, and stacks compounds, idioms and names on them.

    Threads may share one. It pickles with the content of its files, so workers need no copy.

    >>> tokenizer = Tokenizer(stop_tags=["助詞", "助動詞"])
    >>> tokenizer.terms("すしをたべた")
    ['寿司', '食べる']

    Keyword Args:
        settings: A TOML or JSON file of settings. The other keywords overrule it.
        edition: The version of the analysis: the newest, or what the file says. Name one if you
            store the terms, since an edition's terms never change.
        user_words: Words of your own, as strings or `UserWord` dicts.
        user_dictionaries: Files of such words: plain lists, or the CSV of Kuromoji, Lindera or
            Sudachi.
        synonyms: Groups of words that find each other. They change queries, and never `terms`.
        synonym_files: Files of synonyms, in Solr's or Sudachi's format.
        builtin_synonyms: Whether an `Index` also finds words' other names. True by default.
        term_form: "normalized" (the default), "dictionary", "surface" or "reading".
        stop_words: Words to leave out.
        stop_tags: Parts of speech to leave out, such as "助詞" or "名詞-数詞".
        linky: Whether to stack compounds and other linky strings. True by default.
        linky_strings: Tables of such strings, from `linky learn`.
        locutions: Whether to stack fixed expressions. True by default.
        names: Whether to stack names. True by default.
        join: Whether to join a word that a line break or a space interrupts. True by default.
        encoding: That of the files, if it is not to be detected.

    Raises:
        InputError: A setting, or a line of a file, is not valid.
        OSError: A file cannot be read.
    """

    def __init__(self, **settings: Unpack[Settings]) -> None:
        self._load(resolve(settings))

    def _load(self, settings: dict[str, Any]) -> None:
        self._native = _native.Tokenizer(dumps(settings))
        self._files = [
            [Path(file).read_bytes() for file in settings.pop(key, [])] for key in FILE_KEYS
        ]
        self._settings = settings

    def terms(self, text: str) -> list[str]:
        """The index terms of a text: each morpheme's, and then those that start with it."""
        return self._native.terms(text)

    def terms_batch(self, texts: Iterable[str], *, threads: int = 1) -> list[list[str]]:
        """The `terms` of each text, found without the GIL on up to `threads` cores."""
        if isinstance(texts, str):
            raise TypeError("terms_batch takes many texts; for one str, call terms")
        checked = [
            it if type(it) is str else string(f"texts[{i}]", it) for i, it in enumerate(texts)
        ]
        threads = min(count("threads", threads, least=1), os.cpu_count() or 1)
        return self._native.terms_batch(checked, threads)

    def tokens(self, text: str) -> Table[Token]:
        """The same terms, with their offsets, positions and kinds."""
        return Table(map(Token._make, self._native.tokens(text)))

    def morphemes(self, text: str) -> Table[Morpheme]:
        """The words of a text, with punctuation and stop words but without white space."""
        return Table(map(Morpheme._make, self._native.morphemes(text)))

    def query_terms(self, query: str) -> dict[str, float]:
        """The terms to search another engine for, each with the factor on its score.

        They include your synonyms and other spellings. Corrections, readings and the built-in
        synonyms are chosen from the documents' words, so only an `Index` has them.
        """
        return dict(self._native.query_terms(query))

    def explain(self, text: str) -> Picture:
        """Draws why a text gets its tokens."""
        return Picture(self._native.explain(text))

    @property
    def edition(self) -> int:
        """The version of its analysis."""
        return int(self._settings["edition"])

    @property
    def fingerprint(self) -> str:
        """Changes with whatever changes the terms. Store it beside them."""
        return self._native.fingerprint()

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, self._settings, self._files

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != PICKLE_VERSION:
            raise CorruptError(f"a pickle of version {state[0]}; this reads {PICKLE_VERSION}")
        _, self._settings, self._files = state
        self._native = _native.Tokenizer(dumps(self._settings), *self._files)

    def __repr__(self) -> str:
        return f"<Tokenizer edition={self.edition} fingerprint={self.fingerprint!r}>"
