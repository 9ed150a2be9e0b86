"""Searches the parameters and components of a preset. Only `sampler` needs Optuna."""
