"""The graph that links each row to its nearest neighbours, weighted by how many of them two rows share."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hcbench.core.distances import Rows, prepare, typical_row
from hcbench.core.inner import fetch
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.fast_linkage.stand_ins import stand_in
from hcbench.methods.graph_linkage.neighbours import FEW_COLUMNS, Neighbours, by_blocks, nearest_neighbours
from hcbench.methods.linkage.clusters import start_clusters
from hcbench.methods.linkage.exact import exact_tree

#: The metrics under which rows have the neighbours of points in Euclidean space.
POINT_METRICS = ("euclidean", "correlation", "cosine", "spearman")
MOST_NEIGHBOURS = 200
_USUAL_NEIGHBOURS, _IN_FEW_COLUMNS = 24, 16
_ROWS_PER_NEIGHBOUR = 7
_JUMP = 2.0  # from one neighbour's distance to the next one's
_BEFORE_JUMP = 2  # neighbours; a close pair is often chance
_FLOOR = 2.0**-8  # of the damping
_FIT_IN_CACHE = 20_000
_PIVOTS = 256
_STEPS = 2.0**24  # weights are whole multiples of its inverse, so that their sums are exact in any order


class Graph(NamedTuple):
    """A symmetric graph with one vertex for each distinct row."""

    rows: Rows
    weights: csr_array
    row_of: Ints  # each vertex's first row
    vertex_of: Ints  # each row's vertex
    n_neighbours: int


def neighbour_graph(rows: Rows, seed: int = 0) -> Graph:
    """The graph of rows under any metric, with or without gaps.

    Outside `POINT_METRICS` all pairs are compared, and copies of a row have vertices of their own.
    """
    if rows.metric in POINT_METRICS:
        points = as_points(rows)[0]
        row_of, vertex_of = distinct(points)
        k = usual_neighbours(len(row_of), points.shape[1])
        found = nearest_neighbours(points[row_of], k, np.random.default_rng(seed))
    else:
        row_of = vertex_of = np.arange(rows.n)
        found = by_blocks(rows, usual_neighbours(*rows.X.shape))
    return Graph(rows, shared_neighbours(found), row_of, vertex_of, found.near.shape[1])


def as_points(rows: Rows) -> tuple[Floats, float]:
    """Points whose Euclidean distances rank pairs as the metric does, and the unit of their distances."""
    points, unit, _ = stand_in(rows)
    if unit is None and (flat := ~points.any(axis=1)).any():
        points = np.column_stack([points, flat])  # at the origin, a flat row would be near to all
    return points, unit or 1.0


def distinct(points: Floats) -> tuple[Ints, Ints]:
    """The first row of each distinct point, and each row's place among those."""
    firsts = start_clusters(points).parent
    row_of = np.flatnonzero(firsts == np.arange(len(points)))
    if len(row_of) > _FIT_IN_CACHE:
        row_of = row_of[_local_order(points, row_of)]
    places = np.empty(len(points), np.int64)
    places[row_of] = np.arange(len(row_of))
    return row_of, places[firsts]


def _local_order(points: Floats, rows: Ints) -> Ints:
    """An order in which neighbours lie close in memory: by the nearest of a few pivots, in a tree's order."""
    centre = typical_row(points)
    pivots = points[rows[:: len(rows) // _PIVOTS + 1]] - centre
    pivots = pivots[exact_tree(prepare(pivots, "euclidean"), "ward").leaves()]
    halves = np.einsum("ij,ij->i", pivots, pivots) / 2

    def nearest(span: tuple[int, int]) -> Ints:
        return np.argmax((points[rows[slice(*span)]] - centre) @ pivots.T - halves, axis=1)

    return np.argsort(np.concatenate(thread_map(nearest, spans(len(rows), 512))), kind="stable")


def usual_neighbours(n: int, n_columns: int) -> int:
    """Fewer among few points or columns, where a neighbourhood would otherwise span several clusters."""
    most = _USUAL_NEIGHBOURS if n_columns > FEW_COLUMNS else _IN_FEW_COLUMNS
    return min(max(n // _ROWS_PER_NEIGHBOUR, round(n**0.5 - 0.3)), most, n - 1)


def shared_neighbours(found: Neighbours) -> csr_array:
    """Link each point to its neighbours, by the squared Tanimoto similarity of their neighbourhoods.

    A neighbourhood counts its own point k + 1 times, the nearest k times, and the farthest once.
    Ranks alone cannot see that a small group lies far from all else, so links beyond a jump in the
    distances are damped.
    """
    near, (n, k) = found.near, found.near.shape
    overlaps = np.empty((n, k), np.float32)
    thread_map(
        lambda span: _overlaps(near, found.distances, *span, np.zeros(n, np.uint8), overlaps), spans(n, 8192)
    )
    starts = np.arange(n + 1, dtype=np.int32 if 2 * n * k < 2**31 else np.int64) * k
    directed = csr_array((overlaps.ravel(), near.ravel(), starts), shape=(n, n))
    return directed.maximum(directed.T.tocsr())


@kernel
def _overlaps(near: Ints, distances: Floats, start: int, stop: int, counts: Ints, out: Floats) -> None:
    n, k = near.shape
    whole = (k + 1) * (k + 2) * (2 * k + 3) // 6
    for i in range(start, stop):
        counts[i] = k + 1
        for rank in range(k):
            counts[near[i, rank]] = k - rank
            fetch(near[near[min(i + 1, n - 1), rank]])
        damping = 1.0
        for rank in range(k):
            if rank >= _BEFORE_JUMP and distances[i, rank] > _JUMP * distances[i, rank - 1]:
                damping = max(damping * (_JUMP * distances[i, rank - 1] / distances[i, rank]) ** 4, _FLOOR)
            theirs, shared = near[near[i, rank]], (k - rank) * (k + 1)
            for place in range(k):
                shared += np.int64(counts[np.uint32(theirs[place])]) * (k - place)
            out[i, rank] = np.ceil(damping * (shared / (2 * whole - shared)) ** 2 * _STEPS) / _STEPS
        counts[i] = 0
        for rank in range(k):
            counts[near[i, rank]] = 0
