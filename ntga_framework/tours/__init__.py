"""Kernels for components that work on the edges of a tour. docs/toolkit.md lists them."""

from ntga_framework.tours.ab_cycles import Cycles, add_cycle, empty_cycles, find_cycles
from ntga_framework.tours.candidate_lists import CandidateLists
from ntga_framework.tours.descent import Descent, Queue, begin, busy, empty_queue, make_move, next_city, wake
from ntga_framework.tours.k_opt import (
    Tour,
    city_at,
    cut,
    empty_tour,
    entry_of,
    facing,
    load,
    stays_whole,
    write_moved,
)
from ntga_framework.tours.points import ceil_distance, near_cities, nearest_neighbour_tour
from ntga_framework.tours.problem import OnEdges
from ntga_framework.tours.weighted_sums import Sum, Sums, cost, one_of

__all__ = [
    "CandidateLists",
    "Cycles",
    "Descent",
    "OnEdges",
    "Queue",
    "Sum",
    "Sums",
    "Tour",
    "add_cycle",
    "begin",
    "busy",
    "ceil_distance",
    "city_at",
    "cost",
    "cut",
    "empty_cycles",
    "empty_queue",
    "empty_tour",
    "entry_of",
    "facing",
    "find_cycles",
    "load",
    "make_move",
    "near_cities",
    "nearest_neighbour_tour",
    "next_city",
    "one_of",
    "stays_whole",
    "wake",
    "write_moved",
]
