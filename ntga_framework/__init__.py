"""Multi-objective optimisation of tours and other permutations.

The names in `__all__`, and those of `ntga_framework.testing`, are the public interface. Each is imported
when it is first used, so that a command pays only for what it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ntga_framework.locations import ROOT as _ROOT

__version__ = "0.1.0"

# In a checkout `plugins` lies beside the package. It is `ntga_framework.plugins` there as well.
if str(_ROOT) not in __path__:
    __path__.append(str(_ROOT))

if TYPE_CHECKING:
    from ntga_framework.api import component, solve
    from ntga_framework.choice import Choice
    from ntga_framework.core.engine import Observer
    from ntga_framework.core.interfaces import (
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
    from ntga_framework.core.jit import kernel
    from ntga_framework.core.population import Population
    from ntga_framework.core.presets import load_instance
    from ntga_framework.core.problem import Bounds, Problem
    from ntga_framework.core.registry import register
    from ntga_framework.core.result import Result
    from ntga_framework.core.rng import below, uniform
    from ntga_framework.core.search import Search
    from ntga_framework.errors import ConfigError, InputError, NtgaError, PluginError
    from ntga_framework.files.load import load_files
    from ntga_framework.files.processing_times import load_flow_shop
    from ntga_framework.problems.flow_shop import FlowShop
    from ntga_framework.problems.tsp import Tsp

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

_HOMES = {
    "api": "component solve",
    "choice": "Choice",
    "core.engine": "Observer",
    "core.interfaces": "Crossover Instance LocalSearch Mutation Scheduler Selection Start Survival Topology",
    "core.jit": "kernel",
    "core.population": "Population",
    "core.presets": "load_instance",
    "core.problem": "Bounds Problem",
    "core.registry": "register",
    "core.result": "Result",
    "core.rng": "below uniform",
    "core.search": "Search",
    "errors": "ConfigError InputError NtgaError PluginError",
    "files.load": "load_files",
    "files.processing_times": "load_flow_shop",
    "problems.flow_shop": "FlowShop",
    "problems.tsp": "Tsp",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
