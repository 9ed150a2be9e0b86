"""The first step, parsing: opens a file as what it holds, whatever its name says."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ntga_framework.files import search_path
from ntga_framework.files.cities import key
from ntga_framework.files.formats import npy, text, tsplib
from ntga_framework.files.formats.content import read_bytes
from ntga_framework.files.formats.delimited import read_delimited
from ntga_framework.files.formats.json_text import Reply, is_json, parse_json
from ntga_framework.files.formats.workbook import Workbook
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source, quoted
from ntga_framework.files.table import Table

Content = Table | np.ndarray | Reply | tsplib.Document

_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"\xfd7zXZ": "packed with xz",
    b"BZh91AY": "packed with bzip2",
    b"\x1f\x8b": "gzipped twice",
    b"PAR1\x15": "a Parquet file",
}


@dataclass
class Opened:
    source: Source
    contents: list[Content]
    """One for each sheet of a workbook, and else just one."""
    part: str | None = None
    """What followed the colon in `path:name`, unless it named a sheet."""
    guess: str | None = None
    """The code page, if it had to be guessed."""

    def report_guess(self, names: Collection[str]) -> None:
        """A code page matters only if it spells one of the names."""
        foreign = [name for name in names if not name.isascii()]
        if self.guess and foreign:
            self.source.warn(
                f"the text is not Unicode, and is read as {self.guess}, which gives {quoted(foreign[0])}. "
                "If that is misspelt, name the code page with instance.encoding or save the file as UTF-8."
            )


def open_file(
    name: str,
    options: Options,
    known: Collection[str] = (),
    numeric: bool = True,
    headings: Collection[str] = (),
) -> Opened:
    """`name` is a path, or `path:part` for one sheet or column. `known` are cities from other files.

    Tables without a number are left out or refused, unless `numeric` is false. Text is cut at the separator
    that leaves one of `headings` standing alone, if there is one.
    """
    parts = re.fullmatch(r"(.+?\.\w+):([^/\\].*)", name)
    path, part = parts.groups() if parts and not search_path.existing(name) else (name, None)
    source = Source(search_path.find(path))
    data = read_bytes(source)
    for magic, kind in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise source.error(f"the file is {kind}, which is not supported. Save it as xlsx or CSV.")
    if data.startswith(npy.MAGIC):
        return Opened(source, [npy.read_array(data, source)], part)
    if data.startswith(b"PK\x03\x04"):
        return _sheets(Workbook(data, source), source, part, numeric)
    content, guess = text.decode(data, source, options.encoding, known)
    if is_json(content):
        return Opened(source, [parse_json(content, source, numeric)], part, guess)
    if tsplib.is_tsplib(content):
        return Opened(source, [tsplib.parse(content, source, options)], part)
    table = read_delimited(content, source, headings)
    if numeric and not table.has_numbers():
        fault = "it has no row of numbers" if table.head else "the file is empty"
        raise source.error(
            f"{fault}. Give TSPLIB, CSV, TSV, xlsx, JSON or .npy.", table.head[0].line if table.head else None
        )
    return Opened(source, [table], part, guess)


def _sheets(book: Workbook, source: Source, part: str | None, numeric: bool) -> Opened:
    """The sheet that `part` names, or else every visible one with numbers."""
    sheet, _, column = (part or "").partition(":")
    named = [title for title in book.sheets if part and key(title) == key(sheet)]
    tables = [book.table(title) for title in named or filter(book.sheets.get, book.sheets)]
    tables = [table for table in tables if not numeric or (table.has_numbers() and len(table.head) > 1)]
    if not tables or (part and not named and len(tables) > 1):
        fault = f"there is no sheet {quoted(sheet)} with numbers" if part else "no visible sheet has numbers"
        raise source.error(f"{fault}. The sheets are: {', '.join(map(quoted, book.sheets))}.")
    return Opened(source, [*tables], column or None if named else part)
