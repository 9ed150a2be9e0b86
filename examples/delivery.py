"""From tables on disk to one tour. The two files are the packaged example: put your own in their place."""

from ntga_framework import load_files, solve

problem = load_files("delivery_roads.csv", coordinates="delivery_places.csv")
result = solve(problem, seconds=1)

knee = result.pick()
cheapest = result.pick(weights={"km": 0.45, "minutes": 0.30})
in_time = result.pick(limits={"minutes": 250})
for choice in (knee, cheapest, in_time):
    print(f"{choice.reason}: {choice.costs}")

print(" -> ".join(in_time.tour))
in_time.plot("tour.png")
