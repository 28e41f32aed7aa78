"""The minimum spanning tree of rows with few columns: Borůvka's algorithm on a k-d tree.

In each round every part of the forest finds its shortest edge to another part. Box 1 holds all rows,
and box i is halved into boxes 2 i and 2 i + 1. Rows are kept in the order of the boxes.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.tree_kernels import find_root
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.inner import inner
from hcbench.methods.linkage.spanning import ranked

_LEAVES_PER_TASK = 64
_LEAF = [16, 8]
# Squares that differ by more than this factor have different roots.
_APART = 1 + 1e-15


class _Boxes(NamedTuple):
    columns: Floats  # the values, by column
    weights: Floats
    rows: Ints  # the row at each place
    first: Ints  # for each box: its first place, ...
    last: Ints  # ... the one after its last, ...
    low: Floats  # ... its corners, ...
    high: Floats
    lowest: Ints  # ... and its lowest row


class _Parts(NamedTuple):
    part: Ints  # for each place: its part, ...
    nearest: Ints  # ... the nearest place in another part, or its own if that is not known, ...
    gap: Floats  # ... and its distance, or a lower bound
    owner: Ints  # for each box: the part that has all of it, or -1
    reach: Floats  # for each part: the length of some edge that leaves it


def fits_boxes(rows: Rows) -> bool:
    """Whether the distances are Euclidean, and none can overflow."""
    if rows.metric != "euclidean" or rows.has_gaps:
        return False
    with np.errstate(over="ignore"):
        return bool(np.ptp(rows.X) ** 2 * rows.weights.sum() < 1e300)


def boxed_spanning_tree(rows: Rows) -> tuple[Ints, Ints, Floats]:
    """The lower row, the higher row and the length of each edge, by rank."""
    n, d = rows.X.shape
    n_leaves = 1 << ((n - 1) // (_LEAF[0] + _LEAF[1] * d)).bit_length()
    first, last, lowest, owner = np.zeros((4, 2 * n_leaves), np.int64)
    low, high = np.empty((2, 2 * n_leaves, d))
    boxes = _Boxes(rows.X.T.copy(), rows.weights, np.arange(n), first, last, low, high, lowest)
    stoppable(_build, boxes, steps=20 * n * d)
    parts = _Parts(np.arange(n), np.arange(n), np.zeros(n), owner - 1, np.full(n, np.inf))
    ends, lengths, count = np.empty((2, n - 1), np.int64), np.empty(n - 1), 0
    tasks = spans(n_leaves, _LEAVES_PER_TASK)
    while count < n - 1:
        thread_map(lambda span: stoppable(_search, boxes, parts, *span, steps=0), tasks)
        count = _join(boxes, parts, ends, lengths, count)
    order = ranked(ends[0], ends[1], lengths)
    return ends[0][order], ends[1][order], lengths[order]


@inner
def _split(values: Floats, order: Ints, middle: int) -> None:
    """Quickselect: put the lower values before ``middle``, and move ``order`` along."""
    start, stop, draw = 0, len(values), 1
    while stop - start > 1:
        draw = draw * 48271 % 2147483647
        pivot = values[start + draw % (stop - start)]
        below = start
        for inclusive in range(2):  # without branches; the second pass gathers the pivot's equals
            begin = below
            for k in range(begin, stop):
                i, j = np.uint64(k), np.uint64(below)
                value = values[i]
                values[i], values[j], order[i], order[j] = values[j], value, order[j], order[i]
                below += (value <= pivot) if inclusive else (value < pivot)
            if below > start:
                break
        if below <= middle:
            start = below
        elif inclusive:
            return
        else:
            stop = below


@kernel
def _build(boxes: _Boxes, stop: Flag) -> None:
    columns, weights, rows, first, last, low, high, lowest = boxes
    d, n = columns.shape
    values = np.empty(n)
    last[1] = n
    for box in range(1, len(first)):
        if stopped(stop):
            return
        own = rows[first[box] : last[box]]
        widest, extent = 0, 0.0
        for c in range(d):
            column, least, most = columns[c], np.inf, -np.inf
            for row in own:
                value = column[np.uint64(row)]
                least, most = value if value < least else least, value if value > most else most
            low[box, c], high[box, c] = least, most
            if weights[c] * (most - least) ** 2 > extent:
                widest, extent = c, weights[c] * (most - least) ** 2
        earliest = n
        for k in range(len(own)):
            values[k], earliest = columns[widest, own[k]], min(earliest, own[k])
        lowest[box] = earliest
        if 2 * box < len(first):
            _split(values[: len(own)], own, len(own) // 2)
            first[2 * box], last[2 * box + 1] = first[box], last[box]
            last[2 * box] = first[2 * box + 1] = first[box] + len(own) // 2
    for c in range(d):
        for k in range(n):
            values[k] = columns[c, rows[k]]
        for k in range(n):
            columns[c, k] = values[k]


@inner
def _to_box(point: Floats, weights: Floats, low: Floats, high: Floats, box: int) -> float:
    """The squared distance to a box. It is summed as a row's is, so rounding cannot lift it above one."""
    total, at = 0.0, np.uint64(box)
    for c in range(len(point)):
        value, least, most = point[c], low[at, c], high[at, c]
        within = least if value < least else value
        step = value - (most if within > most else within)
        total += weights[c] * (step * step)
    return total


@kernel
def _search(boxes: _Boxes, parts: _Parts, first_leaf: int, last_leaf: int, stop: Flag) -> None:
    """For the rows in some leaves, find the nearest row of another part, if it is within their part's reach.

    Threads share ``reach`` without a lock. Whatever one reads there is the length of a true edge, so
    their timing changes only how much is searched in vain.
    """
    columns, weights, rows, first, last, low, high, lowest = boxes
    part, nearest, gap, owner, reach = parts
    d, n = columns.shape
    n_leaves = len(first) // 2
    point, squares = np.empty(d), np.empty(n // n_leaves + 1)
    stack, stacked = np.empty(64, np.int64), np.empty(64)
    for leaf in range(n_leaves + first_leaf, n_leaves + last_leaf):
        for place in range(first[leaf], last[leaf]):
            own = part[place]
            least = reach[own]
            if nearest[place] != place or gap[place] > least or stopped(stop):
                continue
            for c in range(d):
                point[c] = columns[c, place]
            found, found_row, limit = place, n, least * least * _APART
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
                if lowest[box] > found_row and square * _APART * _APART >= limit and np.sqrt(square) >= least:
                    continue  # at best a tie, which a higher row loses
                if box < n_leaves:
                    left = _to_box(point, weights, low, high, 2 * box)
                    right = _to_box(point, weights, low, high, 2 * box + 1)
                    near = 2 * box + (right < left)
                    stack[depth], stacked[depth] = near ^ 1, max(left, right)
                    stack[depth + 1], stacked[depth + 1] = near, min(left, right)
                    depth += 2
                    continue
                start, size = np.uint64(first[box]), np.uint64(last[box] - first[box])
                for k in range(size):
                    squares[k] = np.inf if part[start + k] == own else 0.0
                for c in range(d):
                    value, weight = point[c], weights[c]
                    for k in range(size):
                        step = value - columns[c, start + k]
                        squares[k] += weight * (step * step)
                for k in range(size):
                    if squares[k] <= limit and squares[k] < np.inf:
                        length, row = np.sqrt(squares[k]), rows[start + k]
                        if length < least or (length == least and row < found_row):
                            found, found_row = np.int64(start + k), row
                            least, limit = length, length * length * _APART
            nearest[place], gap[place] = found, least
            if least < reach[own]:
                reach[own] = least


@kernel
def _join(boxes: _Boxes, parts: _Parts, ends: Ints, lengths: Floats, count: int) -> int:
    """Add each part's first edge to the ``count`` known ones, and prepare the next round."""
    rows, first, last = boxes.rows, boxes.first, boxes.last
    part, nearest, gap, owner, reach = parts
    n = len(rows)
    best, rank = np.empty(n, np.int64), np.empty(n, np.int64)
    for place in range(n):
        best[place], reach[place] = -1, np.inf
    for place in range(n):
        own, a, b = part[place], rows[place], rows[nearest[place]]
        key = min(a, b) * n + max(a, b)
        if a != b and (gap[place] < reach[own] or (gap[place] == reach[own] and key < rank[own])):
            best[own], reach[own], rank[own] = place, gap[place], key
    for own in range(n):
        if best[own] >= 0:
            one, other = find_root(part, own), find_root(part, nearest[best[own]])
            if one != other:
                part[max(one, other)] = min(one, other)
                ends[0, count], ends[1, count], lengths[count] = rank[own] // n, rank[own] % n, reach[own]
                count += 1
    for place in range(n):
        part[place], reach[place] = part[part[place]], np.inf  # links lead to earlier places
    for place in range(n):
        if part[nearest[place]] == part[place]:
            nearest[place] = place
        else:
            reach[part[place]] = min(reach[part[place]], gap[place])
    for box in range(len(owner) - 1, 0, -1):
        if 2 * box < len(owner):
            owner[box] = owner[2 * box] if owner[2 * box] == owner[2 * box + 1] else -1
        else:
            owner[box] = part[first[box]]
            for place in range(first[box], last[box]):
                if part[place] != owner[box]:
                    owner[box] = -1
                    break
    return count
