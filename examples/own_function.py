"""Any function of a permutation: here the order of one press's print jobs."""

import numpy as np

from ntga_framework import solve

JOBS = ["posters", "flyers", "menus", "labels", "tickets", "maps", "cards", "calendars"]
HOURS = np.array([4, 2, 3, 6, 1, 5, 2, 7])
DUE = np.array([10, 4, 20, 14, 3, 26, 9, 30])
DARKNESS = np.array([8, 2, 5, 9, 7, 1, 4, 3])


def costs(order: np.ndarray) -> tuple[int, int]:
    """The hours of lateness, and the washing that each step from a dark ink to a lighter one needs."""
    lateness = np.maximum(np.cumsum(HOURS[order]) - DUE[order], 0).sum()
    washing = np.maximum(-np.diff(DARKNESS[order]), 0).sum()
    return lateness, washing


result = solve(costs, labels=JOBS, objectives=["lateness", "washing"], births=10_000)

for (lateness, washing), order in zip(result.front, result.tours, strict=True):
    print(f"{lateness:3.0f} h late, {washing:2.0f} washes: {', '.join(JOBS[job] for job in order)}")
