# @package _global_
# NSGA-II: parents and children compete for places, and the result is the first front.
defaults:
  - /topology: single
  - /start: random
  - /selection: crowding
  - /scheduler: constant
  - /crossover: ox
  - /mutation: swap
  - /local_search: none
  - /survival: elitist
  - _self_

algo: nsga2
population: 500
prevent_clones: false
archive: {cumulative: false, max_points: null}
selection: {tournament: 2, archive: false}
crossover: {rate: 0.8}
mutation: {rate: 0.1}
