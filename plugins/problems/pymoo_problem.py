"""Any problem of pymoo's, unchanged. pymoo is optional, and is imported only when one is used."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ntga_framework import (
    Binary,
    Categorical,
    ConfigError,
    Encoding,
    InputError,
    Instance,
    Integer,
    Mixed,
    Permutation,
    Problem,
    Real,
    register,
)
from ntga_framework.toolkit import Costs, Genomes

if TYPE_CHECKING:
    from pymoo.core.problem import Problem as Wrapped
    from pymoo.core.variable import Variable

_TOLERANCE = 1e-4
"""How far from 0 an equality constraint may be, as in pymoo."""

_ORDERS = {"TravelingSalesman", "FlowshopScheduling"}
"""pymoo's own problems of permutations, which declare whole numbers."""


def is_pymoo(problem: object) -> bool:
    """Whether it is a pymoo problem. Asking does not import pymoo."""
    module = sys.modules.get("pymoo.core.problem")
    return module is not None and isinstance(problem, module.Problem)


class PymooProblem(Problem):
    """A pymoo problem, with the objectives f1, f2, ... and the constraints g1, ... and h1, ...

    An equality holds within 0.0001. A solution with a value that is not finite is infeasible.

    Args:
        problem: An instance of `pymoo.core.problem.Problem`.
        variables: Replaces what `vars`, or `vtype` and the bounds, say. A problem of orders needs
            `Permutation(n)`, since in pymoo only the operators know that.
        name: For reports. By default the name of the problem's class.

    Raises:
        InputError: It is no pymoo problem, or its variables lack bounds or are of no known type.
    """

    nan_is_infeasible = True

    def __init__(
        self,
        problem: "Wrapped",
        variables: Encoding | Mapping[str, Encoding] | None = None,
        name: str | None = None,
    ) -> None:
        if not is_pymoo(problem):
            raise InputError(f"PymooProblem needs an instance of a pymoo problem, not {problem!r}.")
        self.problem, self.name = problem, name or type(problem).__name__
        given = self._declared() if variables is None else variables
        self.encoding = _Scalars(given) if isinstance(given, Mapping) else given
        if not isinstance(self.encoding, Encoding) or 0 < problem.n_var != self._count():
            raise InputError(f"{self.name} has {problem.n_var} variables, which {given!r} does not describe.")
        counts = {"F": problem.n_obj, "G": problem.n_ieq_constr, "H": problem.n_eq_constr}
        self._outputs = [key for key, count in counts.items() if count]
        names = [f"{key.lower()}{i + 1}" for key, count in counts.items() for i in range(count)]
        self.objectives, self.constraints = tuple(names[: problem.n_obj]), tuple(names[problem.n_obj :])

    def _count(self) -> int:
        return len(self.encoding.parts) if isinstance(self.encoding, Mixed) else self.encoding.size

    def _declared(self) -> Encoding | dict[str, Encoding]:
        problem = self.problem
        if getattr(problem, "vars", None):
            return {name: self._variable(name, variable) for name, variable in problem.vars.items()}
        if any(
            cls.__name__ in _ORDERS and cls.__module__.startswith("pymoo.") for cls in type(problem).mro()
        ):
            return Permutation(problem.n_var)
        size = problem.n_var if problem.n_var > 0 else None
        return self._bounded("its variables", problem.vtype, problem.xl, problem.xu, size)

    def _variable(self, name: str, variable: "Variable") -> Encoding:
        if hasattr(variable, "options"):
            return Categorical(variable.options)
        lower, upper = getattr(variable, "bounds", (None, None))
        return self._bounded(f"'{name}'", getattr(variable, "vtype", object), lower, upper, 1)

    def _bounded(self, what: str, vtype: type | None, lower: Any, upper: Any, size: int | None) -> Encoding:
        kind = np.dtype(vtype).kind if isinstance(vtype, type | np.dtype | None) else "O"
        if kind == "b":
            return Binary(size or np.size(lower))
        if kind not in "iuf" or lower is None or upper is None:
            lack = "no bounds" if kind in "iuf" else f"the type {vtype!r}"
            raise InputError(
                f"{self.name} gives {what} {lack}. Say what they are, as in variables=Real(0, 1, 5)."
            )
        return Real(lower, upper, size) if kind == "f" else Integer(np.ceil(lower), np.floor(upper), size)

    def evaluate(self, genomes: Genomes) -> Costs:
        if type(self.encoding) in (Real, Integer):
            solutions = genomes.copy()
        else:
            solutions = np.array([self.encoding.decode(genome) for genome in genomes])
        with np.errstate(divide="ignore", invalid="ignore"):  # a variable can lie right on its bound
            out = self.problem.evaluate(solutions, return_values_of=self._outputs, return_as_dictionary=True)
        return np.hstack([np.abs(out[key]) - _TOLERANCE if key == "H" else out[key] for key in self._outputs])


class _Scalars(Mixed):
    """pymoo's named variables are single values, not arrays of one."""

    def decode(self, genome: np.ndarray) -> dict[str, object]:
        return {
            name: value if isinstance(part, Categorical) or part.size > 1 else np.asarray(value).item()
            for (name, part), value in zip(self.parts.items(), super().decode(genome).values(), strict=True)
        }


@register("instance", "pymoo")
@dataclass(frozen=True)
class PymooInstance(Instance):
    """A problem of pymoo's suites by `name`, such as zdt1, dtlz2, wfg4 or osy."""

    name: str = "zdt1"
    n_var: int | None = None
    n_obj: int | None = None
    arguments: dict = field(default_factory=dict)

    def load(self) -> Problem:
        try:
            from pymoo.problems import get_problem
        except ImportError as error:
            raise ConfigError("instance=pymoo needs pymoo: pip install 'ntga_framework[pymoo]'.") from error
        if not isinstance(self.arguments, Mapping):
            raise ConfigError(
                "instance.arguments is a group of keys, as in +instance.arguments.difficulty=1."
            )
        sizes = {
            key: size for key, size in (("n_var", self.n_var), ("n_obj", self.n_obj)) if size is not None
        }
        given = sizes | dict(self.arguments)
        title = "_".join([self.name.lower(), *(f"{key}{value}" for key, value in given.items())])
        try:
            problem = get_problem(self.name, **given)
        except Exception as error:  # pymoo raises the base class for a name that it lacks
            raise ConfigError(f"pymoo cannot make instance.name={self.name}: {error}") from error
        for key, size in sizes.items():
            if getattr(problem, key) != size:
                raise ConfigError(f"pymoo's {self.name} has {key}={getattr(problem, key)}, not {size}.")
        return PymooProblem(problem, name=title)
