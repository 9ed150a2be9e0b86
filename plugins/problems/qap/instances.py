"""The quadratic assignment files of Knowles and Corne."""

import re
from dataclasses import dataclass

import numpy as np

from ntga_framework import Instance, register
from ntga_framework.files import read_lines

from .model import Qap


@register("instance", "qap")
@dataclass(frozen=True)
class QapFile(Instance):
    """Puts facilities on locations for the least flow times distance, with an objective per kind of flow."""

    path: str = "clinic.dat"
    name: str | None = None

    def load(self) -> Qap:
        """Reads a header line, the matrix of distances, and a matrix of flows for each objective."""
        source, lines = read_lines(self.path)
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
                f"the header calls for {objectives + 1} matrices of {size} rows, but there are {len(rows)}.",
                rows[wanted][0] if len(rows) > wanted else len(lines),
            )
        matrices = np.reshape([[int(cell) for cell in line.split()] for _, line in rows], (-1, size, size))
        return Qap(matrices[0], matrices[1:], self.name or source.stem)
