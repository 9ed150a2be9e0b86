"""`solutions.jsonl`: line i is the solution of row i of the front."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ntga_framework.core.record import Record
from ntga_framework.encodings.encoding import Solution
from ntga_framework.storage.csv_files import write_orders
from ntga_framework.system import atomic

ArrayTypes: TypeAlias = "str | Mapping[str, ArrayTypes] | None"


def write_solutions(path: Path, result: Record) -> None:
    if result.decoded is None:
        write_orders(path, result.tours, list(map(str, range(len(result.labels)))), b"[", b"]\n")
    else:
        lines = (json.dumps(each, default=atomic.plain, ensure_ascii=False) + "\n" for each in result.decoded)
        atomic.write_text(path, "".join(lines))


def array_types(solutions: Sequence[Solution]) -> ArrayTypes:
    """Where the solutions hold arrays, and of what type, which JSON does not keep."""
    if solutions and all(isinstance(each, np.ndarray) for each in solutions):
        return solutions[0].dtype.name if solutions[0].dtype.kind in "biuf" else None
    if solutions and all(isinstance(each, dict) and each.keys() == solutions[0].keys() for each in solutions):
        return {key: array_types([each[key] for each in solutions]) for key in solutions[0]}
    return None


def read_solutions(path: Path, types: ArrayTypes, count: int) -> list[Solution]:
    solutions = [_with_arrays(json.loads(line), types) for line in path.read_bytes().splitlines()]
    if len(solutions) != count:
        raise ValueError(f"it should hold {count} lines")
    return solutions


def _with_arrays(solution: Solution, types: ArrayTypes) -> Solution:
    if isinstance(types, Mapping):
        return {key: _with_arrays(solution[key], kind) for key, kind in types.items()}
    return np.array(solution, types) if types else solution
