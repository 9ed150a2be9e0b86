"""The contract of each kind of component."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ntga_framework.config.presets import load_algorithm
from ntga_framework.core import registry
from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.budget import Budget
from ntga_framework.core.engine import Engine
from ntga_framework.core.interfaces import Component, Instance
from ntga_framework.core.problem import Problem
from ntga_framework.core.record import Record
from ntga_framework.core.search import Search
from ntga_framework.pareto.population import Population
from ntga_framework.system.errors import ConfigError, PluginError
from ntga_framework.testing.problems import check_problem, expect, sample_problems, sample_vectors

_POPULATION = 41
_ROWS = np.array([0, 4, 6, 10, 16, 20, 26, 30])


def check_component(component: Component, algo: str = "sntga", problems: Sequence[Problem] = ()) -> None:
    """Checks that a component keeps its contract. It may refuse any of the problems, but not all.

    Args:
        component: The component to try.
        algo: The preset that gives the other parts.
        problems: What to try it on. By default small, awkward problems of every built-in encoding.

    Raises:
        AssertionError: It breaks the contract. The message says how.
    """
    who = f"The {component.kind} '{registry.name_of(component)}'"
    if isinstance(component, Instance):
        check_problem(component.load())
        expect(component.load().digest() == component.load().digest(), f"{who} loads other data each time.")
        return
    refusals, problems = [], problems or [*sample_problems(), *sample_vectors()]
    for problem in problems:
        try:
            algorithm = load_algorithm(algo, {component.kind: component, "population": _POPULATION}, problem)
            search = Search(problem, algorithm, seed=0)
        except ConfigError as refusal:
            refusals.append(str(refusal))
            continue
        try:
            search.begin()
            if component.kind in _BY_KIND:
                _BY_KIND[component.kind](search)
            _check_runs(problem, algorithm)
        except (AssertionError, PluginError) as fault:
            raise AssertionError(f"{who} broke its contract on {problem.name}. {fault}") from fault
    expect(len(refusals) < len(problems), f"{who} refused every problem under algo={algo}. {refusals[:1]}")


def _changed(
    search: Search, rows: np.ndarray, apply: Callable[[np.ndarray], object]
) -> tuple[np.ndarray, np.ndarray]:
    """Random genomes before and after an operator that may touch only `rows`."""
    before = search.encoding.sample(_POPULATION, search.rng)
    after = before.copy()
    apply(after)
    expect(
        search.encoding.first_invalid(after) < 0,
        f"It left a row that is not a {type(search.encoding).__name__.lower()} genome.",
    )
    expect(not np.delete(before != after, rows, axis=0).any(), "It changed a row that it was not given.")
    return before, after


def _check_crossover(search: Search) -> None:
    crossover = search.algorithm.crossover
    _changed(search, np.r_[_ROWS, _ROWS + 1], lambda genomes: crossover.recombine(genomes, _ROWS, search))


def _check_mutation(search: Search) -> None:
    before, after = _changed(search, _ROWS, lambda genomes: search.mutate(genomes, _ROWS))
    expect(search.problem.size < 8 or (before != after).any(), "It changed none of its rows.")


def _check_local_search(search: Search) -> None:
    shape = (len(_ROWS), len(search.problem.objectives))
    for weights in (search.rng.random(shape[0] * shape[1]).reshape(shape), np.ones(shape)):
        before, after = _changed(search, _ROWS, partial(search.improve, rows=_ROWS, weights=weights))
        rise = search.evaluator.costs(after[_ROWS]) - search.evaluator.costs(before[_ROWS])
        expect(((rise * weights).sum(axis=1) < 1e-9).all(), "It raised a weighted sum.")


def _untouched(populations: list[Population], use: Callable[[], object]) -> None:
    arrays = [array for population in populations for array in (population.genomes, population.costs)]
    copies = [array.copy() for array in arrays]
    use()
    expect(all(map(np.array_equal, arrays, copies)), "It changed a population that it should only read.")


def _check_selection(search: Search) -> None:
    population = search.create(_POPULATION)

    def select() -> None:
        for count in (1, 2, 7, 100):
            picked = np.asarray(search.algorithm.selection.select(population, count, search))
            expect(picked.shape == (count,), f"Asked for {count} parents, it gave {picked.size}.")
            limit = len(population) + len(search.archive)
            expect(((picked >= 0) & (picked < limit)).all(), "It gave an index of nobody.")

    _untouched([population], select)


def _check_survival(search: Search) -> None:
    parents, children = search.create(9), search.create(14)

    def survive() -> None:
        for size in (2, 9, 30):
            kept = np.asarray(search.algorithm.survival.survivors(parents, children, size, search))
            expect(1 <= len(kept) <= size, f"For {size} places it kept {len(kept)}.")
            expect(((kept >= 0) & (kept < 23)).all(), "It gave an index of nobody.")

    _untouched([parents, children], survive)


_BY_KIND = {
    "crossover": _check_crossover,
    "mutation": _check_mutation,
    "local_search": _check_local_search,
    "selection": _check_selection,
    "survival": _check_survival,
}


def _check_runs(problem: Problem, algorithm: Algorithm) -> None:
    """A run has true costs, repeats itself, and goes on from a checkpoint as if never stopped."""
    whole, again, resumed = (Search(problem, algorithm, seed=1) for _ in range(3))
    Engine(whole, Budget(300)).run(Record)
    halfway = {key: array.copy() for key, array in whole.state().items()}
    expect(all(a.dtype.kind in "biuf" for a in halfway.values()), "search.memory holds more than numbers.")
    resumed.restore(halfway)
    budget = Budget(whole.births + 400)
    for search in (whole, again, resumed):
        Engine(search, budget).run(Record)
    for population in (whole.archive.members(), *whole.populations):
        expect(
            problem.encoding.first_invalid(population.genomes) < 0, "The run holds a row that is no genome."
        )
        true = np.array_equal(
            whole.evaluator.minimised(np.array(problem.evaluate(population.genomes), float)), population.costs
        )
        expect(true, "The run holds costs that do not belong to their genomes.")
    expect(_same(whole, again), "One seed gave two runs. Draw only from search.rng, and keep no state.")
    expect(_same(whole, resumed), "A resumed run went another way. Keep what must last in search.memory.")


def _same(first: Search, second: Search) -> bool:
    a, b = first.state(), second.state()
    return a.keys() == b.keys() and all(np.array_equal(a[key], b[key], equal_nan=True) for key in a)
