"""A user's function that numba has compiled, called without going back to Python."""

import contextlib
from collections.abc import Callable, Iterator

import numba
import numpy as np
from numba import literal_unroll

from ntga_framework.api.function_problem import Definition, FunctionProblem
from ntga_framework.api.workers import Function, Pool
from ntga_framework.core.problem import probes
from ntga_framework.encodings.encoding import Encoding, Solution
from ntga_framework.kernels.arrays import Costs, Floats, Genomes
from ntga_framework.system.errors import InputError


class CompiledFunction(FunctionProblem):
    """A call is cheaper than looking it up, so nothing is remembered."""

    costly, thread_safe = False, True

    def __init__(self, function: Function, encoding: Encoding, given: Definition, pool: Pool) -> None:
        super().__init__(function, encoding, given, pool)
        twice = probes(self)[[0, 0]]
        solution = self.encoding.decode(twice[0])
        self._natural, self._loop = solution.dtype, _compiled_loop(function, function(solution))
        values = self.evaluate(twice)
        if not np.array_equal(values[0], values[1], equal_nan=True):
            raise InputError(f"{self.name} gave different costs for the same solution. It must not vary.")

    def evaluate_in_parts(self, genomes: Genomes) -> Iterator[np.ndarray]:
        values, even = np.empty((len(genomes), self._width)), False
        with contextlib.suppress(Exception):  # called one by one, the function's fault gets its solution
            even = self._loop(genomes.astype(self._natural), values)
        yield from [values] if even else super().evaluate_in_parts(genomes)

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        return np.concatenate(list(super().evaluate_in_parts(genomes)))[:, : len(self.objectives)]


def _compiled_loop(function: Function, sample: Solution) -> Callable[[np.ndarray, Costs], bool]:
    def put_one(result: float, costs: Floats) -> bool:
        costs[0] = result
        return True

    def put_tuple(result: tuple[float, ...], costs: Floats) -> bool:
        m = 0
        for cost in literal_unroll(result):  # its items may differ in type
            costs[m] = cost
            m = m + 1
        return True

    def put_sequence(result: Floats, costs: Floats) -> bool:
        for m in range(min(len(result), len(costs))):
            costs[m] = result[m]
        return len(result) == len(costs)

    put = numba.njit(put_tuple if isinstance(sample, tuple) else put_sequence if np.ndim(sample) else put_one)

    @numba.njit(nogil=True)
    def loop(solutions: np.ndarray, costs: Costs) -> bool:
        even = True
        for row in range(len(solutions)):
            even &= put(function(solutions[row]), costs[row])
        return even

    return loop
