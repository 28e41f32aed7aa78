"""Distances between clusters in one triangle of a matrix, which merges update in place.

A cluster's row holds its distances to the later clusters. Those to the earlier ones lie in a column, whose
cache misses take most of the time. So each two rows are woven together, and cells are asked for well ahead.
"""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.interrupts import checkpoint
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.pairs import PLAIN
from hcbench.core.parallel import thread_map
from hcbench.core.precomputed import LOW_MEMORY
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.inner import fetch_cell, inner

COMPLETE, AVERAGE, WEIGHTED, WARD, CENTROID, MEDIAN = range(6)
RULES = {
    "complete": COMPLETE,
    "average": AVERAGE,
    "weighted": WEIGHTED,
    "ward": WARD,
    "centroid": CENTROID,
    "median": MEDIAN,
}
_WOVEN = 2
_AHEAD = 48
_BRIEF = 6e7


class Triangle(NamedTuple):
    """The distance of clusters i < j is ``cells[start[i] + _WOVEN * j]``."""

    cells: Floats
    start: Ints
    nearest: Ints  # no cluster before this one is as close as the floor
    living: Ints  # in order, then some spare names to look ahead to
    rule: int


def start_triangle(rows: Rows, rule: int) -> tuple[Triangle, Floats, float]:
    """The rows' distances, squared from Ward's rule on; the least in each row; and their unit."""
    n, names = rows.n, np.arange(rows.n)
    lengths = _WOVEN * (n - names[::_WOVEN])
    require_memory(8 * lengths.sum(), f"The distance matrix of {n:,} rows", LOW_MEMORY)
    cells = np.empty(lengths.sum())
    start = (np.cumsum(lengths) - _WOVEN * n)[names // _WOVEN] + names % _WOVEN
    floor, nearest = np.full(n, np.inf), np.arange(n)

    # Turning plain products into distances as they are stored saves three passes over each tile.
    unit_rows = rows.unit if rows.fold == PLAIN else None

    def fill(own_tiles: list[tuple[slice, slice]]) -> None:
        for own, other in own_tiles:
            checkpoint()
            tile = rows.tile(own, other) if unit_rows is None else unit_rows[own] @ unit_rows[other].T
            _store(tile, unit_rows is not None, own.start, other.start, cells, start, floor, nearest)

    # One task has all tiles of a row, and so its floor. Brief tasks would only wait for each other.
    strips = [list(strip) for _, strip in groupby(rows.tiles(), lambda tile: tile[0])]
    brief = unit_rows is not None and n * n * (len(rows.weights) + 20) < _BRIEF
    thread_map(fill, [list(rows.tiles())] if brief else strips)
    # A power of two rescales exactly, and keeps sums and squares within range.
    # One row bounds all distances of a metric, to a factor of two.
    _, exponent = np.frexp(cells[_WOVEN : _WOVEN * n : _WOVEN].max())
    unit = 1.0 if rule == COMPLETE or abs(exponent) < 200 else float(np.ldexp(1.0, exponent - 1))
    with np.errstate(all="ignore"):  # the cells along the diagonal hold anything
        for values in (cells, floor):
            if unit != 1.0:
                values /= unit
            if rule >= WARD:
                values *= values
    return Triangle(cells, start, nearest, np.append(names, np.full(_AHEAD, n - 1)), rule), floor, unit


@kernel
def _store(
    tile: Floats, similar: bool, top: int, left: int, cells: Floats, start: Ints, floor: Floats, nearest: Ints
) -> None:
    """Write a tile of distances, or of similarities, above the diagonal. Note the least of each row."""
    for i in range(tile.shape[0]):
        k = top + i
        row, least, at = start[k] + _WOVEN * left, floor[k], nearest[k]
        ahead = row + _WOVEN * (len(start) - k)  # about where the next two rows will go
        for j in range(i + 1 if top == left else 0, tile.shape[1]):
            fetch_cell(cells, ahead + _WOVEN * j)
            gap = 1.0 - tile[i, np.uint64(j)] if similar else tile[i, np.uint64(j)]
            cells[np.uint64(row + _WOVEN * j)] = gap = gap if gap > 0.0 else 0.0
            if gap < least:
                least, at = gap, left + j
        floor[k], nearest[k] = least, at


@inner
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


@inner
def search_cells(triangle: Triangle, floor: Floats, size: Floats, a: int, n_living: int) -> int:
    """The nearest later cluster, or ``a`` if there is none. Its distance becomes the floor."""
    cells, living, row, found = triangle.cells, triangle.living, triangle.start[a], triangle.nearest[a]
    if size[found] == 0 or cells[row + _WOVEN * found] > floor[a]:
        least, found, place = np.inf, a, n_living - 1
        while living[np.uint64(place)] > a:
            k = living[np.uint64(place)]
            gap = cells[np.uint64(row + _WOVEN * k)]
            if gap <= least:
                least, found = gap, k
            place -= 1
        floor[a], triangle.nearest[a] = least, found
    return found


@inner
def join_cells(
    triangle: Triangle, floor: Floats, size: Floats, a: int, b: int, n_living: int, lowered: Ints
) -> int:
    """Give ``a`` the union's distances. List the earlier clusters whose floors fall, and count them."""
    cells, start, nearest, living, rule = triangle
    between, size_a, size_b, row_a, row_b = floor[a], size[a], size[b], start[a], start[b]
    count = place = 0
    while living[np.uint64(place)] < a:
        k = living[np.uint64(place)]
        row, ahead = start[np.uint64(k)], start[np.uint64(living[np.uint64(place + _AHEAD)])]
        fetch_cell(cells, ahead + _WOVEN * a)
        fetch_cell(cells, ahead + _WOVEN * b)
        own, other, third = np.uint64(row + _WOVEN * a), np.uint64(row + _WOVEN * b), size[np.uint64(k)]
        cells[own] = gap = _lance_williams(rule, cells[own], cells[other], between, size_a, size_b, third)
        if gap <= floor[np.uint64(k)] and (gap < floor[k] or a < nearest[k]):
            floor[k], nearest[k], lowered[count] = gap, a, k
            count += 1
        place += 1
    least, found = np.inf, a
    while place < n_living - 2:
        place += 1
        k, ahead = living[np.uint64(place)], living[np.uint64(place + _AHEAD)]
        fetch_cell(cells, row_a + _WOVEN * ahead)
        if k < b:
            fetch_cell(cells, start[np.uint64(ahead)] + _WOVEN * b)
            other = np.uint64(start[np.uint64(k)] + _WOVEN * b)
        else:
            fetch_cell(cells, row_b + _WOVEN * ahead)
            living[np.uint64(place)] = k = living[np.uint64(place + 1)]
            other = np.uint64(row_b + _WOVEN * k)
        own, third = np.uint64(row_a + _WOVEN * k), size[np.uint64(k)]
        cells[own] = gap = _lance_williams(rule, cells[own], cells[other], between, size_a, size_b, third)
        if gap < least:
            least, found = gap, k
    floor[a], nearest[a] = least, found
    return count
