"""What the built-in components and problems are made of, for yours too. docs/toolkit.md lists it."""

from ntga_framework.config.presets import read_option
from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.input_checks import EXACT, decimal_scale, names_for, numeric
from ntga_framework.core.problem import Layout, TourProblem
from ntga_framework.core.registry import name_of
from ntga_framework.kernels.arrays import (
    GENE,
    Costs,
    Flags,
    Floats,
    Genomes,
    Indices,
    RngState,
    on_huge_pages,
)
from ntga_framework.kernels.jit import bare_kernel, inline, intrinsic
from ntga_framework.kernels.rng import shuffle, two_below
from ntga_framework.kernels.simd import address_of, copy_items
from ntga_framework.kernels.sorting import compare, lexicographic_order
from ntga_framework.pareto.population import Ranking, gather
from ntga_framework.pareto.ranking import covers, first_front
from ntga_framework.pareto.truncation import truncate
from ntga_framework.pareto.weights import cheapest, closest, directions, even_weights, spread
from ntga_framework.plots.itinerary import Hours, Itinerary
from ntga_framework.system.errors import require_range
from ntga_framework.system.limits import MAX_CITIES, MAX_OBJECTIVES, require_memory, require_size
from ntga_framework.toolkit.cuts import Cuts, draw_cuts, reverse
from ntga_framework.toolkit.tournament import ScoredTournament, Tournament
from ntga_framework.toolkit.weighted import WeightedCrossover, WeightedStart

__all__ = [
    "EXACT",
    "GENE",
    "MAX_CITIES",
    "MAX_OBJECTIVES",
    "Algorithm",
    "Costs",
    "Cuts",
    "Flags",
    "Floats",
    "Genomes",
    "Hours",
    "Indices",
    "Itinerary",
    "Layout",
    "Ranking",
    "RngState",
    "ScoredTournament",
    "TourProblem",
    "Tournament",
    "WeightedCrossover",
    "WeightedStart",
    "address_of",
    "bare_kernel",
    "cheapest",
    "closest",
    "compare",
    "copy_items",
    "covers",
    "decimal_scale",
    "directions",
    "draw_cuts",
    "even_weights",
    "first_front",
    "gather",
    "inline",
    "intrinsic",
    "lexicographic_order",
    "name_of",
    "names_for",
    "numeric",
    "on_huge_pages",
    "read_option",
    "require_memory",
    "require_range",
    "require_size",
    "reverse",
    "shuffle",
    "spread",
    "truncate",
    "two_below",
]
