"""Cuts text into cells at commas, semicolons, tabs, bars or spaces."""

import csv
import io
import itertools
import re
from collections.abc import Collection, Iterator

from ntga_framework.files import notation
from ntga_framework.files.formats import text
from ntga_framework.files.source import Source
from ntga_framework.files.table import HEAD, Table

_SEPARATORS = "\t;|,"
"""In a tie the first wins: a comma is the likeliest to stand inside a cell."""

_DECLARED = re.compile(r'\s*"?sep=([^\w\n"])"?(?=\n)', re.IGNORECASE)
_LONGEST_LINE = 20_000_000


def read_delimited(content: str, source: Source, headings: Collection[str] = ()) -> Table:
    declared = _DECLARED.match(content[:1000])
    if declared:
        content = "\n" * declared.group().count("\n") + content[declared.end() :]
    separator = declared[1] if declared else _separator(content, headings)
    return Table(source, _rows(content, separator, source), separator)


def _separator(content: str, headings: Collection[str]) -> str:
    """The one that sets a known heading apart, else leaves most numbers standing alone, else a space."""
    filled = (line[:2000] for line in io.StringIO(content[:500_000]) if line.strip())
    sample = list(itertools.islice(filled, HEAD))
    for line, separator in itertools.product(sample if headings else (), _SEPARATORS):
        if separator in line and any(
            cell.strip(' "\r').casefold() in headings for cell in line.split(separator)
        ):
            return separator

    def numbers(separator: str) -> int:
        cells = (cell for line in sample if separator in line for cell in line.split(separator))
        return sum(notation.is_number(cell.strip().strip('"')) for cell in cells)

    best = max(_SEPARATORS, key=numbers)
    figures = [line for line in sample if re.fullmatch(r"[-+\d.,eE\s]+", line)]

    def clean(separator: str | None) -> bool:
        cells = (cell.strip() for line in figures for cell in line.split(separator))
        return all(notation.is_blank(cell) or notation.is_number(cell) for cell in cells)

    if clean(None) and not clean(best) and not any(", " in line for line in figures):
        return " "  # as in `1,5 9`, or where tabs and spaces are mixed
    spaced = sum(any(map(notation.is_number, line.split())) for line in sample if best not in line)
    return best if numbers(best) >= spaced else " "


def _rows(content: str, separator: str, source: Source) -> Iterator[tuple[int, list[str]]]:
    def lines(block: str) -> Iterator[str]:
        if len(block) > _LONGEST_LINE:
            number = reader.line_num + block.count("\n", 0, -1) + 1
            raise source.error(f"the line is longer than the limit of {_LONGEST_LINE:,} letters.", number)
        return (
            map(str.strip, io.StringIO(block.replace("\t", " "))) if separator == " " else io.StringIO(block)
        )

    every_line = itertools.chain.from_iterable(map(lines, text.blocks(content)))
    reader = csv.reader(every_line, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line + 3:  # a heading may be broken over a few lines, but no more
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error("a quotation mark is not closed, or a cell is far too long.", line) from error
