"""The values of a document's own fields, and filters on them."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError, string

FieldValue: TypeAlias = str | list[str] | int | float | bool | date | datetime
"""What a field holds."""

Filter: TypeAlias = str | Mapping[str, Any]
"""A condition on fields. `help(Index.search)` has its forms."""

# As the native code takes a value. A date is its text, in a tuple.
Plain: TypeAlias = str | list[str] | int | float | bool | tuple[str]

RANGES = {"$gt": (0, False), "$gte": (0, True), "$lt": (1, False), "$lte": (1, True)}


def plain_fields(id: str, fields: Mapping[str, object]) -> dict[str, Plain]:
    """The fields of a document. One whose value is `None` is left out."""
    if not isinstance(fields, Mapping):
        raise TypeError(f"document {id!r}: fields must be a dict, not {type(fields).__name__}")
    label = f"document {id!r}"
    return {
        string(f"{label}: a field's name", name): _plain(label, name, value)
        for name, value in fields.items()
        if value is not None
    }


def native_filter(filter: Filter) -> _native.Filter:
    """Reads a filter's text, or a dict all of whose entries must hold."""
    if isinstance(filter, str):
        return _native.Filter.parse(filter)
    if not isinstance(filter, Mapping):
        raise TypeError(f"a filter must be a dict or a str, not {type(filter).__name__}")
    return _native.Filter.all([_entry(key, wanted) for key, wanted in filter.items()])


def read_date(text: str) -> date | datetime:
    """What the native code makes of a date. Python 3.10 reads only six digits after the point."""
    if "T" not in text:
        return date.fromisoformat(text)
    return datetime.fromisoformat(re.sub(r"\.\d+", lambda it: it[0].ljust(7, "0")[:7], text))


def _entry(key: str, wanted: Any) -> _native.Filter:
    if key in ("$and", "$or"):
        if not _is_list(wanted):
            raise TypeError(f"{key} takes a list of filters, not {type(wanted).__name__}")
        join = _native.Filter.all if key == "$and" else _native.Filter.any
        return join([native_filter(member) for member in wanted])
    if key == "$not":
        return ~native_filter(wanted)
    name = string("a field's name", key)
    if not isinstance(wanted, Mapping):
        return _test(name, "$eq", wanted)
    if not wanted:
        raise InputError(f"the filter, field {name!r}: the dict has no operator, such as '$gte'")
    # The ends of one range hold for the same keyword of a list.
    ends: list[tuple[Plain, bool] | None] = [None, None]
    tests = []
    for sign, value in wanted.items():
        if sign not in RANGES:
            tests.append(_test(name, sign, value))
            continue
        side, is_included = RANGES[sign]
        if ends[side] is not None:
            raise InputError(f"the filter, field {name!r}: the range has the same end twice")
        ends[side] = _plain("the filter", name, value), is_included
    if any(ends):
        tests.append(_native.Filter.range(name, *ends))
    return _native.Filter.all(tests)


def _test(name: str, sign: str, value: Any) -> _native.Filter:
    if sign in ("$ne", "$nin"):
        return ~_test(name, "$eq", value)
    if sign == "$exists" or sign in ("$eq", "$in") and value is None:
        exists = _native.Filter.range(name, None, None)
        return exists if value else ~exists
    if sign in ("$eq", "$in"):
        values = value if _is_list(value) else [value]
        return _native.Filter.any_of(name, [_plain("the filter", name, it) for it in values])
    signs = ", ".join(["$eq", "$ne", "$in", "$nin", *RANGES, "$exists"])
    raise InputError(f"the filter, field {name!r}: {sign!r} is none of {signs}")


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, bytearray, Mapping))


def _plain(label: str, name: str, value: Any) -> Plain:
    """It also takes the scalars and arrays of NumPy, and `Decimal`."""
    if isinstance(value, (str, bool, float)):
        return value
    # The missing time of pandas is a datetime that is not equal to itself.
    if isinstance(value, date) and value == value:  # noqa: PLR0124
        return (value.isoformat(),)
    kind = type(value).__name__
    if _is_list(value):
        keywords = list(value)
        if not (others := [it for it in keywords if not isinstance(it, str)]):
            return keywords
        kind = f"a list with {type(others[0]).__name__}"
    elif kind in ("bool", "bool_"):
        return bool(value)
    elif hasattr(value, "__index__"):
        if not -(2**63) <= operator.index(value) < 2**63:
            raise InputError(f"{label}, field {name!r}: {value} needs more than 64 bits")
        return operator.index(value)
    elif isinstance(value, (Real, Decimal)):
        return float(value)
    raise TypeError(
        f"{label}, field {name!r}: a value must be a str, a list of str, a number, a bool or a "
        f"date, not {kind}"
    )
