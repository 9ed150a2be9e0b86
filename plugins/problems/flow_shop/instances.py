"""The permutation flow shop, from a file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from ntga_framework import Instance, Problem, register
from ntga_framework.files import Clock, Column, Decimal, Jobs, read_processing_times

from .model import FlowShop


@register("instance", "flow_shop")
@dataclass(frozen=True)
class FlowShopFile(Instance):
    """Orders jobs for makespan and total flow time, from a table of processing times."""

    path: str = "joinery.csv"
    name: str | None = None
    jobs: Jobs | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    numbered: bool | None = None
    machines: tuple[Column, ...] | None = None
    names: Column | None = None
    totals: bool | None = None
    clock: Clock | None = None

    def load(self) -> Problem:
        return load_flow_shop(**vars(self))


def load_flow_shop(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    jobs: Jobs | None = None,
    machines: Sequence[Column] | None = None,
    names: Column | None = None,
    totals: bool | None = None,
    clock: Clock | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
) -> FlowShop:
    """The flow shop in a table, an array, or a file in Taillard's or the OR-Library's layout.

    Args:
        path: The file. `book.xlsx:May` takes one sheet, and `set.txt:3` or `set.txt:car1` one instance.
        name: The problem's name. By default the file's.
        jobs: Whether the jobs are the "rows" or the "columns". By default the names tell, or else rows.
        machines, names: The columns of the machines, in the order of work, and that of the jobs' names.
        totals, clock, encoding, decimal, numbered: Settle what a file leaves open, as for
            `ntga_framework.files.read_processing_times`.

    Returns:
        The problem, whose `repr` says what was read.

    Raises:
        InputError: The file is missing, damaged, ambiguous or too large.
        ConfigError: An argument is wrong.
    """
    return FlowShop(*read_processing_times(**locals()))
