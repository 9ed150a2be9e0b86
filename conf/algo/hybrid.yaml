# @package _global_
# The strongest solver: a spread of weighted sums, with Pareto local search between them.
# These parts are for tours. Another problem puts its own moves in their place.
defaults:
  - /topology: hybrid
  - /start: greedy
  - /selection: crowding
  - /scheduler: constant
  - /crossover: eax
  - /mutation: double_bridge
  - /local_search: lin_kernighan
  - /survival: generational
  - _self_

algo: hybrid
population: 64
prevent_clones: false
archive: {cumulative: true, max_points: null}
selection: {tournament: 2}
crossover: {rate: 1.0}
mutation: {rate: 0.005}
local_search: {rate: 0.002}
