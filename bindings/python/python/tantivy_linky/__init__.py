"""Japanese search with nothing to download or configure.

`Tokenizer` cuts text into terms for any search engine. `Index` is a search engine: a folder of
documents that forgives variant spellings and typos.

>>> Tokenizer().terms("手を貸した")
['手', '手を貸す', 'を', '貸す', 'た']
"""

from ._cluster import Connection
from ._errors import (
    ClusterError,
    CorruptError,
    InputError,
    LinkyError,
    LockedError,
    MissingError,
    NotWrittenError,
    SearchTimeoutError,
    StaleError,
)
from ._fields import FieldValue, Filter
from ._files import FileOptions, Report
from ._index import Index
from ._native import VERSION as __version__
from ._results import Completion, Document, Hit, Results, Snippet, Suggestion
from ._settings import Settings, UserWord
from ._tokenizer import Tokenizer
from ._tokens import Morpheme, Picture, Table, Token

__all__ = [
    "ClusterError",
    "Completion",
    "Connection",
    "CorruptError",
    "Document",
    "FieldValue",
    "FileOptions",
    "Filter",
    "Hit",
    "Index",
    "InputError",
    "LinkyError",
    "LockedError",
    "MissingError",
    "Morpheme",
    "NotWrittenError",
    "Picture",
    "Report",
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
