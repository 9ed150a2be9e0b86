"""The order of jobs through a workshop, from the packaged table of processing times."""

from ntga_framework import load_flow_shop, solve

result = solve(load_flow_shop("joinery.csv"), births=200_000)

for makespan, flow_time in result.front:
    print(f"all done in {makespan} minutes, the average job in {flow_time / len(result.labels):.0f}")
print("The knee:", ", ".join(result.pick().tour))
