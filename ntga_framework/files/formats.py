"""Sends each file to the reader of its kind."""

import re
from collections.abc import Sequence

from ntga_framework.files.arrays import array_objectives
from ntga_framework.files.edge_header import find_edge_header, infer_edge_header
from ntga_framework.files.edge_list import read_edge_list
from ntga_framework.files.matrix import read_matrix
from ntga_framework.files.objective import Objective
from ntga_framework.files.opening import Opened, open_file
from ntga_framework.files.options import Options
from ntga_framework.files.places import find_place_header, read_places
from ntga_framework.files.source import Source, quoted
from ntga_framework.files.table import Table
from ntga_framework.files.tsplib import read_tsplib
from ntga_framework.system.errors import InputError

_UNNAMED_SHEET = re.compile(r"(Sheet|Tabelle|Feuille|Feuil|Hoja|Foglio|Blad|Planilha|Arkusz|List) ?\d*")


def read_objectives(paths: Sequence[str], options: Options) -> list[list[Objective]]:
    """Each file's objectives. Text in a code page is read last, when the others' names can tell which."""
    read: dict[int, list[Objective]] = {}
    for index, path in enumerate(paths):
        opened = open_file(path, options)
        if opened.guess is None:
            read[index] = _objectives(opened, options)
    known = {name: None for file in read.values() for objective in file for name in objective.cities.names}
    for index, path in enumerate(paths):
        if index not in read:
            opened = open_file(path, options, known)
            read[index] = file = _objectives(opened, options)
            names = [*file[0].cities.names, *(objective.name for objective in file)]
            opened.report_guess([name for name in names if name not in known and name != opened.source.stem])
    return [read[index] for index in range(len(paths))]


def _objectives(opened: Opened, options: Options) -> list[Objective]:
    if not opened.tables:
        _refuse_column(opened.source, opened.column)
    if opened.array is not None:
        return array_objectives(opened.array, opened.source, options)
    if opened.tsplib is not None:
        return [read_tsplib(opened.tsplib, opened.source, options)]
    try:
        return [found for table in opened.tables for found in _from_table(table, opened, options)]
    except InputError as error:
        if len(opened.tables) == 1:
            raise
        example = f"{opened.source.path}:{opened.tables[0].source.sheet}"
        raise InputError(
            f"{error} Every visible sheet is read, unless one is named, as in {example}."
        ) from error


def _from_table(table: Table, opened: Opened, options: Options) -> list[Objective]:
    sheet = table.source.sheet
    name = table.source.stem if sheet is None or _UNNAMED_SHEET.fullmatch(sheet) else sheet
    edges, places = find_edge_header(table), find_place_header(table)
    if edges := edges or (None if places else infer_edge_header(table)):
        return read_edge_list(table, edges, opened.column, options)
    _refuse_column(table.source, opened.column)
    if places:
        return [read_places(table, places, name, options)]
    return [read_matrix(table, name, options)]


def _refuse_column(source: Source, column: str | None) -> None:
    if column is not None:
        raise source.error(
            f"it has no part {quoted(column)}. A colon chooses a sheet, or an edge list's column."
        )
