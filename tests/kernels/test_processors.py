import os
import subprocess
import sys

from ntga_framework import solve

SCRIPT = """
from ntga_framework import kernel, solve
from ntga_framework.plugins.crossover.gene_sets import _has_avx2

print(kernel(lambda: _has_avx2())())
print(solve("euclidAB300", "cntga", births=20_000).front.tolist())
"""


def test_a_processor_without_avx2_finds_the_same_front():
    plain = os.environ | {"NUMBA_CPU_NAME": "generic"}
    lines = subprocess.check_output([sys.executable, "-c", SCRIPT], env=plain, text=True).splitlines()
    assert lines == ["False", str(solve("euclidAB300", "cntga", births=20_000).front.tolist())]
