"""The DIMACS uniform generator, which made the paper's euclid instances."""

from dataclasses import dataclass

import numpy as np

from ntga_framework import Instance, Problem, register
from ntga_framework.toolkit import (
    MAX_CITIES,
    MAX_OBJECTIVES,
    Layout,
    read_option,
    require_memory,
    require_range,
)

from .model import Tsp

_MODULUS = 10**9
_SIDE = 3163


@register("instance", "euclid")
@dataclass(frozen=True)
class Euclid(Instance):
    """Random cities in a square, one set per seed and objective, at rounded Euclidean distances."""

    cities: int = 100
    seeds: tuple[int, ...] = (1, 2)
    name: str | None = None

    def __post_init__(self) -> None:
        require_range("instance.cities", self.cities, 3, MAX_CITIES)
        require_range("The length of instance.seeds", len(self.seeds), 1, MAX_OBJECTIVES)
        for seed in self.seeds:
            require_range("Each of instance.seeds", seed, 0, _MODULUS - 1)

    def load(self) -> Problem:
        name = self._own_name() or f"euclid{self.cities}_{'_'.join(map(str, self.seeds))}"
        require_memory(self.cities**2 * (16 * len(self.seeds) + 26), f"{self.cities:,} cities")
        sets = [generate(seed, self.cities).astype(float) for seed in self.seeds]
        return Tsp(
            [_distances(points) for points in sets],
            name=name,
            labels=[str(city + 1) for city in range(self.cities)],
            layouts=[Layout(points) for points in sets],
        )

    def _own_name(self) -> str | None:
        """The given name, unless it is that of an instance with other cities."""
        named = read_option("instance", self.name or "")
        mine = {"cities": self.cities, "seeds": list(self.seeds)}
        return self.name if all(named.get(key, value) == value for key, value in mine.items()) else None


def _distances(points: np.ndarray) -> np.ndarray:
    matrix = np.empty((len(points), len(points)))
    for city, point in enumerate(points):
        matrix[city] = np.floor(np.sqrt(((points - point) ** 2).sum(axis=1)) + 0.5)
    return matrix


def generate(seed: int, cities: int) -> np.ndarray:
    """The coordinates that Knuth's subtractive generator gives for a seed."""
    table, this, following = [0] * 55, seed, 1
    for i in range(55):
        table[21 * i % 55] = this
        this, following = following, (this - following) % _MODULUS
    draws = []
    for k in range(165 + 2 * cities):
        slot = (54 - k) % 55
        table[slot] = (table[slot] - table[(23 - k) % 55]) % _MODULUS
        draws.append(table[slot])
    return np.array(draws[165:]).reshape(cities, 2) // (_MODULUS // _SIDE)
