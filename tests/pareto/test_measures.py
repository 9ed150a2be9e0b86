import moocore
import numpy as np
import pytest

from ntga_framework import load_instance
from ntga_framework.pareto.measures import hypervolume, measure


@pytest.mark.parametrize(
    ("file", "perfect", "nadir", "hv", "ed", "spacing", "pfs"),
    [
        ("euclidAB100.exact", (1100, 1400), (390100, 403100), 0.868173, 0.256757, 0.000380, 1812),
        ("kroAB100.exact", (1300, 2600), (415000, 416700), 0.892555, 0.228847, 0.000325, 3332),
        ("euclidAB300.best", (2100, 1200), (1248900, 1243500), 0.925732, 0.217150, 0.000087, 8691),
        ("euclidAB500.best", (1000, 2000), (2096000, 2135000), 0.942329, 0.197437, 0.000056, 16391),
    ],
)
def test_known_fronts(shared, monkeypatch, file, perfect, nadir, hv, ed, spacing, pfs):
    monkeypatch.setenv("NTGA_INSTANCES", str(shared / "data/tsplib"))
    bounds = load_instance(file.split(".")[0]).bounds
    assert (tuple(bounds.perfect), tuple(bounds.nadir)) == (perfect, nadir)
    front = np.loadtxt(shared / f"data/fronts/{file}.csv", delimiter=",", skiprows=1)
    assert measure(bounds.normalise(front), 10_000) == pytest.approx(
        (hv, ed, pfs, spacing, pfs / 1e4), abs=5e-7
    )


def test_points_beyond_the_nadir_add_no_volume():
    assert hypervolume(np.array([[0.5, 0.5], [0.1, 1.2]]), np.ones(2)) == 0.25
    assert hypervolume(np.array([[0.25]]), np.ones(1)) == 0.75


def test_the_estimate_for_many_objectives_is_close():
    points = np.abs(np.random.default_rng(0).normal(size=(270, 6)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    assert hypervolume(points, np.ones(6)) == pytest.approx(moocore.hypervolume(points, ref=1), rel=0.005)
