"""Reads all the numbers of a table at once, so that they settle the decimal mark together."""

import contextlib
import itertools
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from ntga_framework.core.input_checks import EXACT
from ntga_framework.files import notation
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source, quoted
from ntga_framework.system.errors import InputError

_BATCH = 50_000
_SIMPLE = {mark: re.compile(rf"[0-9eE+\-{mark}\0inf]*") for mark in ".,"}
_DURATION = "h:mm:ss"
_MIXTURES = {
    "minutes": {**notation.SECONDS, _DURATION: 60},
    "km": {"metres": 1, "km": 1000},
    "miles": {"feet": 1, "miles": 5280},
}
"""The units that one quantity may be written in, with their sizes."""
_MARK_NAMES = {".": "point", ",": "comma"}


class Numbers:
    """Collects cells row by row, and keeps them as a few long strings until `values` is called.

    `separator` is what parts the table's cells, which hints at its decimal mark. `columns` are the places in
    a row of the cells given to `add`. `headings` has one for each of them if each holds a quantity of its
    own, and else one for all. With `roads`, a cell may close a road. Without `options`, no key is advised.
    """

    def __init__(
        self,
        source: Source,
        options: Options | None,
        separator: str = ",",
        columns: Sequence[int] = (),
        headings: Sequence[str] = ("",),
        roads: bool = False,
    ) -> None:
        self._source, self._options, self._separator = source, options or Options(), separator
        self._columns, self._roads, self._keyed = columns, roads, options is not None
        self._clocks = [notation.clock_in(heading) or self._options.clock for heading in headings]
        self.units: list[str | None] = [None] * len(headings)
        """For each heading, the unit that its cells were written with. Known after `values`."""
        self._usual = "," if separator == ";" else "."
        self._batches: list[str] = []
        self._pending: list[str] = []
        self._lines, self._starts = array("q"), array("q")
        self._with_unit: defaultdict[str, array[int]] = defaultdict(lambda: array("q"))
        self._witness = ""
        self.count = 0

    def add(self, line: int, cells: Sequence[str]) -> None:
        self._lines.append(line)
        self._starts.append(self.count)
        self.count += len(cells)
        self._pending += cells
        if len(self._pending) >= _BATCH:
            self._close_batch()

    def _close_batch(self) -> None:
        if self._pending:
            self._batches.append("\0".join(self._pending))
            self._pending = []

    def line(self, index: int) -> int:
        """The line of the cell that was added as number `index`."""
        return self._lines[self._row(index)]

    def _row(self, index: int) -> int:
        return int(np.searchsorted(self._starts, index, "right")) - 1

    def error(self, index: int, cause: str) -> InputError:
        place = index - self._starts[self._row(index)]
        return self._source.error(cause, self.line(index), self._columns[place] if self._columns else None)

    def values(self, grouped: bool = True) -> np.ndarray:
        """Floats, with NaN for a blank; objects, if some are whole numbers that floats would round.

        `grouped` is false for quantities too small to have thousands separators.
        """
        self._close_batch()
        mark = self._decimal_mark(grouped)
        values, start = np.empty(self.count), 0
        for batch in self._batches:
            floats = self._floats(batch, start, mark)
            large = np.flatnonzero(np.abs(floats) >= EXACT).tolist()
            cells = batch.split("\0") if len(large) else []
            large = [i for i in large if not (self._roads and notation.is_closed(cells[i]))]
            if len(large) and values.dtype != object:
                values = values.astype(object)
            values[start : start + len(floats)] = floats
            for i in large:
                if not abs(floats[i]) < 1e300:
                    fault = "is too large" if notation.is_number(cells[i]) else "is not a finite number"
                    raise self.error(start + i, f"{quoted(cells[i])} {fault}.")
                exact = Decimal(notation.plain(cells[i], mark) or floats[i])
                values[start + i] = int(exact) if exact == int(exact) else float(exact)
            start += len(floats)
        for quantity in range(len(self.units) if self._with_unit else 0):
            self.units[quantity] = self._in_one_unit(values, quantity)
        return values

    def _floats(self, batch: str, start: int, mark: str) -> np.ndarray:
        simple = batch.replace("Infinity", "inf").replace("closed", "inf") if self._roads else batch
        if _SIMPLE[mark].fullmatch(simple):
            with contextlib.suppress(ValueError):
                line = f";{simple};".replace(",", ".").replace("\0", ";")
                line = line.replace(";;", ";nan;").replace(";;", ";nan;")  # twice, as the matches overlap
                return np.loadtxt([line[1:-1]], delimiter=";", ndmin=1)
        return np.array([self._float(cell, i, mark) for i, cell in enumerate(batch.split("\0"), start)])

    def _float(self, cell: str, index: int, mark: str) -> float:
        if notation.is_blank(cell):
            return math.nan
        plain = notation.plain(cell, mark)
        doubtful = self._witness and mark != self._usual and self._usual in cell and self._separator in ",;"
        if plain is not None and not (doubtful and notation.TWO_WAYS.fullmatch(cell)):
            return float(plain)
        number, unit = notation.without_unit(cell)
        if unit and notation.is_number(number):
            self._with_unit[unit].append(index)
            return self._float(number, index, mark)
        if (minutes := notation.minutes(cell, self._clocks[index % len(self._clocks)])) is not None:
            self._with_unit[_DURATION].append(index)
            return minutes
        if self._roads and notation.is_closed(cell):
            return math.inf
        if self._roads and notation.is_filler(cell) and self._options.closes_blanks:
            return math.nan
        raise self.error(index, f"{quoted(cell)} {self._complaint(cell)}")

    def _complaint(self, cell: str) -> str:
        if notation.minutes(cell) is not None:
            advice = "Set instance.clock=h:mm or instance.clock=m:ss." if self._keyed else "Write h:mm:ss."
            return f"may be hours and minutes or minutes and seconds. {advice}"
        if notation.is_number(cell):
            return f"and {self._witness} have different decimal marks. Do not mix points and commas."
        advice = " If it means that there is no road, set instance.closed=blank."
        return notation.complaint(cell) + advice * (self._roads and notation.is_filler(cell))

    def _cells(self) -> Iterator[str]:
        return (cell for batch in self._batches for cell in batch.split("\0"))

    def _decimal_mark(self, grouped: bool) -> str:
        if not any("." in batch or "," in batch for batch in self._batches):
            return "."
        doubts: dict[str, tuple[int, str]] = {}
        unmarked = False
        for index, written in enumerate(self._cells()):
            cell = (
                written
                if written[-1:].isdigit() and written[0].isdigit()
                else notation.without_unit(written)[0]
            )
            if "." not in cell and "," not in cell:
                unmarked |= len(cell) < 4 and cell.isdigit() and cell != "0"
            elif notation.TWO_WAYS.fullmatch(cell):
                doubts.setdefault(cell[-4], (index, cell))
            elif marks := [mark for mark in ".," if notation.plain(cell, mark)]:
                self._witness = f"{quoted(cell)} in line {self.line(index)}"
                return marks[0]
        if not doubts:
            return "."
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        mark, (index, cell) = max(doubts.items(), key=lambda doubt: doubt[0] != self._usual)
        if len(doubts) == 1 and (not grouped or (mark, self._separator) == (".", ",")):
            return mark
        if mark == self._usual and not unmarked and self._keyed:
            self._source.warn(
                f"the {_MARK_NAMES[mark]} in {quoted(cell)} is read as a decimal mark. If it separates "
                f"thousands, set instance.decimal={'comma' if mark == '.' else 'point'}.",
                self.line(index),
            )
            return mark
        advice = "Name the decimal mark with instance.decimal=point or instance.decimal=comma."
        raise self.error(
            index,
            f"{quoted(cell)} is ambiguous: its {_MARK_NAMES[mark]} may be a decimal mark or a thousands "
            f"separator. {advice if self._keyed else 'Write a decimal point and no separator.'}",
        )

    def _in_one_unit(self, values: np.ndarray, quantity: int) -> str | None:
        """Converts the values of one quantity if their units differ, and returns the unit that they have."""
        step = len(self.units)
        everywhere = {unit: np.array(indices) for unit, indices in self._with_unit.items()}
        cells = {unit: own for unit, at in everywhere.items() if len(own := at[at % step == quantity])}
        if not cells:
            return None
        written = np.concatenate(list(cells.values()))
        bare = np.zeros(self.count, bool)
        bare[quantity::step] = np.nan_to_num(values[quantity::step].astype(float), posinf=0) != 0
        bare[written] = False
        if bare.sum() > len(written) and _DURATION not in cells:
            cell = next(itertools.islice(self._cells(), written.min(), None))
            raise self.error(
                written.min(), f"{quoted(cell)} is not a number like the others, which have no unit."
            )
        if bare.any():
            others = "durations" if _DURATION in cells else "cells with a unit"
            raise self.error(int(bare.argmax()), f"a plain number stands among {others}. Write all alike.")
        if len(cells) == 1 and _DURATION not in cells:
            return next(iter(cells))
        common = next((unit for unit, sizes in _MIXTURES.items() if cells.keys() <= sizes.keys()), None)
        if common is None:
            second = sorted(int(at[0]) for at in cells.values())[1]
            raise self.error(second, f"the units {' and '.join(cells)} are mixed. Write all alike.")
        for unit, at in cells.items():
            if _MIXTURES[common][unit] != _MIXTURES[common][common]:
                values[at] = values[at] * _MIXTURES[common][unit] / _MIXTURES[common][common]
        kind = "durations" if common == "minutes" else "lengths"
        self._source.warn(f"{kind} are read as {common}.", self.line(written.min()))
        return common


def settled(values: np.ndarray) -> np.ndarray:
    """Values without blanks as floats, or as Python integers if all are whole and floats would round."""
    if values.dtype != object:
        return values
    if (values == math.inf).any():
        return values.astype(float)
    whole = np.frompyfunc(int, 1, 1)(values)
    return whole if (whole == values).all() and np.abs(whole).max() >= EXACT else values.astype(float)
