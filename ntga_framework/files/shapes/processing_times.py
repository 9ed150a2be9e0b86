"""Reads a flow shop from a table of processing times, or from a file of benchmarks."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.files import description
from ntga_framework.files.cities import Cities, counts_up, key
from ntga_framework.files.formats import open_file
from ntga_framework.files.notation import words
from ntga_framework.files.numbers import Numbers, settled
from ntga_framework.files.options import Clock, Column, Decimal, Jobs, Options
from ntga_framework.files.shapes import roles
from ntga_framework.files.shapes.arrays import require_finite
from ntga_framework.files.shapes.benchmarks import find_benchmark
from ntga_framework.files.shapes.grid import Grid, mostly_words, titles
from ntga_framework.files.shapes.roles import Field, Role
from ntga_framework.files.source import Source
from ntga_framework.files.table import Row, Table, require_width
from ntga_framework.system import limits

_JOBS = {"job", "jobs", "order", "product", "part", "task", "item", "batch", "article"}
_MACHINES = {"machine", "machines", "stage", "station"}
_NO_TIMES = {"total", "sum", "average", "due", "deadline", "release", "weight", "priority", "price"}
_AMOUNTS = {"quantity", "qty", "amount", "pieces", "pcs", "units", "demand", "size", "lot", "menge", "anzahl"}


class ProcessingTimes(NamedTuple):
    """What `read_processing_times` found. `times` has a row per job and a column per machine."""

    times: np.ndarray
    name: str
    labels: Sequence[str]
    machines: Sequence[str] | None = None
    description: Sequence[str] = ()


class _Plan(NamedTuple):
    """Whether a table has names along its top and its left, and whether its jobs are the columns."""

    top: bool = False
    left: bool = False
    turned: bool = False
    certain: bool = False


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
    options = Options(
        encoding, decimal, numbered, clock=clock, totals=totals, jobs=jobs, machines=machines, names=names
    )
    opened = open_file(os.fspath(path), options)
    source, (table, *others) = opened.source, opened.contents
    if isinstance(table, np.ndarray) and table.ndim == 2 and not opened.part:
        shop = _from_array(table, source, options)
    elif isinstance(table, Table) and not others:
        shop = _from_table(table, opened.part, options)
    else:
        raise source.error(
            "a flow shop needs one table of processing times. Name a sheet as in book.xlsx:SHEET."
        )
    options.require_found()
    opened.report_guess([*shop.labels, *(shop.machines or ())])
    return shop._replace(name=name or "_".join(filter(None, [source.stem, opened.part])))


def _from_array(array: np.ndarray, source: Source, options: Options) -> ProcessingTimes:
    require_finite(array, source)
    turned = _is_turned(_Plan(), array.shape, source, options)
    times = array.T if turned else array
    limits.require_size(len(times), 2, str(source))
    fields = [Field(place, "", "?") for place in range(times.shape[1])]
    times = times[:, [field.place for field in _chosen(fields, source, options) or fields]]
    return _described(times, Cities.unnamed(source, len(times)), [""] * times.shape[1], turned, None, [])


def _from_table(table: Table, part: str | None, options: Options) -> ProcessingTimes:
    rows = list(table.short_rows())
    if found := find_benchmark(rows, part, table.source, options.numbered):
        plan = _Plan(turned=found.turned, certain=found.certain)
        return _read(table, found.rows, range(max(len(row.cells) for row in found.rows)), plan, options)
    table = Table(table.source, rows, table.separator)
    count = table.without_count()
    grid = Grid.of(table, titles(table.head))
    rows, (top, left) = [grid[row] for row in range(len(grid))], _frame(grid, options.numbered)
    for row in rows:
        require_width(row, grid.lengths[0], grid.source)
    turned = _jobs_are_columns(rows, left) if top else None
    plan = _Plan(top, left, bool(turned), turned is not None or (top and left))
    shop = _read(table, rows, grid.columns[: grid.lengths[0]], plan, options)
    if count and not {*map(int, count.cells)} <= {*shop.times.shape}:
        size = "{:,} jobs on {:,} machines".format(*shop.times.shape)
        raise table.source.error(
            f"this line is not the size of the {size} below. Is the file truncated?", count.line
        )
    return shop


def _read(
    table: Table, rows: list[Row], columns: Sequence[int], plan: _Plan, options: Options
) -> ProcessingTimes:
    """Each line across the jobs is a field: a machine, the jobs' names, or something else."""
    source = table.source
    turned = _is_turned(plan, (len(rows) - plan.top, len(columns) - plan.left), source, options)
    cells = [row.cells + [""] * (len(columns) - len(row.cells)) for row in rows]
    headed, named = (plan.left, plan.top) if turned else (plan.top, plan.left)
    lines = [rows[0].line] * (len(columns) - headed) if turned else [row.line for row in rows[headed:]]
    limits.require_size(len(lines), 2, str(source))
    across = cells if turned else zip(*cells, strict=True)
    fields = [Field(place, own[0] if headed else "", [*own[headed:]]) for place, own in enumerate(across)]
    given, chosen = roles.named_field(fields, options), _chosen(fields, source, options)
    for field in fields:
        if field is given or (field.place < named and field not in chosen):
            field.role = Role.TEXT
        elif not chosen and (not headed or (field.role is Role.EMPTY and field.heading)):
            field.role = Role.QUANTITY
    read = chosen or roles.quantities(fields)
    if not read:
        raise source.error("there is no column of processing times.", rows[0].line)
    ys, xs = [field.place for field in read], [*range(headed, headed + len(lines))]
    ys, xs = (ys, xs) if turned else (xs, ys)
    caption = " ".join(field.heading for field in fields)
    numbers = Numbers(source, options, table.separator, [columns[x] for x in xs], [caption])
    for y in ys:
        numbers.add(rows[y].line, [cells[y][x] for x in xs])
    values, order = numbers.values(), np.arange(numbers.count).reshape(len(ys), len(xs))
    order = order.T if turned else order  # where each job's time on each machine stands in `values`
    summed = _sums_last(values[order].astype(float), fields[0].cells[-1] if named else "", options)
    lines, order = lines[: len(lines) - summed], order[: len(lines) - summed]
    for field, places in zip(read, order.T, strict=True):
        field.values = values[places].astype(float)
    if not chosen:
        _by_values(read, source, rows[0].line, options)
    order = order[:, [field.role is Role.QUANTITY for field in read]]
    if len(wrong := order[~(values[order].astype(float) >= 0)]):
        fault = "is negative" if values[wrong[0]] < 0 else "is missing"
        raise numbers.error(wrong[0], f"the processing time {fault}. Write 0 where a job skips a machine.")
    spare = [field for field in fields if field.role in (Role.TEXT, Role.LABEL, Role.COUNTER)]
    jobs, used = roles.choose_names(source, spare, given, lines, options, "job")
    roles.refuse_summary(jobs, options, "job")
    left_out = roles.report(source, [f for f in fields if f is not used or len(f.values)], "machines")
    if summed:
        left_out.append(f"the last {'column' if turned else 'row'} (the totals of the others)")
        if not options.totals:
            source.warn(f"{left_out[-1]} is left out. If it is a job, set instance.totals=false.")
    headings = [field.heading for field in roles.quantities(read)]
    return _described(settled(values[order]), jobs, headings, turned, numbers.units[0], left_out)


def _is_turned(plan: _Plan, shape: Sequence[int], source: Source, options: Options) -> bool:
    if not (options.jobs or plan.certain) and shape[0] == shape[1]:
        source.warn(
            f"the table is square, and its {'columns' if plan.turned else 'rows'} are taken as the jobs. "
            "To settle it, set instance.jobs=rows or instance.jobs=columns."
        )
    return plan.turned if options.jobs is None else options.jobs == "columns"


def _chosen(fields: Sequence[Field], source: Source, options: Options) -> list[Field]:
    chosen = roles.chosen(fields, options.machines)
    if len(chosen) < len(options.machines or ()):
        raise source.error(
            f"instance.machines must name some of {', '.join(map(str, fields[:20]))}, each once."
        )
    return chosen


def _described(
    times: np.ndarray, jobs: Cities, headings: list[str], turned: bool, unit: str | None, left_out: list[str]
) -> ProcessingTimes:
    machines = headings if len({*map(key, headings)} - {""}) == len(headings) else None
    said = [
        description.items(jobs.names, "job"),
        description.items(machines or Cities.unnamed(jobs.source, len(headings)).names, "machine"),
        f"{jobs.source}: a table with a {'column' if turned else 'row'} per job",
        f"  times: {description.span(times.min(), times.max(), unit)}",
    ]
    return ProcessingTimes(times, "", jobs.names, machines, said + description.left_out(left_out))


def _sums_last(times: np.ndarray, name: str, options: Options) -> bool:
    """Whether the last job holds the totals of the others. Such a row may leave a label's cell blank."""
    filled = times[:, np.isfinite(times[-1])].T
    if options.totals is False or len(times) < 4:
        return False
    summary = roles.summary_of(filled[:, :-1], filled[:, -1])
    return bool(summary) if roles.names_summary(name) else summary is Role.SUMS and len(filled) > 1


def _by_values(fields: Sequence[Field], source: Source, line: int, options: Options) -> None:
    """Finds the numbers that are no times. Those that would change the problem are refused."""
    typical = sorted(np.nan_to_num(field.values).max() for field in fields)[(len(fields) - 1) // 2]
    refused, leading = [], True
    for field in fields:
        own, parts = field.values, words(field.heading)
        distinct = roles.are_whole(own) and len(set(own.tolist())) == len(own)
        coded = distinct and own.min() >= max(1000, 20 * typical)
        labelled = distinct and parts and (field.names_label or parts[-1] in {*_JOBS, "number"})
        labelled = labelled and not re.search("[1-9]", field.heading)  # as `Press No 1` is a machine
        labelled = labelled and (
            parts not in (["code"], ["key"]) or own.max() > 3 * typical
        )  # or steps of work
        if _AMOUNTS.intersection(parts[:1] + parts[-1:]) or _NO_TIMES.intersection(parts[:1]):
            refused.append(field)
        elif labelled or (coded and parts) or (parts and len(own) > 3 and counts_up(field.cells[: len(own)])):
            field.doubt = Role.LABEL
            field.role = (
                Role.LABEL if (leading and field is not fields[-1]) or (labelled and coded) else field.role
            )
        elif leading and parts and len(own) > 3 and not (own % 5).any():
            rounded = sum(not (other.values % 5).any() for other in fields)
            field.doubt = Role.AMOUNT if rounded == 1 < len(fields) else None
        leading &= field.role is not Role.QUANTITY
    named = [field for field in fields if roles.names_summary(field.heading)]
    times = [field for field in roles.quantities(fields) if field not in refused[:100]]
    for field in dict.fromkeys(named[:10] + times[-1:] + times[:1]) if options.totals is not False else ():
        if rest := [other.values for other in roles.quantities(times) if other is not field]:
            summary = roles.summary_of(np.column_stack(rest), field.values)
            field.role = summary if summary and (field in named or summary is Role.SUMS) else field.role
    refused = [field for field in refused + named if options.totals is not False or field not in named[:10]]
    for field in roles.quantities(refused)[:1]:
        piece = " If the times are per piece, multiply them by it." * bool(_AMOUNTS & {*words(field.heading)})
        settle = roles.settling([other for other in fields if other not in refused[:100]], "machines")
        raise source.error(f"{field} is not a machine.{piece} To choose the machines, set {settle}.", line)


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
    pairs = rows[0].cells[left : left + 2], [row.cells[0] for row in rows[1:][-2:] if left]
    across, down = (pair[0] if len({tuple(words(name)[:1]) for name in pair}) == 1 else "" for pair in pairs)
    for name, turned_by in ((across, {*_JOBS, "j"}), (down, {*_MACHINES, "m"}), (rows[0].at(0), _MACHINES)):
        first = "".join(words(name)[:1])
        if first in {*_JOBS, *_MACHINES, "j", "m"}:
            return first in turned_by
    return None
