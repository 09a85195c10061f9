"""An `Index` with a URL, against a server that only refuses. `real_cluster.py` has the rest."""

import json
import pickle
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from tantivy_linky import ClusterError, Connection, Index, InputError, MissingError


class Refuser(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.seen.append(self.headers)
        is_absent = self.path.startswith("/absent/")
        kind = "index_not_found_exception" if is_absent else "security_exception"
        body = json.dumps({"error": {"type": kind, "reason": "no"}}).encode()
        self.send_response(404 if is_absent else 401)
        self.send_header("content-length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Refuser) as server:
        server.seen, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("options", "header", "value"),
    [
        ({"auth": ("me", "secret")}, "authorization", "Basic bWU6c2VjcmV0"),
        ({"token": "secret", "timeout": 5}, "authorization", "Bearer secret"),
        ({"headers": {"x-tenant": "secret"}}, "x-tenant", "secret"),
        (
            {"sign": lambda method, url, _, body: {"x": f"{method} {url[:5]} {body}"}},
            "x",
            "GET http: b''",
        ),
    ],
)
def test_the_options_reach_the_server_and_no_message(server, options, header, value):
    connection = Connection(**options)
    with pytest.raises(ClusterError) as raised:
        Index(f"{server.url}/articles", connection=connection)
    assert (server.seen[0][header], raised.value.status) == (value, 401)
    assert "secret" not in f"{raised.value} {connection}"
    assert pickle.loads(pickle.dumps(raised.value)).status == 401


def test_a_request_that_cannot_be_signed_is_not_sent(server):
    with pytest.raises(ClusterError, match="ZeroDivisionError"):
        Index(f"{server.url}/articles", connection=Connection(sign=lambda *_: 1 / 0, timeout=1))
    assert server.seen == []


def test_a_missing_index_is_not_made_without_create(server):
    with pytest.raises(MissingError):
        Index(f"{server.url}/absent", create=False, synonyms=[["犬", "猫"]])


def test_a_url_never_becomes_a_folder(server):
    for place, keywords in [
        (Path(f"{server.url}/articles"), {}),
        ("ftp://127.0.0.1/articles", {}),
        ("folder", {"connection": Connection()}),
    ]:
        with pytest.raises(InputError):
            Index(place, **keywords)
    assert server.seen == []
