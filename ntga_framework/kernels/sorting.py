"""Stable sorts for kernels."""

import numpy as np

from ntga_framework.kernels.arrays import Costs, Floats, Indices, Whole
from ntga_framework.kernels.jit import inline, kernel

_RUN = 4


@kernel
def sort_by(order: Indices, values: Floats) -> None:
    """Sorts `order` in place so that `values`, given in the same order, ascend. Ties keep their order.

    Merging without branches beats quicksort on a few hundred noisy costs.
    """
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
def compare(first: Costs, a: Whole, second: Costs, b: Whole) -> int:
    """-1, 0 or 1 as row a of `first` comes before, equals or follows row b of `second`."""
    for m in range(first.shape[1]):
        if first[a, m] != second[b, m]:
            return -1 if first[a, m] < second[b, m] else 1
    return 0


@inline
def _roughly_sorted(costs: Costs) -> Indices:
    """The rows by their first cost cut down to 16 bits, in two passes of a radix sort."""
    count = len(costs)
    low = high = costs[0, 0]
    for row in range(count):
        low, high = min(low, costs[row, 0]), max(high, costs[row, 0])
    scale = 65535 / max(high - low, 1e-300)
    keys, starts = np.empty(count, np.uint16), np.zeros((2, 257), np.uint32)
    for row in range(count):
        key = np.uint16((costs[row, 0] - low) * scale)
        keys[row] = key
        starts[0, np.uint64((key & 255) + 1)] += 1
        starts[1, np.uint64((key >> 8) + 1)] += 1
    fine = coarse = 0
    for digit in range(256):
        fine, coarse = fine + starts[0, digit], coarse + starts[1, digit]
        starts[0, digit], starts[1, digit] = fine, coarse
    halfway, order = np.empty(count, np.uint32), np.empty(count, np.int64)
    for number, key in enumerate(keys):
        place = starts[0, np.uint8(key)]
        starts[0, np.uint8(key)], halfway[place] = place + 1, number
    for entry in halfway:
        byte = np.uint8(keys[entry] >> 8)
        place = starts[1, byte]
        starts[1, byte], order[place] = place + 1, entry
    return order


@kernel
def lexicographic_order(costs: Costs) -> Indices:
    """The rows by their first cost, then their second, and so on. Equal rows keep their order."""
    count, objectives = costs.shape
    if count == 0:
        return np.empty(0, np.int64)
    order, allowance = _roughly_sorted(costs), 16 * count
    for i in range(1, count):
        row, place = np.uint64(order[i]), i
        if costs[np.uint64(order[i - 1]), 0] < costs[row, 0]:
            continue
        while place and compare(costs, order[place - 1], costs, row) > 0:
            order[place] = order[place - 1]
            place -= 1
        order[place] = row
        allowance -= i - place
        if allowance < 0:  # the costs are bunched, and insertion would take quadratic time
            for column in range(objectives - 1, -1, -1):
                sort_by_column(order, costs, column)
            break
    return order
