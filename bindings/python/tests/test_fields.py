"""Documents with fields of their own."""

import json
import pickle
import shutil
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from tantivy_linky import Document, Hit, Index, InputError, StaleError

FIXTURES = Path(__file__).parents[3] / "tests/fixtures"
NIGHT = datetime(2024, 4, 1, 23, 30, 0, 500_000, tzinfo=timezone.utc)
FIELDS = {
    "a": {"kind": "本", "price": 1200, "tags": ["猫", "写真"], "day": date(2024, 4, 1)},
    "b": {"kind": "本", "price": 800, "tags": "猫", "sold": True},
    "c": {"kind": "雑誌", "price": 1500.5, "day": NIGHT, "sold": False},
    "d": {},
}


def stocked(place):
    with Index(place, time_zone="Asia/Tokyo") as index:
        for id, text in zip(FIELDS, ["猫の写真集", "猫の飼い方", "犬と猫の特集", "猫の置物"]):
            index.add(id=id, text=text, fields=FIELDS[id])
    return index


@pytest.fixture
def shop(tmp_path):
    return stocked(tmp_path / "shop")


def ids(hits):
    return "".join(hit.id for hit in hits)


def test_values_come_back_with_their_types(shop):
    for hit in shop.search("猫"):
        assert sorted(map(repr, hit.fields.items())) == sorted(map(repr, FIELDS[hit.id].items()))
        assert shop.get(hit.id) == Document(hit.id, None, hit.text, hit.fields)
    assert shop.get("z") is None


def test_other_kinds_of_number_and_list_are_taken(shop):
    local = datetime(2024, 4, 1, 9)
    fields = {"n": np.int64(3), "x": np.float32(0.5), "y": Decimal("1.5"), "ok": np.bool_(True)}
    with shop:
        shop.add("e", "", fields=fields | {"tags": ("a", "b"), "no": None, "day": local})
    expected = {"day": local, "n": 3, "ok": True, "tags": ["a", "b"], "x": 0.5, "y": 1.5}
    assert repr(shop.get("e").fields) == repr(expected)
    assert ids(shop.search(filter={"day": datetime(2024, 4, 1, tzinfo=timezone.utc)})) == "e"


@pytest.mark.parametrize(
    ("filter", "found"),
    [
        ({"kind": "本"}, "ab"),
        ("price:[1000 TO 1500]", "a"),
        ({"kind": ["本", "雑誌"], "price": {"$gt": 800}}, "ac"),
        ({"kind": []}, ""),
        ({}, "abcd"),
        ({"kind": None}, "d"),
        ({"kind": {"$ne": "本"}}, "cd"),
        ({"kind": {"$nin": ["本"], "$exists": True}}, "c"),
        ({"kind": {"$ne": None}, "tags": {"$exists": False}}, "c"),
        ({"tags": {"$in": {"写真", "犬"}}}, "a"),
        ({"price": {"$gte": 800, "$lt": 1200}}, "b"),
        ({"price": {"$lte": "1,200"}}, "ab"),
        ({"sold": False}, "c"),
        ({"$or": [{"sold": True}, "kind:雑誌"]}, "bc"),
        ({"$and": [{"tags": "猫"}, {"$not": {"tags": "写真"}}]}, "b"),
        ({"day": date(2024, 4, 2)}, "c"),
        ({"day": {"$lte": "2024-04-01"}}, "a"),
        ({"day": NIGHT.astimezone(timezone(timedelta(hours=-5)))}, "c"),
    ],
)
def test_a_filter_finds_and_lists(shop, filter, found):
    for query in ["猫", ""]:
        results = shop.search(query, filter=filter)
        assert ("".join(sorted(ids(results))), results.total) == (found, len(found))


def test_sorting_pages_and_facets(shop):
    results = shop.search("猫", 2, sort="-price", facets=["kind", "tags", "sold", "day"])
    assert ids(results) + ids(shop.search("猫", offset=2, sort="-price")) == "cabd"
    assert list(results.facets["kind"].items()) == [("本", 2), ("雑誌", 1)]
    assert results.facets["sold"] == {False: 1, True: 1}
    assert results.facets["day"] == {date(2024, 4, 1): 1, NIGHT: 1}
    assert shop.search(facets="tags", facet_limit=1).facets == {"tags": {"猫": 2}}
    copy = pickle.loads(pickle.dumps(results))
    assert (copy, copy.facets, len(set(copy))) == (results, results.facets, 2)


def test_auto_and_completions_keep_to_the_filter(shop):
    assert not shop.search("猫 特集").is_relaxed
    results = shop.search("猫 特集", filter={"kind": "本"})
    assert (results.total, results.dropped_words, results.absent_words) == (2, ["特集"], ["特集"])
    assert [len(shop.complete("特", filter={"kind": it})) for it in ["雑誌", "本"]] == [1, 0]


@pytest.mark.parametrize(
    ("value", "error"),
    [
        ("1200", InputError),
        (True, InputError),
        (float("nan"), InputError),
        (2**63, InputError),
        ([1, 2], TypeError),
        ({"a": "b"}, TypeError),
        (b"1", TypeError),
    ],
)
def test_a_wrong_value_names_its_document_and_field(shop, value, error):
    with pytest.raises(error, match="document ['\"]e['\"], field ['\"]price['\"]"), shop:
        shop.add("e", "猫", fields={"price": value})
    assert "e" not in shop


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"filter": "本"}, InputError, "expected a field and its value"),
        ({"filter": {"prise": 1}}, InputError, "no document has the field"),
        ({"filter": {"price": {"gte": 1}}}, InputError, r"none of \$eq"),
        ({"filter": {"price": {}}}, InputError, "no operator"),
        ({"filter": {"price": {"$gt": 1, "$gte": 2}}}, InputError, "same end twice"),
        ({"filter": {"price": {"$gt": None}}}, TypeError, "not NoneType"),
        ({"filter": {"$or": {"kind": "本"}}}, TypeError, "list of filters"),
        ({"filter": ["kind:本"]}, TypeError, "a dict or a str"),
        ({"sort": ["price"]}, TypeError, "sort must be a str"),
        ({"facets": ["prise"]}, InputError, "no document has the field"),
    ],
)
def test_a_wrong_request_says_why(shop, keywords, error, message):
    with pytest.raises(error, match=message):
        shop.search("猫", **keywords)


def test_the_zone_of_stored_dates_changes_by_reindexing(shop):
    with pytest.raises(StaleError, match="reindex"):
        Index(shop.path, time_zone="UTC")
    shop.reindex(time_zone="UTC")
    assert ids(shop.search(filter={"day": date(2024, 4, 1)}, sort="day")) == "ac"


def test_an_earlier_release_s_index_takes_fields_after_reindex(tmp_path):
    index = Index(shutil.copytree(FIXTURES / "edition-2/command", tmp_path / "old"))
    index.add("plain", "猫", fields={})
    with pytest.raises(StaleError, match="Index.reindex"):
        index.add("new", "猫", fields={"kind": "本"})
    index.reindex()
    with index:
        index.add("new", "猫", fields={"kind": "本"})
    assert (len(index), ids(index.search("猫", filter={"kind": "本"}))) == (8, "new")


def test_an_earlier_release_s_pickle_of_a_hit_has_no_fields():
    stored = (
        b"ctantivy_linky._results\nHit\n)\x81(dVid\nVa\nsVscore\nF1.0\nsVtitle\nNsVtext\nVb\nsb."
    )
    assert pickle.loads(stored) == Hit("a", 1.0, None, "b", {})


def test_the_command_sees_the_same_fields(shop, linky):
    row = linky("search", shop.path, "--filter", "day:2024-04-02", "--format", "jsonl")
    assert json.loads(row)["fields"] == FIELDS["c"] | {"day": "2024-04-01T23:30:00.5+00:00"}
