# @package _global_
# NTGA as the paper describes it: rank tournaments over population and archive.
defaults:
  - /topology: single
  - /start: random
  - /selection: rank
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: generational
  - _self_

algo: ntga
population: 500
prevent_clones: true
archive: {cumulative: true, max_points: null}
selection: {tournament: 25}
crossover: {rate: 0.4, cuts: ordered}
mutation: {rate: 0.005, cuts: independent}
