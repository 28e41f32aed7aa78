"""Each point's nearest neighbours: exact where that is cheap, else from the nearest k-means cells."""

from typing import NamedTuple

import numpy as np

from hcbench.core.distances import Rows, typical_row
from hcbench.core.inner import fetch, free_sum, inner
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.fast_linkage.cells import most_cells, n_cells, search_cells
from hcbench.methods.linkage.candidates import EMPTY, NAME, empty_candidates, entry, insert
from hcbench.methods.linkage.clusters import start_clusters
from hcbench.methods.linkage.codes import start_screen
from hcbench.methods.linkage.screening import compare

_EXACT_UP_TO = 20_000
FEW_COLUMNS = 5  # up to here a k-d tree is quick, and 16-bit codes are too coarse
_COMPARED = 4096  # about so many others for each point, in the approximate search
_FOLLOWED = 10  # neighbours whose own neighbours are looked at
_BLOCK = 2048


class Neighbours(NamedTuple):
    """For each point, its nearest others, nearest first."""

    near: Ints
    distances: Floats  # in any one unit


def nearest_neighbours(points: Floats, k: int, rng: np.random.Generator) -> Neighbours:
    """The ``k`` nearest of each of more than ``k`` distinct points, whose range is below 2**20."""
    n = len(points)
    if k == 0:
        return Neighbours(np.empty((n, 0), np.int32), np.empty((n, 0), np.float32))
    if points.shape[1] <= FEW_COLUMNS:
        return _by_kd_tree(points, k)
    if np.median(np.abs(points[:: n // 256 + 1] - typical_row(points)).max(axis=1)) < 1e-6:
        points = points * 2.0**30  # beside a far outlier, the others' distances would underflow in float32
    clusters = start_clusters(points)
    names = rng.permutation(n)  # a list then soon holds good candidates, even if the rows came sorted
    screen = start_screen(clusters, names, spare=most_cells(n))
    lists = empty_candidates(n, k, complete=False)
    if n > _EXACT_UP_TO:
        search_cells(clusters, screen, lists, names, round(_COMPARED * n_cells(n) / n), by_angle=False)
    unfilled = np.flatnonzero(lists.entries[:, -1] >= EMPTY)
    lists.entries[unfilled] = EMPTY
    thread_map(
        lambda span: compare(clusters, screen, lists, unfilled[slice(*span)], names, precise=True),
        spans(len(unfilled), int(np.clip(2**19 // points.shape[1], 8, 256))),  # brief, however long the rows
    )
    entries = lists.entries
    if n > _EXACT_UP_TO:
        found = (entries & NAME).astype(np.int32)
        thread_map(lambda span: _look_further(points, found, *span, entries), spans(n, _BLOCK))
    near = (entries & NAME).astype(np.int32)
    entries &= ~NAME
    return Neighbours(near, np.sqrt(entries.view(np.float64)).astype(np.float32))


def by_blocks(rows: Rows, k: int) -> Neighbours:
    """The ``k`` nearest other rows under any metric, from all distances, a strip at a time."""
    lenient = Rows(rows.X, rows.metric, rows.names, "unrelated", rows.weights)
    found = Neighbours(np.empty((rows.n, k), np.int32), np.empty((rows.n, k)))

    def search(span: tuple[int, int]) -> None:
        own = slice(*span)
        strip = np.hstack([lenient.block(own, slice(*part)) for part in spans(rows.n, _BLOCK)])
        np.fill_diagonal(strip[:, span[0] :], np.inf)
        near = np.sort(np.argpartition(strip, k, axis=1)[:, :k], axis=1)
        order = np.argsort(np.take_along_axis(strip, near, axis=1), axis=1, kind="stable")
        found.near[own] = np.take_along_axis(near, order, axis=1)
        found.distances[own] = np.take_along_axis(strip, found.near[own], axis=1)

    thread_map(search, spans(rows.n, 128))
    return found._replace(
        distances=(found.distances / (found.distances.max(initial=0) or 1)).astype(np.float32)
    )


def _by_kd_tree(points: Floats, k: int) -> Neighbours:
    from scipy.spatial import KDTree

    index = KDTree(points)
    found = Neighbours(np.empty((len(points), k), np.int32), np.empty((len(points), k), np.float32))

    def search(span: tuple[int, int]) -> None:
        rows = index.indices[slice(*span)]
        distances, near = index.query(points[rows], k + 1)
        # Where distances underflow, a point need not be first on its own list.
        others = np.argsort(near == rows[:, None], axis=1, kind="stable")[:, :k]
        found.near[rows] = np.take_along_axis(near, others, axis=1)
        found.distances[rows] = np.take_along_axis(distances, others, axis=1)

    thread_map(search, spans(len(points), _BLOCK))
    return found


@inner
def _squared_distance(x: Floats, y: Floats) -> float:
    total = 0.0
    for column in range(len(x)):
        total = free_sum(total, (x[column] - y[column]) * (x[column] - y[column]))
    return total


@kernel
def _look_further(points: Floats, found: Ints, start: int, stop: int, better: Ints) -> None:
    """Keep the nearest among a point's neighbours and theirs, which reach across the cells' borders."""
    k = found.shape[1]
    seen, candidates = np.zeros(len(points), np.uint8), np.empty(k * (k + 1) + 1, np.int32)
    for i in range(start, stop):
        count, seen[i] = 0, 1
        for j in found[i, :_FOLLOWED]:
            fetch(found[j])
        for place in range(-1, min(k, _FOLLOWED)):
            for j in found[i if place < 0 else found[i, place]]:
                candidates[count] = j
                count += 1 - seen[j]
                seen[j] = 1
        best, seen[i] = better[i], 0
        for place in range(k):
            best[place] = EMPTY
        for place in range(count):
            fetch(points[candidates[min(place + 8, count - 1)]])
            j = candidates[place]
            seen[j] = 0
            packed = entry(_squared_distance(points[i], points[j]), j)
            if packed < best[-1]:
                insert(best, packed)
