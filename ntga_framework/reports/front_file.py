"""Reads a front that another program wrote: one point a line, one cost per objective."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ntga_framework.core.problem import Bounds
from ntga_framework.files import notation
from ntga_framework.files.content import read_bytes
from ntga_framework.files.source import Source, quoted
from ntga_framework.files.text import decode
from ntga_framework.reports.indicators import non_dominated
from ntga_framework.reports.study import beyond
from ntga_framework.storage.csv_files import as_text
from ntga_framework.system.messages import count

_NUMBER = re.compile(r"[+-]?(\d{1,300}([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_SEPARATORS = (";", ",", None)
"""None is any run of blanks."""


def read_front(path: Path, objectives: Sequence[str], bounds: Bounds | None = None) -> tuple[np.ndarray, str]:
    """The distinct non-dominated points, sorted, and a remark if the file has other rows too.

    With `bounds`, costs that cannot be of this instance are refused.
    """
    source = Source(path)
    if not path.exists():
        raise source.error("there is no such file.")
    text = decode(read_bytes(source), source, None).content
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = [(number, line) for number, line in stripped if line.strip(",;\t ")]
    start = next((place for place, (_, line) in enumerate(lines) if _is_data(line)), len(lines))
    data = [(number, line) for number, line in lines[start:] if line[0] not in "#%"]
    if not data:
        raise source.error("it has no row of numbers. Give one point a line, one cost per objective.")
    points = _points(data, len(objectives), source)
    if start:
        points = points[:, _order(lines[start - 1][1], objectives)]
    front = non_dominated(points)
    if len(points) > 1 == len(front) < len(objectives) and front[0].tolist() == [*range(len(objectives))]:
        raise source.error(
            "this looks like column numbers, not a point. Name the columns or delete it.", data[0][0]
        )
    if bounds is not None and beyond(points, bounds).any():
        perfect = ", ".join(f"{cost:,.10g}" for cost in bounds.perfect)
        raise source.error(
            f"no solution has such costs, as the perfect ones are {perfect}. Give this instance's own costs, "
            "not normalised or negated, in the order of its objectives.",
            data[int(beyond(points, bounds).argmax())][0],
        )
    if bounds is not None and (bounds.normalise(front) > 1 + 1e-6).any(axis=1).all():
        nadir = ", ".join(f"{cost:,.10g}" for cost in bounds.nadir)
        raise source.error(f"every point is past the worst costs, {nadir}. Check the instance and the units.")
    if len(front) == len(points):
        return front, ""
    remark = (
        f"{path}: left out {count(len(points) - len(front), 'dominated or repeated row')} of {len(points):,}."
    )
    parted = data[-1][0] - data[0][0] >= len(data)
    return front, remark + " Its blocks were read as one front: give each run a file of its own." * parted


def _cells(line: str, separator: str | None) -> list[str]:
    cells = line.removesuffix(separator or "").split(separator)
    return [cell.strip().strip('"').replace("\N{MINUS SIGN}", "-") for cell in cells]


def _is_data(line: str) -> bool:
    """A title or a header is not, but a row with one cell mistyped is."""
    cells = _cells(line, ";" if ";" in line else ",")
    first = cells[0].split()[:1]
    numeric = (
        _NUMBER.fullmatch(cell) or cell.lower().lstrip("+-") in ("nan", "inf") for cell in cells + first
    )
    return line[0] not in "#%" and any(numeric)


def _points(data: Sequence[tuple[int, str]], width: int, source: Source) -> np.ndarray:
    first = data[0][1]
    fitting = (
        s for s in _SEPARATORS if (s or " ") in first + " " and all(map(_NUMBER.fullmatch, _cells(first, s)))
    )
    separator = next(fitting, ";" if ";" in first else "," if "," in first else None)
    rows, marks = [], set()
    for number, line in data:
        cells = _cells(line, separator)
        for column, cell in enumerate(cells):
            if not _NUMBER.fullmatch(cell) or not math.isfinite(float(cell.replace(",", "."))):
                cause = "is not a plain finite number" if cell else "is empty"
                raise source.error(
                    f"{quoted(cell)} {cause}. Give only costs, one point a line.", number, column
                )
        if len(cells) != width:
            raise source.error(
                f"it has {count(len(cells), 'column')}, but the instance has {count(width, 'objective')}. "
                "Give one cost per objective and nothing else: no row numbers, no tours.",
                number,
            )
        marks |= {mark for mark in ".," if mark != separator and mark in line}
        if len(marks) > 1:
            raise source.error(
                "its numbers have points and commas. Use one decimal mark and no other.", number
            )
        rows.append(cells)
    marked = [cell for row in rows for cell in row if "," in cell]
    if marked and all(map(notation.TWO_WAYS.fullmatch, marked)):
        raise source.error(
            f"the comma in {quoted(marked[0])} may be a decimal mark or a thousands separator. Write the "
            "numbers with a decimal point and no separator."
        )
    costs = [
        [int(c) if c.lstrip("+-").isdigit() else float(c.replace(",", ".")) for c in row] for row in rows
    ]
    rounded = np.array(costs, float)
    return rounded if np.abs(rounded).max() < 2**53 else np.array(costs, object)


def _order(header: str, objectives: Sequence[str]) -> list[int]:
    """The column of each objective: by name if the header has exactly their names, else by place."""
    for spelling in (str, as_text):
        wanted = [spelling(name).casefold() for name in objectives]
        for separator in (";", ",", "\t", None):
            names = [name.casefold() for name in _cells(header.lstrip("#% "), separator)]
            if sorted(names) == sorted(wanted) and len(set(names)) == len(names):
                return [names.index(name) for name in wanted]
    return list(range(len(objectives)))
