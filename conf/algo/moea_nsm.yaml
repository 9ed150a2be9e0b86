# @package _global_
# MOEA/NSM: six tables that join NSGA-II, SPEA2 and MOEA/D, with 2-opt.
defaults:
  - /topology: tables
  - /start: random
  - /selection: dominance
  - /scheduler: constant
  - /crossover: ox
  - /mutation: swap
  - /local_search: best_two_opt
  - /survival: elitist
  - _self_

algo: moea_nsm
population: 100
prevent_clones: false
archive: {cumulative: false, max_points: null}
selection: {tournament: 2}
crossover: {rate: 0.8}
mutation: {rate: 0.1}
local_search: {rate: 0.1}
