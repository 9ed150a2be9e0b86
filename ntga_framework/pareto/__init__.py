"""Pareto sets: dominance, ranking, the archive, weights and measures."""
