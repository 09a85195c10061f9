"""Documents in a folder or in a cluster."""

from __future__ import annotations

import errno
import json
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._cluster import Connection, as_url
from ._errors import InputError, MissingError, count, string
from ._fields import Filter, native_filter, plain_fields
from ._files import FileOptions, Report, plain_options
from ._fork import INDEXES
from ._results import Completion, Document, Results
from ._settings import FILE_KEYS, Settings, StrPath, changed, defaults, dumps
from ._tokenizer import Tokenizer
from ._tokens import Table

if sys.version_info >= (3, 11):
    from typing import Self, Unpack
elif TYPE_CHECKING:
    from typing import Self

    from typing_extensions import Unpack


class Index:
    """Searchable documents, each with an id, a text, and perhaps a title and fields.

    It is the index of the `linky` command, so each opens what the other made. Changes count from
    `commit`. As with `sqlite3`, a `with` block commits, or rolls back if it raises, and leaves the
    index open.

    >>> with Index("ix") as index:
    ...     index.add(id="a", text="関西国際空港に着いた。")
    >>> index.search("国際空港")[0].snippet().html
    '関西<b>国際空港</b>に着いた。'

    Any number of threads and processes may search. One `Index` at a time may have uncommitted
    changes, and a forked child has none of its parent's. A pickle holds only the path.

    With a URL it is an index in an OpenSearch cluster. That has no transactions: changes are sent
    as they pile up, `commit` waits for them all, and `rollback` drops only those not yet sent. Its
    pickle holds the URL and the `connection`, with any password.

    Args:
        path: The folder, or a URL such as "https://search.example:9200/articles".
        create: Whether to make an index if there is none, and any folder is new or empty.
        connection: How to sign in to a cluster.
        **settings: Those of `Tokenizer`. The index remembers them, with a copy of their files.
            Once it has documents only the synonyms may change; all else takes `reindex`.
            `time_zone`, such as "Asia/Tokyo", places the dates that have no offset. It is UTC by
            default, and may change as long as no document has a date.

    Raises:
        MissingError: There is no index, and `create` is false. It is a `FileNotFoundError`.
        StaleError: The settings do not suit its documents.
        LockedError: The settings are to change, and another writer keeps the index.
        InputError: The folder holds other files.
        CorruptError: The index is damaged.
        ClusterError: The cluster cannot be reached, or refuses.
    """

    _opened: _native.Index | None = None

    def __init__(
        self,
        path: StrPath,
        *,
        create: bool = True,
        connection: Connection | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        place: Path | _native.Connection
        self._place: Path | tuple[str, Connection]
        if (url := as_url(path)) is not None:
            self._place = url, connection or Connection()
            place = _native.Connection(*self._place)
            self._name = place.url()
        elif connection is not None:
            raise InputError(f"{path}: a connection is for the URL of a cluster, not for a folder")
        else:
            self._place = place = Path(path).absolute()
            self._name = str(place)
            if not create and not any((place / it).exists() for it in ("linky.json", "meta.json")):
                raise MissingError(errno.ENOENT, "No index here", str(path))
        changes = dumps(changed(settings)) if settings else None
        new = dumps(defaults(settings)) if create else None
        self._opened, self._pid = _native.Index(place, changes, new), os.getpid()
        INDEXES.add(self._opened)

    def add(
        self,
        id: str,
        text: str,
        title: str | None = None,
        fields: Mapping[str, object] | None = None,
    ) -> None:
        """Adds a document at the next commit, in place of any with the same id.

        Args:
            id: What it is known by.
            text: What is searched.
            title: It is searched too.
            fields: What it can be filtered, sorted and counted by. A value is a str, a list of
                str, a number, a bool, a `date` or a `datetime`, and `None` is no value. A field's
                first value sets its type.

        Raises:
            InputError: Other documents have another type in one of the fields.
            StaleError: An earlier release made the index. It takes fields after one `reindex`.
        """
        title = None if title is None else string("title", title)
        plain = {} if fields is None else plain_fields(id, fields)
        self._open().add(string("id", id), string("text", text), title, plain)

    def add_files(
        self, paths: StrPath | Iterable[StrPath], **options: Unpack[FileOptions]
    ) -> Report:
        """Commits, and then adds and commits the documents of files and folders.

        It reads text, Markdown, MDX, HTML, JSON and tables, as `linky index` does. After an error
        or Ctrl-C a folder has none of their documents. It warns of whatever it has skipped.

        Args:
            paths: One file or folder, or several. Each of the other lists may also be one item.
            include: Globs. Only what matches one is taken from the folders.
            exclude: Globs of the files and folders to pass over.
            sync: Also deletes the documents that the paths no longer have, and reads only the
                files that have changed.
            keep_going: Skips the files and rows that cannot be read.
            sections: Makes a document of each heading's section, with the id `PATH#ANCHOR`.
            format: That of every file, whatever its name.
            encoding: That of the files whose own is in doubt.
            id: The key or the column of the ids. A column may be given by its number, from 1.
            row_ids: Numbers the rows of each file instead, for the ids `PATH#NUMBER`.
            title: The key or the column of the titles.
            text: The keys or the columns of the texts.
            fields: The keys, columns or values of front matter to keep as fields: "kind",
                "price:number", "updated:date", or under another name "price=価格:number".
            skip_lines: How many lines to pass over at the start of each table.
        """
        report = Report(*self._open().add_files(plain_options(paths, options)))
        for notes in (report.warnings, report.skips):
            if notes:
                more = f" (and {len(notes) - 1} more in the report)" if len(notes) > 1 else ""
                warnings.warn(notes[0] + more, stacklevel=2)
        return report

    def delete(self, id: str) -> None:
        """Deletes the document with this id, if there is one, at the next commit."""
        self._open().delete(string("id", id))

    def commit(self) -> None:
        """Makes all changes durable and searchable at once, and lets others write.

        It writes files and waits for merges, so commit many documents at a time. After an error,
        such as a full disk, the changes are still pending: commit again, or roll back.
        """
        self._open().commit()

    def rollback(self) -> None:
        """Discards the changes since the last commit, and lets others write."""
        self._open().rollback()

    def reload(self) -> None:
        """Catches up with what others have committed. It is cheap enough for every search."""
        self._open().reload()

    def search(
        self,
        query: str = "",
        limit: int = 10,
        *,
        offset: int = 0,
        filter: Filter | None = None,
        sort: str | None = None,
        facets: str | Iterable[str] | None = None,
        facet_limit: int | None = None,
        match: Literal["auto", "all", "any"] = "auto",
        prefix: bool = False,
        typos: bool = True,
        as_typed: bool = False,
        plain: bool = False,
        timeout: float | None = None,
    ) -> Results:
        """The best committed documents for what someone typed.

        Args:
            query: Keywords or a sentence. It may use quotes, `-word`, `AND`, `OR`, parentheses
                and `title:word`. No input is a syntax error. A blank query with a filter, a sort
                or a facet lists the documents.
            limit: The most hits to give.
            offset: How many of the best to pass over, for a later page.
            filter: Only the documents that pass it are searched, and the query is relaxed and
                corrected as if there were no others. It is a text such as
                `"kind:本 price:[1000 TO 1500]"`, or a dict. There a field has a value, a list of
                which any will do, `None` for no value, or a dict of `$eq`, `$ne`, `$in`, `$nin`,
                `$gt`, `$gte`, `$lt`, `$lte` and `$exists`. `$and` and `$or` take a list of filters,
                and `$not` takes one.
            sort: The field to order the hits by; `"-price"` puts the greatest first.
            facets: The fields whose values to count among all the matches.
            facet_limit: The most values to give for each of those.
            match: "all" requires every content word, and "any" ranks by whatever matches. "auto"
                takes a sentence as "any" does. It takes keywords as "all" does, and does without
                the least telling ones if no document has them all.
            prefix: Takes the last word as unfinished, for search as you type.
            typos: Whether misspelled words also match their corrections.
            as_typed: Lets words find no readings, synonyms or corrections.
            plain: Takes nothing for an operator, for text that a program passes on.
            timeout: The seconds after which it raises `SearchTimeoutError`.
        """
        page = count("offset", offset), count("limit", limit)
        switches = [prefix, typos, as_typed, plain]
        names = [facets] if isinstance(facets, str) else list(facets or ())
        fields = (
            None if filter is None else native_filter(filter),
            None if sort is None else string("sort", sort),
            [string("a facet", name) for name in names],
            sys.maxsize if facet_limit is None else count("facet_limit", facet_limit),
        )
        request = _native.Request(query, match, page, switches, timeout, fields)
        return Results(self._open().search(request))

    def get(self, id: str) -> Document | None:
        """The committed document with this id."""
        found = self._open().get(string("id", id))
        return None if found is None else Document(id, *found)

    def complete(
        self, prefix: str, limit: int = 10, *, filter: Filter | None = None
    ) -> Table[Completion]:
        """The documents' words that start with a spelling or a reading, commonest first.

        With a `filter`, as `search` takes one, it offers no word that only other documents have.
        """
        within = None if filter is None else native_filter(filter)
        found = self._open().complete(prefix, count("limit", limit), within)
        return Table(map(Completion._make, found))

    def reindex(self, **settings: Unpack[Settings]) -> None:
        """Commits, and rebuilds the index from its documents with these settings changed.

        After an error, a crash or Ctrl-C the index is the old or the new one, whole. Other threads
        go on searching, and their changes wait until it has ended.
        """
        self._open().reindex(dumps(changed(settings)))

    def check(self) -> None:
        """Compares every file with its checksum, and raises `CorruptError` if one differs."""
        self._open().check()

    def close(self) -> None:
        """Lets go of the files. Uncommitted changes are discarded, with a warning."""
        opened, self._opened = self._opened, None
        if opened is not None and opened.has_changes():
            del opened
            warnings.warn(f"{self._name}: changes were discarded; call commit()", stacklevel=2)

    @property
    def path(self) -> Path:
        """The folder. An index in a cluster has none."""
        if not isinstance(self._place, Path):
            raise AttributeError(f"{self._name} is in a cluster, so it has a url and no path")  # noqa: TRY004
        return self._place

    @property
    def url(self) -> str | None:
        """Its address in a cluster, without any password."""
        return None if isinstance(self._place, Path) else self._name

    @property
    def is_stale(self) -> bool:
        """Whether another analysis built it. It then takes no documents before `reindex`."""
        return self._open().is_stale()

    def tokenizer(self) -> Tokenizer:
        """Makes a tokenizer with the index's settings."""
        settings = self._remembered()
        if self.url is not None and any(settings.get(key) for key in FILE_KEYS):
            raise InputError(f"{self._name}: its settings name files; give those to `Tokenizer`")
        tokenizer = Tokenizer.__new__(Tokenizer)
        tokenizer._load(settings)
        return tokenizer

    def _open(self) -> _native.Index:
        if (opened := self._opened) is None:
            raise InputError(f"{self._name}: the index is closed")
        if self.url is not None and self._pid != os.getpid():
            # A forked child must not share its parent's connections.
            self.__setstate__(self._place)
            return self._open()
        return opened

    def _remembered(self) -> dict[str, Any]:
        return dict(json.loads(self._open().settings()))

    def __len__(self) -> int:
        """How many documents are committed."""
        return self._open().len()

    def __bool__(self) -> bool:
        return True

    def __contains__(self, id: str) -> bool:
        """Whether a committed document has this id."""
        return self._open().contains(string("id", id))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if self._opened is None:
            return
        if error is not None:
            self.rollback()
            return
        try:
            self.commit()
        except Exception:
            self.rollback()
            raise

    def __del__(self) -> None:
        self.close()

    def __getstate__(self) -> Path | tuple[str, Connection]:
        return self._place

    def __setstate__(self, place: Path | tuple[str, Connection]) -> None:
        path, connection = place if isinstance(place, tuple) else (place, None)
        Index.__init__(self, path, create=False, connection=connection)

    def __repr__(self) -> str:
        if self._opened is None:
            return f"<Index {self._name!r} closed>"
        # A cluster is not asked.
        return f"<Index {self._name!r}{'' if self.url else f' documents={len(self)}'}>"
