"""Roads that a tour must not take, and roads that it must."""

from collections.abc import Sequence

import numpy as np

from ntga_framework import InputError
from ntga_framework.toolkit import Flags, Floats, Genomes, Indices


class RoadRules:
    """`closed[a, b]` bars the road from a to b. A fixed edge may be driven either way if `symmetric`."""

    names = ("closed roads", "fixed edges")

    def __init__(
        self, closed: Flags, fixed: Sequence[Sequence[int]], symmetric: bool, labels: Sequence[str]
    ) -> None:
        self._closed, self._fixed, self._labels = closed, np.zeros_like(closed), labels
        for a, b in fixed:
            if a == b or not (0 <= a < len(labels) and 0 <= b < len(labels)):
                raise InputError(
                    f"The fixed edge ({a}, {b}) must join two of the cities 0 to {len(labels) - 1}."
                )
            self._fixed[a, b] = True
        self._needed: Indices = np.argwhere(
            np.triu(self._fixed | self._fixed.T) if symmetric else self._fixed
        )
        if symmetric:
            self._fixed |= self._fixed.T

    def broken(self, genomes: Genomes) -> Indices:
        """For each tour, the closed roads that it takes and the fixed edges that it leaves out."""
        steps = genomes, np.roll(genomes, -1, axis=1)
        return np.column_stack(
            [self._closed[steps].sum(axis=1), len(self._needed) - self._fixed[steps].sum(axis=1)]
        )

    def priced(self, edges: Floats, spans: Floats) -> Floats:
        """Costs for the edge kernels, under which a tour that breaks fewer rules is always the cheaper."""
        return edges + (self._closed.astype(np.int8) - self._fixed)[:, :, None] * (len(edges) * spans + 1)

    def explain(self, tour: Genomes) -> str:
        steps, names = set(zip(tour.tolist(), np.roll(tour, -1).tolist(), strict=True)), self._labels
        kept = {(a, b) for a, b in steps} | {
            (b, a) for a, b in steps if self._fixed[b, a] and self._fixed[a, b]
        }
        faults = [
            f"takes the closed road from {names[a]} to {names[b]}"
            for a, b in sorted(steps)
            if self._closed[a, b]
        ]
        faults += [
            f"leaves out the fixed edge from {names[a]} to {names[b]}"
            for a, b in self._needed
            if (a, b) not in kept
        ]
        return f"The nearest miss {_some(faults)}."

    def cut_off(self) -> str:
        """Names the stops that no tour can visit, if there are any that can be shown."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        roads = ~self._closed & ~np.eye(len(self._closed), dtype=bool)
        _, groups = connected_components(csr_array(roads), connection="strong")
        for stops, fault in (
            (groups != np.bincount(groups).argmax(), "cut off from the other stops, there or back"),
            (
                (roads | roads.T).sum(axis=1) < 2,
                "cut off but for one neighbour, which a tour would visit twice",
            ),
        ):
            if stops.any():
                names = _some([self._labels[stop] for stop in np.flatnonzero(stops).tolist()])
                return f"The closed roads leave no tour. These stops are {fault}: {names}."
        return ""


def _some(items: Sequence[str]) -> str:
    return ", ".join(items[:10]) + (f" and {len(items) - 10:,} more" if len(items) > 10 else "")
