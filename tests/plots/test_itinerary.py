import itertools
import json
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text

from ntga_framework import InputError, Tsp
from ntga_framework.core import registry
from ntga_framework.plots import fonts, style
from ntga_framework.plots.front import front_figure
from ntga_framework.plots.tour import draw_route
from ntga_framework.toolkit import Hours, Itinerary, Layout


def problem(size, layout=None, names="stop {}"):
    labels = [names.format(stop) for stop in range(size)]
    return SimpleNamespace(labels=labels, objectives=("cost", "time"), layouts=(layout, layout))


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_timetable_is_that_of_driving_the_route_stop_by_stop(closed, seed):
    rng = np.random.default_rng(seed)
    cost, time = rng.random((2, 9, 9)) * 30
    opens, service, route = rng.random(9) * 250, rng.random(9) * 9, rng.permutation(9)
    hours = Hours(1, 20.5, opens, np.full(9, np.inf), service, unit=None)
    view = Itinerary.of(problem(9), route[None], [cost, time], closed, hours)
    view = registry.build("view", json.loads(json.dumps(registry.describe(view), allow_nan=False)))
    rows, now, spent = view.table([f"stop {stop}" for stop in route]), 20.5, 0
    assert len(rows) == 9 + closed
    for place, row in enumerate(rows):
        last, stop = route[place - 1], route[place % 9]
        if place:
            now, spent = now + time[last, stop], spent + cost[last, stop]
        assert row["arrival"] == pytest.approx(now)
        if place < 9:
            assert row["wait"] == pytest.approx(max(opens[stop] - now, 0), abs=1e-6)
            now = max(now, opens[stop]) + service[stop]
            assert row["departure"] == pytest.approx(now)
        assert (row["total cost"], row["total time"]) == pytest.approx((spent, now - 20.5))


def test_seconds_show_as_a_clock_that_runs_past_midnight():
    seconds = np.full((3, 3), 3630)
    hours = Hours(1, depart=23 * 3600, service=[0, 90, 0], unit=1)
    rows = Itinerary.of(problem(3), np.arange(3)[None], [seconds, seconds], False, hours).table([0, 1, 2])
    assert [row["arrival"] for row in rows] == ["23:00:00", "24:00:30", "25:02:30"] and rows[1][
        "service"
    ] == 1.5


@pytest.mark.parametrize("scale", [1, 0.01, 2**55 + 1, 10**20 + 1])
def test_a_tour_keeps_its_own_legs_and_ends_on_its_exact_costs(scale):
    tsp = Tsp([[[(3 * a + b) * scale for b in range(9)] for a in range(9)]])
    tours = np.arange(9, dtype=np.uint16)[None]
    view = tsp.view(tours)
    assert len(view.legs) == 9 and view.table(tours[0])[-1]["total f1"] == tsp.exact_costs(tours)[0, 0]
    with pytest.raises(InputError, match="not one of the run's front"):
        view.table(tours[0, ::-1])


def drawn(size, names="stop {}"):
    """A route at 60 degrees north, on which a third of the stops lie in one town and two share a place."""
    points = np.random.default_rng(0).normal(size=(size, 2)) * np.where(np.arange(size) % 3, 1, 0.1)[:, None]
    points[1] = points[2]
    points[:, 1] += 60 - (points[:, 1].max() + points[:, 1].min()) / 2
    figure = Figure(dpi=60)
    route = np.argsort(np.arctan2(points[:, 1] - 60, points[:, 0]))
    assert Itinerary.of(problem(size, Layout(points, True), names)).draw(route, figure)
    return figure


@pytest.mark.parametrize("size", [25, 100])
def test_every_stop_has_a_number_and_a_name_and_no_labels_overlap(size):
    figure = drawn(size)
    labels = [label for label in figure.findobj(Annotation) if label.get_text()]
    assert [label.get_text().split()[0] for label in labels] == [str(n + 1) for n in range(size)]
    assert sum("stop " in text.get_text() for text in figure.findobj(Text)) == size
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    east, north = np.diff(figure.axes[0].transData.transform([(0, 60), (1, 61)]), axis=0)[0]
    assert north / east == pytest.approx(2, rel=0.01)


@pytest.fixture
def without_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    fonts._families.cache_clear()
    yield
    fonts._families.cache_clear()


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def test_names_that_no_font_has_become_numbers_and_a_note(without_fonts, result_with, capsys):
    route = texts(drawn(5, "三笠{}"))
    assert {fonts.NOTE, *"12345"} <= set(route) and "三" not in "".join(route)
    front = front_figure(result_with([[1, 2, 3, 4]], instance="町", objectives=("距離 km", "時間", "c", "d")))
    style.save(front, "front.png")
    assert {fonts.NOTE, "[1] km", "[2]", "a on [3]"} <= set(texts(front))
    assert "[1] 距離, [2] 時間, [3] 町" in capsys.readouterr().err


@pytest.mark.filterwarnings("error:Glyph")
def test_an_installed_font_draws_japanese_and_chinese():
    if not fonts.can_show("三笠の杭州东站"):
        pytest.skip("no font for Japanese and Chinese is installed")
    figure = drawn(5, "三笠の杭州东站{}")
    figure.draw_without_rendering()
    assert sum("杭州" in text for text in texts(figure)) == 5 and fonts.NOTE not in texts(figure)


def test_the_key_has_room_for_names_in_capitals():
    names = [f"GROOMBRIDGE GOODS DEPOT {stop}" for stop in range(30)]
    figure, points = Figure(), np.random.default_rng(0).random((30, 2))
    draw_route(figure, {"km": Layout(points, False)}, np.arange(30), names)
    figure.draw_without_rendering()
    assert max(text.get_window_extent().x1 for text in figure.axes[-1].texts) <= figure.bbox.x1
