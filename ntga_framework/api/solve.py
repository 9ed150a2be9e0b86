"""One call from a problem to its front, with no Hydra and no MLflow."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Tsp
from ntga_framework.api.function_problem import Function, FunctionProblem
from ntga_framework.config.presets import load_algorithm, load_instance
from ntga_framework.config.tracking import TrackingSettings
from ntga_framework.core.budget import Budget
from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.interfaces import (
    Crossover,
    LocalSearch,
    Mutation,
    Scheduler,
    Selection,
    Start,
    Survival,
    Topology,
)
from ntga_framework.core.parameters import convert
from ntga_framework.core.problem import Problem
from ntga_framework.core.search import Search
from ntga_framework.core.substitution import default_algo
from ntga_framework.result.result import Result
from ntga_framework.system.errors import ConfigError, InputError

Spec: TypeAlias = str | Mapping[str, Any] | None
Source: TypeAlias = Problem | str | Function | Mapping[str, ArrayLike] | Sequence[ArrayLike] | np.ndarray

_FUNCTION_BIRTHS = 200_000
"""The default budget of a function, which may be a thousand times slower than a kernel."""


def solve(
    problem: Source,
    algo: str | os.PathLike[str] | None = None,
    *,
    births: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    size: int | None = None,
    labels: Sequence[str] | None = None,
    objectives: Sequence[str] | None = None,
    population: int | None = None,
    prevent_clones: bool | None = None,
    archive: Mapping[str, Any] | None = None,
    start: Start | Spec = None,
    selection: Selection | Spec = None,
    scheduler: Scheduler | Spec = None,
    crossover: Crossover | Spec = None,
    mutation: Mutation | Spec = None,
    local_search: LocalSearch | Spec = None,
    survival: Survival | Spec = None,
    topology: Topology | Spec = None,
    observers: Sequence[Observer] = (),
    tracking: bool | Spec = None,
) -> Result:
    """Finds the trade-offs of a problem whose objectives are all to be minimised.

    Args:
        problem: Cost matrices, as a list or a mapping by objective name; a function from a permutation of
            `size` items to its costs; the name of an instance; or a Problem.
        algo: A preset's name or file. By default `hybrid` for a tour, and `bntga` for anything else.
        births, seconds: The budget. The first that is reached ends the run.
        labels, objectives: Names for the items and the costs of matrices or a function.
        population ... topology: Changes to the preset. A part is a component, its name, or a mapping of
            its parameters, with `type` to name another component.
        tracking: True, an experiment's name, or a mapping of `uri` and `experiment` logs to MLflow.
    """
    if not isinstance(observers, Sequence) or not all(isinstance(each, Observer) for each in observers):
        raise ConfigError("`observers` must be a list of Observer objects.")
    budget, settings = Budget(births, seconds), TrackingSettings.of(tracking)
    made = _as_problem(problem, size, labels, objectives)
    changes = {
        "population": population,
        "prevent_clones": prevent_clones,
        "archive": archive,
        "start": start,
        "selection": selection,
        "scheduler": scheduler,
        "crossover": crossover,
        "mutation": mutation,
        "local_search": local_search,
        "survival": survival,
        "topology": topology,
    }
    if algo is None:
        algo = default_algo(made)
    algorithm = load_algorithm(
        algo, {key: value for key, value in changes.items() if value is not None}, made, budget
    )
    if isinstance(made, FunctionProblem):
        budget = budget.or_births(_FUNCTION_BIRTHS)
    result = Engine(Search(made, algorithm, seed), budget, observers).run(Result)
    if settings.enabled:
        from ntga_framework.tracking.sync import log_result

        log_result(result, settings)
    return result


def _as_problem(
    source: Source, size: int | None, labels: Sequence[str] | None, objectives: Sequence[str] | None
) -> Problem:
    if isinstance(source, type):
        raise InputError(f"solve() was given the class {source.__name__}. Give it {source.__name__}(...).")
    if callable(source) and not isinstance(source, Problem):
        if size is None and labels is None:
            raise ConfigError("With a function, give `size` or `labels`: the items that it puts in order.")
        count = len(labels or ()) if size is None else convert("size", size, int)
        return FunctionProblem(source, count, labels=labels, objectives=objectives)
    if size is not None:
        raise ConfigError("`size` is only for a function. Other problems know their own.")
    if isinstance(source, Problem | str):
        if labels is not None or objectives is not None:
            raise ConfigError(
                "`labels` and `objectives` are for matrices and functions. This problem has names."
            )
        return load_instance(source) if isinstance(source, str) else source
    if isinstance(source, Mapping):
        return Tsp(list(source.values()), labels=labels, objectives=objectives or list(source))
    return Tsp(source, labels=labels, objectives=objectives)
