"""Indexing files and folders in one call."""

from datetime import date

import pytest
from tantivy_linky import Index, InputError, Report
from test_concurrency import TEXT, interrupted


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "docs/trip.md": "---\ntags: [旅]\n---\n# 旅\n\n## 空港 {#kix}\n\n**関西**国際空港に着いた。",
        "docs/cat.html": "<title>猫</title><nav>目次</nav><main>猫が鳴く。</main>",
        "docs/drafts/dog.txt": "犬が走る。",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / "docs"


def test_a_site_is_indexed_by_sections_and_kept_in_step(site):
    index = Index("ix")
    index.add("pending", "鳥")
    options = {"sections": True, "sync": True, "exclude": "drafts", "fields": "tags"}
    assert index.add_files("docs", **options) == Report(3, 0, 0, 0, 0, [], [])
    [hit] = index.search("関西国際空港", filter={"tags": "旅"})
    assert (hit.id, hit.snippet().line) == ("docs/trip.md#kix", 8)
    assert [index.search(word).total for word in ["鳥", "猫", "犬", "目次"]] == [1, 1, 0, 0]
    (site / "cat.html").unlink()
    assert (index.add_files(["docs"], **options).deleted, len(index)) == (1, 3)
    assert Index("other").add_files(site, include=["*.txt"]).indexed == 1


def test_a_table_gives_typed_fields(tmp_path):
    table = tmp_path / "items.dat"
    rows = '商品一覧\n品名,価格,発売日\n猫の本,"1,200",2024/4/1\n犬の本,未定,2024/4/2\n'
    table.write_text(rows, encoding="shift_jis")
    index = Index(tmp_path / "ix")
    options = {"format": "csv", "encoding": "shift_jis", "skip_lines": 1, "row_ids": True}
    options |= {"text": "品名", "fields": ["price=価格:number", "発売日:date"]}
    with pytest.raises(InputError, match="未定"):
        index.add_files(table, **options)
    assert len(index) == 0
    with pytest.warns(UserWarning, match="未定"):
        assert index.add_files(table, keep_going=True, **options).skipped == 1
    assert [hit.fields for hit in index.search("本")] == [
        {"price": 1200, "発売日": date(2024, 4, 1)}
    ]


def test_columns_may_go_by_number(tmp_path):
    (tmp_path / "towns.csv").write_text("100,東京都,千代田区\n530,大阪府,北区\n", encoding="utf-8")
    index = Index(tmp_path / "ix")
    index.add_files(tmp_path / "towns.csv", id=1, text=[2, 3])
    assert index.get("530").text == "大阪府\n北区"


@pytest.mark.parametrize(
    ("path", "options", "error"),
    [
        ("absent", {}, FileNotFoundError),
        ("docs", {"format": "pdf"}, InputError),
        ("docs", {"fields": "a:b"}, InputError),
        ("docs", {"section": True}, TypeError),
        ("docs", {"sync": "yes"}, TypeError),
    ],
)
def test_a_wrong_call_changes_nothing(site, path, options, error):
    index = Index("ix")
    with pytest.raises(error):
        index.add_files(path, **options)
    assert (len(index), Index("ix").add_files(site).indexed) == (0, 3)


def test_ctrl_c_leaves_the_index_as_it_was(index, tmp_path):
    rows = "".join(f"{n},{TEXT * 5}\n" for n in range(30_000))
    (tmp_path / "rows.csv").write_text("id,text\n" + rows, encoding="utf-8")
    with interrupted():
        index.add_files(tmp_path / "rows.csv")
    assert len(index) == len(Index(index.path)) == 3
