# One Slurm job for each run. Needs the `cluster` extra; see docs/cluster.md.
defaults:
  - submitit_slurm

name: ntga
cpus_per_task: 1
mem_gb: 2
timeout_min: 60
max_num_timeout: 100  # a run that reaches the time limit is requeued and resumes
signal_delay_s: 60    # the warning before that limit
array_parallelism: 256
