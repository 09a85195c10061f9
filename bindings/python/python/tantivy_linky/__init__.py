"""Japanese search with nothing to download or configure.

`Tokenizer` cuts text into terms for any search engine. `Index` is a search engine: a folder of
documents that forgives variant spellings and typos.

>>> Tokenizer().terms("手を貸した")
['手', '手を貸す', 'を', '貸す', 'た']
"""

from ._errors import (
    CorruptError,
    InputError,
    LinkyError,
    LockedError,
    MissingError,
    SearchTimeoutError,
    StaleError,
)
from ._fields import FieldValue, Filter
from ._index import Index
from ._native import VERSION as __version__
from ._results import Completion, Document, Hit, Results, Snippet, Suggestion
from ._settings import Settings, UserWord
from ._tokenizer import Tokenizer
from ._tokens import Morpheme, Picture, Table, Token

__all__ = [
    "Completion",
    "CorruptError",
    "Document",
    "FieldValue",
    "Filter",
    "Hit",
    "Index",
    "InputError",
    "LinkyError",
    "LockedError",
    "MissingError",
    "Morpheme",
    "Picture",
    "Results",
    "SearchTimeoutError",
    "Settings",
    "Snippet",
    "StaleError",
    "Suggestion",
    "Table",
    "Token",
    "Tokenizer",
    "UserWord",
    "__version__",
]
