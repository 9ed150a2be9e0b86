"""Everything between a config and the engine: jobs, sweeps, run folders and checkpoints."""
