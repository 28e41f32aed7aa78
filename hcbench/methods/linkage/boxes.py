"""A k-d tree: the rows in nested boxes, and the search for a row's nearest neighbours outside its part.

Box 1 holds all rows, and box i is split into boxes 2 i and 2 i + 1. Rows take places in the boxes' order.
Squares are summed column by column as in a tile, so rounding cannot put a box beyond a row within it.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.inner import inner
from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

# Squares that differ by more than this factor have different roots.
_APART = 1 + 1e-15


class Boxes(NamedTuple):
    columns: Floats  # the values, by column and place
    weights: Floats
    rows: Ints  # the row at each place
    first: Ints  # for each box: its first place, ...
    size: Ints  # ... its number of rows, ...
    low: Floats  # ... its corners, ...
    high: Floats
    lowest: Ints  # ... and its lowest row


class Parts(NamedTuple):
    """Sets of places, each named after its first, and what is known of the ways out of them."""

    part: Ints
    owner: Ints  # for each box, the part that has all of it, or -1
    reach: Floats  # for each part, the length of some edge that leaves it
    near: Ints  # for each place, the nearest that were in other parts, by rank; filled up with itself
    gaps: Floats  # their distances; no place that is left out is closer than the last
    spent: Ints  # how many of them have joined its part


def start_boxes(X: Floats, weights: Floats, leaf_size: int) -> Boxes:
    n, d = X.shape
    n_leaves = -(-n // leaf_size)
    first, size, lowest = np.zeros((3, 2 * n_leaves), np.int64)
    size[n_leaves:] = np.diff(np.minimum(np.arange(n_leaves + 1) * leaf_size, n))
    low, high = np.empty((2, 2 * n_leaves, d))
    boxes = Boxes(X.T.copy(), weights, np.arange(n), first, size, low, high, lowest)
    stoppable(_build, boxes, np.empty(n), steps=20 * n * d)
    return boxes._replace(columns=boxes.columns.take(boxes.rows, axis=1))


@inner
def _split(values: Floats, order: Ints, middle: int) -> None:
    """Quickselect: put the lower values before ``middle``, and move ``order`` along."""
    start, stop, draw = 0, len(order), 1
    while start < middle < stop:
        draw = draw * 48271 % 2147483647
        pivot = values[start + (draw * (stop - start) >> 31)]
        below = start
        for inclusive in range(2):  # if the pivot is the least, a second pass gathers its equals
            for k in range(start, stop):
                i, j = np.uint64(k), np.uint64(below)
                value = values[i]
                values[i], values[j], order[i], order[j] = values[j], value, order[j], order[i]
                below += (value <= pivot) if inclusive else (value < pivot)
            if below > start:
                break
        if below <= middle or inclusive:
            start = below
        else:
            stop = below


@kernel
def _build(boxes: Boxes, values: Floats, stop: Flag) -> None:
    columns, weights, rows, first, size, low, high, lowest = boxes
    n_leaves = len(first) // 2
    for box in range(n_leaves - 1, 0, -1):
        size[box] = size[2 * box] + size[2 * box + 1]
    for box in range(1, len(first)):
        if stopped(stop):
            return
        own = rows[first[box] : first[box] + size[box]]
        widest, extent = 0, 0.0
        for c in range(len(columns)):
            column, least, most = columns[c], np.inf, -np.inf
            for row in own:
                value = column[np.uint64(row)]
                least, most = value if value < least else least, value if value > most else most
            low[box, c], high[box, c] = least, most
            if weights[c] * (most - least) * (most - least) > extent:
                widest, extent = c, weights[c] * (most - least) * (most - least)
        earliest = len(rows)
        for k in range(len(own)):
            values[k], earliest = columns[widest, np.uint64(own[k])], min(earliest, own[k])
        lowest[box] = earliest
        if box < n_leaves:
            _split(values, own, size[2 * box])
            first[2 * box], first[2 * box + 1] = first[box], first[box] + size[2 * box]


@kernel(inline=True)
def _to_box(point: Floats, weights: Floats, low: Floats, high: Floats, box: int) -> float:
    """The squared distance to a box."""
    total, at = 0.0, np.uint64(box)
    for c in range(len(point)):
        value, least, most = point[c], low[at, c], high[at, c]
        within = value if value > least else least
        step = value - (within if within < most else most)
        total += weights[c] * (step * step)
    return total


@inner
def _to_rows(point: Floats, weights: Floats, columns: Floats, start: int, size: int, squares: Floats) -> None:
    """The squared distances to a range of places, two columns at a time."""
    odd, first = len(point) & 1, np.uint64(start)
    value, weight = point[0], weights[0] * odd
    for k in range(np.uint64(size)):
        step = value - columns[0, first + k]
        squares[k] = weight * (step * step)
    for c in range(odd, len(point), 2):
        x, y, weight_x, weight_y = point[c], point[c + 1], weights[c], weights[c + 1]
        for k in range(np.uint64(size)):
            p, q = x - columns[np.uint64(c), first + k], y - columns[np.uint64(c + 1), first + k]
            squares[k] = squares[k] + weight_x * (p * p) + weight_y * (q * q)


@kernel
def search(boxes: Boxes, parts: Parts, first_leaf: int, last_leaf: int, stop: Flag) -> None:
    """Renew the spent lists in some leaves, as far as their parts' reach.

    Threads share ``reach`` without a lock. Whatever one reads there is the length of a true edge, so
    their timing changes only how much is searched in vain.
    """
    columns, weights, rows, first, size, low, high, lowest = boxes
    part, owner, reach, near, gaps, spent = parts
    n_leaves, last = len(first) // 2, near.shape[1] - 1
    point, squares = np.empty(len(columns)), np.empty(size[n_leaves])
    stack, stacked = np.empty(64, np.int64), np.empty(64)
    for leaf in range(n_leaves + first_leaf, n_leaves + last_leaf):
        for place in range(first[leaf], first[leaf] + size[leaf]):
            own = part[place]
            worst, worst_row = reach[own], len(rows)
            if spent[place] <= last or gaps[place, last] > worst or stopped(stop):
                continue
            for c in range(len(point)):
                point[c] = columns[c, place]
            for k in range(last + 1):
                near[place, k], gaps[place, k] = place, worst
            limit, count = worst * worst * _APART, 0
            stack[0], stacked[0], depth, branch = leaf, 0.0, 1, leaf
            while depth or branch > 1:
                if depth:
                    depth -= 1
                    box, square = stack[depth], stacked[depth]
                else:  # climb from the row's own leaf
                    box, branch = branch ^ 1, branch >> 1
                    square = _to_box(point, weights, low, high, box)
                if square > limit or owner[box] == own:
                    continue
                if np.sqrt(square) >= worst and lowest[box] > worst_row:
                    continue  # at best a tie, which a higher row loses
                if box < n_leaves:
                    left = _to_box(point, weights, low, high, 2 * box)
                    right = _to_box(point, weights, low, high, 2 * box + 1)
                    nearer = 2 * box + (right < left)
                    stack[depth], stacked[depth] = nearer ^ 1, right if right > left else left
                    stack[depth + 1], stacked[depth + 1] = nearer, right if right < left else left
                    depth += 2
                    continue
                _to_rows(point, weights, columns, first[box], size[box], squares)
                close = 0
                for j in range(size[box]):
                    close += squares[j] <= limit
                for j in range(size[box] if close else 0):
                    other = first[box] + j
                    if squares[j] > limit or part[other] == own:
                        continue
                    gap, row = np.sqrt(squares[j]), rows[other]
                    if gap > worst or (gap == worst and row > worst_row):
                        continue
                    k = count
                    while k and (
                        gap < gaps[place, k - 1]
                        or (gap == gaps[place, k - 1] and row < rows[near[place, k - 1]])
                    ):
                        near[place, k], gaps[place, k] = near[place, k - 1], gaps[place, k - 1]
                        k -= 1
                    near[place, k], gaps[place, k] = other, gap
                    if count < last:
                        count += 1
                    else:
                        worst, worst_row = gaps[place, last], rows[near[place, last]]
                        limit = worst * worst * _APART
            if near[place, 0] != place:
                spent[place], reach[own] = 0, min(reach[own], gaps[place, 0])
