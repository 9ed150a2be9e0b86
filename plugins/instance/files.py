"""Tour problems from a user's files, and from those of TSPLIB."""

from dataclasses import dataclass

from ntga_framework.core.interfaces import Instance
from ntga_framework.core.problem import Problem
from ntga_framework.core.registry import register
from ntga_framework.files.load import load_files
from ntga_framework.files.options import Decimal
from ntga_framework.files.search_path import find_tsplib


@register("instance", "files")
@dataclass(frozen=True)
class Files(Instance):
    """Costs from TSPLIB files, CSV, TSV or xlsx tables and .npy arrays, with cities matched by name."""

    paths: tuple[str, ...] = ()
    name: str | None = None
    objectives: tuple[str, ...] | None = None
    coordinates: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    numbered: bool | None = None
    mirror: bool | None = None

    def load(self) -> Problem:
        return load_files(**vars(self))


@register("instance", "tsplib")
@dataclass(frozen=True)
class Tsplib(Instance):
    """Files of the TSPLIB collection from the search path, one per objective."""

    files: tuple[str, ...] = ("kroA100.tsp", "kroB100.tsp")
    name: str | None = None

    def load(self) -> Problem:
        return load_files([find_tsplib(file) for file in self.files], name=self.name)
