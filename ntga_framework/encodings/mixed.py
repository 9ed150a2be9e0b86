"""Several kinds of variable in one genome."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ntga_framework.encodings.encoding import Encoding, Settings, Solution, brief, checked_size, product
from ntga_framework.kernels.arrays import Genomes
from ntga_framework.kernels.rng import Rng
from ntga_framework.system.errors import InputError


class Mixed(Encoding):
    """Named groups of variables, side by side. A function gets a dictionary of their values.

    Args:
        parts: An encoding for each name. Part `name` lies in the columns `columns[name]` of a genome.

    Raises:
        InputError: There is no part, or one is not an encoding.
    """

    defaults: ClassVar[Settings] = {"algo": "bntga", "crossover": "mixed", "mutation": "mixed"}

    def __init__(self, parts: Mapping[str, Encoding]) -> None:
        self.parts = {name: as_encoding(part, f"The variable {name!r}") for name, part in parts.items()}
        if not all(isinstance(name, str) for name in parts):
            raise InputError(f"The names of variables must be text, unlike {brief(list(parts))}.")
        self.columns: dict[str, slice] = {}
        end = 0
        for name, part in self.parts.items():
            self.columns[name], end = slice(end, end + part.size), end + part.size
        self.size = checked_size(end, "A problem")
        self.dtype = np.result_type(*(part.dtype for part in self.parts.values())).type

    def sample(self, count: int, rng: Rng) -> Genomes:
        return np.hstack([part.sample(count, rng) for part in self.parts.values()], dtype=self.dtype)

    def first_invalid(self, genomes: np.ndarray) -> int:
        rows = (part.first_invalid(genomes[:, self.columns[name]]) for name, part in self.parts.items())
        return min((row for row in rows if row >= 0), default=-1)

    def decode(self, genome: np.ndarray) -> dict[str, Solution]:
        return {
            name: part.decode(genome[self.columns[name]].astype(part.dtype, copy=False))
            for name, part in self.parts.items()
        }

    def encode(self, value: Solution) -> np.ndarray:
        if not isinstance(value, Mapping) or value.keys() != self.parts.keys():
            raise InputError(f"{brief(value)} must be a dictionary with the keys {', '.join(self.parts)}.")
        return np.hstack([part.encode(value[name]) for name, part in self.parts.items()], dtype=self.dtype)

    @property
    def count(self) -> float:
        return product(part.count for part in self.parts.values())

    def __repr__(self) -> str:
        return f"Mixed({self.parts})"


def as_encoding(variables: object, what: str = "`variables`") -> Encoding:
    if isinstance(variables, Mapping):
        return Mixed(variables)
    if not isinstance(variables, Encoding):
        raise InputError(
            f"{what} must be Real(...), Integer(...), Binary(...), Categorical(...), Permutation(...) or a "
            f"dictionary of those, not {brief(variables)}."
        )
    return variables
