"""The exceptions, and the checks of arguments. Trouble with a file is Python's own `OSError`."""

import operator
import sys
from collections.abc import Iterable


class LinkyError(Exception):
    """Something went wrong in this package. The message names the cause."""

    __module__ = "tantivy_linky"


class InputError(LinkyError, ValueError):
    """A setting, an argument or a line of a file is not valid, or the index refuses the change."""

    __module__ = "tantivy_linky"


class LockedError(InputError):
    """Another writer has the index. Try again later."""

    __module__ = "tantivy_linky"


class StaleError(InputError):
    """The index needs `Index.reindex`: another analysis built it, or it takes no fields yet."""

    __module__ = "tantivy_linky"


class MissingError(FileNotFoundError, InputError):
    """The folder or the cluster has no such index."""

    __module__ = "tantivy_linky"


class CorruptError(LinkyError):
    """A file is damaged, of another kind, or from a later release."""

    __module__ = "tantivy_linky"


class SearchTimeoutError(LinkyError, TimeoutError):
    """A search has run past its `timeout`."""

    __module__ = "tantivy_linky"


class ClusterError(LinkyError):
    """A cluster could not be reached, refused a request, or answered only in part.

    Attributes:
        status: The HTTP status that stands for the fault, or `None` if there was no answer.
    """

    __module__ = "tantivy_linky"

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class NotWrittenError(ClusterError):
    """A cluster has not acknowledged some changes. It made all others, and any may be made again.

    Attributes:
        failures: The cause for each of their ids.
    """

    __module__ = "tantivy_linky"

    def __init__(self, message: str, failures: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__(message)
        self.failures = dict(failures)


def string(name: str, value: str) -> str:
    """The argument `name`, if it is a string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def count(name: str, value: int, least: int = 0) -> int:
    """The argument `name` as a count that the native code can hold."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    return min(operator.index(value), sys.maxsize)
