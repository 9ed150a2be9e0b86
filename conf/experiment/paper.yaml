# @package _global_
# The paper's whole study, with both readings of NTGA: 6 presets x 11 instances x 50 seeds.
defaults:
  - override /hydra/launcher: joblib

tracking: {experiment: paper}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: range(50)
      instance: kroAB100,kroAB200,euclidAB100,euclidAB300,euclidAB500,euclidCD100,euclidCD300,euclidCD500,euclidEF100,euclidEF300,euclidEF500
      algo: nsga2,ntga,ntga_published,sntga,cntga,moea_nsm
