# @package _global_
# NTGA2: rank tournaments and gap selection take turns.
defaults:
  - /topology: single
  - /start: random
  - /selection: rank
  - /scheduler: alternate
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: generational
  - _self_

algo: ntga2
population: 500
prevent_clones: true
archive: {cumulative: true, max_points: null}
selection: {tournament: 25}
crossover: {rate: 0.6}
mutation: {rate: 0.005}
