"""The keyword arguments that choose the analysis."""

import json
import os
from collections.abc import Iterable
from typing import Any, Literal, TypedDict

from . import _native

NEWEST_EDITION = 3
FILE_KEYS = ("user_dictionaries", "synonym_files", "linky_strings")

StrPath = str | os.PathLike[str]


class _Spelled(TypedDict):
    text: str


class UserWord(_Spelled, total=False):
    """A word of your own, as a dict. Only `text` is required.

    Keys:
        text: How it is spelled.
        parts: Its parts, which become morphemes under one token.
        reading: Its reading in kana; for a word with parts, theirs with spaces between.
        term: Another spelling to index it under, so that each finds the other.
        tag: Its part of speech, such as "名詞-固有名詞-人名".
    """

    parts: Iterable[str]
    reading: str
    term: str
    tag: str


class Settings(TypedDict, total=False):
    """The keyword arguments of `Tokenizer` and `Index`. `help(Tokenizer)` describes them."""

    settings: StrPath | None
    edition: int | None
    user_words: Iterable[str | UserWord]
    user_dictionaries: StrPath | Iterable[StrPath] | None
    synonyms: Iterable[Iterable[str]]
    synonym_files: StrPath | Iterable[StrPath] | None
    builtin_synonyms: bool
    term_form: Literal["normalized", "dictionary", "surface", "reading"]
    stop_words: Iterable[str]
    stop_tags: Iterable[str]
    linky: bool
    linky_strings: StrPath | Iterable[StrPath] | None
    locutions: bool
    names: bool
    join: bool
    encoding: str | None
    time_zone: str | None


def resolve(given: Settings) -> dict[str, Any]:
    """The library's settings where none are remembered."""
    return defaults(given) | changed(given)


def defaults(given: Settings) -> dict[str, Any]:
    """A file that names no edition means the first, as it does to the library and the command."""
    return {"edition": NEWEST_EDITION if given.get("settings") is None else 1}


def changed(given: Settings) -> dict[str, Any]:
    """The keys that the keywords set. A file sets all but an edition that it does not name."""
    if unknown := given.keys() - Settings.__annotations__.keys():
        choices = ", ".join(Settings.__annotations__)
        raise TypeError(f"unknown setting {min(unknown)!r}; the settings are {choices}")
    changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    file = changes.pop("settings", None)
    for key in changes.keys() & FILE_KEYS:
        if isinstance(changes[key], (str, os.PathLike)):
            changes[key] = [changes[key]]
    changes = {key: _plain(key, value) for key, value in changes.items()}
    _native.check_settings(dumps(changes))
    if file is None:
        return changes
    loaded: dict[str, Any] = json.loads(_native.load_settings(file, changes.get("encoding")))
    # The library leaves these out while they have these values.
    return {"join": True, "builtin_synonyms": True, "time_zone": None} | loaded | changes


def dumps(settings: dict[str, Any]) -> str:
    """Settings as the native code takes them."""
    return json.dumps(settings, ensure_ascii=False)


def _plain(key: str, value: object) -> object:
    """A value in JSON's types."""
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, dict):
        return {str(name): _plain(key, item) for name, item in value.items() if item is not None}
    if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
        return [_plain(key, item) for item in value]
    raise TypeError(f"{key}: invalid type: {type(value).__name__}")
