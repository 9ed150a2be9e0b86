# @package _global_
# SPEA2: tournaments on strength, and the non-dominated survive, thinned evenly.
defaults:
  - /topology: single
  - /start: random
  - /selection: strength
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: spea2
  - _self_

algo: spea2
population: 100
prevent_clones: true
archive: {cumulative: false, max_points: null}
selection: {tournament: 2}
crossover: {rate: 0.8}
mutation: {rate: 0.3}
