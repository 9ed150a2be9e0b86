"""The knapsack files of Zitzler and Thiele."""

import re
from dataclasses import dataclass

import numpy as np

from ntga_framework import Instance, register
from ntga_framework.files import read_lines

from .model import Knapsack


@register("instance", "knapsack")
@dataclass(frozen=True)
class KnapsackFile(Instance):
    """Chooses items for the most profit in each of several knapsacks."""

    path: str = "knapsack.30.2"
    name: str | None = None

    def load(self) -> Knapsack:
        """Reads a file that gives, for each knapsack, its capacity and every item's weight and profit."""
        source, lines = read_lines(self.path)
        filled = ((number, " ".join(line.split())) for number, line in enumerate(lines, 1) if line.strip())

        def expect(pattern: str, wanted: str) -> list[float]:
            """The numbers in the next line, which must match the pattern."""
            number, line = next(filled, (len(lines), ""))
            if not (found := re.fullmatch(pattern, line, re.IGNORECASE)):
                instead = f"found {line[:60]!r}" if line else "the file ends"
                raise source.error(f"expected {wanted}, but {instead}.", number)
            return [float(digits) for digits in found.groups()]

        def amount(key: str) -> float:
            return expect(rf"{key} ?: ?\+?(\d{{1,15}})", f"'{key}:' and a whole number of at most 15 digits")[
                0
            ]

        title = r".*\b([1-9]\d{0,8}) knapsacks?, ?([1-9]\d{0,8}) items?\b.*"
        knapsacks, items = map(int, expect(title, "a title with counts such as '(2 knapsacks, 100 items)'"))
        capacities, amounts = [], []
        for knapsack in range(1, knapsacks + 1):
            expect("=+", f"'=' before knapsack {knapsack}")
            expect(f"knapsack {knapsack} ?:", f"'knapsack {knapsack}:'")
            capacities += expect(r"capacity ?: ?\+?(\d{1,15}(?:\.\d+)?)", "'capacity:' and a number")
            for item in range(1, items + 1):
                expect(f"item {item} ?:", f"'item {item}:'")
                amounts.append((amount("weight"), amount("profit")))
        for number, line in filled:
            if line.strip("="):
                raise source.error(f"{line[:60]!r} follows the last item that the title counts.", number)
        weights, profits = np.reshape(amounts, (knapsacks, items, 2)).T
        return Knapsack(profits, weights, capacities, self.name or source.path.name.removesuffix(".gz"))
