"""Reads the sheets of an xlsx file."""

import contextlib
import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from ntga_framework.files.formats.content import require_room
from ntga_framework.files.source import Source, quoted
from ntga_framework.files.table import Table
from ntga_framework.system.errors import NtgaError

_MAX_ROWS = 2**20
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NO_CODES = re.compile(r'\[[^\[\]]*\]|"[^"]*"')
_UNCALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


class Workbook:
    def __init__(self, data: bytes, source: Source) -> None:
        import openpyxl

        self._source = source
        with _damage_named(source), zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile unpacks no more than a member declares.
            require_room(source, sum(member.file_size for member in archive.infolist()))
            names = archive.namelist()
            if "xl/workbook.xml" not in names:
                raise source.error("this zip archive is no xlsx workbook. Save the table as xlsx or CSV.")
            self._uncalculated = _UNCALCULATED.search(archive.read("xl/workbook.xml")) is not None
            formulas = any(_FORMULA.search(archive.read(name)) for name in names if "worksheets/" in name)
            load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
            self._values = load(io.BytesIO(data), data_only=True)
            self._formulas = load(io.BytesIO(data)) if formulas else None
            self.sheets = {sheet.title: sheet.sheet_state == "visible" for sheet in self._values.worksheets}
            """Whether each is visible."""

    def table(self, sheet: str) -> Table:
        source = Source(self._source.path, sheet)
        return Table(source, self._rows(sheet, source))

    def _rows(self, sheet: str, source: Source) -> Iterator[tuple[int, list[str]]]:
        with _damage_named(source):
            formulas = _cells(self._formulas, sheet) if self._formulas else itertools.repeat(())
            rows = zip(_cells(self._values, sheet), formulas, strict=False)
        for line in range(1, _MAX_ROWS + 2):
            with _damage_named(source):
                results, written = next(rows, (None, ()))
                if results is None:
                    return
                for column, (result, cell) in enumerate(zip(results, written, strict=False)):
                    if cell.data_type == "f" and self._lacks_result(result):
                        raise source.error(
                            "the formula has no saved result. Open the workbook in a spreadsheet program, "
                            "let it calculate, and save it.",
                            line,
                            column,
                        )
                cells = [_text(self._value(cell)) for cell in results]
            yield line, cells
        raise source.error(f"the sheet has more than {_MAX_ROWS:,} rows, so it is damaged.")

    def _value(self, cell: Any) -> object:
        """A duration of a day or more, formatted as a time of day, comes as a date just after the epoch."""
        if isinstance(cell.value, datetime.datetime) and not re.search(
            "[dy]", _NO_CODES.sub("", cell.number_format.lower())
        ):
            from openpyxl.utils.datetime import to_excel

            if (days := to_excel(cell.value, self._values.epoch)) < 366:
                return datetime.timedelta(days=days)
        return cell.value

    def _lacks_result(self, cell: Any) -> bool:
        """Libraries that write formulas leave the result out, or put 0 and ask for a calculation."""
        return (cell.value is None and cell.data_type == "n") or (cell.value == 0 and self._uncalculated)


def _cells(book: Any, sheet: str) -> Iterator[tuple[Any, ...]]:
    book[sheet].reset_dimensions()  # the size that a sheet declares is often wrong
    return book[sheet].iter_rows()


def _text(value: object) -> str:
    """A cell as the same table would have it in a CSV file."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value).replace("\0", " ")


@contextlib.contextmanager
def _damage_named(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except (NtgaError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        cause = quoted(str(error) or type(error).__name__)
        raise source.error(f"the workbook is truncated or damaged ({cause}). Save it again.") from error
