"""The permutation flow shop, from a file."""

from dataclasses import dataclass

from ntga_framework.core.interfaces import Instance
from ntga_framework.core.problem import Problem
from ntga_framework.core.registry import register
from ntga_framework.files.options import Decimal
from ntga_framework.files.processing_times import Jobs, load_flow_shop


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
