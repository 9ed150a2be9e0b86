# @package _global_
# cNTGA: a rank population and a crowding population share one archive.
defaults:
  - /topology: coevolution
  - /start: random
  - /selection: rank
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: generational
  - _self_

algo: cntga
population: 500
prevent_clones: true
archive: {cumulative: true, max_points: null}
selection: {tournament: 25}
crossover: {rate: 0.7, cuts: ordered}
mutation: {rate: 0.0025}
