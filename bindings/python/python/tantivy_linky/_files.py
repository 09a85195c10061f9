"""Indexing files and folders."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from ._errors import count
from ._settings import StrPath

# A key or a column, which may also be given by its number.
Column = str | int


class FileOptions(TypedDict, total=False):
    """The keyword arguments of `Index.add_files`, which describes them."""

    include: str | Iterable[str]
    exclude: str | Iterable[str]
    sync: bool
    keep_going: bool
    sections: bool
    format: Literal["text", "markdown", "mdx", "html", "json", "csv"] | None
    encoding: str | None
    id: Column | None
    row_ids: bool
    title: Column | None
    text: Column | Iterable[Column]
    fields: str | Iterable[str]
    skip_lines: int


@dataclass(frozen=True)
class Report:
    """What `Index.add_files` did.

    Attributes:
        indexed: How many documents the files have, the unchanged ones too.
        unchanged: How many of those were not read again.
        deleted: How many documents were deleted.
        skipped: How many files and rows could not be read, or held no documents.
        other_files: How many files in the folders are not named as any format.
        skips: The reasons for the first 1,000 of the skipped.
        warnings: The first 1,000 warnings.
    """

    indexed: int
    unchanged: int
    deleted: int
    skipped: int
    other_files: int
    skips: list[str]
    warnings: list[str]


def plain_options(paths: StrPath | Iterable[StrPath], given: FileOptions) -> dict[str, Any]:
    """Every option, as the native code takes it."""
    if unknown := given.keys() - FileOptions.__annotations__.keys():
        choices = ", ".join(FileOptions.__annotations__)
        raise TypeError(f"unknown option {min(unknown)!r}; the options are {choices}")
    options: dict[str, Any] = {"paths": _listed(paths)}
    for key in ("include", "exclude", "text", "fields"):
        options[key] = [_named(item) for item in _listed(given.get(key, ()))]
    for key in ("format", "encoding", "id", "title"):
        options[key] = _named(given.get(key))
    for key in ("sync", "keep_going", "sections", "row_ids"):
        options[key] = given.get(key, False)
    return options | {"skip_lines": count("skip_lines", given.get("skip_lines", 0))}


def _listed(value: Any) -> list[Any]:
    return [value] if isinstance(value, (str, int, os.PathLike)) else list(value)


def _named(value: object) -> object:
    return str(value) if isinstance(value, int) else value
