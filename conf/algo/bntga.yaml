# @package _global_
# B-NTGA: gap selection that spares the members it has often picked.
defaults:
  - /topology: single
  - /start: random
  - /selection: gap
  - /scheduler: constant
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: generational
  - _self_

algo: bntga
population: 500
prevent_clones: true
archive: {cumulative: true, max_points: null}
selection: {tournament: 25, balanced: true}
crossover: {rate: 0.6}
mutation: {rate: 0.005}
