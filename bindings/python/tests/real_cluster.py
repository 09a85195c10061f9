"""An `Index` in the cluster that `.ci/run cluster` starts. pytest runs this file only by its name."""

import json
import os
import pickle
import uuid
from urllib.request import ProxyHandler, build_opener

import pytest
import test_fields
from tantivy_linky import Connection, Index, InputError, LinkyError, NotWrittenError, StaleError
from test_concurrency import in_child, meanwhile

# They run again here, on the fixture below.
from test_fields import (  # noqa: F401
    test_a_filter_finds_and_lists,
    test_a_wrong_request_says_why,
    test_a_wrong_value_names_its_document_and_field,
    test_auto_and_completions_keep_to_the_filter,
    test_other_kinds_of_number_and_list_are_taken,
    test_sorting_pages_and_facets,
    test_values_come_back_with_their_types,
)


@pytest.fixture
def url():
    # It has no default, lest a test change a cluster that is someone's own.
    port = os.environ["LINKY_CLUSTER_PORT"]
    with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}") as reply:
        assert json.load(reply)["cluster_name"] == f"linky-{port}"
    return f"http://127.0.0.1:{port}/python-{uuid.uuid4()}"


@pytest.fixture
def shop(url):
    return test_fields.stocked(url)


def test_it_has_the_methods_of_a_folder(shop, url, tmp_path):
    (tmp_path / "trip.md").write_text("# 旅\n\n地球温暖化の対策を話し合った。", encoding="utf-8")
    assert shop.add_files(tmp_path, sync=True).indexed == 1
    with shop:
        shop.delete("d")
    copy = pickle.loads(pickle.dumps(shop))
    assert (len(copy), "a" in copy, "d" in copy, copy.is_stale) == (4, True, False, False)
    results = copy.search("地球温段化")
    assert results[0].snippet().html.endswith("<b>地球温暖化</b>の対策を話し合った。")
    assert (copy.url, repr(copy), hasattr(copy, "path")) == (url, f"<Index {url!r}>", False)
    assert copy.tokenizer().terms("猫") == ["猫"]
    for method in (shop.reindex, shop.check):
        with pytest.raises(InputError, match="only on an index in a folder"):
            method()


def test_it_remembers_its_settings(shop, url):
    Index(url, synonyms=[["ほげほげ", "置物"]])
    assert Index(url).search("ほげほげ", typos=False).total == 1
    with pytest.raises(StaleError):
        Index(url, edition=1)


def test_a_commit_names_what_was_not_written(url):
    index = Index(url)
    index.add("a", "猫")
    # OpenSearch takes ids of up to 512 bytes.
    index.add("b" * 600, "猫")
    with pytest.raises(NotWrittenError) as raised, index:
        pass
    assert list(raised.value.failures) == ["b" * 600]


def test_every_request_is_signed_whichever_thread_sends_it(url):
    signed = []

    def sign(method, url, headers, body):
        signed.append(url)
        return {}

    with Index(url, connection=Connection(sign=sign)) as index:
        for n in range(3000):
            index.add(str(n), "猫が鳴く。" * 20)
    assert len(index) == 3000 and any("_bulk" in url for url in signed)


def test_a_forked_child_has_connections_of_its_own(shop):
    earlier = shop.search("猫")

    def search(query, id):
        assert [hit.id for hit in shop.search(query)] == [id]

    def work():
        for _ in range(10):
            search("置物", "d")
        shop.commit()
        with pytest.raises(LinkyError, match="fork"):
            _ = earlier.total

    shop.add("pending", "鳥")
    with meanwhile(lambda: search("特集", "c")):
        for _ in range(3):
            in_child(work)
    shop.commit()
    assert (earlier.total, len(shop)) == (4, 5)
