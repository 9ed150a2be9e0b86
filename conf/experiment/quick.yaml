# @package _global_
# The paper's study in two minutes: 5 methods x 3 instances x 5 seeds, on a short budget.
defaults:
  - override /hydra/launcher: joblib

tracking: {experiment: quick}
budget: {births: 500000}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: range(5)
      instance: euclidAB100,euclidCD100,euclidEF100
      algo: nsga2,ntga,sntga,cntga,moea_nsm
