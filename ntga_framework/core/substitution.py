"""Suits a preset to a problem and a budget. What the user chose is left as it is."""

import contextlib
import math
from collections.abc import Mapping

from ntga_framework.core import registry
from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.budget import Budget
from ntga_framework.core.problem import Problem
from ntga_framework.encodings.encoding import Settings
from ntga_framework.system.errors import ConfigError

_FALLBACKS = {"start": "random", "crossover": None, "mutation": None, "local_search": "none"}


def default_algo(problem: Problem) -> str:
    """The preset for a problem when none is named."""
    usual = "hybrid" if problem.moves else problem.encoding.defaults.get("algo", "nsga2")
    return problem.operators.get("algo", usual)


def fitted(spec: Settings, given: Settings, problem: Problem, budget: Budget | None = None) -> Settings:
    """The algorithm's `spec`, in which parts that cannot work on the problem have given way.

    `given` holds the keys that the user set, each with what they set it to.
    """
    spec, defaults = dict(spec), {**_FALLBACKS, **problem.encoding.defaults, **problem.operators}
    for kind in _FALLBACKS:
        if defaults[kind] and not _is_named(given.get(kind)) and _misfits(kind, spec[kind], problem):
            spec[kind] = {**_mapping(defaults[kind]), **(given.get(kind) or {})}
    for changes in registry.build("topology", spec["topology"]).changes_for(problem):
        for key, change in changes.items():
            spec[key] = _changed(key, spec[key], change, given.get(key))
    for kind in ("crossover", "mutation"):
        if not _is_named(given.get(kind)) and _misfits(kind, spec[kind], problem):
            raise ConfigError(
                f"Neither the preset nor the `defaults` of {type(problem.encoding).__name__} has a {kind} "
                f"that fits {problem.name}. Name one that does."
            )
    limit = budget.most_evaluations(problem) if budget else math.inf
    if "population" not in given and limit < math.inf:
        spec["population"] = _population(spec, problem, limit)
    return spec


def _mapping(part: str | Settings) -> Settings:
    return {"type": part} if isinstance(part, str) else part


def _is_named(given: object) -> bool:
    return "type" in given if isinstance(given, Mapping) else given is not None


def _accepted(kind: str, part: Settings, parameters: Settings) -> Settings:
    """Those of the parameters that the part has."""
    known = registry.components(kind)
    names = registry.defaults(known[part["type"]]) if part["type"] in known else {}
    return {key: value for key, value in parameters.items() if key in names}


def _misfits(kind: str, part: str | Settings, problem: Problem) -> bool:
    if isinstance(part, str | Mapping):  # the user may have set a key of the part that will replace this one
        part = _mapping(part)
        part = {"type": part["type"], **_accepted(kind, part, part)}
    return registry.build(kind, part).misfit(problem) is not None


def _changed(key: str, old: str | Settings, change: str | Settings, given: object) -> object:
    """A key of the preset under a change that the problem asks for, and then under the user's."""
    own = given if isinstance(given, Mapping) else {}
    if not isinstance(old, str | Mapping):
        return change if given is None else old
    old, change = _mapping(old), _mapping(change)
    if _is_named(given):
        return {**old, **_accepted(key, old, change), **own}
    return {**(old if change.get("type", old.get("type")) == old.get("type") else {}), **change, **own}


def _population(spec: Settings, problem: Problem, evaluations: float) -> int:
    """About as many members as generations, or the next size up that the topology takes."""
    size, usual = max(2 * round(math.sqrt(evaluations) / 2), 10), Algorithm.from_spec(spec).population
    while size < usual:
        with contextlib.suppress(ConfigError):
            Algorithm.from_spec({**spec, "population": size}).check(problem)
            return size
        size *= 2
    return usual
