"""Runs each script in `examples`, and checks what it found."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from ntga_framework import load_instance

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda script: script.stem)
def test_an_example_finds_and_prints_a_trade_off(script, capsys):
    result = runpy.run_path(str(script))["result"]
    assert len(result.front) >= 3 and len(capsys.readouterr().out.splitlines()) >= 3
    assert (np.sort(result.tours) == np.arange(len(result.labels))).all()


def test_the_delivery_instance_has_names_and_a_map():
    problem = load_instance("delivery")
    assert (problem.name, problem.objectives, problem.labels[0]) == ("delivery", ("km", "minutes"), "Depot")
    straight = np.linalg.norm(problem.layouts[0].points[:, None] - problem.layouts[0].points, axis=2)
    assert (problem.edges[:, :, 0] >= straight).all()
