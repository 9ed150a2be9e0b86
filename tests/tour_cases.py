"""Small random problems with every kind of cost."""

import numpy as np

from ntga_framework.config.presets import load_algorithm
from ntga_framework.core.search import Search
from ntga_framework.plugins.problems.tsp.model import Tsp

KINDS = {
    "whole": (2, lambda m: m),
    "asymmetric": (2, lambda m: m),
    "fractional": (2, lambda m: np.sqrt(m) / 7),
    "negative": (2, lambda m: m / 3 - 200),
    "zero": (2, lambda m: 0 * m),
    "ties": (2, lambda m: m % 3 / 7),
    "huge": (2, lambda m: np.sqrt(m) * 1e100),
    "forbidden": (2, lambda m: np.where(m > 600, 1e12, m / 7)),
    "one": (1, lambda m: m),
    "three": (3, lambda m: m),
    "sixteen": (16, lambda m: m),
}


def problem_of(kind, size, seed=0):
    objectives, shape = KINDS[kind]
    matrices = np.random.default_rng(seed).integers(1, 1000, (objectives, size, size))
    if kind != "asymmetric":
        matrices = np.triu(matrices) + np.triu(matrices).transpose(0, 2, 1)
    return Tsp(shape(matrices))


def search_of(problem, seed=0, algo="hybrid", **changes):
    return Search(problem, load_algorithm(algo, changes), seed)
