# @package _global_
# sNTGA: switches between the crowding order and the rank order.
defaults:
  - /topology: single
  - /start: random
  - /selection: crowding
  - /scheduler: switch
  - /crossover: ox
  - /mutation: inversion
  - /local_search: none
  - /survival: generational
  - _self_

algo: sntga
population: 500
prevent_clones: true
archive: {cumulative: true, max_points: null}
selection: {tournament: 25}
crossover: {rate: 0.6}
mutation: {rate: 0.005}
