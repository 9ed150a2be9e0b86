"""Variables that each lie between two bounds: real, whole, binary and categorical."""

from collections.abc import Iterable
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework.encodings.encoding import Encoding, Settings, Solution, checked_size, first_false, product
from ntga_framework.kernels.arrays import Genomes
from ntga_framework.kernels.rng import Rng
from ntga_framework.system.errors import InputError


class Bounded(Encoding):
    """Variable i lies from `lower[i]` to `upper[i]`, both included."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike, size: int | None = None) -> None:
        name, self._whole = type(self).__name__, not issubclass(self.dtype, np.floating)
        shape = 1 if size is None else checked_size(size, name)
        if hasattr(lower, "keys") and hasattr(upper, "keys") and list(lower.keys()) != list(upper.keys()):
            raise InputError(f"The bounds of {name} must name the same variables in the same order.")
        try:
            low, high, _ = np.broadcast_arrays(
                np.array(lower, float), np.array(upper, float), np.empty(shape)
            )
        except (TypeError, ValueError, OverflowError):
            low = high = np.empty((0, 0))
        if low.ndim != 1 or size not in (None, len(low)):
            raise InputError(f"The bounds of {name} must be numbers, or lists with one for each variable.")
        self.size, largest = checked_size(len(low), name), 2**52 if self._whole else 1e150
        for fits, need in (
            ((np.abs(low) <= largest) & (np.abs(high) <= largest), f"be finite, and within {largest:.2g}"),
            (low <= high, "be in that order"),
            ((low == np.floor(low)) & (high == np.floor(high)) | (not self._whole), "be whole numbers"),
        ):
            if (i := first_false(fits[:, None])) >= 0:
                raise InputError(
                    f"Variable {i} of {name} lies from {low[i]} to {high[i]}. Bounds must {need}."
                )
        self.lower, self.upper = low.astype(self.dtype), high.astype(self.dtype)

    def sample(self, count: int, rng: Rng) -> Genomes:
        steps = rng.random(count * self.size).reshape(count, self.size)
        steps *= self.upper - self.lower + float(self._whole)
        return np.minimum(self.lower + steps.astype(self.dtype), self.upper)

    def first_invalid(self, genomes: np.ndarray) -> int:
        fits = (genomes >= self.lower) & (genomes <= self.upper)
        if self._whole and genomes.dtype.kind == "f":
            fits &= genomes == np.floor(genomes)
        return first_false(fits)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.lower.tolist()}, {self.upper.tolist()})"


class Real(Bounded):
    """Real numbers. A function gets them as a `float64` array.

    Args:
        lower, upper: The bounds: a list with one for each variable, or one number for all.
        size: The number of variables, if both bounds are single numbers. By default one.

    Raises:
        InputError: A bound is not finite, the bounds are in the wrong order, or their lengths differ.
    """

    defaults: ClassVar[Settings] = {
        "algo": "sntga",
        "crossover": "sbx",
        "mutation": {"type": "polynomial", "jumps": 0.05},
    }
    dtype = np.float64


class Integer(Bounded):
    """Whole numbers. A function gets them as an `int64` array.

    Args:
        lower, upper: The bounds, both included: a list with one for each variable, or one number for all.
        size: The number of variables, if both bounds are single numbers. By default one.

    Raises:
        InputError: A bound is not whole, the bounds are in the wrong order, or their lengths differ.
    """

    defaults: ClassVar[Settings] = {
        "algo": "cntga",
        "crossover": "sbx",
        "mutation": {"type": "polynomial", "jumps": 0.05},
    }
    dtype = np.int64

    @property
    def count(self) -> float:
        return product(self.upper - self.lower + 1)


class Binary(Bounded):
    """A string of bits. A function gets it as a `bool` array.

    Args:
        n: The number of bits.

    Raises:
        InputError: `n` is not a whole number from 1 to a million.
    """

    defaults: ClassVar[Settings] = {"algo": "ntga2", "crossover": "uniform", "mutation": "bit_flip"}
    dtype = np.uint8

    def __init__(self, n: int) -> None:
        super().__init__(0, 1, checked_size(n, "Binary"))

    def decode(self, genome: np.ndarray) -> np.ndarray:
        return genome.astype(np.bool_)

    @property
    def count(self) -> float:
        return product([2] * self.size)

    __repr__ = Encoding.__repr__


class Categorical(Bounded):
    """A choice among options that have no order. A function gets the option itself.

    Args:
        options: The values to choose from. A genome holds their places in this list.
        size: The number of choices to make. If it is given, a function gets a list of options.

    Raises:
        InputError: There is no option, or the options are not in a fixed order.
    """

    defaults: ClassVar[Settings] = {"algo": "cntga", "crossover": "uniform", "mutation": "random_reset"}
    dtype = np.int64

    def __init__(self, options: Iterable[object], size: int | None = None) -> None:
        if isinstance(options, str | set | frozenset) or not isinstance(options, Iterable):
            raise InputError(f"Categorical needs a list of options, not a {type(options).__name__}.")
        self.options, self._several = tuple(options), size is not None
        if not self.options:
            raise InputError("Categorical needs at least one option.")
        super().__init__(0, len(self.options) - 1, size)

    def decode(self, genome: np.ndarray) -> Solution:
        chosen = [self.options[int(place)] for place in genome]
        return chosen if self._several else chosen[0]

    def encode(self, value: Solution) -> np.ndarray:
        try:
            return super().encode([self._place(one) for one in (value if self._several else [value])])
        except (TypeError, ValueError):
            raise self.refusal(value) from None

    def _place(self, value: object) -> int:
        """The option itself comes before an equal one: 1 equals True, and arrays cannot be compared."""
        same = [place for place, option in enumerate(self.options) if option is value]
        return same[0] if same else self.options.index(value)

    @property
    def count(self) -> float:
        return product([len(self.options)] * self.size)

    def __repr__(self) -> str:
        """A function or another object stands by its name, since its address differs in each process."""
        names = (repr(option).split(" at 0x")[0] for option in self.options)
        return f"Categorical([{', '.join(names)}]{f', size={self.size}' if self._several else ''})"
