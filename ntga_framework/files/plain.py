"""A file as lines or as records, for the reader of a problem that has a format of its own."""

import os
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from ntga_framework.files import notation, search_path
from ntga_framework.files.cities import key
from ntga_framework.files.formats import open_file, text
from ntga_framework.files.formats.content import read_bytes
from ntga_framework.files.notation import words
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source
from ntga_framework.files.table import Row, Table, require_width

_TIME_OF_DAY = re.compile(
    r"(0?\d|1[0-2]|\d\d(?=.*p))(?:[:.]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?\s*([ap])\.?m\.?",
    re.ASCII | re.IGNORECASE,
)


def read_lines(path: str | os.PathLike[str], *, encoding: str | None = None) -> tuple[Source, list[str]]:
    """Reads a text file, plain or gzipped, in any encoding and with any line ends.

    Args:
        path: Tried from the working directory, then on the search path.
        encoding: The code page, if the text is not Unicode.

    Returns:
        The file's `Source`, which makes errors that name it, and its lines without their ends. Line n
        has the index n - 1.

    Raises:
        InputError: The file is missing, is not text, or is past the size limit.
    """
    source = Source(search_path.find(os.fspath(path)))
    content = text.decode(read_bytes(source), source, Options(encoding).encoding).content
    return source, content.removesuffix("\n").split("\n")


@dataclass(frozen=True)
class Records:
    """A table with a header. Every row has as many cells as the header."""

    source: Source
    header: Row
    rows: list[Row]

    def column(self, *names: str) -> int | None:
        """The column of the first of these names that heads one. Case, brackets and a unit do not count."""
        for name in names:
            for column, heading in enumerate(self.header.cells):
                parts = words(re.split(r"[(\[]", heading)[0])
                parts = parts[:-1] if len(parts) > 1 and notation.unit(parts[-1]) else parts
                if key(heading) == key(name) or parts == words(name):
                    return column
        return None


def read_records(
    path: str | os.PathLike[str],
    *,
    headings: Collection[str] = (),
    encoding: str | None = None,
    names: Collection[str] = (),
) -> Records:
    """Reads a table with a header from delimited text, a workbook, a JSON list of records or GeoJSON.

    Args:
        path: As for `read_lines`. `book.xlsx:May` takes one sheet.
        headings: The header is the first row, on the first visible sheet, that has one of these. Without
            them it is the very first row.
        encoding: The code page, if the text is not Unicode.
        names: Names that the table may hold, by which to tell its code page.

    Returns:
        The header and the rows below it, without blank rows and comments.

    Raises:
        InputError: The file is missing or damaged, has no such header, or has a row longer than it.
    """
    opened = open_file(os.fspath(path), Options(encoding), names, numeric=False, headings=headings)
    if opened.part:
        raise opened.source.error(f"it has no sheet '{opened.part}'.")
    headers = (
        (table, index)
        for table in opened.contents
        if isinstance(table, Table)
        for index, row in enumerate(table.head)
        if not headings or Records(table.source, row, []).column(*headings) is not None
    )
    table, start = next(headers, (None, 0))
    if table is None:
        raise opened.source.error(
            f"no column is headed {' or '.join(headings)}." if headings else "it has no table."
        )
    source = table.source
    header, *rows = table.short_rows(start)
    for row in rows:
        require_width(row, len(header.cells), source)
        if table.separator == " " and 1 < len(row.cells) < len(header.cells):
            raise source.error(
                "spaces do not show which cell is blank. Write - in it, or use commas.", row.line
            )
        row.cells.extend([""] * (len(header.cells) - len(row.cells)))
    if opened.guess:
        known, named = set(names), Records(source, header, rows).column(*headings) or 0
        opened.report_guess([row.cells[named] for row in rows if row.cells[named] not in known])
    return Records(table.source, header, rows)


def parse_number(cell: str) -> float | None:
    """The number in a cell, or None. A comma is a decimal mark unless it can part thousands, as in 1,234."""
    plain = notation.plain(cell.strip(), ".") or notation.plain(cell.strip(), ",")
    return None if plain is None else float(plain)


def parse_minutes(cell: str, heading: str = "") -> float | None:
    """The minutes in a cell such as `8:30`, `08:30:00`, `8:30 PM`, `1 h 5 min` or `90`, or None.

    A heading such as `service (secs)` or `wait (mm:ss)` gives the unit of a cell that has none.
    """
    cell = unicodedata.normalize("NFKC", cell).strip()
    if clock := _TIME_OF_DAY.fullmatch(cell):
        hours = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p")
        return 60 * hours + int(clock[2] or 0) + float(clock[3] or 0) / 60
    bare, unit = notation.without_unit(cell)
    unit = unit or notation.unit_in(re.sub(r"(?i)(12|24) ?h\w*", "", heading))
    number, size = parse_number(bare), notation.SECONDS.get(unit or "minutes")
    if number is None or size is None:
        return notation.minutes(cell, notation.clock_in(heading) or "h:mm")
    return number if size == 60 else number * size / 60
