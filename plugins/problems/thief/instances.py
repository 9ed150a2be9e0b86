"""The travelling thief files of Polyakovskiy and others."""

import re
from dataclasses import dataclass

import numpy as np

from ntga_framework import Instance, register
from ntga_framework.files import Source, read_lines

from .model import Thief

_WHOLE, _REAL = re.compile(r"\+?\d{1,15}"), re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(E[+-]?\d+)?")
_KEYS = {"DIMENSION": _WHOLE, "NUMBER OF ITEMS": _WHOLE, "CAPACITY OF KNAPSACK": _WHOLE}
_KEYS |= {"MIN SPEED": _REAL, "MAX SPEED": _REAL}
_CITIES, _ITEMS = "NODE_COORD_SECTION", "ITEMS SECTION"


@register("instance", "thief")
@dataclass(frozen=True)
class ThiefFile(Instance):
    """Finds a tour and the items to take on it, for least time and most profit. Weight slows the thief."""

    path: str = "market.ttp"
    name: str | None = None

    def load(self) -> Thief:
        """Reads `KEY: value` lines, a section of cities and a section of items."""
        source, lines = read_lines(self.path)
        header: dict[str, float] = {}
        sections: dict[str, list[tuple[int, list[str]]]] = {}
        rows = None
        for number, line in enumerate(lines, 1):
            cells = line.upper().split()
            key, _, value = map(str.strip, " ".join(cells).partition(":"))
            if key.startswith((_CITIES, _ITEMS)):
                rows = sections.setdefault(_ITEMS if key.startswith(_ITEMS) else _CITIES, [])
            elif rows is not None and key not in ("", "EOF"):
                rows.append((number, cells))
            elif key == "EDGE_WEIGHT_TYPE" and value != "CEIL_2D":
                raise source.error(f"the distances must be CEIL_2D, not {value[:30]!r}.", number)
            elif key in header:
                raise source.error(f"{key} is given twice.", number)
            elif key in _KEYS:
                header[key] = _number(value, _KEYS[key], source, number)
                if header[key] <= 0:
                    raise source.error(f"{key} must be above 0.", number)
        for key in (*_KEYS, _CITIES, _ITEMS):
            if key not in header and key not in sections:
                raise source.error(f"the file ends, and {key} is missing.", len(lines))

        def table(section: str, count: str, columns: str, pattern: re.Pattern[str]) -> np.ndarray:
            width, values = columns.count(",") + 1, []
            for index, (number, cells) in enumerate(sections[section], 1):
                if len(cells) != width or cells[0].lstrip("0") != str(index):
                    raise source.error(f"expected '{columns}' for number {index}.", number)
                values.append([_number(cell, pattern, source, number) for cell in cells[1:]])
            if len(values) != header[count]:
                last = sections[section][-1][0] if values else len(lines)
                raise source.error(f"{count} is {header[count]:.0f}, but there are {len(values)}.", last)
            return np.reshape(values, (-1, width - 1))

        points = table(_CITIES, "DIMENSION", "city, x, y", _REAL)
        items = table(_ITEMS, "NUMBER OF ITEMS", "item, profit, weight, city", _WHOLE)
        for item in np.flatnonzero((items[:, 2] < 1) | (items[:, 2] > len(points))):
            raise source.error(f"there is no city {items[item, 2]:.0f}.", sections[_ITEMS][item][0])
        capacity, speeds = header["CAPACITY OF KNAPSACK"], (header["MIN SPEED"], header["MAX SPEED"])
        return Thief(points, items, capacity, speeds, self.name or source.stem)


def _number(text: str, pattern: re.Pattern[str], source: Source, line: int) -> float:
    if not pattern.fullmatch(text):
        kind = "a whole number from 0 up" if pattern is _WHOLE else "a number"
        raise source.error(f"{text[:30]!r} is not {kind}.", line)
    return float(text)
