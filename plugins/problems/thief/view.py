"""A tour and its items in words, as a table and as a picture."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ntga_framework import View, register

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Solution = Mapping[str, list[int]]


@register("view", "thief")
@dataclass(frozen=True)
class ThiefView(View):
    """Shows where the thief goes, what he takes, and how his knapsack fills."""

    points: list
    items: list
    """Each item's profit, weight and city."""
    capacity: float

    def table(self, solution: Solution) -> list[dict[str, object]]:
        taken: dict[int, list[int]] = {city: [] for city in solution["tour"]}
        for item in solution["items"]:
            taken[self.items[item - 1][2]].append(item)
        rows, load = [], 0
        for city, items in taken.items():
            profit, weight = (sum(self.items[item - 1][column] for item in items) for column in (0, 1))
            load += weight
            (x, y), names = self.points[city - 1], " ".join(map(str, items))
            rows.append({"name": city, "x": x, "y": y, "items": names, "profit": profit, "load": load})
        return rows

    def describe(self, solution: Solution) -> str:
        rows = self.table(solution)
        stops = ", ".join(f"{row['name']} [{row['items']}]".removesuffix(" []") for row in rows)
        count, load = f"{len(solution['items']):,} of {len(self.items):,}", rows[-1]["load"]
        summary = f"Take {count} items, which weigh {load:,} of {self.capacity:,.0f}."
        return f"{summary}\nThe cities in order, with their [items]:\n{textwrap.fill(stops, 100)}"

    def draw(self, solution: Solution, figure: "Figure") -> bool:
        from matplotlib.collections import LineCollection

        rows = self.table(solution)
        city, profit, load = (np.array([row[key] for row in rows]) for key in ("name", "profit", "load"))
        xy, scale = np.array(self.points)[city - 1], min(1.0, 15 / np.sqrt(len(city)))
        legs = LineCollection(
            list(np.stack([xy, np.roll(xy, -1, axis=0)], axis=1)), linewidths=0.5 + 1.5 * scale
        )
        legs.set(array=load, cmap="winter_r", clim=(0, self.capacity))
        axes, areas = figure.subplots(), scale * (8 + 120 * profit / max(profit.max(), 1))
        axes.add_collection(legs)
        x, y = xy[profit > 0].T
        axes.scatter(x, y, areas[profit > 0], color="#d55e00", zorder=3, label="items taken, by profit")
        axes.scatter(xy[0, 0], xy[0, 1], 60, color="#333333", marker="s", zorder=4, label="start and end")
        axes.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
        figure.colorbar(legs, ax=axes, label="weight carried", shrink=0.7, panchor=False)
        return True
