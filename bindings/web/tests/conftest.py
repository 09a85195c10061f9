"""The tests need a built page in $SITE, the command in $LINKY, and Chromium."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


class Handler(SimpleHTTPRequestHandler):
    """Serves the page, and also under /labelled/ as a server that declares the module's gzip."""

    def translate_path(self, path):
        return super().translate_path(path.removeprefix("/labelled"))

    def end_headers(self):
        if self.path == "/labelled/linky.wasm.gz":
            self.send_header("Content-Encoding", "gzip")
        super().end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def site():
    return Path(os.environ["SITE"]).resolve()


@pytest.fixture(scope="session")
def origin(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert chromium, "put `chromium` on the PATH, or its path in $CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, origin, site):
    """A blank page, which must end without an uncaught error, a dialog or an outside request."""
    page, faults, own = browser.new_page(locale="en-US"), [], (origin, site.as_uri(), "data:")
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
    page.on("request", lambda it: it.url.startswith(own) or faults.append(it.url))
    page.on("console", lambda it: "Security Policy" in it.text and faults.append(it.text))
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def visit(page, origin):
    """Opens the page with a query string, and waits until it is ready."""

    def visit(query="", base=origin):
        page.goto(f"{base}/index.html?{query}")
        expect(page.locator("#loading")).to_be_hidden()
        assert page.inner_text("#error") == ""
        return page

    return visit
