"""A user's own function of a permutation, as a problem."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from numba import literal_unroll
from numba.extending import is_jitted

from ntga_framework.core.input_checks import names_for, numeric
from ntga_framework.core.problem import Problem
from ntga_framework.kernels.arrays import Costs, Genomes, Indices
from ntga_framework.system import limits
from ntga_framework.system.errors import InputError

Function = Callable[[Indices], Any]


class FunctionProblem(Problem):
    """The function takes a permutation of 0..size-1, its own to change, and returns its cost or costs."""

    def __init__(
        self,
        function: Function,
        size: int,
        name: str | None = None,
        labels: Sequence[str] | None = None,
        objectives: Sequence[str] | None = None,
    ) -> None:
        self.name = name or getattr(function, "__name__", "function")
        self._function = function
        limits.require_size(size, 1, self.name)
        sample = function(np.arange(size))
        count = self._table([sample]).shape[1]
        limits.require_size(size, count, self.name)
        self.labels = names_for("items", labels, [str(item) for item in range(size)])
        self.objectives = names_for("objectives", objectives, [f"f{m + 1}" for m in range(count)])
        self._loop = _compiled_loop(function, sample) if is_jitted(function) else None
        if not np.array_equal(*self.evaluate(np.tile(np.arange(size, dtype=np.uint16), (2, 1)))):
            raise InputError(f"{self.name} gave different costs for the same permutation. It must not vary.")

    def evaluate(self, genomes: Genomes) -> Costs:
        if self._loop is None:
            costs = self.exact_costs(genomes).astype(np.float64)
        else:
            costs = np.empty((len(genomes), len(self.objectives)))
            if not self._loop(genomes, costs):
                raise self._uneven()
        if not np.isfinite(costs).all():
            row = int(np.argmin(np.isfinite(costs).all(axis=1)))
            raise InputError(
                f"{self.name} gave {costs[row].tolist()} for {np.array2string(genomes[row], threshold=20)}. "
                "Every cost must be finite: give a forbidden order a large one."
            )
        return costs

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        if not len(genomes):
            return np.empty((0, len(self.objectives)))
        # Each result is copied at once, because a function may return the same buffer every time.
        results = map(self._function, genomes.astype(np.int64))
        costs = self._table([list(costs) if _several(costs) else costs for costs in results])
        if costs.shape[1] != len(self.objectives):
            raise self._uneven()
        return costs

    def _table(self, results: list[Any]) -> np.ndarray:
        table = numeric(results, f"What {self.name} returns")
        if table.ndim > 2:
            raise InputError(f"{self.name} must return one number for each objective, not a table of them.")
        return table.reshape(len(results), -1)

    def _uneven(self) -> InputError:
        return InputError(f"{self.name} must return {len(self.objectives)} costs every time.")


def _several(costs: object) -> bool:
    return isinstance(costs, list) or (isinstance(costs, np.ndarray) and costs.ndim > 0)


def _compiled_loop(function: Function, sample: Any) -> Callable[[Genomes, Costs], bool]:
    """Calls a numba function on every row without going back to Python."""

    def put_one(result: Any, costs: Costs) -> bool:
        costs[0] = result
        return True

    def put_tuple(result: Any, costs: Costs) -> bool:
        m = 0
        for cost in literal_unroll(result):  # its items may differ in type
            costs[m] = cost
            m = m + 1
        return True

    def put_sequence(result: Any, costs: Costs) -> bool:
        for m in range(min(len(result), len(costs))):
            costs[m] = result[m]
        return len(result) == len(costs)

    put = numba.njit(put_tuple if isinstance(sample, tuple) else put_sequence if np.ndim(sample) else put_one)

    @numba.njit
    def loop(genomes: Genomes, costs: Costs) -> bool:
        even = True
        for row in range(len(genomes)):
            even &= put(function(genomes[row].astype(np.int64)), costs[row])
        return even

    return loop
