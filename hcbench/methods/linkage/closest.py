"""The loop that always merges the closest pair, on a triangle of distances or on clusters' centres.

A cluster is named after its lowest row. It looks for neighbours to one side only: among the earlier
clusters in a triangle, and among the later centres. Its floor is a lower bound on their distances. Only the
cluster with the lowest floor is searched, so a floor that a merge has left too low costs nothing until its
turn comes.
"""

from typing import Any

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.inner import inlined, inner
from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.centres import Centres, join_centres, keep_centres, search_centres, start_centres
from hcbench.methods.linkage.matrix import (
    RULES,
    WARD,
    Triangle,
    join_cells,
    keep_cells,
    search_cells,
    start_triangle,
)

_OVERFLOW = "the distances between clusters overflowed: they span too many orders of magnitude"
# Absorbed clusters are cleared out after one in so many has gone, and some more.
_SHARE, _LEAST_STAGE = 8, 200


def merge_matrix(rows: Rows, method: str) -> tuple[Ints, Ints, Floats]:
    """The two clusters and the height of each merge, in order, from all distances."""
    triangle, floor, unit = start_triangle(rows, RULES[method])
    low, high, heights = _in_stages(triangle, None, floor)
    return low, high, (np.sqrt(heights) if triangle.rule >= WARD else heights) * unit


def merge_centres(rows: Rows, method: str) -> tuple[Ints, Ints, Floats]:
    """The same without a matrix: centroid or median linkage without gaps, or average linkage of unit rows."""
    centres, unit = start_centres(rows, method)
    low, high, heights = _in_stages(None, centres, np.zeros(rows.n))
    return low, high, heights / 2 if centres.average else np.sqrt(heights) * unit


def _in_stages(
    triangle: Triangle | None, centres: Centres | None, floor: Floats
) -> tuple[Ints, Ints, Floats]:
    names, size = np.arange(len(floor)), np.ones(len(floor))
    depth = 1 if centres is None else len(centres.codes)
    stages = []
    while (n := len(names)) > 1:
        count = min(n // _SHARE + _LEAST_STAGE, n - 1)
        (low, high), heights = np.zeros((2, count), np.int64), np.full(count, np.inf)
        lower = np.arange(n) if triangle is None else triangle.nearest
        winners, lowered = np.empty(2 * n, np.int64), np.empty(n + 2, np.int64)
        state = triangle, centres, floor, lower, size, winners, lowered
        stoppable(_closest_first, *state, low, high, heights, steps=n * n * depth)
        if np.isinf(heights[-1]):
            raise ValueError(_OVERFLOW)
        stages.append((names[low], names[high], heights))
        living = size > 0
        if triangle is not None:
            triangle, floor = keep_cells(triangle, size, living, count)
        if centres is not None:
            centres, floor = keep_centres(centres, living), floor[living]
        names, size = names[living], size[living]
    low, high, heights = map(np.concatenate, zip(*stages, strict=True))
    return low, high, heights


@inlined
def _play(winners: Ints, floor: Floats, lower: Ints, node: int) -> Any:
    """A tournament: a node holds the winner of its two children, and ``winners[1]`` the winner of all.

    The lower floor wins; then the pair whose ``lower`` cluster is first; then the first cluster.
    """
    i, j = winners[np.uint64(2 * node)], winners[np.uint64(2 * node + 1)]
    left, right = floor[np.uint64(i)], floor[np.uint64(j)]
    if left == right:
        return i if (lower[i], i) < (lower[j], j) else j
    return winners[np.uint64(2 * node + (right < left))]  # a branch here would fail half the time


@inner
def _replay(winners: Ints, floor: Floats, lower: Ints, cluster: int) -> None:
    """Mend the tournament above a changed floor."""
    node = (len(floor) + cluster) >> 1
    while node:
        winner = _play(winners, floor, lower, node)
        if winner == winners[node] and winner != cluster:
            break
        winners[node] = winner
        node >>= 1


@kernel
def _closest_first(
    triangle: Any,
    centres: Any,
    floor: Floats,
    lower: Ints,
    size: Floats,
    winners: Ints,
    lowered: Ints,
    low: Ints,
    high: Ints,
    heights: Floats,
    stop: Flag,
) -> None:
    """Make as many merges as ``heights`` holds. One source is None, and its branches are not compiled."""
    for i in range(len(floor)):
        winners[len(floor) + i] = i
    for node in range(len(floor) - 1, 0, -1):
        winners[node] = _play(winners, floor, lower, node)
    t: Any = np.int64(0)  # a literal 0 would compile the callees twice
    while t < len(heights) and floor[winners[1]] < np.inf and not stopped(stop):
        i = winners[1]
        key = floor[i], lower[i]
        if triangle is not None:
            j = search_cells(triangle, floor, size, i, t, lowered)
        if centres is not None:
            j = search_centres(centres, floor, i)
        if key != (floor[i], lower[i]):
            _replay(winners, floor, lower, i)
            continue
        a, b = min(i, j), max(i, j)
        low[t], high[t], heights[t] = a, b, floor[i]
        if triangle is not None:
            count = join_cells(triangle, floor, size, a, b, t, lowered)
        if centres is not None:
            count = join_centres(centres, floor, size, a, b, lowered)
        t += 1
        size[a], size[b], floor[b] = size[a] + size[b], 0.0, np.inf
        lowered[count], lowered[count + 1] = a, b
        for place in range(count + 2):
            _replay(winners, floor, lower, lowered[place])
