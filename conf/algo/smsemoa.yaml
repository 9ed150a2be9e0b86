# @package _global_
# SMS-EMOA: whole fronts survive, then those that add the most hypervolume.
defaults:
  - /topology: single
  - /start: random
  - /selection: dominance
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: hypervolume
  - _self_

algo: smsemoa
population: 100
prevent_clones: true
archive: {cumulative: false, max_points: null}
selection: {tournament: 2}
crossover: {rate: 0.8}
mutation: {rate: 0.3}
