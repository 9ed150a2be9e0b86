defaults:
  - _self_
  - algo: sntga
  - instance: euclidAB100
  - tracking: mlflow
  - experiment: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

seed: 0
budget:              # with no limit, the algorithm's own default applies
  births: null
  seconds: null      # search time, without start-up
  evaluations: null
  stagnation: null   # generations without gain
checkpoint:
  seconds: 60
initial: null        # a run folder whose front the search starts from
force: false         # start afresh, even where a run has finished or could be resumed
threads: null        # by default a single run uses the cores that it may, and a sweep's job uses one
page: null           # write front.html; by default a single run does, and a sweep's does not

hydra:
  run:
    dir: ""          # empty: outputs/runs/TIME_ALGO_INSTANCE_SEED
  sweep:
    dir: ""          # empty: outputs/sweeps/EXPERIMENT
    subdir: ""       # empty: ALGO_INSTANCE_SEED_HASH
  job:
    config:
      override_dirname:
        exclude_keys: [tracking.uri]
