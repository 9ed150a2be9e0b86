import itertools
from pathlib import Path

import numpy as np
import pytest

from ntga_framework.core.history import Sample
from ntga_framework.core.problem import Bounds
from ntga_framework.pareto.measures import measure
from ntga_framework.reports.indicators import non_dominated
from ntga_framework.reports.run import find_folders, read_run
from ntga_framework.reports.scores import Scores
from ntga_framework.reports.study import assemble
from ntga_framework.result import result as saving
from ntga_framework.result.result import Result


def _result(front, algo="a", instance="town", seed=0, births=1000, nadir=10, settings=None, **fields):
    front = np.array(front)
    width = front.shape[1]
    names = fields.get("objectives", tuple(f"f{m + 1}" for m in range(width)))
    signs = [-1 if name in fields.get("maximise", ()) else 1 for name in names]
    front = non_dominated(front * signs) * signs if len(front) else front
    bounds = fields.pop("bounds", Bounds(np.zeros(width), np.full(width, float(nadir))))
    measures, seconds = measure(bounds.normalise(front), births), fields.pop("seconds", 1.0)
    usual = {
        "status": "finished" if len(front) else "infeasible",
        "objectives": names,
        "labels": ("1", "2", "3"),
        "instance_digest": instance,
        "versions": {"ntga_framework": "0.1.0"},
    }
    return Result(
        algo=algo,
        instance=instance,
        seed=seed,
        births=births,
        seconds=seconds,
        measures=measures,
        front=front,
        tours=np.tile(np.arange(len(fields.get("labels", "123")), dtype=np.uint16), (len(front), 1)),
        history=(Sample(10, 0.01, measures._replace(hv=measures.hv / 2)), Sample(births, seconds, measures)),
        bounds=bounds,
        layouts=(),
        config={
            "algo": algo,
            **(settings or {}),
            "seed": seed,
            "budget": {"births": births, "seconds": None},
        },
        **usual | fields,
    )


@pytest.fixture
def result_with():
    """Makes a result with a given front, between the bounds 0 and 10."""
    return _result


@pytest.fixture
def add_run(monkeypatch):
    """Saves such a result in a new folder under `runs`."""
    monkeypatch.setattr(saving, "_write_plot", lambda *_: None)
    numbers = itertools.count()

    def add(front, *arguments, **fields):
        path = Path(f"runs/{next(numbers):04}")
        saving.write_result(_result(front, *arguments, **fields), path)
        return path

    return add


@pytest.fixture
def study():
    """Reads the runs saved so far."""
    return lambda: assemble(map(read_run, find_folders(Path("runs"))))


@pytest.fixture
def scores(study):
    return lambda: Scores(study())
