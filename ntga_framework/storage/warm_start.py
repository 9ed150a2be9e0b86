"""The genomes that a search starts from."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from ntga_framework.core.problem import Problem, overrides
from ntga_framework.core.record import Record
from ntga_framework.encodings.encoding import Solution
from ntga_framework.encodings.permutation import Permutation
from ntga_framework.kernels.arrays import Genomes
from ntga_framework.storage.run_folder import read_record
from ntga_framework.system.errors import InputError

Initial: TypeAlias = Iterable[Solution] | Record | str | os.PathLike[str]


def initial_genomes(initial: Initial, problem: Problem) -> Genomes:
    """From solutions, a result or a run folder. The items of a permutation may go by their labels."""
    encoding, solutions = problem.encoding, initial
    if isinstance(initial, str | os.PathLike):
        initial = read_record(initial)
    if isinstance(initial, Record):
        same_items = isinstance(encoding, Permutation) and initial.labels == problem.labels
        reordered = (
            isinstance(encoding, Permutation) and not same_items and {*initial.labels} == {*problem.labels}
        )
        if (initial.encoding == repr(encoding) and not reordered) or (
            same_items and not initial.encoding and not overrides(problem, "genome")
        ):
            return problem.checked(initial.genomes)
        solutions = (
            initial.solutions
            if initial.decoded is not None and not reordered
            else np.array(initial.labels, object)[initial.tours]
        )
    if isinstance(solutions, Mapping) or not isinstance(solutions, Iterable) or hasattr(solutions, "columns"):
        raise InputError("`initial` must be a list of solutions, a Result or a run folder.")
    places = {label: place for place, label in enumerate(problem.labels)}
    genomes = []
    for number, solution in enumerate(solutions, 1):
        if isinstance(encoding, Permutation) and isinstance(solution, list | tuple | np.ndarray):
            solution = [places.get(item, repr(item)) if isinstance(item, str) else item for item in solution]
        try:
            genomes.append(problem.genome(solution))
        except InputError as error:
            raise InputError(f"Solution {number} of `initial` does not fit {problem.name}. {error}") from None
    return np.array(genomes, encoding.dtype).reshape(len(genomes), encoding.size)
