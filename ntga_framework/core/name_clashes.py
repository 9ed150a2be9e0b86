"""Keeps a problem written for release 0.1.0 working, if it uses a name that has since got a meaning."""

import inspect
from collections.abc import Mapping

import numpy as np

from ntga_framework.core.moves import Moves
from ntga_framework.core.problem import Problem, overrides
from ntga_framework.encodings.encoding import Encoding
from ntga_framework.encodings.permutation import Permutation
from ntga_framework.kernels.arrays import Costs, Genomes
from ntga_framework.system.errors import PluginError
from ntga_framework.system.messages import warn

_TYPES = {
    "encoding": Encoding,
    "moves": Moves | None,
    "operators": Mapping,
    "costly": bool,
    "infeasibility": str,
}
_NAMES = ("constraints", "maximise", "description")
_ARGUMENTS = {"repair": 3, "canonical": 1, "solution": 1, "genome": 1, "explain": 1, "view": 1}


def without_clashes(problem: Problem) -> Problem:
    """The problem itself, or a wrapper that shows only the members that a problem had in that release."""
    clashes = [name for name in (*_TYPES, *_NAMES, *_ARGUMENTS) if not _fits(name, getattr(problem, name))]
    if getattr(problem, "maximize", None) is not None and not problem.maximise:
        warn(f"The problem '{problem.name}' is minimised unless you spell its `maximize` as `maximise`.")
    if not clashes:
        return problem
    fault = f"`{clashes[0]}` of the problem '{problem.name}' is not what docs/plugins.md says it must be"
    uses_newer = any(getattr(problem, name) for name in ("constraints", "maximise") if name not in clashes)
    if uses_newer or "maximise" in clashes or not _is_order(problem):
        raise PluginError(f"{fault}.")
    warn(f"{fault}, so the problem runs as a plain permutation. Rename that member if it is your own.")
    return _Wrapper(problem)


def _fits(name: str, member: object) -> bool:
    if name in _TYPES:
        return isinstance(member, _TYPES[name])
    if name in _NAMES:
        return isinstance(member, tuple | list) and all(isinstance(each, str) for each in member)
    try:
        inspect.signature(member).bind(*range(_ARGUMENTS[name]))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return False
    return True


def _is_order(problem: Problem) -> bool:
    """Whether it is a permutation of its labels, as every problem of that release was."""
    return isinstance(problem.encoding, Permutation) or not isinstance(problem.encoding, Encoding)


class _Wrapper(Problem):
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        for name in ("name", "labels", "objectives", "bounds", "layouts"):
            setattr(self, name, getattr(problem, name))
        self.encoding = Permutation(len(self.labels))

    def __getattr__(self, name: str) -> object:
        return getattr(object.__getattribute__(self, "_problem"), name)

    def evaluate(self, genomes: Genomes) -> Costs:
        return self._problem.evaluate(genomes)

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        return self._problem.exact_costs(genomes)

    def digest(self) -> str:
        return self._problem.digest() if overrides(self._problem, "digest") else super().digest()
