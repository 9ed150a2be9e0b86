"""A set of items in words and as a table."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass

from ntga_framework import View, register


@register("view", "knapsack")
@dataclass(frozen=True)
class KnapsackView(View):
    """Lists the items taken, and how full they make each knapsack."""

    profits: list
    weights: list
    capacities: list

    def describe(self, solution: Mapping[str, list[int]]) -> str:
        items = solution["items"]
        lines = textwrap.wrap(
            f"Take {len(items)} of {len(self.weights)} items: {str(items)[1:-1] or 'none'}", 100
        )
        for k, capacity in enumerate(self.capacities):
            weight = sum(self.weights[item - 1][k] for item in items)
            lines.append(f"Knapsack {k + 1} holds {weight:,} of {capacity:,.15g}")
        return "\n".join(lines)

    def table(self, solution: Mapping[str, list[int]]) -> list[dict[str, object]]:
        return [
            {"item": item}
            | {f"profit_{k}": profit for k, profit in enumerate(self.profits[item - 1], 1)}
            | {f"weight_{k}": weight for k, weight in enumerate(self.weights[item - 1], 1)}
            for item in solution["items"]
        ]
