"""The benchmark files of the travelling salesman problem with time windows."""

from dataclasses import dataclass

import numpy as np

from ntga_framework import ConfigError, Instance, Problem, register
from ntga_framework.files import parse_number, read_lines
from ntga_framework.toolkit import Hours, require_memory, require_size

from .model import Route
from .rules import Rules


@register("instance", "tsptw")
@dataclass(frozen=True)
class Tsptw(Instance):
    """Travel against makespan, from a file of a count of stops, a matrix, and a window for each stop."""

    path: str | None = None
    name: str | None = None

    def load(self) -> Problem:
        if self.path is None:
            raise ConfigError("instance=tsptw needs a file: instance.path=FILE.")
        source, lines = read_lines(self.path)
        cells = (
            (line, cell) for line, text in enumerate(lines, 1) for cell in text.partition("#")[0].split()
        )
        line, count = next(cells, (1, ""))
        if not (count.isascii() and count.isdecimal() and len(count) < 10):
            raise source.error(f"expected the number of stops, not {count[:40]!r}.", line)
        size = int(count)
        require_size(size, 2, str(source))
        require_memory(80 * size**2, f"the {size:,} stops of {source}")
        numbers, expected = [], size * (size + 2)
        for line, cell in cells:
            number = parse_number(cell)
            if number is None or not 0 <= number < 1e12:
                raise source.error(f"{cell[:40]!r} is no time.", line)
            numbers.append(number)
            place = len(numbers) - size**2
            if 0 < place <= 2 * size and place % 2 == 0 and number < numbers[-2]:
                raise source.error(f"stop {place // 2 - 1} closes before it opens.", line)
        if len(numbers) != expected:
            raise source.error(
                f"{size} stops need a matrix and {size} windows, which is {expected:,} numbers, "
                f"but {len(numbers):,} follow."
            )
        travel = np.reshape(numbers[: size**2], (size, size))
        np.fill_diagonal(travel, 0.0)
        opens, closes = np.reshape(numbers[size**2 :], (size, 2)).T
        rules = Rules(start=0, hours=Hours(1, 0.0, opens, closes, np.zeros(size), unit=None))
        name = self.name or source.path.name.removesuffix(".gz").removesuffix(".txt").removesuffix(".tw")
        labels = [str(stop) for stop in range(size)]
        return Route(np.stack([travel, travel]), name, labels, ("travel", "makespan"), rules)
