"""Reads a table of points, and matches its columns with the objectives."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.files import notation
from ntga_framework.files.cities import key
from ntga_framework.files.formats import open_file
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.options import Options
from ntga_framework.files.shapes.arrays import require_finite
from ntga_framework.files.source import Source, quoted
from ntga_framework.files.table import Row, Table
from ntga_framework.system.messages import count

_SPREADSHEET_ERROR = re.compile(r"#(N/?[AVDB]|\S+[!?]|#+)")
_DIMENSIONS = {
    **dict.fromkeys(("seconds", "minutes", "hours", "days", "time", "duration"), "time"),
    **dict.fromkeys(("metres", "km", "feet", "miles", "distance", "dist", "length"), "length"),
}


class Points(NamedTuple):
    source: Source
    values: np.ndarray
    """A column for each objective, in their order."""
    lines: Sequence[int]
    headings: Sequence[str] = ()
    """Of those columns, if the file has a header."""
    remark: str = ""


def read_points(path: str, objectives: Sequence[str]) -> Points:
    opened = open_file(path, Options(), numeric=False)
    source, (table, *others) = opened.source, opened.contents
    if isinstance(table, np.ndarray) and table.shape[1:] == (len(objectives),) and not opened.part:
        require_finite(table, source)
        return Points(source, table.astype(float), [0] * len(table))
    if others or opened.part or not isinstance(table, Table):
        raise source.error(
            "a front is one table, with a column per objective. Name a sheet as in book.xlsx:SHEET."
        )
    source, rows = table.source, list(table.rows())
    start = next((index for index, row in enumerate(rows) if _is_data(row, objectives)), len(rows))
    data = [row for row in rows[start:] if not _is_comment(row)]
    if not data:
        raise source.error("it has no row of numbers. Give one point a line, one cost per objective.")
    above = [row for row in (*table.remarks, *rows[:start]) if row.line < data[0].line]
    headings = _headings(max(above).cells[:200], len(data[0].cells)) if above else []
    columns, remark = _columns(headings, objectives)
    width = len(headings) if columns else len(objectives)
    columns = columns or list(range(width))
    numbers = Numbers(source, None, columns=columns, headings=objectives)
    last = max(columns)
    for row in data:
        if not last < len(row.cells) <= width:
            raise source.error(
                f"it has {count(len(row.cells), 'column')}, but the instance has "
                f"{count(len(objectives), 'objective')}. Head their columns {', '.join(objectives)}.",
                row.line,
            )
        numbers.add(row.line, [row.cells[column] for column in columns])
    values = numbers.values()
    if (blank := values != values).any():
        raise numbers.error(int(blank.argmax()), "the cost is missing.")
    named = [headings[column] for column in columns] if len(headings) == width else []
    return Points(
        source,
        values.reshape(len(data), -1),
        [row.line for row in data],
        named,
        remark and f"{source}: {remark}",
    )


def _is_comment(row: Row) -> bool:
    """A row that opens with a spreadsheet's error, such as #N/A, is none."""
    if row.cells[0][:1] not in ("#", "%"):
        return False
    errors = all(_SPREADSHEET_ERROR.fullmatch(cell) or notation.is_number(cell) for cell in row.cells)
    return not (errors and (len(row.cells) > 1 or row.cells[0].strip("#")))


def _is_data(row: Row, objectives: Sequence[str]) -> bool:
    """A title or a header is not, but a row with one cell mistyped is."""
    cells = row.cells[:100]
    numeric = [
        notation.is_number(cell) or cell.lower().lstrip("+-") in ("nan", "inf") or cell[:1] == "#" != cell
        for cell in cells
    ]
    title = len(cells) != len(objectives) and not numeric[0] and 2 * sum(numeric) < len(cells)
    header = {*map(key, objectives)} <= {*map(key, cells)} and not all(numeric)
    return any(numeric) and not (title or header or _is_comment(row))


def _headings(cells: Sequence[str], width: int) -> list[str]:
    """A header may be a comment, and parted otherwise than the numbers."""
    cells = [cell for cell in [cells[0].lstrip("#% ")] if cell or not cells[0] or len(cells) == width] + [
        *cells[1:]
    ]
    splits = (cells, re.split(r"\s*[,;\t]\s*", " ".join(cells)), " ".join(cells).split())
    return next((split for split in splits if len(split) == width), [])


def _columns(headings: Sequence[str], objectives: Sequence[str]) -> tuple[list[int], str]:
    """The column of each objective, if the headings tell, and what the user should know of it."""
    found: dict[int, int] = {}
    for traits in (_name, _words, _unit, _dimension):
        free = [c for c in range(len(headings)) if c not in found.values()]
        fits = [
            (m, c)
            for m, name in enumerate(objectives)
            if m not in found
            for c in free
            if traits(name) & traits(headings[c])
        ]
        found |= {m: c for m, c in fits if sum(m == other or c == column for other, column in fits) == 1}
    free = [c for c in range(len(headings)) if c not in found.values()]
    if len(found) < len(objectives) != len(headings):
        return [], ""
    numbers = [re.fullmatch(r"(\D*)(\d{1,2})", headings[c]) for c in free]
    if all(numbers) and len({number[1] for number in numbers if number}) == 1:
        free.sort(key=lambda c: int(re.sub(r"\D", "", headings[c])))  # as in f2, f1
    columns = [found[m] if m in found else free.pop(0) for m in range(len(objectives))]
    pairs = [(headings[c], name) for c, name in zip(columns, objectives, strict=True)]
    units = [(notation.unit_in(heading), notation.unit_in(name)) for heading, name in pairs]
    other_unit = any(None not in pair and pair[0] != pair[1] for pair in units)
    moved = columns != sorted(columns) and not all(_name(heading) & _name(name) for heading, name in pairs)
    if not (moved or free or other_unit):
        return columns, ""
    remark = f"by its header, {', '.join(f'{quoted(heading)} is {name}' for heading, name in pairs)}."
    remark += f" Left out: {', '.join(quoted(headings[c]) for c in free[:10])}." * bool(free)
    return columns, remark + " The units differ, and are not converted." * other_unit


def _name(heading: str) -> set[str]:
    return {key(heading).lstrip("'")}  # a run's own front.csv guards a name that looks like a formula


def _words(heading: str) -> set[str]:
    return set() if re.search(r"\d$", heading) else set(notation.words(heading)) - {"total"}


def _unit(heading: str) -> set[str]:
    return {unit for word in notation.words(heading) if (unit := notation.unit(word))}


def _dimension(heading: str) -> set[str]:
    names = (notation.unit(word) or word.removesuffix("s") for word in notation.words(heading))
    return {_DIMENSIONS[name] for name in names if name in _DIMENSIONS}
