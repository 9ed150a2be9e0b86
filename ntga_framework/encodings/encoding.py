"""What every kind of variable provides."""

import math
import numbers
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, TypeAlias

import numpy as np

from ntga_framework.kernels.arrays import Genomes
from ntga_framework.kernels.rng import Rng
from ntga_framework.system.errors import InputError
from ntga_framework.system.limits import MAX_VARIABLES

Solution: TypeAlias = Any
"""A solution in its problem's own terms: an array, an option, a dictionary."""

Settings: TypeAlias = Mapping[str, Any]
"""Keys of a preset. A part is given by its name, or by a mapping of `type` and parameters."""


class Encoding(ABC):
    """A kind of variable. A genome is one row of `size` numbers of the type `dtype`.

    A subclass sets those two and `defaults`, and implements `sample` and `first_invalid`.
    """

    kind: ClassVar[str] = "encoding"
    defaults: ClassVar[Settings] = {}
    """The `algo` that `solve` takes, and the `crossover` and `mutation` that replace unfit ones."""
    size: int
    dtype: type[np.generic]

    @abstractmethod
    def sample(self, count: int, rng: Rng) -> Genomes:
        """`count` random genomes."""

    @abstractmethod
    def first_invalid(self, genomes: np.ndarray) -> int:
        """The first row that is no genome of this encoding, or -1. The rows may be of any numeric type."""

    def decode(self, genome: np.ndarray) -> Solution:
        """The value that a function is given for a genome. It shares no memory with the genome."""
        return genome.astype(self.dtype)

    def encode(self, value: Solution) -> np.ndarray:
        """The genome of a value. Raises InputError if there is none."""
        try:
            row = np.array(value, float).reshape(1, self.size)
        except (TypeError, ValueError):
            raise self.refusal(value) from None
        if self.first_invalid(row) >= 0:
            raise self.refusal(value)
        return row[0].astype(self.dtype)

    def refusal(self, value: Solution) -> InputError:
        return InputError(f"{brief(value)} is not a value of {brief(self)}.")

    @property
    def count(self) -> float:
        """How many genomes there are. Infinite if they are too many ever to be tried."""
        return math.inf

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.size})"


def checked_size(size: object, what: str, least: int = 1, most: int = MAX_VARIABLES) -> int:
    if not isinstance(size, numbers.Integral) or isinstance(size, bool) or not least <= int(size) <= most:
        raise InputError(f"{what} needs a whole number of {least} to {most:,} variables, not {size!r}.")
    return int(size)


def product(counts: Iterable[float]) -> float:
    return math.prod(map(float, counts))


def first_false(flags: np.ndarray) -> int:
    """The first row with a flag that is not set, or -1."""
    return -1 if flags.all() else int(flags.all(axis=1).argmin())


def brief(value: object) -> str:
    """A value for a message, with all its digits but not all of a long list."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {brief(part)}" for key, part in value.items()) + "}"
    writer = reprlib.Repr()
    writer.maxlist = writer.maxtuple = 30
    writer.maxstring = writer.maxother = 200
    return writer.repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)
