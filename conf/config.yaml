defaults:
  - _self_
  - algo: sntga
  - instance: euclidAB100
  - tracking: mlflow
  - experiment: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

seed: 0
budget:
  births: null   # with neither limit, the algorithm's own default applies
  seconds: null  # search time, without start-up
checkpoint:
  seconds: 60
force: false     # start afresh, even where a run has finished or could be resumed

hydra:
  output_subdir: null
  run:
    dir: ""      # empty: outputs/runs/TIME_ALGO_INSTANCE_SEED
  sweep:
    dir: ""      # empty: outputs/sweeps/EXPERIMENT
    subdir: ""   # empty: ALGO_INSTANCE_SEED_HASH
