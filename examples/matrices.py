"""The trade-offs between two cost matrices."""

import numpy as np

from ntga_framework import solve

rng = np.random.default_rng(1)
places = rng.random((30, 2)) * 100
km = np.linalg.norm(places[:, None] - places, axis=2).round(1)
tolls = rng.integers(0, 20, (30, 30))  # the way back may cost something else

result = solve({"km": km, "tolls": tolls}, seconds=1)

print(f"{len(result.front)} tours, from the shortest to the cheapest:")
for length, toll in result.front[:: max(1, len(result.front) // 8)]:
    print(f"{length:8.1f} km {toll:5.0f} in tolls")
result.plot("front.png")
