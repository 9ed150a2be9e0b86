"""Uses front.html in a real browser."""

import csv
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from ntga_framework.result.front_page import front_page
from ntga_framework.result.result import write_result


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="the page's tests need playwright")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("the page's tests need chromium or google-chrome on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def opened(browser):
    """Opens a result's page at a phone's width. It must raise no error and ask for nothing."""
    page, faults = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.endswith("/front.html") or faults.append(request.url))

    def open_page(result):
        Path("front.html").write_text(front_page(result))
        page.goto(Path("front.html").resolve().as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        return page

    yield open_page
    page.close()
    assert not faults


def cells(page, table):
    return page.locator(f"#{table} tr").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )


def test_keys_clicks_and_limits_choose_a_point(opened, round_trip):
    page = opened(round_trip)
    assert page.inner_text("#chosen") == "Point 2 of 3"
    assert cells(page, "costs")[1:] == [
        ["km", "50.5", "10 worse", "10 better"],
        ["-minutes", "145", "5 better", "5 worse"],
    ]
    for key, number in (("ArrowRight", 3), ("ArrowRight", 3), ("ArrowUp", 2), ("ArrowLeft", 1)):
        page.keyboard.press(key)
        assert page.inner_text("#chosen") == f"Point {number} of 3"
    assert [row[1:3] for row in cells(page, "table")[2:4]] == [
        [round_trip.labels[1], "08:10"],
        [round_trip.labels[2], "09:15"],
    ]
    assert page.inner_text("h1") == "a on <i>Fiji</i> & 町" and not page.locator("#bold, i").count()
    assert page.locator("#maps circle").count() == 5
    page.locator("#front circle").nth(2).click()
    assert page.inner_text("#chosen") == "Point 3 of 3"
    page.get_by_label("km at most").fill("55")
    assert page.inner_text("#chosen") == "Point 2 of 3" and page.is_disabled("#next")
    page.get_by_label("-minutes at most").fill("144")
    assert page.inner_text("#chosen") == "No point keeps the limits" and page.is_hidden("#downloads")


def read_csv(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines(), quoting=csv.QUOTE_NONNUMERIC))


def read_gpx(path):
    return [(node.tag, node.attrib, (node.text or "").strip()) for node in ElementTree.parse(path).iter()]


def test_downloads_hold_what_pick_exports(opened, round_trip):
    page = opened(round_trip)
    for kind, read in (
        ("CSV", read_csv),
        ("GPX", read_gpx),
        ("GeoJSON", lambda p: json.loads(p.read_bytes())),
    ):
        with page.expect_download() as download:
            page.get_by_text(f"Download {kind}").click()
        round_trip.pick(point=2).export(path := Path(download.value.suggested_filename))
        assert read(download.value.path()) == read(path)


def test_three_objectives_of_which_one_is_maximised(opened, stored):
    front, solutions = (
        [[1, 5, 2**60 + 1], [2, 9, 2**60 + 3], [3, 7, 2**60]],
        [{"steel": n} for n in (10, 20, 30)],
    )
    page = opened(stored(front, objectives=("a", "b", "c"), maximise=("b",), decoded=solutions))
    page.get_by_label("Across").select_option("c")
    page.get_by_label("b at least").fill("8")
    assert cells(page, "table") == [["variable", "value"], ["steel", "20"]]
    page.get_by_label("b at least").fill("")
    assert [row[2] for row in cells(page, "costs")] == ["against point 3", "1 better", "2 better", "3 worse"]


def test_a_large_front_shows_a_well_spread_part_and_says_so(opened, stored):
    x = np.linspace(0, 1, 100_000) ** 3  # most points crowd at one end
    page = opened(stored(np.column_stack([x, 1 - x])))
    assert "2,000 of the front's 100,000 points" in page.inner_text("#summary")
    shown = np.sort(page.evaluate("run.points.map(point => point.costs[0])"))
    assert (shown[0], shown[-1]) == (0, 1) and np.diff(shown).max() < 2.5 / 2000


def test_the_page_is_written_on_request_and_an_old_one_goes(round_trip):
    round_trip.save("run")
    assert Path("run/front.html").is_file()
    write_result(round_trip, "run", page=False)
    assert not Path("run/front.html").exists()
