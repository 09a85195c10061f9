"""What a search gives."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

from . import _native
from ._errors import LinkyError, count
from ._fields import FieldValue
from ._tokens import html_table


class Suggestion(NamedTuple):
    """A query with its misspellings mended, and the probability that it was meant."""

    query: str
    probability: float


class Completion(NamedTuple):
    """A word or compound as documents spell it, and about how many of them have it."""

    text: str
    documents: int


@dataclass(frozen=True)
class Document:
    """What an index holds under one id."""

    id: str
    title: str | None
    text: str
    fields: dict[str, FieldValue] = field(hash=False)


@dataclass(frozen=True)
class Snippet:
    """A part of a hit's text, with the matches in it.

    Attributes:
        text: The part, which is `hit.text[start:end]`.
        start: The index of its first character.
        end: The index after its last.
        highlights: The start and end of each match in `text`.
        html: `text`, escaped, with each match in `<b>`.
        line: The line of its file that has the first match, if it was read from text or Markdown.
    """

    text: str
    start: int
    end: int
    highlights: list[tuple[int, int]]
    html: str
    line: int | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


class _Highlighter:
    """What keeps its search, in order to highlight on demand. A copy leaves that behind."""

    @property
    def _search(self) -> _native.Results:
        if "_found" not in vars(self):
            raise LinkyError("a pickled or copied result cannot highlight; do that before copying")
        found: _native.Results = vars(self)["_found"]
        return found

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_found"}


@dataclass(frozen=True, repr=False)
class Hit(_Highlighter):
    """A document that a search found. Only the scores of one search compare."""

    id: str
    score: float
    title: str | None
    text: str
    fields: dict[str, FieldValue] = field(default_factory=dict, hash=False)

    def snippet(self, max_chars: int = 80) -> Snippet:
        """The part of the text that holds the most of the query's words."""
        return Snippet(*self._search.snippet(vars(self)["_rank"], count("max_chars", max_chars)))

    @property
    def highlights(self) -> list[tuple[int, int]]:
        """The start and end of each match in `text`."""
        return self._search.highlights(self.text)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An earlier release's pickle has no fields.
        vars(self).update({"fields": {}} | state)

    def __repr__(self) -> str:
        text = self.text if len(self.text) <= 30 else self.text[:29] + "…"
        start = f"id={self.id!r}, score={self.score:.3f}, title={self.title!r}, text={text!r}"
        return f"Hit({start}, fields={self.fields!r})" if self.fields else f"Hit({start})"


class Results(_Highlighter, list[Hit]):
    """A list of hits, best first or as sorted. Later commits do not change it.

    Attributes:
        facets: For each field that was asked for, how many of all the matches have each value,
            commonest first.
        suggestions: What may have been meant, most probable first, if the query seems misspelled.
        is_relaxed: Whether `match="auto"` let documents match that lack some of the words.
        absent_words: The words of a relaxed query that no document has.
        dropped_words: The keywords that a relaxed query does without.
    """

    def __init__(self, found: _native.Results) -> None:
        super().__init__(Hit(*fields) for fields in found.hits())
        for rank, hit in enumerate(self):
            vars(hit).update(_found=found, _rank=rank)
        self._found = found
        self.facets = {name: dict(counts) for name, counts in found.facets()}
        self.suggestions = [Suggestion(*fields) for fields in found.suggestions()]
        self.is_relaxed = found.is_relaxed()
        self.absent_words = found.absent_words()
        self.dropped_words = found.dropped_words()

    def why(self, id: str) -> str:
        """Why any document of the index matches and how its score adds up, or what it lacks."""
        return self._found.why(id)

    @property
    def total(self) -> int:
        """How many documents match, on all pages. Counting may take longer than the search did."""
        # Before Python 3.12, `cached_property` holds a lock that a `fork` would copy.
        if "total" not in vars(self):
            self.total = self._search.total()
        return int(vars(self)["total"])

    @total.setter
    def total(self, total: int) -> None:
        vars(self)["total"] = total

    def highlights(self, text: str) -> list[tuple[int, int]]:
        """The start and end of each of the query's matches in any text, such as a title."""
        return self._search.highlights(text)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"total": self.total}

    def _repr_html_(self) -> str | None:
        if not self or "_found" not in vars(self[0]):
            return None
        rows = (
            [escape(hit.id), f"{hit.score:.3f}", escape(hit.title or ""), hit.snippet().html]
            for hit in self
        )
        return html_table(["id", "score", "title", "snippet"], rows, len(self))
