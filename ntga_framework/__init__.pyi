from .api.solve import solve
from .config.presets import load_instance
from .core.engine import Observer
from .core.interfaces import (
    Crossover,
    Instance,
    LocalSearch,
    Mutation,
    Scheduler,
    Selection,
    Start,
    Survival,
    Topology,
    View,
)
from .core.moves import Moves
from .core.problem import Bounds, Problem
from .core.registry import component, register
from .core.search import Search
from .encodings.encoding import Encoding
from .encodings.mixed import Mixed
from .encodings.permutation import Permutation
from .encodings.vectors import Binary, Categorical, Integer, Real
from .kernels.jit import kernel
from .kernels.rng import below, uniform
from .pareto.population import Population
from .plugins.problems.flow_shop.instances import load_flow_shop
from .plugins.problems.flow_shop.model import FlowShop
from .plugins.problems.pymoo_problem import PymooProblem
from .plugins.problems.route.build import route_problem
from .plugins.problems.tsp.instances import load_files
from .plugins.problems.tsp.model import Tsp
from .result.choice import Choice
from .result.result import Result
from .system.errors import ConfigError, EvaluationError, InputError, NtgaError, PluginError

__version__: str
__all__ = [
    "Binary",
    "Bounds",
    "Categorical",
    "Choice",
    "ConfigError",
    "Crossover",
    "Encoding",
    "EvaluationError",
    "FlowShop",
    "InputError",
    "Instance",
    "Integer",
    "LocalSearch",
    "Mixed",
    "Moves",
    "Mutation",
    "NtgaError",
    "Observer",
    "Permutation",
    "PluginError",
    "Population",
    "Problem",
    "PymooProblem",
    "Real",
    "Result",
    "Scheduler",
    "Search",
    "Selection",
    "Start",
    "Survival",
    "Topology",
    "Tsp",
    "View",
    "below",
    "component",
    "kernel",
    "load_files",
    "load_flow_shop",
    "load_instance",
    "register",
    "route_problem",
    "solve",
    "uniform",
]
