"""A user's own function, as a problem."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass

import numpy as np

from ntga_framework.api.workers import Function, Pool
from ntga_framework.core.input_checks import names_for, numeric
from ntga_framework.core.problem import Bounds, Problem, digest_of, probes, signs_of
from ntga_framework.core.search import Search
from ntga_framework.encodings.encoding import Encoding, Solution, brief
from ntga_framework.kernels.arrays import Costs, Genomes, Indices
from ntga_framework.system import limits
from ntga_framework.system.errors import ConfigError, EvaluationError, InputError, unknown


@dataclass(frozen=True)
class Definition:
    """What `solve` is told about a function."""

    labels: Sequence[str] | None
    objectives: Sequence[str] | None
    maximise: Sequence[str]
    constraints: Sequence[str]
    bounds: Bounds | None
    repair: Callable[[Solution], Solution] | None
    vectorised: bool
    nan: bool
    workers: bool


class FunctionProblem(Problem):
    """The function gets a solution, its own to change, and returns its objectives, then its constraints."""

    costly = True

    def __init__(self, function: Function, encoding: Encoding, given: Definition, pool: Pool) -> None:
        self.name = getattr(function, "__name__", "function")
        self.encoding, self._given, self._pool = encoding, given, pool
        self.labels = names_for("items", given.labels, self.labels)
        self.constraints = names_for("constraints", given.constraints, given.constraints)
        self.nan_is_infeasible = given.nan
        self._width = 0
        first = probes(self)[:1]
        self._repair(first, np.arange(1))
        self._first_key, (self._first,) = (
            first.tobytes(),
            self._blocks(first, pool._replace(calls=pool.first_call)),
        )
        self._width = self._first.shape[1]
        count = self._width - len(self.constraints)
        if count < 1 or (
            given.objectives is not None
            and not isinstance(given.objectives, str)
            and len(given.objectives) != count
        ):
            raise InputError(
                f"{self.name} returned {self._width} values. It must return one for each of its objectives "
                f"({brief(given.objectives or 'one or more')}), then one for each of its constraints "
                f"({brief(list(self.constraints))})."
            )
        limits.require_objectives(count, self.name)
        self.objectives = names_for("objectives", given.objectives, [f"f{m + 1}" for m in range(count)])
        for name in set(given.maximise) - set(self.objectives):
            raise unknown("objective to maximise:", name, self.objectives)
        self.maximise = tuple(name for name in self.objectives if name in given.maximise)
        self.bounds = None if given.bounds is None else self._checked_bounds(given.bounds)

    def _checked_bounds(self, bounds: Bounds) -> Bounds:
        ends, signs = (
            numeric(bounds, "`bounds`").astype(float),
            signs_of(self.objectives, self.maximise),
        )
        if ends.shape != (2, len(signs)) or not (
            np.isfinite(ends).all() and ((ends[1] - ends[0]) * signs > 0).all()
        ):
            raise ConfigError(
                "`bounds` must hold two lists: the best value of each objective, then a worse one."
            )
        return Bounds(*ends)

    def evaluate(self, genomes: Genomes) -> Costs:
        return np.concatenate(list(self.evaluate_in_parts(genomes)))

    def evaluate_in_parts(self, genomes: Genomes) -> Iterator[np.ndarray]:
        if genomes[:1].tobytes() == self._first_key:
            yield self._first
            genomes = genomes[1:]
        if len(genomes):
            yield from self._blocks(genomes, self._pool)

    def _blocks(self, genomes: Genomes, pool: Pool) -> Iterator[np.ndarray]:
        """The function's results. Those before a fault come first, and then the fault, with its solution."""
        vectorised = self._given.vectorised
        parts = np.array_split(genomes, min(pool.size, len(genomes))) if vectorised else genomes
        decode = self._decode_all if vectorised else self.encoding.decode
        results: list[object] = []
        fault: BaseException | None = None
        try:
            returned = map(self._in_order, pool.calls([decode(part) for part in parts]))
            results.extend(map(_copied if vectorised else _flat, returned))
        except BaseException as error:
            fault = error
        done = 0
        if results and not vectorised:
            with contextlib.suppress(InputError):  # the loop below finds the culprit
                table = self._table(results, len(results))
                done = len(results)
                yield table
        for part, result in zip(parts[done:], results[done:], strict=False):
            try:
                yield self._table(result, len(part)) if vectorised else self._table([result], 1)
            except InputError as error:
                raise _named(error, f"{error} It gave {brief(result)} for", decode(part)) from None
        if isinstance(fault, Exception):
            said = f"{self.name} raised {type(fault).__name__} ({fault}) for"
            if isinstance(fault, BrokenExecutor):
                said = f"A worker of {self.name} was lost ({fault}), in a call for or soon after"
            raise _named(fault, said, decode(parts[len(results)])) from fault
        if fault:
            raise fault

    def _in_order(self, result: Solution) -> object:
        """A dictionary, series or data frame whose keys are the names that were given is read by them."""
        if not hasattr(result, "keys") or self._given.objectives is None:
            return result
        names = [*self._given.objectives, *self.constraints]
        if len(result.keys()) != len(names) or set(result.keys()) != set(names):
            return result
        values = [result[name] for name in names]
        return np.column_stack(values) if self._given.vectorised else values

    def _decode_all(self, genomes: Genomes) -> Solution:
        return _stacked(list(map(self.encoding.decode, genomes)))

    def _table(self, results: Solution, rows: int) -> np.ndarray:
        if isinstance(results[0] if isinstance(results, list) and results else results, dict):
            raise InputError(
                f"The keys that {self.name} returns must be the names in `objectives` and `constraints`."
            )
        table = numeric(results, f"What {self.name} returns")
        if table.ndim > 2:
            raise InputError(f"{self.name} must return one number for each objective, not a table of them.")
        if table.shape[:1] != (rows,):
            raise InputError(
                f"{self.name} must return a row for each solution, as np.column_stack makes them."
            )
        if self._width and table.size != rows * self._width:
            raise InputError(f"{self.name} must return {self._width} costs every time.")
        return table.reshape(rows, -1)

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        self._repair(genomes, rows)

    def _repair(self, genomes: Genomes, rows: Indices) -> None:
        if not (repair := self._given.repair):
            return
        for row in rows:
            repaired = repair(self.encoding.decode(genomes[row]))
            try:
                genomes[row] = self.encoding.encode(repaired)
            except InputError as error:
                raise InputError(f"`repair` must return a solution. {error}") from None

    def digest(self) -> str:
        return digest_of(self, self._first)


def _copied(result: object) -> object:
    """A function may return the same buffer every time."""
    return result.copy() if isinstance(result, np.ndarray | list) else result


def _flat(result: object) -> object:
    """As `_copied`, for the values of one solution, among which there may be arrays."""
    if not (isinstance(result, tuple | list) and np.ndarray in map(type, result)):
        return _copied(result)
    return [item for part in result for item in (part.ravel() if isinstance(part, np.ndarray) else [part])]


def _stacked(solutions: list[Solution]) -> Solution:
    """Solutions as one array with a row for each, or as a dictionary of such arrays."""
    if isinstance(solutions[0], dict):
        return {name: _stacked([each[name] for each in solutions]) for name in solutions[0]}
    if isinstance(solutions[0], np.ndarray) or {type(each) for each in solutions} in ({int}, {float}, {bool}):
        return np.array(solutions)
    rows = isinstance(solutions[0], list)
    return np.array(solutions, object) if rows else np.fromiter(solutions, object, len(solutions))


def _named(error: Exception, said: str, solution: Solution) -> EvaluationError:
    """An error that is still of its own class, for callers who catch that."""
    message = f"{said} the solution {brief(solution)}."
    try:
        members = {"__str__": lambda _: message, "__reduce__": lambda _: (EvaluationError, (message,))}
        kind: type[EvaluationError] = type("EvaluationError", (type(error), EvaluationError), members)
        named = kind.__new__(kind, *error.args)
        vars(named).update(vars(error))
    except TypeError:
        named = EvaluationError(message)
    named.solution = solution
    return named
