"""Dominance queries on three or more objectives.

As in an ND-tree, every node knows the box around its points, and a query skips the boxes that cannot
matter. Nodes split at the median of their widest objective, as in a k-d tree. Removals leave boxes loose
and insertions unbalance the tree, so it is rebuilt when it has taken as many points as it was built with.
"""

from typing import NamedTuple

import numpy as np

from ntga_framework.kernels.arrays import Costs, Flags, Floats, Indices, Whole
from ntga_framework.kernels.jit import inline, kernel
from ntga_framework.kernels.simd import copy_row
from ntga_framework.kernels.sorting import sort_by_column
from ntga_framework.pareto.ranking import covers

_LEAF = 16


class Nodes(NamedTuple):
    low: Costs
    high: Costs
    child: Indices
    """The first of a node's two children, or -1 - leaf for a leaf."""
    axis: Indices
    cut: Floats
    fill: Indices
    """By leaf. Leaf i keeps its points from row i * _LEAF of `points` and `names`."""
    points: Costs
    names: Indices
    used: Indices
    """One number: the leaves in use. There are twice as many nodes, less one."""


class DominanceTree:
    """Mutually non-dominated points, each with a whole number for a name."""

    def __init__(self, costs: Costs, names: Indices) -> None:
        self._room = len(costs) + 4096
        leaves, objectives = 2 * (len(costs) + self._room) // _LEAF + 2, costs.shape[1]
        self.nodes = Nodes(
            low=np.full((2 * leaves, objectives), np.inf),
            high=np.full((2 * leaves, objectives), -np.inf),
            child=np.full(2 * leaves, -1),
            axis=np.zeros(2 * leaves, np.int64),
            cut=np.zeros(2 * leaves),
            fill=np.zeros(leaves, np.int64),
            points=np.empty((leaves * _LEAF, objectives)),
            names=np.empty(leaves * _LEAF, np.int64),
            used=np.ones(1, np.int64),
        )
        _insert(self.nodes, costs, names)

    def covered(self, costs: Costs) -> Flags:
        """For each row, whether a point dominates or equals it."""
        return _covered(self.nodes, costs)

    def remove_covered(self, costs: Costs, taken: Flags) -> None:
        """Takes out the points that any row dominates or equals, and clears `taken` at their names."""
        _remove_covered(self.nodes, costs, taken)

    def insert(self, costs: Costs, names: Indices) -> bool:
        """Adds points. If it returns False it added none, and the tree is to be built anew."""
        self._room -= len(costs)
        if self._room >= 0:
            _insert(self.nodes, costs, names)
        return self._room >= 0


@inline
def is_covered(nodes: Nodes, costs: Costs, row: int, stack: Indices) -> bool:
    """Whether a point dominates or equals that row. `stack` has a place more than there are leaves."""
    low, child, fill, points = nodes.low, nodes.child, nodes.fill, nodes.points
    stack[0], depth, found = 0, 1, False
    while depth and not found:
        depth -= 1
        node = stack[depth]
        if not covers(low, node, costs, row):
            continue
        if child[node] >= 0:  # the side that the row lies on is the likelier to cover it
            side = int(costs[row, nodes.axis[node]] >= nodes.cut[node])
            stack[depth], stack[depth + 1] = child[node] + 1 - side, child[node] + side
            depth += 2
            continue
        leaf = -1 - child[node]
        for place in range(leaf * _LEAF, leaf * _LEAF + fill[leaf]):
            found |= covers(points, place, costs, row)
    return found


@kernel
def _covered(nodes: Nodes, costs: Costs) -> Flags:
    found, stack = np.zeros(len(costs), np.bool_), np.empty(nodes.used[0] + 1, np.int64)
    for row in range(len(costs)):
        found[row] = is_covered(nodes, costs, row, stack)
    return found


@kernel
def _remove_covered(nodes: Nodes, costs: Costs, taken: Flags) -> None:
    high, child, fill, points, names = nodes.high, nodes.child, nodes.fill, nodes.points, nodes.names
    stack = np.empty(nodes.used[0] + 1, np.int64)
    for row in range(len(costs)):
        stack[0], depth = 0, 1
        while depth:
            depth -= 1
            node = stack[depth]
            if not covers(costs, row, high, node):
                continue
            if child[node] >= 0:
                stack[depth], stack[depth + 1] = child[node], child[node] + 1
                depth += 2
                continue
            leaf = -1 - child[node]
            for place in range(leaf * _LEAF + fill[leaf] - 1, leaf * _LEAF - 1, -1):
                if covers(costs, row, points, place):
                    taken[names[place]] = False
                    fill[leaf] -= 1
                    copy_row(points, leaf * _LEAF + fill[leaf], points, place)
                    names[place] = names[leaf * _LEAF + fill[leaf]]


@inline
def _widen(low: Costs, high: Costs, node: int, costs: Costs, row: Whole) -> None:
    for m in range(costs.shape[1]):
        low[node, m], high[node, m] = min(low[node, m], costs[row, m]), max(high[node, m], costs[row, m])


@inline
def _place(nodes: Nodes, node: int, costs: Costs, row: Whole, name: int) -> None:
    leaf = -1 - nodes.child[node]
    place = leaf * _LEAF + nodes.fill[leaf]
    copy_row(costs, row, nodes.points, place)
    nodes.names[place] = name
    nodes.fill[leaf] += 1
    _widen(nodes.low, nodes.high, node, costs, row)


@inline
def _split(nodes: Nodes, node: int) -> None:
    leaf, new_leaf = -1 - nodes.child[node], nodes.used[0]
    points = nodes.points[leaf * _LEAF : (leaf + 1) * _LEAF].copy()
    names = nodes.names[leaf * _LEAF : (leaf + 1) * _LEAF].copy()
    axis, widest = 0, -1.0
    for m in range(points.shape[1]):
        width = (nodes.high[node, m] - nodes.low[node, m]) / (nodes.high[0, m] - nodes.low[0, m])
        if width > widest:
            axis, widest = m, width
    order = np.arange(_LEAF)
    sort_by_column(order, points, axis)
    first = 2 * new_leaf - 1
    nodes.child[first], nodes.child[first + 1], nodes.child[node] = -1 - leaf, -1 - new_leaf, first
    nodes.axis[node], nodes.cut[node] = axis, points[order[_LEAF // 2], axis]
    nodes.fill[leaf] = 0
    nodes.used[0] += 1
    for i, row in enumerate(order):
        _place(nodes, first + 2 * i // _LEAF, points, row, names[row])


@kernel
def _insert(nodes: Nodes, costs: Costs, names: Indices) -> None:
    low, high, child = nodes.low, nodes.high, nodes.child
    # Sorted rows would grow a chain. A stride near the golden ratio scatters them.
    stride = int(0.618 * len(costs)) + 1
    while np.gcd(stride, len(costs)) > 1:
        stride += 1
    for i in range(len(costs)):
        row, node = i * stride % len(costs), 0
        while child[node] >= 0:
            _widen(low, high, node, costs, row)
            node = child[node] + (costs[row, nodes.axis[node]] >= nodes.cut[node])
        _place(nodes, node, costs, row, names[row])
        if nodes.fill[-1 - child[node]] == _LEAF:
            _split(nodes, node)
