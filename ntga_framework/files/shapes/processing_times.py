"""Reads a flow shop from a table of processing times, or from a file of benchmarks."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.files import description, notation
from ntga_framework.files.cities import Cities, counts_up, key
from ntga_framework.files.formats import open_file
from ntga_framework.files.notation import words
from ntga_framework.files.numbers import Numbers, settled
from ntga_framework.files.options import Clock, Column, Decimal, Jobs, Options
from ntga_framework.files.shapes import columns as evidence
from ntga_framework.files.shapes.arrays import require_finite
from ntga_framework.files.shapes.grid import Grid, mostly_words, titles
from ntga_framework.files.source import Source, quoted, setting
from ntga_framework.files.table import Row, Table, require_width
from ntga_framework.system import limits

_JOBS = {"job", "jobs", "order", "product", "part", "task", "item", "batch", "article"}
_MACHINES = {"machine", "machines", "stage", "station"}
_NO_TIMES = {"due", "deadline", "release", "weight", "priority", "price"}
_AMOUNTS = {"quantity", "qty", "amount", "pieces", "pcs", "units", "count", "demand", "size", "menge", "anzahl"}
_NO_JOB = 10
"""Among times that reach this, a first row is unlikely to hold the table's size by chance."""


class ProcessingTimes(NamedTuple):
    """What `read_processing_times` found. `times` has a row per job and a column per machine."""

    times: np.ndarray
    name: str
    labels: Sequence[str]
    machines: Sequence[str] | None = None
    description: Sequence[str] = ()


class _Shop(NamedTuple):
    times: np.ndarray
    shape: str
    jobs: Cities | None = None
    machines: Sequence[str] | None = None
    left_out: Sequence[str] = ()
    unit: str | None = None


def read_processing_times(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    jobs: Jobs | None = None,
    machines: Sequence[Column] | None = None,
    names: Column | None = None,
    totals: bool | None = None,
    clock: Clock | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
) -> ProcessingTimes:
    """Reads a flow shop from a table, an array, or a file in Taillard's or the OR-Library's layout.

    Args:
        path: The file. `book.xlsx:May` takes one sheet, and `set.txt:3` or `set.txt:car1` one instance.
        name: The instance's name. By default the file's.
        jobs: Whether the jobs are the "rows" or the "columns". By default the names tell, or else rows.
        machines: The headings or numbers of the columns that are machines, in the order of work.
        names: The column that names the jobs, or "none" to number them.
        totals: False if a row or column that looks like totals is a job or a machine.
        clock: Whether 1:23 is "h:mm" or "m:ss".
        encoding: The code page of text that is not Unicode.
        decimal: The decimal mark, "point" or "comma", if all numbers look like 1.234 or 1,234.
        numbered: Whether a first row or column of numbers holds names or sizes, and not times.

    Returns:
        The times, with the names of the jobs and of the machines and lines that say what was read.

    Raises:
        InputError: The file is missing, damaged, ambiguous or too large.
        ConfigError: An argument is wrong.
    """
    options = Options(encoding, decimal, numbered, clock=clock, totals=totals, jobs=jobs, machines=machines, names=names)
    opened = open_file(os.fspath(path), options)
    source, (content, *others) = opened.source, opened.contents
    if isinstance(content, np.ndarray) and content.ndim == 2 and not opened.part:
        require_finite(content, source)
        shop = _unnamed(content, None, source, options)
    elif isinstance(content, Table) and not others:
        source, shop = content.source, _from_table(content, opened.part, options)
    else:
        raise source.error("a flow shop needs one table of processing times. Name a sheet as in book.xlsx:SHEET.")
    options.require_found()
    limits.require_size(len(shop.times), 2, str(source))
    labels = (shop.jobs or Cities.unnamed(source, len(shop.times))).names
    opened.report_guess([*labels, *(shop.machines or ())])
    stages = shop.machines or Cities.unnamed(source, shop.times.shape[1]).names
    said = [
        description.items(labels, "job"),
        description.items(stages, "machine"),
        f"{source}: {shop.shape}",
        f"  times: {description.span(shop.times.min(), shop.times.max(), shop.unit)}",
        *description.left_out(shop.left_out),
    ]
    stem = "_".join(filter(None, [source.stem, opened.part]))
    return ProcessingTimes(shop.times, name or stem, labels, shop.machines, said)


def _from_table(table: Table, part: str | None, options: Options) -> _Shop:
    rows = list(table.short_rows())
    found = list(_benchmarks(rows, table.source, options))
    chosen = [b for number, b in enumerate(found, 1) if part and key(part) in (str(number), key(b.name))]
    if len(chosen) != 1 and (part or len(found) > 1):
        if not found:
            raise table.source.error(f"it holds one table, and no part {quoted(part or '')}.")
        example = f"instance.path={table.source.path}:{found[0].name or 1}"
        raise table.source.error(f"it holds {len(found)} instances. Choose one by number or name, as in {example}.")
    if found:
        return _benchmark(table, (chosen or found)[0], options)
    table = Table(table.source, rows, table.separator)
    count = table.without_count()
    shop = _named(Grid.of(table, titles(table.head)), options)
    if count and not {int(cell) for cell in count.cells} <= set(shop.times.shape):
        raise table.source.error(
            f"this line seems to give the size, but {len(shop.times):,} jobs on {shop.times.shape[1]:,} machines "
            "follow. Is the file truncated?",
            count.line,
        )
    return shop


class _Benchmark(NamedTuple):
    name: str
    size: Row
    body: list[Row]
    captioned: bool
    """Whether words stand between the size and the times, as in Taillard's files."""


def _benchmarks(rows: list[Row], source: Source, options: Options) -> Iterator[_Benchmark]:
    """Blocks of numbers, each below a line that opens with the numbers of its jobs and machines."""
    numeric = [i for i, row in enumerate(rows) if not mostly_words(row.cells[:9]) and not notation.is_word(row.cells[0])]
    start, after = 0, 0
    while start < len(numeric):
        size, later = rows[numeric[start]], numeric[start + 1 :]
        counts = [int(cell) for cell in size.cells[:2] if re.fullmatch("[0-9]{1,9}", cell)]
        width = len(rows[later[0]].cells) if later else 0
        shapes = [counts, counts[::-1], [counts[0], 2 * counts[1]]] if len(counts) == 2 else []
        height = next((shape[0] for shape in shapes if shape[1] == width), 0)
        body = [rows[i] for i in later[:height]]
        captioned = bool(later) and later[0] > numeric[start] + 1
        ends = 0 < height == len(body) and (height == len(later) or later[height] > later[height - 1] + 1 or len(size.cells) != width)
        if not ends or not (start or captioned or _is_size_line(size, body, source, options)):
            if start or (captioned and counts and "processing" in words(rows[later[0] - 1].cells[0])):
                raise source.error("the times below do not have the size that this line gives. Is the file truncated?", size.line)
            return
        titled = [row.cells[1] for row in rows[after : numeric[start]] if len(row.cells) == 2 and key(row.cells[0]) == "instance"]
        yield _Benchmark(titled[-1] if titled else "", size, body, captioned)
        start, after = start + 1 + height, later[height - 1]


def _is_size_line(size: Row, body: list[Row], source: Source, options: Options) -> bool:
    """One that is as long as the rows below may also be a job."""
    if len(size.cells) != len(body[0].cells):
        return True
    if options.numbered is not None:
        return options.numbered and len(size.cells) == 2
    longest = max(notation.value(cell) for row in body for cell in row.cells)
    if len(size.cells) > 2:
        return notation.value(size.cells[2]) > 1000 * longest  # Taillard's seed
    source.warn(
        f"the line is read as {'the size of the table' if longest >= _NO_JOB else 'a job'}. Set "
        "instance.numbered=true if it gives the size, or false if it is a job.",
        size.line,
    )
    return longest >= _NO_JOB


def _benchmark(table: Table, found: _Benchmark, options: Options) -> _Shop:
    jobs, machines = map(int, found.size.cells[:2])
    width = len(found.body[0].cells)
    for row in found.body:
        require_width(row, width, table.source)
    times = _times(table, found.body, range(width), range(width), options)[0]
    _require_times(times, table.source, [row.line for row in found.body], range(width))
    if times.shape == (jobs, 2 * machines):
        wrong = (times[:, ::2] != np.arange(machines) + (times[0, 0] == 1)).any(axis=1)
        if wrong.any():
            cause = "the job does not visit the machines in the order of their numbers, so this is no flow shop."
            raise table.source.error(cause, found.body[wrong.argmax()].line)
        return _unnamed(times[:, 1::2], False, table.source, options)._replace(shape="pairs of machine and time, a row per job")
    turned = times.shape == (machines, jobs)
    return _unnamed(times, turned if found.captioned or jobs != machines else None, table.source, options, turned)


def _unnamed(times: np.ndarray, turned: bool | None, source: Source, options: Options, usual: bool = False) -> _Shop:
    turned = _turned(turned, times.shape, source, options, usual)
    times = times.T if turned else times
    if options.machines:
        times = times[:, _chosen([""] * times.shape[1], source, options)]
    return _Shop(settled(times), f"times without names, a {'column' if turned else 'row'} per job")


def _turned(known: bool | None, shape: Sequence[int], source: Source, options: Options, usual: bool = False) -> bool:
    """Whether the jobs are the columns."""
    if options.jobs is None and known is None and shape[0] == shape[1]:
        source.warn(
            f"the table is square, and its {'columns' if usual else 'rows'} are taken as the jobs. "
            "To settle it, set instance.jobs=rows or instance.jobs=columns."
        )
    return (usual if known is None else known) if options.jobs is None else options.jobs == "columns"


def _named(grid: Grid, options: Options) -> _Shop:
    """A table in which each line across the jobs is a machine, the jobs' names, or something else."""
    source, rows = grid.source, [grid[row] for row in range(len(grid))]
    top, left = _frame(grid, options.numbered)
    width = len(rows[0].cells)
    for row in rows:
        require_width(row, width, source)
    known = _jobs_are_columns(rows, left) if top else None
    turned = _turned(False if known is None and top and left else known, (len(rows) - top, width - left), source, options)
    cells = [[row.at(column) for column in range(width)] for row in rows]
    fields = cells if turned else [list(column) for column in zip(*cells, strict=True)]
    headed, named = (left, top) if turned else (top, left)
    headings, fields = [field[0] if headed else "" for field in fields], [field[headed:] for field in fields]
    lines = [rows[0].line] * (width - left) if turned else grid.lines[top:]
    limits.require_size(len(lines), 2, str(source))
    chosen = _chosen(headings, source, options)
    labels = [c for c, field in enumerate(fields) if c < named or (headed and evidence.holds_text(field) and c not in chosen)]
    labels += [c for c in [evidence.find(headings, options.names or "?")] if c is not None and c not in labels]
    read = chosen or [c for c in range(len(fields)) if c not in labels]
    if not read:
        raise source.error("there is no column of processing times.", grid.lines[0])
    body, across = ([rows[c] for c in read], range(left, width)) if turned else (rows[top:], read)
    times, unit = _times(grid.table, body, across, grid.columns, options, " ".join(headings))
    values = dict(zip(read, (times if turned else times.T).astype(float), strict=True))
    summed = _summed_job(values, fields[labels[0]][-1] if labels else "", options)
    count = len(lines) - summed
    why = dict.fromkeys((c for c in range(len(fields)) if c not in read), "not asked for" if chosen else "text")
    if not chosen:
        why |= _no_machines({c: column[:count] for c, column in values.items()}, headings, grid, options)
    kept = [place for place, c in enumerate(read) if c not in why]
    times = times[kept, :count] if turned else times[:count, kept]
    places = (body[place].line for place in kept) if turned else lines
    _require_times(times, source, list(places), [grid.columns[c] for c in (across if turned else np.array(read)[kept])])
    candidates = {c: fields[c][:count] for c in sorted({*labels, *(c for c in why if why[c] == "a label")})}
    jobs, column = evidence.choose_names(source, headings, candidates, lines[:count], options, "job")
    evidence.refuse_summary(jobs, options, "job")
    notes = [f"{evidence.titled(headings, c)} ({why[c]})" for c in sorted(why) if c != column]
    if summed:
        notes.append(f"the last {'column' if turned else 'row'} (totals of the others)")
        if not options.totals:
            source.warn(f"left out {notes[-1]}. If that is a job, set instance.totals=false.", lines[-1])
    machines = [headings[read[place]] for place in kept]
    distinct = len({*map(key, machines)} - {""}) == len(machines)
    shape = f"a table with a {'column' if turned else 'row'} per job"
    return _Shop(settled(times.T if turned else times), shape, jobs, machines if distinct else None, notes, unit)


def _chosen(headings: Sequence[str], source: Source, options: Options) -> list[int]:
    found = {wanted: evidence.find(headings, wanted) for wanted in options.machines or ()}
    for wanted, column in found.items():
        if column is None:
            known = ", ".join(evidence.titled(headings, c) for c in range(min(len(headings), 20)))
            raise source.error(f"instance.machines names {quoted(str(wanted))}, but no single column has that heading. There are: {known}.")
    return [column for column in found.values() if column is not None]


def _summed_job(values: dict[int, np.ndarray], name: str, options: Options) -> bool:
    """Whether the last job holds the totals of the others. Such a row may leave a label's cell blank."""
    filled = np.array([column for column in values.values() if column[-1] == column[-1]])
    if options.totals is False or not len(filled) or filled.shape[1] < 4:
        return False
    summary = evidence.summary_of(filled[:, :-1], filled[:, -1])
    return bool(summary) if evidence.names_summary(name) else summary == "sums" and len(filled) > 1


def _no_machines(values: dict[int, np.ndarray], headings: Sequence[str], grid: Grid, options: Options) -> dict[int, str]:
    """The columns of numbers that are no machines, and why. One that would change the problem is refused."""
    why: dict[int, str] = {}
    odd: dict[int, str] = {}
    largest = sorted(np.nan_to_num(column).max() for column in values.values())
    for column, own in values.items():
        parts, leading = words(headings[column]), all(c in why for c in values if c < column)
        distinct = len(set(own.tolist())) == len(own) and (own % 1 == 0).all()
        coded = distinct and own.min() >= max(1000, 20 * largest[(len(largest) - 1) // 2])
        labelled = parts and (evidence.names_label(headings[column]) or parts[-1] in _JOBS)
        labelled = distinct and labelled and not re.search(r"[1-9]", headings[column])
        counted = headings[column] and len(own) >= 4 and own[0] in (0, 1) and (np.diff(own) == 1).all()
        if np.isnan(own).all() and not headings[column]:
            why[column] = "empty"
        elif _AMOUNTS.intersection(parts[-1:] + parts[:1]) or _NO_TIMES.intersection(parts[:1]):
            why[column] = "refused"
        elif ((labelled or coded or counted) and leading and column < max(values)) or (labelled and coded):
            why[column] = "a label"
        elif labelled or coded:
            odd[column] = "it looks like a label"
    for column in [c for c in values if c not in why] if options.totals is not False else ():
        rest = [values[c] for c in values if c != column and c not in why]
        named, outer = evidence.names_summary(headings[column]), column in (max(values), min(values.keys() - why))
        summary = evidence.summary_of(np.column_stack(rest), values[column]) if rest and (named or outer) else None
        if summary and (named or summary == "sums"):
            why[column] = f"{summary} of the others"
        elif named or words(headings[column])[:1] in (["total"], ["sum"], ["average"]):
            why[column] = "refused"
    settle = setting("machines", [headings[c] or str(c + 1) for c in values if c not in why])
    for column in (c for c in why if why[c] == "refused"):
        piece = " If the times are per piece, multiply them by it first." * bool(_AMOUNTS.intersection(words(headings[column])))
        raise grid.source.error(f"{quoted(headings[column])} is not a machine.{piece} To go on without it, set {settle}.", grid.lines[0])
    doubts = [f"{evidence.titled(headings, c)} is left out ({why[c]})" for c in why if why[c] != "empty"]
    doubts += [f"{evidence.titled(headings, c)} is taken as a machine, though {odd[c]}" for c in odd if c not in why]
    if doubts:
        grid.source.warn(f"{'; '.join(doubts[:10])}. To choose the machines, set {settle}.")
    return why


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
        if top and words(corner) in ([], ["unnamed"], ["nr"], ["index"]):
            return True, True
        raise grid.source.error(
            f"it is ambiguous whether the first {'column' if counted_left else 'row'} holds names or times. "
            "Set instance.numbered=true for names, or instance.numbered=false for times.",
            grid.lines[top],
        )
    if not numbered:
        return top, left
    return top or counted_top, left or counted_left or not counted_top


def _jobs_are_columns(rows: list[Row], left: bool) -> bool | None:
    """Judged by the names, as in `Machine 1` or `J2`, and else by the corner."""
    across, down = rows[0].at(left), rows[-1].at(0) if left else ""
    for name, turned_by in ((across, {*_JOBS, "j"}), (down, {*_MACHINES, "m"}), (rows[0].at(0), _MACHINES)):
        first = "".join(words(name)[:1])
        if first in {*_JOBS, *_MACHINES, "j", "m"} and (name != across or not left or _are_numbered(rows[0])):
            return first in turned_by
    return None


def _are_numbered(header: Row) -> bool:
    """Whether the headings go on as they begin: `Order` beside `Cut` and `Weld` is no job."""
    return len({tuple(words(cell)[:1]) for cell in header.cells[1:3]}) == 1


def _times(
    table: Table, body: list[Row], columns: Sequence[int], places: Sequence[int], options: Options, caption: str = ""
) -> tuple[np.ndarray, str | None]:
    numbers = Numbers(table.source, options, table.separator, [places[c] for c in columns], [caption])
    for row in body:
        numbers.add(row.line, [row.at(column) for column in columns])
    return numbers.values().reshape(len(body), len(columns)), numbers.units[0]


def _require_times(times: np.ndarray, source: Source, lines: Sequence[int], columns: Sequence[int]) -> None:
    if not times.size:
        raise source.error("there is no column of processing times.")
    if (wrong := ~(times.astype(float) >= 0)).any():
        row, column = divmod(int(wrong.argmax()), times.shape[1])
        fault = "is negative" if times[row, column] == times[row, column] else "is missing"
        cause = f"the processing time {fault}. Write 0 where a job skips a machine."
        raise source.error(cause, lines[row], columns[column])
