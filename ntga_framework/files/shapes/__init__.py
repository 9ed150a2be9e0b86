"""The second step, interpreting: gives each table a shape, and each of its columns a role."""

import dataclasses
import re

from ntga_framework.files.cities import key
from ntga_framework.files.formats import Content, Opened
from ntga_framework.files.formats.json_text import Reply
from ntga_framework.files.formats.tsplib import Document
from ntga_framework.files.options import Column, Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.shapes.arrays import read_array, read_reply
from ntga_framework.files.shapes.edge_header import find_edge_header, infer_edge_header
from ntga_framework.files.shapes.edge_list import read_edge_list
from ntga_framework.files.shapes.matrix import read_matrices
from ntga_framework.files.shapes.places import find_place_header, infer_place_header, read_places
from ntga_framework.files.shapes.tsplib import read_tsplib
from ntga_framework.files.source import Source, quoted, setting
from ntga_framework.files.table import Table
from ntga_framework.system.errors import InputError

_UNNAMED_SHEET = re.compile(r"(Sheet|Tabelle|Feuille|Feuil|Hoja|Foglio|Blad|Planilha|Arkusz|List) ?\d*")


def interpret(opened: Opened, options: Options) -> list[Reading]:
    """What a file holds, with only the objectives that are wanted of it."""
    own = dataclasses.replace(options, costs=[opened.part]) if opened.part else options
    own.found = options.found
    try:
        readings = [found for content in opened.contents for found in _readings(content, opened.source, own)]
    except InputError as error:
        first = opened.contents[0]
        if len(opened.contents) == 1 or not isinstance(first, Table):
            raise
        example = f"{opened.source.path}:{first.source.sheet}"
        raise InputError(
            f"{error} Every visible sheet is read, unless one is named, as in {example}."
        ) from error
    objectives = [objective for reading in readings for objective in reading.objectives]
    chosen = [(wanted, o) for wanted in own.costs or () for o in objectives if _is_called(o, wanted)]
    if opened.part and not chosen:
        names = ", ".join(quoted(objective.name) for objective in objectives)
        raise opened.source.error(f"it has no part {quoted(opened.part)}. Its objectives are: {names}.")
    options.found |= {("costs", wanted) for wanted, _ in chosen}
    kept = [objective for _, objective in chosen] or [o for o in objectives if not o.spare]
    for reading in readings:
        reading.left_out += [f"{quoted(o.name)} (not asked for)" for o in reading.objectives if o not in kept]
        reading.objectives = [o for o in dict.fromkeys(kept) if o in reading.objectives]
    given = [objective.name for reading in readings if reading.gaps for objective in reading.objectives]
    for reading in readings if given and not chosen else ():
        if reading.gaps is None:
            reading.cities.source.warn(
                "the distance between these places is one more objective. To have them only for drawing, "
                f"set {setting('costs', given)}."
            )
    return readings


def _is_called(objective: Objective, wanted: Column) -> bool:
    return key(str(wanted)) in map(key, (objective.name, *objective.aliases))


def _readings(content: Content, source: Source, options: Options) -> list[Reading]:
    if isinstance(content, Document):
        return [read_tsplib(content, source, options)]
    if isinstance(content, Reply):
        return [read_reply(content, source, options)]
    if not isinstance(content, Table):
        return [read_array(content, source, options)]
    count = content.without_count()
    readings = _from_table(content, options, count is not None)
    first = readings[0]
    if count and int(count.cells[0]) != len(first.cities) and first.gaps != "missing":
        doubt = f"this line does not count the {len(first.cities):,} cities below. Is the file truncated?"
        if first.cities.known_by != "name":
            raise content.source.error(doubt, count.line)
        content.source.warn(doubt, count.line)  # it may be a title, such as a year
    return readings


def _from_table(table: Table, options: Options, counted: bool) -> list[Reading]:
    """Headings that name a shape come first, then values that show one. A matrix must prove itself too."""
    sheet = table.source.sheet
    name = table.source.stem if sheet is None or _UNNAMED_SHEET.fullmatch(sheet) else sheet
    if len(table.head) < 2:
        raise table.source.error(
            "a table needs more than one row.", table.head[0].line if table.head else None
        )
    edges, places = find_edge_header(table, options), find_place_header(table)
    if edges := edges or (None if places else infer_edge_header(table)):
        return [read_edge_list(table, edges, options)]
    if places := places or infer_place_header(table, options, counted):
        return [read_places(table, places, name, options)]
    return read_matrices(table, name, options)
