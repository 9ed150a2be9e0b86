"""The cities of one file, and how those of several files correspond."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files.source import Source, quoted
from ntga_framework.system import limits
from ntga_framework.system.errors import InputError

_SNAPPED = 0.002
"""The degrees by which a routing service may move a stop to put it on a road: about 200 m."""


def key(name: str) -> str:
    """What two spellings of a name share: case, spacing and the form of accents do not count."""
    folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return folded[:-2] if folded.endswith(".0") and folded[:-2].isdecimal() else folded


def is_whole(name: str) -> bool:
    return re.fullmatch(r"[0-9]{1,18}", key(name)) is not None


def counts_up(names: Sequence[str]) -> bool:
    """Whether the names are 1, 2, 3, ... or 0, 1, 2, ..."""
    keys = [key(name) for name in names]
    return bool(keys) and any(keys == [str(start + i) for i in range(len(keys))] for start in (0, 1))


def require_matrices(source: Source, cities: int, objectives: int = 1) -> None:
    """Refuses, before they are made, matrices past the limits or the free memory."""
    limits.require_size(cities, objectives, str(source))
    limits.require_memory(cities**2 * (16 * objectives + 26), f"the {cities:,} cities of {source}")


@dataclass(frozen=True)
class Cities:
    source: Source
    names: Sequence[str]
    lines: Sequence[int | None]
    """Where each is first named."""
    known_by: Literal["name", "number", "position"] = "name"
    """TSPLIB numbers its cities, and a bare matrix has only their positions."""
    ordered: bool = True
    """Whether the file puts them in an order that a file without names could share."""

    @classmethod
    def unnamed(cls, source: Source, count: int) -> "Cities":
        return cls(source, [str(city + 1) for city in range(count)], [None] * count, "position")

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def places(self) -> dict[str, int]:
        """The index of each name's key."""
        return {key(name): place for place, name in enumerate(self.names)}

    def checked(self, item: str = "city", advice: str = "") -> "Cities":
        """Refuses a blank or repeated name."""
        first: dict[str, int | None] = {}
        for name, line in zip(self.names, self.lines, strict=True):
            if not key(name):
                raise self.source.error(f"a {item} has no name.{advice}", line)
            if key(name) in first:
                earlier = "" if first[key(name)] == line else f" from line {first[key(name)]}"
                raise self.source.error(
                    f"the {item} {quoted(name)} is repeated{earlier}. List it once.{advice}", line
                )
            first[key(name)] = line
        return self

    def require_among(self, others: "Cities", where: str) -> None:
        """Refuses the first city that `others`, described by `where`, do not have."""
        for name, line in zip(self.names, self.lines, strict=True):
            if key(name) not in others.places:
                spare = [other for other in others.names if key(other) not in self.places]
                nearest = difflib.get_close_matches(name[:200], spare[:1000], n=1, cutoff=0)
                hint = f", which has {quoted(nearest[0])}" if nearest else ""
                raise self.source.error(
                    f"the city {quoted(name)} is missing from {where}{hint}. Both must name the same cities.",
                    line,
                )


def match(files: Sequence[Cities]) -> tuple[Cities, list[list[int]]]:
    """The file whose cities the problem takes, and where each of those stands in every file."""
    named = [cities for cities in files if cities.known_by == "name"]
    numbered = [cities for cities in files if cities.known_by == "number"]
    if not named or all(map(is_whole, named[0].names)):
        named = [cities for cities in files if cities.known_by != "position"]
    chief = next((cities for cities in named if cities.ordered), (named or numbered or files)[0])
    for cities in named:
        cities.require_among(chief, str(chief.source))
        chief.require_among(cities, str(cities.source))
    orders = []
    for cities in files:
        if any(cities is other for other in named):
            orders.append([cities.places[name] for name in chief.places])
        else:
            _check_by_position(cities, chief, named)
            orders.append(list(range(len(chief))))
    return chief, orders


def require_same_order(bare: Layout | None, named: Layout | None, names: Sequence[str], file: object) -> None:
    """Refuses names given by position to the stops of another file, if their coordinates show another order.

    Args:
        bare, named: The places in the file without names, and in the one with them.
        names: The names, in that order.
        file: What the message calls the file with names.

    Raises:
        InputError: Several named stops lie much nearer to other stops than to those in their position.
    """
    if bare and named and bare.geographic and named.geographic:
        from scipy.spatial import KDTree

        least, nearest = KDTree(bare.points).query(named.points)
        own = np.hypot(*(bare.points - named.points).T)
        if len(wrong := np.flatnonzero(own > 5 * least + _SNAPPED)) > 1:
            raise InputError(
                f"{file}: {quoted(names[wrong[0]])} is stop {wrong[0] + 1} here, but lies where the costs "
                f"have stop {nearest[wrong[0]] + 1}. They have no names, so list the stops in their order."
            )


def _check_by_position(bare: Cities, chief: Cities, named: Sequence[Cities]) -> None:
    if len(bare) != len(chief):
        raise bare.source.error(
            f"it has {len(bare):,} cities, but {chief.source} has {len(chief):,}. All must have the same."
        )
    if not named:
        return
    rival = next((other for other in named if other.ordered and [*other.places] != [*chief.places]), None)
    if rival:
        doubt = f"{chief.source} and {rival.source} list theirs in different orders"
    elif not chief.ordered:
        doubt = f"{chief.source} gives its cities in no clear order"
    elif not counts_up(chief.names) and set(chief.places) == set(bare.places):
        doubt = f"{chief.source} lists its numbered cities out of order"
    else:
        if not counts_up(chief.names):
            bare.source.warn(f"its cities have no names, so they are taken in the order of {chief.source}.")
        return
    raise bare.source.error(
        f"its cities have no names, and {doubt}, so which is which is ambiguous. "
        "Name the cities in every file, or list them in one order."
    )
