# @package _global_
# NSGA-III: whole fronts survive, then those nearest to evenly spread reference directions.
defaults:
  - /topology: single
  - /start: random
  - /selection: dominance
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: niching
  - _self_

algo: nsga3
population: 100
prevent_clones: true
archive: {cumulative: false, max_points: null}
selection: {tournament: 2}
crossover: {rate: 0.8}
mutation: {rate: 0.3}
