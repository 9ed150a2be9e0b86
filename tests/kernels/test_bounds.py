import os
import subprocess
import sys

SCRIPT = """
import numpy as np
from ntga_framework import FlowShop, kernel, solve
from ntga_framework.config.presets import options

try:
    kernel(lambda values: values[3])(np.zeros(3))
except IndexError:
    print("checked")
random = np.random.default_rng(0)
whole = random.integers(1, 99, (3, 25, 25))
symmetric = whole[:2] + whole[:2].transpose(0, 2, 1)
for costs in (symmetric, random.random((3, 12, 12)), whole[:1], whole[:2, :3, :3]):
    for algo in options("algo"):
        solve(costs, algo, births=30_000)
    solve(costs, "sntga", births=2000, crossover="erx", mutation="insertion", selection="centre")
    solve(costs, "nsga2", births=2000, crossover="pmx", mutation="scramble", archive={"max_points": 5})
    solve(costs, "ntga", births=2000, crossover="cycle", mutation="double_bridge", topology="islands")
solve(FlowShop(whole[0]), births=2000)
"""


def test_every_preset_with_bounds_checks_on():
    checked = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], env=checked, text=True) == "checked\n"
