"""Stable sorts for kernels. Merging without branches beats quicksort on a few hundred noisy costs."""

import numpy as np

from ntga_framework.core.arrays import Costs, Floats, Indices
from ntga_framework.core.jit import inline, kernel

_RUN = 4


@kernel
def sort_by(order: Indices, values: Floats) -> None:
    """Sorts `order` in place so that `values`, given in the same order, ascend. Ties keep their order."""
    count = len(order)
    keys, items = values.copy(), order.copy()
    for first in range(0, count, _RUN):
        for i in range(first + 1, min(first + _RUN, count)):
            key, item, place = keys[i], items[i], i
            while place > first and keys[place - 1] > key:
                keys[place], items[place] = keys[place - 1], items[place - 1]
                place -= 1
            keys[place], items[place] = key, item
    merged_keys, merged_items = np.empty_like(keys), np.empty_like(items)
    width = _RUN
    while width < count:
        for first in range(0, count, 2 * width):
            middle, end = min(first + width, count), min(first + 2 * width, count)
            left, right, out = np.uint64(first), np.uint64(middle), np.uint64(first)
            while left < np.uint64(middle) and right < np.uint64(end):
                later = np.uint64(keys[right] < keys[left])
                taken = left + later * (right - left)
                merged_keys[out], merged_items[out] = keys[taken], items[taken]
                left, right, out = left + (np.uint64(1) - later), right + later, out + np.uint64(1)
            rest = left if left < np.uint64(middle) else right
            for i in range(np.uint64(end) - out):
                merged_keys[out + np.uint64(i)] = keys[rest + np.uint64(i)]
                merged_items[out + np.uint64(i)] = items[rest + np.uint64(i)]
        keys, merged_keys, items, merged_items = merged_keys, keys, merged_items, items
        width *= 2
    for i in range(count):
        order[i] = items[i]


@kernel
def sort_by_column(order: Indices, costs: Costs, column: int) -> None:
    """Sorts the rows named in `order` by one objective."""
    values = np.empty(len(order))
    for i in range(len(order)):
        values[i] = costs[order[i], column]
    sort_by(order, values)


@inline
def compare(first: Costs, a: int, second: Costs, b: int) -> int:
    """-1, 0 or 1 as row a of `first` comes before, equals or follows row b of `second`."""
    for m in range(first.shape[1]):
        if first[a, m] != second[b, m]:
            return -1 if first[a, m] < second[b, m] else 1
    return 0


@kernel
def lexicographic_order(costs: Costs) -> Indices:
    """The rows by their first cost, then their second, and so on."""
    count, objectives = costs.shape
    order = np.arange(count)
    sort_by_column(order, costs, np.int64(0))
    first = 0
    for end in range(1, count + 1):
        if end < count and costs[order[end], 0] == costs[order[first], 0]:
            continue
        for i in range(first + 1, end):
            if compare(costs, order[i - 1], costs, order[i]) > 0:
                for column in range(objectives - 1, 0, -1):
                    sort_by_column(order[first:end], costs, column)
                break
        first = end
    return order
