"""The quadratic assignment files of Knowles and Corne."""

import re
from dataclasses import dataclass

import numpy as np

from ntga_framework import Instance, register
from ntga_framework.files import PathLike, read_lines

from .model import Qap


@register("instance", "qap")
@dataclass(frozen=True)
class QapFile(Instance):
    """Puts facilities on locations for the least flow times distance, with an objective per kind of flow."""

    path: str = "clinic.dat"
    name: str | None = None

    def load(self) -> Qap:
        return load_qap(self.path, name=self.name)


def load_qap(path: PathLike, *, name: str | None = None) -> Qap:
    """Reads a header line, the matrix of distances, and a matrix of flows for each objective.

    Args:
        path: The file. The header's first two numbers count the facilities and the objectives.
        name: The problem's name. By default the file's.

    Raises:
        InputError: The file is damaged. The message names the line.
    """
    source, lines = read_lines(path)
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    (top, header), *rows = filled or [(1, "")]
    counts = re.match(r"[^\d-]*([1-9]\d{0,8})[^\d.-]+([1-9]\d{0,8})\b(?![.,]\d)", header)
    if not counts:
        raise source.error("expected a header such as 'facilities: 10 objectives: 2'.", top)
    size, objectives = map(int, counts.groups())
    wanted = size * (objectives + 1)
    for number, line in rows[:wanted]:
        for cell in line.split():
            if not re.fullmatch(r"[+-]?\d{1,15}", cell):
                raise source.error(f"{cell[:30]!r} is not a whole number of at most 15 digits.", number)
        if len(line.split()) != size:
            raise source.error(f"this row has {len(line.split())} numbers for {size} facilities.", number)
    if len(rows) != wanted:
        raise source.error(
            f"the header calls for {objectives + 1} matrices of {size} rows, but there are {len(rows)} rows.",
            rows[wanted][0] if len(rows) > wanted else len(lines),
        )
    matrices = np.reshape([[int(cell) for cell in line.split()] for _, line in rows], (-1, size, size))
    return Qap(matrices[0], matrices[1:], name or source.stem)
