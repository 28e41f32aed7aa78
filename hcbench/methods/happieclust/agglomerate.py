"""Agglomeration on a sparse graph of known distances (the paper's Algorithm 1).

The paper keeps every edge in a heap. Here only clusters are queued, each under a lower bound on its
shortest edge, and a cluster's edges are brought up to date when it comes first. An edge is watched by
just one of its ends, the one of lower *standing*, and standing follows size. So a giant cluster that
swallows single rows is read again only when it has doubled.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans
from hcbench.core.types import Floats, Ints

LINKAGES = ("single", "complete", "average")
_SINGLE, _COMPLETE, _AVERAGE = range(3)

Int32s = NDArray[np.int32]


class _Graph(NamedTuple):
    """A chunk of edges for each row. A cluster is named after its first row, and chains its rows' chunks."""

    offsets: Ints
    filled: Ints  # row r's edges are offsets[r]:filled[r]
    next_row: Ints  # -1 ends a cluster
    cluster_of: Int32s
    neighbour: Int32s  # any row of the cluster at the far end
    value: Floats  # the least, the greatest or the sum of the known distances
    known: Int32s  # how many those are


class _Totals(NamedTuple):
    """One cluster's edges with duplicates combined. `value` and `known` are indexed by the far cluster."""

    clusters: Int32s
    value: Floats
    known: Int32s


def agglomerate(n: int, i: Ints, j: Ints, distances: Floats, method: str) -> tuple[Ints, Ints, Floats, Ints]:
    """Merge the closest clusters until no distance between any two is known.

    Returns a row from each side of every merge, its height, and a row from each cluster that is left.
    """
    offsets = np.r_[0, np.cumsum(np.bincount(i, minlength=n) + np.bincount(j, minlength=n))]
    ends = 2 * len(i)
    graph = _Graph(
        offsets,
        offsets[:-1].copy(),
        np.full(n, -1),
        np.arange(n, dtype=np.int32),
        np.empty(ends, np.int32),
        np.empty(ends),
        np.ones(ends, np.int32),
    )
    bounds = np.full(n, np.inf)
    for start, stop in spans(len(i), 2**22):  # between these, Ctrl-C is heard
        _add_edges(graph, i[start:stop], j[start:stop], distances[start:stop], bounds)
    # A tournament: entry n + c is cluster c, and entry t holds the winner of entries 2t and 2t + 1.
    queue = np.tile(np.arange(n), 2)
    totals = _Totals(np.empty(n + 1, np.int32), np.zeros(n), np.zeros(n, np.int32))
    first, second, heights = np.empty(n - 1, np.int64), np.empty(n - 1, np.int64), np.empty(n - 1)
    rule = LINKAGES.index(method)
    done = stoppable(_merge_all, graph, totals, bounds, queue, rule, first, second, heights, steps=10 * ends)
    # Heights never fall, but for rounding in a mean.
    rising = np.maximum.accumulate(heights[:done])
    return first[:done], second[:done], rising, np.flatnonzero(graph.cluster_of == np.arange(n))


@kernel
def _add_edges(graph: _Graph, i: Ints, j: Ints, distances: Floats, bounds: Floats) -> None:
    for edge in range(len(i)):
        for row, other in ((i[edge], j[edge]), (j[edge], i[edge])):
            slot = graph.filled[row]
            graph.neighbour[slot], graph.value[slot] = other, distances[edge]
            graph.filled[row] = slot + 1
        watcher = min(i[edge], j[edge])
        bounds[watcher] = min(bounds[watcher], distances[edge])


@kernel
def _merge_all(
    graph: _Graph,
    totals: _Totals,
    bounds: Floats,
    queue: Ints,
    method: int,
    first: Ints,
    second: Ints,
    heights: Floats,
    stop: Flag,
) -> int:
    n = len(bounds)
    size, standing = np.empty(n, np.int64), np.empty(n, np.int64)
    for row in range(n):
        size[row], standing[row] = 1, n + row  # n * (size when last read in full) + cluster
    for entry in range(n - 1, 0, -1):
        queue[entry] = _winner(queue, bounds, entry)
    done = 0
    while bounds[queue[1]] < np.inf and not stopped(stop):
        cluster = queue[1]
        degree = _gather(graph, totals, cluster, method)
        nearest, height = -1, np.inf
        for other in totals.clusters[:degree]:
            length = totals.value[other] if standing[other] > standing[cluster] else np.inf
            if length < height:
                nearest, height = int(other), length
        _set_bound(queue, bounds, cluster, height)
        if nearest < 0 or height > bounds[queue[1]]:
            continue  # its bound was stale, and another cluster may come first
        first[done], second[done], heights[done] = cluster, nearest, height
        done += 1
        _set_bound(queue, bounds, cluster, np.inf)
        # A merged edge is no shorter than the shorter of its two parts, so the old lengths are bounds.
        _hand_over(totals, degree, nearest, standing, queue, bounds)
        _absorb(graph, nearest, cluster)
        size[nearest] += size[cluster]
        if size[nearest] >= 2 * (standing[nearest] // n):
            standing[nearest] = n * size[nearest] + nearest
            _set_bound(queue, bounds, nearest, np.inf)
            _hand_over(totals, _gather(graph, totals, nearest, method), nearest, standing, queue, bounds)
    return done


@kernel
def _gather(graph: _Graph, totals: _Totals, cluster: int, method: int) -> int:
    """Combine a cluster's edges by their far end, and leave their lengths in `totals`; return how many."""
    degree, row = 0, cluster
    while row >= 0:
        for slot in range(np.uint64(graph.offsets[row]), np.uint64(graph.filled[row])):
            other = np.uint32(graph.cluster_of[np.uint32(graph.neighbour[slot])])
            new, value, old = totals.known[other] == 0, graph.value[slot], totals.value[other]
            # Written without a branch: whether a far end is new cannot be predicted.
            totals.clusters[degree] = other
            degree += new & (other != cluster)
            if method == _AVERAGE:
                totals.value[other] = value + old * (not new)
            else:
                combined = min(old, value) if method == _SINGLE else max(old, value)
                totals.value[other] = value if new else combined
            totals.known[other] += graph.known[slot]
        row = graph.next_row[row]
    totals.known[cluster] = 0

    # Store them back, so that no duplicate is read twice.
    stored, row = 0, cluster
    while row >= 0:
        start = graph.offsets[row]
        graph.filled[row] = min(graph.offsets[row + 1], start + degree - stored)
        for slot in range(np.uint64(start), np.uint64(graph.filled[row])):
            other = np.uint32(totals.clusters[stored])
            graph.neighbour[slot] = other
            graph.value[slot], graph.known[slot] = totals.value[other], totals.known[other]
            if method == _AVERAGE:
                totals.value[other] /= totals.known[other]
            totals.known[other] = 0
            stored += 1
        row = graph.next_row[row]
    return degree


@kernel
def _hand_over(
    totals: _Totals, degree: int, cluster: int, standing: Ints, queue: Ints, bounds: Floats
) -> None:
    """Take the edges in `totals` as `cluster`'s, and have the lower end of each watch it."""
    for other in totals.clusters[:degree]:
        watcher = other if standing[other] < standing[cluster] else cluster
        if totals.value[other] < bounds[watcher] and other != cluster:
            _set_bound(queue, bounds, watcher, totals.value[other])


@kernel
def _absorb(graph: _Graph, cluster: int, absorbed: int) -> None:
    row = last = absorbed
    while row >= 0:
        graph.cluster_of[row] = cluster
        last, row = row, graph.next_row[row]
    graph.next_row[last], graph.next_row[cluster] = graph.next_row[cluster], absorbed


@kernel
def _set_bound(queue: Ints, bounds: Floats, cluster: int, bound: float) -> None:
    bounds[cluster] = bound
    entry = (len(bounds) + cluster) // 2
    while entry > 0:
        winner = _winner(queue, bounds, entry)
        if winner == queue[entry] and winner != cluster:
            break  # nothing above can change
        queue[entry] = winner
        entry //= 2


@kernel(inline=True)
def _winner(queue: Ints, bounds: Floats, entry: int) -> int:
    a, b = queue[2 * entry], queue[2 * entry + 1]
    return a if bounds[a] <= bounds[b] else b
