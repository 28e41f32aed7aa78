"""The loop that always merges the closest pair, on a triangle of distances or on clusters' centres.

A cluster is named after its lowest row, and looks for neighbours only among the later ones. Its floor
is a lower bound on their distances. Only the cluster with the lowest floor is searched, so a floor that
a merge has left too low costs nothing until its turn comes.
"""

from typing import Any

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.centres import Centres, join_centres, keep_centres, search_centres, start_centres
from hcbench.methods.linkage.inner import inner
from hcbench.methods.linkage.matrix import RULES, WARD, Triangle, join_cells, search_cells, start_triangle

_OVERFLOW = "the distances between clusters overflowed: they span too many orders of magnitude"


def merge_matrix(rows: Rows, method: str) -> tuple[Ints, Ints, Floats]:
    """The two clusters and the height of each merge, in order, from all distances."""
    triangle, floor, unit = start_triangle(rows, RULES[method])
    low, high, heights = _merge(triangle, None, floor, np.ones(rows.n), rows.n - 1, rows.n**2)
    return low, high, (np.sqrt(heights) if triangle.rule >= WARD else heights) * unit


def merge_centres(rows: Rows, method: str) -> tuple[Ints, Ints, Floats]:
    """The same for centroid or median linkage of rows without gaps, in linear memory."""
    centres, unit = start_centres(rows, by_size=method == "centroid")
    names, floor, size = np.arange(rows.n), np.zeros(rows.n), np.ones(rows.n)
    stages = []
    while (n := len(names)) > 1:
        # A search passes over absorbed clusters too, so they are cleared out now and then.
        low, high, heights = _merge(
            None, centres, floor, size, min(n // 8 + 64, n - 1), n * centres.codes.size
        )
        stages.append((names[low], names[high], np.sqrt(heights) * unit))
        living = size > 0
        centres, names, floor, size = (
            keep_centres(centres, living),
            names[living],
            floor[living],
            size[living],
        )
    low, high, heights = map(np.concatenate, zip(*stages, strict=True))
    return low, high, heights


def _merge(
    triangle: Triangle | None, centres: Centres | None, floor: Floats, size: Floats, count: int, steps: int
) -> tuple[Ints, Ints, Floats]:
    low, high = np.zeros((2, count), np.int64)
    heights = np.full(count, np.inf)
    # A tournament of floors: node i holds the winner of nodes 2 i and 2 i + 1.
    width = 1 << (len(floor) - 1).bit_length()
    winners = np.minimum(np.arange(-width, width), len(floor) - 1)
    while (width := width // 2) > 0:
        left, right = winners[2 * width : 4 * width].reshape(-1, 2).T
        winners[width : 2 * width] = np.where(floor[right] < floor[left], right, left)
    lowered = np.empty(len(floor), np.int64)
    stoppable(
        _closest_first, triangle, centres, floor, size, winners, lowered, low, high, heights, steps=steps
    )
    if np.isinf(heights[-1]):
        raise ValueError(_OVERFLOW)
    return low, high, heights


@inner
def _replay(winners: Ints, floor: Floats, cluster: int) -> None:
    """Mend the tournament above a changed floor. ``winners[1]`` is the first cluster with the lowest."""
    node = (len(winners) // 2 + cluster) >> 1
    while node:
        left, right = winners[2 * node], winners[2 * node + 1]
        winners[node] = right if floor[right] < floor[left] else left
        node >>= 1


@kernel
def _closest_first(
    triangle: Any,
    centres: Any,
    floor: Floats,
    size: Floats,
    winners: Ints,
    lowered: Ints,
    low: Ints,
    high: Ints,
    heights: Floats,
    stop: Flag,
) -> None:
    """Make as many merges as ``heights`` holds. One source is None, and its branches are not compiled."""
    t = 0
    while t < len(heights) and floor[winners[1]] < np.inf and not stopped(stop):
        a = winners[1]
        if triangle is not None:
            b = search_cells(triangle, floor, size, a, len(size) - t)
        if centres is not None:
            b = search_centres(centres, floor, a)
        _replay(winners, floor, a)
        if winners[1] != a or b == a:
            continue
        low[t], high[t], heights[t] = a, b, floor[a]
        t += 1
        if triangle is not None:
            count = join_cells(triangle, floor, size, a, b, len(size) - t + 1, lowered)
        if centres is not None:
            count = join_centres(centres, floor, size, a, b, lowered)
        size[a], size[b], floor[b] = size[a] + size[b], 0.0, np.inf
        lowered[count], lowered[count + 1] = a, b
        for place in range(count + 2):
            _replay(winners, floor, lowered[place])
