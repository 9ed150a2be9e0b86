# @package _global_
# MOEA/D: each place solves one Tchebycheff problem, and shares children with its neighbours.
defaults:
  - /topology: single
  - /start: random
  - /selection: neighbours
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: neighbours
  - _self_

algo: moead
population: 100
prevent_clones: true
archive: {cumulative: false, max_points: null}
crossover: {rate: 0.8}
mutation: {rate: 0.3}
