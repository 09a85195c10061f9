"""The page, as someone uses it."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

MARKUP = '<img src=x onerror=alert(1)>猫</textarea></text><script>alert(2)</script>&amp;"'


def texts(page, selector):
    return page.locator(selector).all_text_contents()


@pytest.mark.parametrize("source", ["server", "labelling server", "file"])
def test_the_address_gives_the_text(visit, origin, site, source):
    base = {"server": origin, "labelling server": f"{origin}/labelled", "file": site.as_uri()}
    page = visit(urlencode({"text": "手を貸した"}), base[source])
    assert texts(page, "#tokens .token") == ["手", "を", "貸す", "手を貸す", "た"]
    assert texts(page, "#morphemes tr:nth-child(3) td")[:3] == ["貸し", "カシ", "貸す"]
    expect(page.locator("#picture rect.locution")).to_be_visible()
    assert texts(page, "#hits mark") == ["地球温暖化"]


def test_typing_is_analysed_and_can_be_linked_to(visit):
    page = visit()
    page.fill("#text", "予\n算")
    assert texts(page, "#tokens .token") == ["予算"]
    page.select_option("#edition", "1")
    assert texts(page, "#tokens .token") == ["予", "算"]
    assert texts(visit(page.get_attribute("#link", "href")[1:]), "#tokens .token") == ["予", "算"]


def test_pasted_markup_stays_text(visit):
    page = visit(urlencode({"text": MARKUP, "q": "猫 <img>", "edition": MARKUP, "lang": MARKUP}))
    page.click("#search summary")
    page.fill("#documents", MARKUP)
    expect(page.locator("#hits p")).to_have_text(MARKUP)
    assert "".join(texts(page, "#morphemes td:first-child")) == MARKUP.replace(" ", "")
    assert "".join(texts(page, "#picture .char")) == MARKUP
    assert page.locator("main img, main script").count() == 0


def test_odd_and_long_input_breaks_nothing(visit):
    page = visit()
    page.evaluate("analyse('猫\\ud800\\0\\uffff犬')")
    assert {"猫", "犬"} <= set(texts(page, "#picture .char"))
    page.fill("#text", "😀" + "猫が鳴く。" * 20_000)
    expect(page.locator("#clipped")).to_be_visible()
    assert len("".join(texts(page, "#morphemes td:first-child"))) == 1000
    page.fill("#query", "猫" * 10_001)
    expect(page.locator("#offers")).to_contain_text("the limit is 10000")
    page.fill("#query", "京都")
    assert texts(page, "#hits mark") == ["京都"]


def test_each_sample_search_finds_what_it_promises(visit):
    page, found = visit(), {}
    for button in page.locator("#query-examples button").all():
        button.click()
        found[button.inner_text()] = texts(page, "#hits p")
    assert all(found.values())
    assert [it[:5] for it in found["京都, not 東京都"]] == ["京都の紅葉"]
    assert "手を貸した" in found["Inflected"][0] and "ヴァイオリン" in found["Spellings"][0]
    assert "成田" in found["A question"][0] and "成田" not in "".join(found["Excluding"])
    assert all("空港" in it for it in found["Romaji"])


def test_corrections_and_completions_can_be_clicked(visit):
    page = visit()
    page.click(".didYouMean button")
    assert page.input_value("#query") == "地球温暖化"
    page.fill("#query", "大阪 かんさ")
    assert len(texts(page, "#hits p")) == 1
    page.click(".completions button:text-is('関西国際空港')")
    assert page.input_value("#query") == "大阪 関西国際空港"
    assert texts(page, "#hits mark") == ["関西国際空港", "大阪"]


def test_pasted_documents_are_searched(visit):
    page = visit("q=猫")
    page.click("#search summary")
    page.fill(
        "#documents", "犬が走る。\n\n" + "空は青い。" * 100 + "😀ねこが鳴く。" + "海は広い。" * 100
    )
    expect(page.locator("#offers")).to_contain_text("1 of 2 documents")
    [hit] = texts(page, "#hits p")
    assert (hit[0], texts(page, "#hits mark"), hit[-1]) == ("…", ["ねこ"], "…")
    page.fill("#documents", "")
    expect(page.locator("#offers")).to_contain_text("0 of 0 documents")
    page.click("#restore")
    expect(page.locator("#hits")).to_contain_text("夏目漱石")


def test_it_speaks_both_languages(visit):
    page = visit("lang=ja")
    japanese = texts(page, "[data-say]")
    page.click("#language")
    assert page.get_attribute("html", "lang") == "en"
    assert all(ja and en and ja != en for ja, en in zip(japanese, texts(page, "[data-say]")))


@pytest.mark.parametrize("language", ["en", "ja"])
def test_it_fits_a_phone(visit, page, language):
    page.set_viewport_size({"width": 320, "height": 640})
    visit(urlencode({"text": "独立行政法人国立高等専門学校機構と" + "a" * 200, "lang": language}))
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_a_bar_shows_the_loading_and_typing_need_not_wait(page, origin):
    held = []
    page.route("**/linky.wasm.gz", lambda route: held.append(route))
    with page.expect_request("**/linky.wasm.gz"):
        page.goto(origin)
    expect(page.locator("#progress")).to_be_visible()
    page.fill("#text", "猫")
    assert page.evaluate("$('progress').position") == 0
    held[0].continue_()
    expect(page.locator("#tokens .token")).to_have_text(["猫"])
    assert page.evaluate("$('progress').position") == 1


def test_a_failed_load_says_so(page, origin):
    page.route("**/linky.wasm.gz", lambda route: route.fulfill(status=404))
    page.goto(origin)
    expect(page.locator("#error")).to_contain_text("linky.wasm.gz: HTTP 404")
