"""What a tokenizer gives, and how a notebook shows it."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Literal, NamedTuple, TypeVar

MAX_SHOWN_ROWS = 200


class Token(NamedTuple):
    """An index term, with its place in the text. `text[start:end]` is what it was made from.

    Attributes:
        text: The term.
        start: The index of its first character in the text.
        end: The index after its last.
        position: The number of its first morpheme. Punctuation and stop words are not counted.
        position_length: How many morphemes it covers.
        kind: A morpheme, or the kind of token that is stacked on morphemes.
    """

    text: str
    start: int
    end: int
    position: int
    position_length: int
    kind: Literal["morpheme", "linky", "locution", "name", "namelike", "alternative", "written"]


class Morpheme(NamedTuple):
    """A word of a text, in UniDic's short units.

    Attributes:
        surface: The word as written, which is `text[start:end]`.
        start: The index of its first character in the text.
        end: The index after its last.
        part_of_speech: UniDic's, such as "名詞-固有名詞-地名-一般".
        dictionary_form: Uninflected, in the spelling of the text: たべる for たべた.
        normalized_form: The form that all spellings share: 食べる for たべた.
        reading: In katakana, if it is known.
        is_unknown: Whether the lexicon lacks the word.
        bunsetsu: The number of its bunsetsu (a content word and its function words), from 0.
    """

    surface: str
    start: int
    end: int
    part_of_speech: str
    dictionary_form: str
    normalized_form: str
    reading: str | None
    is_unknown: bool
    bunsetsu: int


Row = TypeVar("Row", bound=NamedTuple)


class Table(list[Row]):
    """A list of named tuples, which a notebook shows as a table."""

    def _repr_html_(self) -> str | None:
        if not self:
            return None
        rows = (["" if cell is None else escape(str(cell)) for cell in row] for row in self)
        return html_table(self[0]._fields, rows, len(self))


@dataclass(frozen=True, repr=False)
class Picture:
    """Why a text gets its tokens. A notebook shows it, and `svg` is the image's source."""

    svg: str

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Picture: .svg has {len(self.svg)} characters>"


def html_table(header: Iterable[str], rows: Iterable[Iterable[str]], total: int) -> str:
    """A table of the first of `total` rows, whose cells are HTML."""

    def line(tag: str, cells: Iterable[str]) -> str:
        return "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells)

    body = "".join(f"<tr>{line('td', row)}</tr>" for _, row in zip(range(MAX_SHOWN_ROWS), rows))
    rest = f"<p>{total - MAX_SHOWN_ROWS} more rows</p>" if total > MAX_SHOWN_ROWS else ""
    head = f"<thead><tr>{line('th', header)}</tr></thead>"
    return f'<table lang="ja">{head}<tbody>{body}</tbody></table>{rest}'
