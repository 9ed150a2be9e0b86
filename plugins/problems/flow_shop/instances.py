"""The permutation flow shop, from a file."""

import os
from dataclasses import dataclass

from ntga_framework import Instance, Problem, register
from ntga_framework.files import Decimal, Jobs, read_processing_times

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

    def load(self) -> Problem:
        return load_flow_shop(**vars(self))


def load_flow_shop(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    jobs: Jobs | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
) -> FlowShop:
    """The flow shop in a table or array with a row per job and a column per machine.

    `jobs="columns"` reads it the other way round. The rest is as for `load_files`.
    """
    return FlowShop(*read_processing_times(**locals()))
