"""Reads a flow shop from a table of processing times."""

import os
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ntga_framework.files.arrays import require_finite
from ntga_framework.files.cities import Cities, counts_up
from ntga_framework.files.grid import Grid, mostly_words
from ntga_framework.files.numbers import Numbers, settled
from ntga_framework.files.opening import open_file
from ntga_framework.files.options import Decimal, Options
from ntga_framework.files.source import quoted
from ntga_framework.files.table import Row, require_width, words
from ntga_framework.system import limits
from ntga_framework.system.errors import unknown

Jobs = Literal["rows", "columns"]

_JOBS = {"job", "jobs", "order", "product", "part", "task", "item", "batch"}
_MACHINES = {"machine", "machines", "stage", "station"}
_NO_TIMES = {"total", "sum", "average", "due", "deadline", "release", "weight", "priority", "quantity"}


def read_processing_times(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    jobs: Jobs | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
) -> tuple[np.ndarray, str, Sequence[str]]:
    """The times, name and jobs in a table or array with a row per job and a column per machine.

    `jobs="columns"` reads it the other way round. The rest is as for `load_files`.
    """
    if jobs not in (None, "rows", "columns"):
        raise unknown("value of instance.jobs:", jobs, ("rows", "columns"))
    options = Options(encoding, decimal, numbered)
    opened = open_file(os.fspath(path), options)
    source, name = opened.source, name or opened.source.stem
    if opened.array is not None and opened.array.ndim == 2 and not opened.column:
        require_finite(opened.array, source)
        times = opened.array.T if jobs == "columns" else opened.array
        limits.require_size(len(times), 2, str(source))
        return times, name, Cities.unnamed(source, len(times)).names
    if len(opened.tables) != 1 or opened.column:
        raise source.error(
            "a flow shop needs one table of processing times. Name a sheet as in book.xlsx:SHEET."
        )
    times, named = _read(Grid(opened.tables[0]), jobs, options)
    opened.report_guess(named.names)
    return times, name, named.names


def _read(grid: Grid, jobs: Jobs | None, options: Options) -> tuple[np.ndarray, Cities]:
    rows = [grid[row] for row in range(len(grid))]
    if sized := _below_size_line(rows):
        rows, turned = sized
        top = left = False
    else:
        top, left = _frame(grid, options.numbered)
        turned = top and _jobs_are_columns(rows, left)
    turned = turned if jobs is None else jobs == "columns"
    width, body = len(rows[0].cells), rows[top:]
    across = Cities(grid.source, rows[0].cells[left:], [rows[0].line] * (width - left)) if top else None
    down = Cities(grid.source, [row.cells[0] for row in body], [row.line for row in body]) if left else None
    named, machines = (across, down) if turned else (down, across)
    for machine, line in zip(machines.names, machines.lines, strict=True) if machines else ():
        if _NO_TIMES.intersection(words(machine)[:1]):
            raise grid.source.error(f"{quoted(machine)} is not a machine. Keep only processing times.", line)
    count = width - left if turned else len(body)
    limits.require_size(count, 2, str(grid.source))
    times = _times(grid, body, range(left, width), options)
    return times.T if turned else times, named.checked("job") if named else Cities.unnamed(grid.source, count)


def _below_size_line(rows: list[Row]) -> tuple[list[Row], bool] | None:
    """Benchmarks open with the numbers of jobs and machines. Taillard's then have a row per machine."""
    first, *body = [row for row in rows if not mostly_words(row.cells)] or rows
    size = first.cells
    if not body or len(size) == len(body[0].cells):
        return None
    shape = [str(len(body)), str(len(body[0].cells))]
    return (body, size[:2] == shape[::-1]) if size[:2] in (shape, shape[::-1]) else None


def _frame(grid: Grid, numbered: bool | None) -> tuple[bool, bool]:
    """Whether there are names along the top, and at the left."""
    corner, *across = grid.head[0].cells
    top, left = mostly_words(across), mostly_words(grid.side[1:])
    if not corner or (corner.isalpha() and not top and not left):
        return True, True
    if {*_JOBS, *_MACHINES, "id", "no", "name"}.intersection(words(corner)) and not re.search(r"\d", corner):
        return top or not left or counts_up(across), True
    counted_top = not top and len(across) > 1 and counts_up([corner, *across])
    counted_left = not left and counts_up(grid.side[top:])
    if numbered is None and (counted_top or counted_left):
        raise grid.source.error(
            f"it is ambiguous whether the first {'column' if counted_left else 'row'} holds names or times. "
            "Set instance.numbered=true for names, or instance.numbered=false for times.",
            grid.lines[top],
        )
    if not numbered:
        return top, left
    return top or counted_top, left or counted_left or not counted_top


def _jobs_are_columns(rows: list[Row], left: bool) -> bool:
    """Judged by the names, as in `Machine 1` or `J2`, and else by the corner."""
    across, down = rows[0].at(left), rows[-1].at(0) if left else ""
    for name, turned_by in ((across, {*_JOBS, "j"}), (down, {*_MACHINES, "m"}), (rows[0].at(0), _MACHINES)):
        first = "".join(words(name)[:1])
        if first in {*_JOBS, *_MACHINES, "j", "m"}:
            return first in turned_by
    return False


def _times(grid: Grid, body: list[Row], columns: range, options: Options) -> np.ndarray:
    if not columns:
        raise grid.source.error("there is no column of processing times.", grid.lines[0])
    numbers = Numbers(grid.source, options, grid.separator, first=grid.indent + columns.start)
    for row in body:
        require_width(row, columns.stop, grid.source)
        numbers.add(row.line, [row.at(column) for column in columns])
    values = numbers.values()
    if (wrong := ~(values.astype(float) >= 0)).any():
        index = int(wrong.argmax())
        fault = "is negative" if values[index] == values[index] else "is missing"
        raise numbers.error(index, f"the processing time {fault}. Write 0 where a job skips a machine.")
    return settled(values).reshape(len(body), len(columns))
