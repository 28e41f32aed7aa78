"""Distances between clusters in one triangle of a matrix, which merges update in place.

A cluster's row holds its distances to the earlier clusters. Those to the later ones lie in a column, where
each cell would miss the cache. So a merge updates its own row and is logged. Any other row catches up with
the log only when it is read, or when a sweep clears the absorbed clusters out of all rows.
"""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.inner import fetch_cell, inlined, inner, touch_cell
from hcbench.core.interrupts import checkpoint
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.pairs import PLAIN
from hcbench.core.parallel import spans, thread_map
from hcbench.core.precomputed import LOW_MEMORY
from hcbench.core.types import Bools, Floats, Ints

COMPLETE, AVERAGE, WEIGHTED, WARD, CENTROID, MEDIAN = range(6)
RULES = {
    "complete": COMPLETE,
    "average": AVERAGE,
    "weighted": WEIGHTED,
    "ward": WARD,
    "centroid": CENTROID,
    "median": MEDIAN,
}
_AHEAD = 32
_STRETCH = 256
# Less work than this is not worth a task: products in making the triangle, and cells in a sweep.
_BRIEF, _SWEPT = 6e7, 2**20
_MERGE = np.dtype(
    [("a", "i4"), ("b", "i4"), ("row_b", "i8"), ("between", "f8"), ("size_a", "f8"), ("size_b", "f8")],
    align=True,
)


class Triangle(NamedTuple):
    """The distance of clusters j < i is ``cells[start[i] + j]``; it is infinite to an absorbed cluster."""

    cells: Floats
    start: Ints
    nearest: Ints  # no cluster before this one is as close as the floor
    seen: Ints  # how much of the log each row has caught up with
    log: Any  # the merges since the last sweep, as _MERGE records
    rule: int


def start_triangle(rows: Rows, rule: int) -> tuple[Triangle, Floats, float]:
    """The rows' distances, squared from Ward's rule on; the least in each row; and their unit."""
    n = rows.n
    start = np.cumsum(np.arange(n)) - np.arange(n)
    require_memory(4 * n * n, f"The distance matrix of {n:,} rows", LOW_MEMORY)
    cells, floor, nearest = np.empty(n * (n - 1) // 2), np.full(n, np.inf), np.zeros(n, np.int64)

    # Turning plain products into distances as they are stored saves three passes over each tile.
    similar = rows.fold == PLAIN and rows.unit is not None

    def fill(own_tiles: list[tuple[slice, slice]]) -> None:
        for other, own in own_tiles:
            checkpoint()
            tile = rows.products(own, other) if similar else rows.tile(own, other)
            _store(tile, similar, own.start, other.start, cells, start, floor, nearest)

    # One task has all tiles of a row, and so its floor. The longest come first.
    tiles = sorted(rows.tiles(), key=lambda tile: -tile[1].start)
    strips = [list(strip) for _, strip in groupby(tiles, lambda tile: tile[1])]
    thread_map(fill, [tiles] if similar and n * n * (len(rows.weights) + 20) < _BRIEF else strips)
    # A power of two rescales exactly, and keeps sums and squares within range.
    # The distances from one row bound all distances of a metric, to a factor of two.
    _, exponent = np.frexp(cells[start[1:]].max())
    unit = 1.0 if rule == COMPLETE or abs(exponent) < 200 else float(np.ldexp(1.0, exponent - 1))
    with np.errstate(over="ignore", under="ignore"):
        for values in (cells, floor):
            if unit != 1.0:
                values /= unit
            if rule >= WARD:
                values *= values
    return Triangle(cells, start, nearest, np.zeros(n, np.int64), np.empty(n, _MERGE), rule), floor, unit


def keep_cells(triangle: Triangle, size: Floats, kept: Bools, n_logged: int) -> tuple[Triangle, Floats]:
    """Bring the rows that are ``kept`` up to date, and renumber them. Return their floors too."""
    names = np.flatnonzero(kept)
    floor, nearest = np.empty(len(names)), np.empty_like(names)

    def sweep(span: tuple[int, int]) -> None:
        _sweep(triangle, size, n_logged, names, *span, np.empty(n_logged, np.int64), floor, nearest)

    thread_map(sweep, spans(len(names), _SWEPT // len(names) + 1)[::-1])
    return triangle._replace(start=triangle.start[names], nearest=nearest, seen=np.zeros_like(names)), floor


@inner
def _least(cells: Floats, first: int, count: int, limit: float) -> int:
    """The place of the first least of ``count`` cells, if that is below ``limit``; else -1.

    Distances order as their bits do, and the minimum of integers vectorises.
    """
    least, found = np.float64(limit).view(np.int64), -1
    for left in range(0, count, _STRETCH):
        lowest = least
        for j in range(first + left, first + min(left + _STRETCH, count)):
            lowest = min(lowest, np.float64(cells[np.uint64(j)]).view(np.int64))
        if lowest < least:
            least, found = lowest, left
    while found >= 0 and np.float64(cells[np.uint64(first + found)]).view(np.int64) != least:
        found += 1
    return found


@inlined
def _scan(cells: Floats, row: int, i: int, floor: Floats, nearest: Ints) -> None:
    found = _least(cells, row, i, np.inf)
    floor[i], nearest[i] = cells[row + found] if found >= 0 else np.inf, max(found, 0)


@kernel
def _store(
    tile: Floats, similar: bool, top: int, left: int, cells: Floats, start: Ints, floor: Floats, nearest: Ints
) -> None:
    """Write a tile of distances, or of similarities, below the diagonal. Note the least of each row."""
    for i in range(tile.shape[0]):
        k = top + i
        first, count = start[k] + left, min(tile.shape[1], k - left)
        for j in range(0, count, 8):
            fetch_cell(cells, first + k + j)  # where the next row will go
        for j in range(count):
            gap = 1.0 - tile[i, j] if similar else tile[i, j]
            cells[np.uint64(first + j)] = gap if gap > 0.0 else 0.0
        found = _least(cells, first, count, floor[k])
        if found >= 0:
            floor[k], nearest[k] = cells[first + found], left + found


@inlined
def _lance_williams(
    rule: int, to_a: float, to_b: float, between: float, size_a: float, size_b: float, size: float
) -> float:
    """Distance from a cluster of ``size`` rows to the union of a and b (squared from Ward on)."""
    total = size_a + size_b
    if rule == COMPLETE:
        return to_a if to_a > to_b else to_b
    if rule == AVERAGE:
        # Rounding must not break a tie.
        return to_a if to_a == to_b else (size_a * to_a + size_b * to_b) / total
    if rule == WEIGHTED:
        return 0.5 * (to_a + to_b)
    if rule == WARD:
        return ((size_a + size) * to_a + (size_b + size) * to_b - size * between) / (total + size)
    if rule == CENTROID:
        return (size_a * to_a + size_b * to_b - size_a * size_b * between / total) / total
    return 0.5 * (to_a + to_b) - 0.25 * between


@inlined
def _cell_of_b(merge: Any, k: int, row: int) -> Any:
    """Where the distance from ``k`` to the absorbed cluster is. That cluster's row stands still."""
    own, other = row + merge.b, merge.row_b + k
    return np.uint64(own if merge.b < k else other)


@inlined
def _apply(cells: Floats, rule: int, merge: Any, k: int, row: int, size: float) -> float:
    """Give row ``k`` its distance to the union, which is an earlier cluster, and return that."""
    own, other = np.uint64(row + merge.a), _cell_of_b(merge, k, row)
    gap = _lance_williams(rule, cells[own], cells[other], merge.between, merge.size_a, merge.size_b, size)
    cells[other if merge.b < k else own] = np.inf
    cells[own] = gap
    return gap


@inner
def _catch_up(triangle: Triangle, k: int, size: float, n_logged: int, due: Ints, following: int) -> None:
    """Apply the merges that row ``k`` has missed. ``following`` is the row that a sweep takes next, or k."""
    cells, log, row, next_row = triangle.cells, triangle.log, triangle.start[k], triangle.start[following]
    count = 0
    for t in range(triangle.seen[k], n_logged):  # listing them first spares a branch that often fails
        due[np.uint64(count)] = t
        count += log[np.uint64(t)].a < k
    if 32 * count > k:  # a row comes from memory far sooner in order than cell by cell
        for j in range(0, k, 8):
            touch_cell(cells, row + j)
    for place in range(count):
        merge = log[np.uint64(due[place])]
        if following == k:
            ahead = log[np.uint64(due[np.uint64(min(place + _AHEAD, count - 1))])]
            fetch_cell(cells, _cell_of_b(ahead, k, row))
        else:
            fetch_cell(cells, next_row + 8 * place)
            fetch_cell(cells, _cell_of_b(merge, k, row) + np.uint64(8))
        _apply(cells, triangle.rule, merge, k, row, size)
    triangle.seen[k] = n_logged


@kernel
def _sweep(
    triangle: Triangle,
    size: Floats,
    n_logged: int,
    names: Ints,
    first: int,
    stop: int,
    due: Ints,
    floor: Floats,
    nearest: Ints,
) -> None:
    cells = triangle.cells
    for i in range(first, stop):
        k = names[i]
        row, following = triangle.start[k], names[min(i + 1, stop - 1)]
        _catch_up(triangle, k, size[k], n_logged, due, following)
        for j in range(i):
            cells[np.uint64(row + j)] = cells[np.uint64(row + names[j])]
        _scan(cells, row, i, floor, nearest)


@inner
def search_cells(triangle: Triangle, floor: Floats, size: Floats, b: int, n_logged: int, room: Ints) -> int:
    """The nearest earlier cluster. Its distance becomes the floor."""
    _catch_up(triangle, b, size[b], n_logged, room, b)
    if triangle.cells[triangle.start[b] + triangle.nearest[b]] != floor[b]:
        _scan(triangle.cells, triangle.start[b], b, floor, triangle.nearest)
    return int(triangle.nearest[b])


@inner
def join_cells(triangle: Triangle, floor: Floats, size: Floats, a: int, b: int, t: int, lowered: Ints) -> int:
    """Give ``a`` the union's distances, as merge ``t``. List the clusters whose floors fall; count them."""
    cells, start, nearest, seen, log, rule = triangle
    row_a, row_b, merge = start[a], start[b], log[t]
    _catch_up(triangle, a, size[a], t, lowered, a)
    merge.a, merge.b, merge.row_b = a, b, row_b
    merge.between, merge.size_a, merge.size_b = between, size_a, size_b = floor[b], size[a], size[b]
    for k in range(a):
        own, other = np.uint64(row_a + k), np.uint64(row_b + k)
        cells[own] = _lance_williams(rule, cells[own], cells[other], between, size_a, size_b, size[k])
    _scan(cells, row_a, a, floor, nearest)
    count = 0
    if rule >= CENTROID:  # this union may be nearer than both its parts, so no row can wait
        for k in range(a + 1, len(size)):
            ahead = min(k + _AHEAD, len(size) - 1)
            fetch_cell(cells, start[ahead] + a)
            fetch_cell(cells, _cell_of_b(merge, ahead, start[ahead]))
            if size[k] > 0 and k != b:
                gap = _apply(cells, rule, merge, k, start[k], size[k])
                if gap < floor[k] or (gap == floor[k] and a < nearest[k]):
                    floor[k], nearest[k], lowered[count] = gap, a, k
                    count += 1
        for k in range(len(size)):
            seen[k] = t + 1
        return count
    for k in range(a + 1, b):
        to_b, least = cells[np.uint64(row_b + k)], floor[np.uint64(k)]
        if to_b < least:
            gap = _lance_williams(rule, least, to_b, between, size_a, size_b, size[k])
            if gap < least:
                floor[k], nearest[k], lowered[count] = gap, a, k
                count += 1
    return count
