"""How to reach an index in an OpenSearch cluster."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ._errors import InputError
from ._settings import StrPath


@dataclass(frozen=True, kw_only=True)
class Connection:
    """The options of an `Index` in a cluster. They overrule the `LINKY_OPENSEARCH_*` variables.

    Attributes:
        auth: The user and the password, for basic authentication.
        token: A bearer token.
        headers: More headers for each request.
        ca_file: A PEM file of certificates to trust, in place of Mozilla's list of authorities.
        proxy: The URL of a proxy, in place of that of `HTTPS_PROXY` and the like.
        timeout: The seconds that one request may take. It is 60 by default.
        sign: It gets the method, the URL, the headers and the body of each request, and returns
            the headers to add, as AWS requires. Any thread may call it.
    """

    auth: tuple[str, str] | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)
    headers: dict[str, str] = field(default_factory=dict, repr=False)
    ca_file: StrPath | None = None
    proxy: str | None = field(default=None, repr=False)
    timeout: float | None = None
    sign: Callable[[str, str, dict[str, str], bytes], dict[str, str]] | None = None


def as_url(place: StrPath) -> str | None:
    """`None` if the place is a folder."""
    text = os.fsdecode(place)
    if re.match(r"[A-Za-z]{2,}://", text):
        return text
    if re.match(r"https?:[/\\]", text):
        raise InputError("give a URL as a str with `://`; a Path drops one of its slashes")
    return None
