import os
import shutil
import subprocess

import pytest
from tantivy_linky import Index, Tokenizer


@pytest.fixture(scope="session")
def tokenizer():
    return Tokenizer()


@pytest.fixture
def index(tmp_path):
    with Index(tmp_path / "ix") as index:
        index.add(id="kix", text="😀𠮷野家の後、関西国際空港に着いた。", title="旅の記録")
        index.add(id="tokyo", text="東京都は地球温暖化の対策を話し合った。")
        index.add(id="kyoto", text="京都の紅葉は<b>見頃</b>を迎えた。", title="<i>秋</i>")
    return index


@pytest.fixture(scope="session")
def linky():
    """Runs the command, and gives its output."""
    command = shutil.which(os.environ.get("LINKY", "linky"))
    assert command, "put `linky` on the PATH, or its path in $LINKY"

    def run(*args, stdin=""):
        return subprocess.check_output([command, *args], input=stdin, encoding="utf-8")

    return run
