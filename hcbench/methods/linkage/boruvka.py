"""The minimum spanning tree of rows with few columns, by Borůvka's algorithm on a k-d tree.

In each round, every part of the forest takes its shortest edge to another part.
"""

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.interrupts import stoppable
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.tree_kernels import find_root
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.boxes import Boxes, Parts, search, start_boxes

_ROWS_PER_TASK = 2048
_LISTED = 4  # the last of so many neighbours is far enough to spare most later searches


def fits_boxes(rows: Rows) -> bool:
    """Whether the distances are Euclidean, and none can overflow."""
    if rows.metric != "euclidean" or rows.has_gaps:
        return False
    with np.errstate(over="ignore"):
        return bool(np.ptp(rows.X) ** 2 * max(rows.weights.sum(), 1) < 1e300)


def boxed_spanning_tree(rows: Rows) -> tuple[Ints, Ints, Floats]:
    """The lower row, the higher row and the length of each edge."""
    n, d = rows.X.shape
    leaf_size = 32 if d <= 4 else 64 if d <= 8 else 128
    boxes = start_boxes(rows.X, rows.weights, leaf_size)
    parts = Parts(
        part=np.arange(n),
        owner=np.full(len(boxes.first), -1),
        reach=np.full(n, np.inf),
        near=np.empty((n, _LISTED), np.int64),
        gaps=np.zeros((n, _LISTED)),
        spent=np.full(n, _LISTED),
    )
    ends, lengths, count = np.empty((2, n - 1), np.int64), np.empty(n - 1), 0
    tasks = spans(len(boxes.first) // 2, _ROWS_PER_TASK // leaf_size)
    while count < n - 1:
        thread_map(lambda leaves: stoppable(search, boxes, parts, *leaves, steps=20 * n * d), tasks)
        count = _join(boxes.rows, parts, ends, lengths, count)
        _survey(boxes, parts)
    return ends[0], ends[1], lengths


@kernel
def _join(rows: Ints, parts: Parts, ends: Ints, lengths: Floats, count: int) -> int:
    """Add each part's first edge by rank to the ``count`` known ones."""
    part, _, reach, near, gaps, spent = parts
    n = len(rows)
    target, low, high = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    for place in range(n):
        reach[place] = np.inf
    for place in range(n):
        own, k = part[place], spent[place]
        if k < near.shape[1] and gaps[place, k] <= reach[own]:
            other = near[place, k]
            a, b = min(rows[place], rows[other]), max(rows[place], rows[other])
            if gaps[place, k] < reach[own] or a < low[own] or (a == low[own] and b < high[own]):
                target[own], reach[own], low[own], high[own] = other, gaps[place, k], a, b
    for own in range(n):
        if reach[own] < np.inf:
            one, another = find_root(part, own), find_root(part, target[own])
            if one != another:
                part[max(one, another)] = min(one, another)
                ends[0, count], ends[1, count], lengths[count] = low[own], high[own], reach[own]
                count += 1
    return count


@kernel
def _survey(boxes: Boxes, parts: Parts) -> None:
    """Bring all that depends on the parts up to date."""
    part, owner, reach, near, gaps, spent = parts
    for place in range(len(part)):
        part[place], reach[place] = part[part[place]], np.inf  # links lead to earlier places
    for place in range(len(part)):
        own, k = part[place], spent[place]
        while k < near.shape[1] and part[near[place, k]] == own:
            k += 1
        spent[place] = k
        if k < near.shape[1] and gaps[place, k] < reach[own]:
            reach[own] = gaps[place, k]
    for box in range(len(owner) - 1, 0, -1):
        if 2 * box < len(owner):
            owner[box] = owner[2 * box] if owner[2 * box] == owner[2 * box + 1] else -1
        elif owner[box] >= 0:
            owner[box] = part[owner[box]]
        else:
            first, strangers = boxes.first[box], 0
            for place in range(first, first + boxes.size[box]):
                strangers += part[np.uint64(place)] != part[first]
            owner[box] = -1 if strangers else part[first]
