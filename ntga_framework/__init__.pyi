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
)
from .core.problem import Bounds, Problem
from .core.registry import component, register
from .core.search import Search
from .kernels.jit import kernel
from .kernels.rng import below, uniform
from .pareto.population import Population
from .plugins.problems.flow_shop.instances import load_flow_shop
from .plugins.problems.flow_shop.model import FlowShop
from .plugins.problems.tsp.instances import load_files
from .plugins.problems.tsp.model import Tsp
from .result.choice import Choice
from .result.result import Result
from .system.errors import ConfigError, InputError, NtgaError, PluginError

__version__: str
__all__ = [
    "Bounds",
    "Choice",
    "ConfigError",
    "Crossover",
    "FlowShop",
    "InputError",
    "Instance",
    "LocalSearch",
    "Mutation",
    "NtgaError",
    "Observer",
    "PluginError",
    "Population",
    "Problem",
    "Result",
    "Scheduler",
    "Search",
    "Selection",
    "Start",
    "Survival",
    "Topology",
    "Tsp",
    "below",
    "component",
    "kernel",
    "load_files",
    "load_flow_shop",
    "load_instance",
    "register",
    "solve",
    "uniform",
]
