"""A file as lines or as records, for the reader of a problem that has a format of its own."""

import os
from collections.abc import Collection
from dataclasses import dataclass

from ntga_framework.files import notation, search_path, text
from ntga_framework.files.cities import key
from ntga_framework.files.content import read_bytes
from ntga_framework.files.delimited import read_delimited
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source
from ntga_framework.files.table import Row, require_width, words
from ntga_framework.files.workbook import Workbook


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
        for name in names:
            for column, heading in enumerate(self.header.cells):
                if key(heading) == key(name) or words(heading.partition("(")[0]) == words(name):
                    return column
        return None


def read_records(
    path: str | os.PathLike[str], *, headings: Collection[str] = (), encoding: str | None = None
) -> Records:
    source = Source(search_path.find(os.fspath(path)))
    data = read_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        book = Workbook(data, source)
        table = book.table(next(iter(book.sheets)))
    else:
        table = read_delimited(text.decode(data, source, encoding).content, source)
    headed = (i for i, row in enumerate(table.head) if Records(source, row, []).column(*headings) is not None)
    start = next(headed, None if headings or not table.head else 0)
    if start is None:
        raise source.error(f"no column is headed {' or '.join(headings)}.")
    header, *rows = table.short_rows(start)
    for row in rows:
        require_width(row, len(header.cells), source)
        row.cells.extend([""] * (len(header.cells) - len(row.cells)))
    return Records(table.source, header, rows)


def parse_number(cell: str) -> float | None:
    plain = notation.plain(cell.strip(), ".") or notation.plain(cell.strip(), ",")
    return None if plain is None else float(plain)


def parse_minutes(cell: str) -> float | None:
    import re

    clock = re.fullmatch(
        r"(\d{1,9})(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?\s*(?:([ap])\.?m\.?)?", cell.lower()
    )
    if clock is None or not (clock[2] or clock[4]):
        return parse_number(cell)
    hours = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
    return 60 * hours + int(clock[2] or 0) + float(clock[3] or 0) / 60
