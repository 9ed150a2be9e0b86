import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import ntga_framework
from ntga_framework import ConfigError, InputError, Result, component, solve

MATRICES = np.random.default_rng(0).integers(1, 99, (2, 6, 6))


def two_orders(order):
    """The front is every split of the ten pairs into rising and falling."""
    falling = 0
    for a in range(5):
        for b in range(a):
            falling += order[b] > order[a]
    return falling, 10.0 - falling


@pytest.mark.parametrize("function", [two_orders, numba.njit(two_orders)])
def test_a_function_of_a_permutation(function):
    result = solve(function, size=5, births=3000, objectives=["falling", "rising"])
    assert result.front.tolist() == [[k, 10 - k] for k in range(11)]
    assert [two_orders(tour) for tour in result.tours] == list(map(tuple, result.front))
    assert (result.instance, result.objectives) == ("two_orders", ("falling", "rising"))


@pytest.mark.parametrize("compile", [lambda function: function, numba.njit])
@pytest.mark.parametrize("function", [lambda p: p[0] - p[1], lambda p: p[:1] - p[1:2]])
def test_a_function_with_one_cost(compile, function):
    assert solve(compile(function), labels=list("abcd"), births=1000).front.tolist() == [[-3]]


def test_a_function_may_spoil_its_argument_and_reuse_its_result():
    buffer = np.empty(2)

    def careless(order):
        buffer[:] = two_orders(order)
        order[:] = 0
        return buffer

    assert len(solve(careless, size=5, births=3000).front) == 11


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda p: np.nan if p[0] else 1, "must be finite"),
        (lambda p: None, "only numbers"),
        (lambda p: "3", "only numbers"),
        (lambda p: p[: p[0] + 1], "costs every time"),
        (numba.njit(lambda p: p[: p[0] + 1]), "costs every time"),
        (lambda p: np.eye(2), "not a table"),
        (numba.njit(lambda p: np.random.random()), "must not vary"),  # noqa: NPY002
    ],
)
def test_a_function_that_misbehaves_is_named(function, message):
    with pytest.raises(InputError, match=message):
        solve(function, size=5, births=1000)


def test_names_carry_through_and_a_result_survives_saving(tmp_path):
    result = solve({"km": MATRICES[0], "minutes": MATRICES[1] / 4}, labels=list("ABCDEF"), births=2000)
    result.save("run")
    loaded = Result.load("run")
    assert (loaded.algo, loaded.objectives, loaded.labels) == ("hybrid", ("km", "minutes"), tuple("ABCDEF"))
    assert np.array_equal(loaded.front, result.front) and np.array_equal(loaded.tours, result.tours)
    assert (loaded.measures, loaded.history) == (result.measures, result.history)
    assert loaded.pick(weights={"km": 1}).costs["km"] == result.front[0, 0]
    assert loaded.pick().tour[0] == "A"
    assert "km" in loaded.plot("front.pdf").axes[0].get_xlabel()
    assert (tmp_path / "front.pdf").read_bytes().startswith(b"%PDF")


def test_a_part_is_an_object_a_name_or_a_mapping():
    ways = [component("crossover", "pmx", rate=0.6), "pmx", {"type": "pmx", "rate": 0.6}]
    for way in ways:
        result = solve("euclidAB100", "sntga", births=1, crossover=way)
        assert result.config["crossover"] == {"type": "pmx", "rate": 0.6}


@pytest.mark.parametrize(
    ("problem", "arguments", "message"),
    [
        (two_orders, {}, "give `size` or `labels`"),
        (two_orders, {"size": 5, "local_search": "two_opt"}, "works on the edges of a tour"),
        (MATRICES, {"workers": 2}, "only for a function"),
        (two_orders, {"size": 5, "maximise": ["f3"]}, "objective to maximise"),
        (MATRICES, {"size": 6}, "only for a function"),
        ("euclidAB100", {"objectives": ["a", "b"]}, "has names"),
        ("euclidAB10", {}, "Did you mean 'euclidAB100'"),
        (MATRICES, {"crossover": component("mutation", "swap")}, "must be the name of a crossover"),
    ],
)
def test_arguments_that_do_not_fit_are_refused(problem, arguments, message):
    with pytest.raises(ConfigError, match=message):
        solve(problem, **arguments)


def test_solving_needs_neither_hydra_nor_mlflow_and_writes_nothing(tmp_path):
    script = (
        "import sys; sys.modules.update(hydra=None, mlflow=None)\n"
        "import ntga_framework; print(ntga_framework.solve('euclidAB100', 'sntga', births=1).births)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "500\n"
    assert list(tmp_path.iterdir()) == []


def test_every_export_exists():
    assert all(getattr(ntga_framework, name).__name__ == name for name in ntga_framework.__all__)


def test_a_preset_can_build_on_another(tmp_path):
    (tmp_path / "conf/algo").mkdir(parents=True)
    (tmp_path / "conf/algo/heir.yaml").write_text(
        "# @package _global_\ndefaults:\n  - cntga\n  - override /crossover: erx\n  - _self_\n"
        "population: 40\nselection: {archive: false}\n"
    )
    config = solve(MATRICES, "heir", births=1).config
    assert (config["algo"], config["population"]) == ("heir", 40)
    assert config["crossover"] == {"type": "erx", "rate": 0.7}
    assert config["selection"] == {"type": "rank", "tournament": 25, "archive": False}


def test_other_cities_do_not_pass_for_a_named_instance():
    assert ntga_framework.load_instance("euclidAB100", cities=50).name == "euclid50_101_102"


def test_the_rate_of_no_local_search_changes_nothing():
    plain, rated = (solve("euclidAB100", "sntga", births=2000, local_search={"rate": r}) for r in (0, 0.5))
    assert np.array_equal(plain.front, rated.front)


def test_a_picked_tour_does_not_outlast_its_front(tmp_path):
    result = solve("euclidAB100", "sntga", births=1)
    result.save("run")
    (tmp_path / "run/tour.png").write_bytes(b"old")
    result.save("run")
    assert [str(file) for file in Path("run").rglob("tour.png")] == ["run/.replaced/1/tour.png"]
    with pytest.raises(ConfigError, match="png"):
        result.plot("front.foo")
