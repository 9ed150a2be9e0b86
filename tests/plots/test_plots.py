import io

import moocore
import numpy as np
import pytest
from matplotlib.text import Text

from ntga_framework.plots.attainment import attainment_figure, staircase, surfaces
from ntga_framework.plots.differences import difference_figure
from ntga_framework.plots.front import front_figure, sample
from ntga_framework.plots.progress import curves
from ntga_framework.plots.style import Thousands, page, save
from ntga_framework.reports.figures import drawings

NOT_A_FORMULA = r"_$\x{$"


def sphere(count, width, seed=0):
    points = np.abs(np.random.default_rng(seed).normal(size=(count, width)))
    return 9 - 8 * points / np.linalg.norm(points, axis=1)[:, None]


def drawn_texts(figure):
    figure.set_dpi(40)
    save(figure, io.BytesIO(), "png")
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize(("width", "count"), [(1, 1), (2, 1), (2, 50), (3, 1), (3, 50), (16, 50)])
def test_a_front_shows_its_names_as_plain_text(width, count, result_with):
    names = tuple(f"{NOT_A_FORMULA}{m}" for m in range(width))
    texts = drawn_texts(
        front_figure(result_with(sphere(count, width), "分" + NOT_A_FORMULA, objectives=names))
    )
    assert all(name in texts for name in names)


def test_a_large_front_is_thinned_but_keeps_its_ends(result_with):
    result = result_with(sphere(100_000, 2))
    dots = front_figure(result).axes[0].lines[-1].get_xydata()
    assert len(dots) < 5000 and dots[[0, -1]] == pytest.approx(result.front[[0, -1]], abs=0.01)
    points = sphere(5000, 4)
    assert (sample(points, 100).min(axis=0) == points.min(axis=0)).all()


def test_ticks_have_thousands_separators():
    axes = page(2).subplots()
    axes.xaxis.set_major_formatter(Thousands())
    ticks = axes.set_xticks([-1500, 0, 2_500_000])
    axes.figure.draw_without_rendering()
    assert [tick.label1.get_text() for tick in ticks] == ["\N{MINUS SIGN}1,500", "0", "2,500,000"]


def test_attainment_of_a_worked_example():
    runs = [np.array([[1, 4], [4, 1]]), np.array([[2, 2]]), np.array([[3, 5], [5, 3]])]
    best, median, worst = (corners.tolist() for corners in surfaces(runs, (10, 50, 90)))
    assert (best, median, worst) == ([[1, 4], [2, 2], [4, 1]], [[2, 4], [4, 2]], [[3, 5], [5, 3]])
    assert staircase(np.array(median)).tolist() == [[2, 4], [4, 4], [4, 2]]


def test_the_zoom_holds_the_centre_of_the_front():
    front = moocore.filter_dominated(sphere(2000, 2))
    whole, zoom = attainment_figure({"a": [front]}, {"a": 0}, "xy", "").axes
    centre = 9 - 8 / np.sqrt(2)
    for low, high in (zoom.get_xlim(), zoom.get_ylim()):
        assert low < centre < high < low + np.ptp(whole.get_xlim()) / 5


def test_differences_favour_each_method_where_it_is_ahead():
    left, right = np.array([[0.0, 8], [4, 4], [10, 2]]), np.array([[2.0, 10], [4, 4], [8, 0]])
    for axes in difference_figure(("left", "right"), ([left], [right]), "xy", "").axes[:2]:
        lead = np.ma.filled(axes.images[0].get_array(), 0)
        first, last = np.array_split(lead, 2, axis=1)
        assert (first.min(), first.max(), last.min(), last.max()) == (0, 1, -1, 0)


def test_progress_is_the_median_of_runs_sampled_at_different_times():
    histories = [np.array([[0, 0, 0], [end, 1, top]]) for end, top in ((50, 0.9), (100, 0.5), (200, 0.4))]
    x, (_, median, _) = curves(histories, 0)
    assert (x[-1], median[-1], np.interp(50, x, median)) == pytest.approx((100, 0.5, 0.25))


@pytest.mark.parametrize(
    ("width", "kinds"),
    [(1, "progress boxes"), (3, "attainment progress boxes"), (5, "fronts progress boxes")],
)
def test_figures_suit_the_number_of_objectives(width, kinds, add_run, scores):
    for seed, algo in enumerate((NOT_A_FORMULA, "b")):
        add_run(sphere(20, width, seed), algo, nadir=10 + seed)
    found = scores()
    drawn = list(drawings(found, found.study.instances[0]))
    assert [drawing.name for drawing in drawn] == kinds.split()
    assert all(NOT_A_FORMULA in drawn_texts(drawing.figure) for drawing in drawn)
