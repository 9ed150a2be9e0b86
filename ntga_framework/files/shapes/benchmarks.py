"""Finds the flow shops in a file of benchmarks: blocks of times, each below a line that gives its size."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ntga_framework.files import notation
from ntga_framework.files.cities import counts_up, key
from ntga_framework.files.shapes.grid import mostly_words
from ntga_framework.files.source import Source
from ntga_framework.files.table import Row, require_width

_NO_JOB = 10
"""Among times that reach this, a first job is unlikely to hold the table's size by chance."""


class Benchmark(NamedTuple):
    name: str
    rows: list[Row]
    turned: bool
    """Whether there is a row per machine, as in Taillard's files."""
    certain: bool
    """Whether the file says so. The size of a square table does not."""


def find_benchmark(
    rows: Sequence[Row], part: str | None, source: Source, numbered: bool | None
) -> Benchmark | None:
    """The only instance, or the one whose number or name is `part`. None if the file has no size line."""
    found = list(_instances(rows, source, numbered))
    chosen = [
        own for number, own in enumerate(found, 1) if part and key(part) in (str(number), key(own.name))
    ]
    if len(chosen) != 1 and (part or len(found) > 1):
        example = f"instance.path={source.path}:{found[0].name or 1}" if found else ""
        fault = f"{len(found)} instances. Choose one by its number or name, as in {example}"
        raise source.error(f"it holds {fault if len(found) > 1 else 'one instance, and no such part'}.")
    return next(iter(chosen or found), None)


def _instances(rows: Sequence[Row], source: Source, numbered: bool | None) -> Iterator[Benchmark]:
    numeric = [
        i for i, (_, cells) in enumerate(rows) if not (mostly_words(cells[:9]) or mostly_words(cells[:1]))
    ]
    start = 0
    while start < len(numeric):
        here, following = numeric[start], numeric[start + 1 : start + 2] or [numeric[start]]
        size, width, captioned = rows[here], len(rows[following[0]].cells), following[0] > here + 1
        jobs, machines = (int(c) if re.fullmatch("[0-9]{1,9}", c) else 0 for c in (size.at(0), size.at(1)))
        height = {2 * machines: jobs, machines: jobs, jobs: machines}.get(width, 0)
        if width == jobs == 2 * machines and _lists_machines(rows[following[0]]):
            height = jobs
        end = start + 1 + height
        body = [rows[i] for i in numeric[start + 1 : end]]
        parted = end >= len(numeric) or numeric[end] > numeric[end - 1] + 1 or len(size.cells) != width
        if not (0 < height == len(body) and parted):
            if start or (captioned and jobs and "processing" in rows[following[0] - 1].cells[0].lower()):
                raise source.error("the times below do not have this size. Is the file truncated?", size.line)
            return
        if not (start or captioned or len(size.cells) != width or _is_size(size, body, source, numbered)):
            return
        for row in body:
            require_width(row, width, source)
        above = rows[numeric[start - 1] if start else 0 : here]
        names = [cells[1] for _, cells in above if len(cells) == 2 and key(cells[0]) == "instance"]
        if paired := (height, width) == (jobs, 2 * machines):
            body = [_times_of_pairs(row, source) for row in body]
        turned = not paired and (height, width) == (machines, jobs)
        yield Benchmark("".join(names[-1:]), body, turned, paired or captioned or jobs != machines)
        start = end


def _is_size(size: Row, body: Sequence[Row], source: Source, numbered: bool | None) -> bool:
    """A line that is as long as the rows below it may also be a job."""
    longest = max(notation.value(cell) for row in body for cell in row.cells)
    if len(size.cells) > 2:
        return notation.value(size.cells[2]) > 1000 * longest  # Taillard's seed
    if numbered is None:
        source.warn(
            f"the line is read as {'the size of the table' if longest >= _NO_JOB else 'a job'}. Set "
            "instance.numbered=true if it gives the size, or false if it is a job.",
            size.line,
        )
    return longest >= _NO_JOB if numbered is None else numbered


def _lists_machines(row: Row) -> bool:
    return counts_up(row.cells[::2])


def _times_of_pairs(row: Row, source: Source) -> Row:
    """The OR-Library puts the number of its machine before each time."""
    if not _lists_machines(row):
        raise source.error("the job does not visit the machines in order, so this is no flow shop.", row.line)
    return Row(row.line, row.cells[1::2])
