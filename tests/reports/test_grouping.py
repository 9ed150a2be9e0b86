import pytest

from ntga_framework.config.presets import load_algorithm
from ntga_framework.reports.grouping import flatten, labels, natural


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        ([("sntga", {})], ["sntga"]),
        ([("sntga", {}), ("cntga", {}), ("moea_nsm", {})], ["sntga", "cntga", "moea_nsm"]),
        (
            [("sntga", {"crossover": {"rate": r}}) for r in (0.5, 1)],
            ["crossover.rate=0.5", "crossover.rate=1"],
        ),
        (
            [("sntga", {"scheduler": s}) for s in ("switch", "constant")],
            ["scheduler=switch", "scheduler=constant"],
        ),
        (
            [("sntga", {"selection": {"tournament": size}}) for size in (2, 9)],
            ["selection.tournament=2", "selection.tournament=9"],
        ),
        (
            [("sntga", {"population": 50}), ("sntga", {}), ("ntga", {})],
            ["sntga, population=50", "sntga, population=500", "ntga"],
        ),
        (
            [("ntga", {"population": 50, "prevent_clones": False}), ("ntga", {})],
            ["population=50, prevent_clones=false", "population=500, prevent_clones=true"],
        ),
        (
            [("sntga", {"scheduler": s}) for s in ("constant", {"delay": 1}, {"delay": 2})],
            [
                "scheduler=constant",
                "scheduler=switch, scheduler.delay=1",
                "scheduler=switch, scheduler.delay=2",
            ],
        ),
    ],
)
def test_a_label_holds_what_was_swept_and_not_what_follows_from_it(sweep, expected):
    assert labels([flatten(load_algorithm(*method).spec()) for method in sweep]) == expected


def test_labels_are_distinct_even_if_no_shared_key_differs():
    assert len(set(labels([{"algo": "a"}, {"algo": "a", "x": "1"}, {"algo": "a", "y.z": "1"}]))) == 3


def test_numbers_in_labels_sort_by_value():
    names = ["rate=1e-05", "rate=0.25", "rate=0.5", "rate=2", "rate=10"]
    by_letters = sorted(names)
    assert sorted(by_letters, key=natural) == names
