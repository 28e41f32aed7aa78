"""The buffer zone: each of its rows joins the side of its nearest neighbour outside the zone.

Distances are screened as float32 matrix products. A row whose two sides lie within the rounding
error of each other is settled in float64, so the answer is that of a plain search.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from hcbench.core.interrupts import checkpoint
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans
from hcbench.core.types import Bools, Floats, Ints

Packed = Floats  # float32, see _pack
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], list[Any]]

_QUERIES = 256  # rows of the zone searched together
_TILE = 128  # neighbours in one product, which then stays in the cache
_FEW_PAIRS = 200


class Cells(NamedTuple):
    """Packed rows outside the zone, grouped into balls that each belong to one side."""

    points: Packed
    starts: Ints
    centres: Packed
    radii: Floats
    sides: Ints


@kernel(reassociate=True)
def _pack(X: Floats, rows: Ints, origin: Floats, scale: float, query: bool | np.bool_) -> Packed:
    """Rows as (x, 1, |x|^2) for queries, else (-2x, |x|^2, 1): products are squared distances."""
    d = X.shape[1]
    packed = np.empty((len(rows), d + 2), np.float32)
    factor = 1.0 if query else -2.0
    for i in range(len(rows)):
        row, square = rows[i], 0.0
        for f in range(d):
            value = (X[row, f] - origin[f]) * scale
            packed[i, f] = factor * value
            square += value * value
        packed[i, d] = 1.0 if query else square
        packed[i, d + 1] = square if query else 1.0
    return packed


@kernel(inline=True)
def _rounding(width: int, query_square: float, found: float) -> float:
    """Bound on the float32 error of a squared distance near `found`.

    The error grows with (|q| + |x|)^2, and |x| is at most |q| + their distance.
    """
    return (width + 8) * 2.0**-24 * (8.0 * query_square + 2.0 * abs(found)) + 1e-30


@kernel
def _least_distances(points: Packed, queries: Packed, scratch: Packed) -> Packed:
    m = len(queries)
    least = np.empty(m, np.float32)
    least[:] = np.inf
    for lo in range(0, len(points), _TILE):
        tile = points[lo : lo + _TILE]
        products = scratch[: len(tile) * m].reshape((len(tile), m))
        np.dot(tile, queries.T, products)
        # Queries run along the fast axis, so the minimum vectorises.
        for i in range(len(tile)):
            for q in range(m):
                least[q] = products[i, q] if products[i, q] < least[q] else least[q]
    return least


@kernel(reassociate=True)
def _exact_distance(X: Floats, row: int, others: Ints) -> float:
    least = np.inf
    for other in others:
        square = 0.0
        for f in range(X.shape[1]):
            square += (X[row, f] - X[other, f]) ** 2
        least = min(least, square)
    return least


@kernel
def _settle(X: Floats, row: int, left: Ints, right: Ints, was_right: bool) -> bool:
    to_left, to_right = _exact_distance(X, row, left), _exact_distance(X, row, right)
    return was_right if to_left == to_right else to_right < to_left


@kernel
def _decide(
    X: Floats, zone: Ints, left: Ints, right: Ints, queries: Packed, found: Floats, side: Bools
) -> None:
    """Set `side` from the screened distances found[side, query]."""
    width = queries.shape[1]
    for q in range(len(zone)):
        error = _rounding(width, queries[q, width - 1], min(found[0, q], found[1, q]))
        if abs(found[0, q] - found[1, q]) > 2.0 * error:
            side[q] = found[1, q] < found[0, q]
        else:
            side[q] = _settle(X, zone[q], left, right, side[q])


@kernel
def assign_small(X: Floats, zone: Ints, left: Ints, right: Ints, scale: float, side: Bools) -> None:
    """Update `side` (True: right) for the rows of `zone` by a search of all pairs."""
    if len(zone) * (len(left) + len(right)) <= _FEW_PAIRS:
        for q in range(len(zone)):
            side[q] = _settle(X, zone[q], left, right, side[q])
        return
    origin = X[zone[0]]
    as_query, as_point = np.bool_(True), np.bool_(False)  # not literals: one compilation
    lefts = _pack(X, left, origin, scale, as_point)
    rights = _pack(X, right, origin, scale, as_point)
    scratch, found = np.empty(_TILE * _QUERIES, np.float32), np.empty((2, _QUERIES))
    for lo in range(0, len(zone), _QUERIES):
        block = zone[lo : lo + _QUERIES]
        queries = _pack(X, block, origin, scale, as_query)
        to_left = _least_distances(lefts, queries, scratch)
        to_right = _least_distances(rights, queries, scratch)
        for q in range(len(block)):
            found[0, q], found[1, q] = to_left[q], to_right[q]
        _decide(X, block, left, right, queries, found, side[lo : lo + _QUERIES])


@kernel
def _search_cells(cells: Cells, queries: Packed, bounds: Packed, visits: Ints) -> Floats:
    """Least squared distances [side, query], complete enough to tell which side is nearer.

    Only the winner matters, so a query visits a cell only if the cell is on the losing side
    and could hold something nearer than the best so far. bounds[cell, query] is a lower bound
    on the distance, and is set to infinity once the cell has been visited.
    """
    m, width = queries.shape
    found, reach = np.empty((2, m)), np.empty((2, m), np.float32)
    found[:] = np.inf
    reach[:] = np.inf
    active, chosen = np.empty(m, np.int64), np.empty((m, width), np.float32)
    scratch = np.empty(_TILE * m, np.float32)
    unfinished = True
    while unfinished:  # a change of winner reopens cells that were passed over
        unfinished = False
        for cell in visits:
            side, count = cells.sides[cell], 0
            for q in range(m):
                active[count] = q
                count += bounds[cell, q] < reach[side, q]
            if count == 0:
                continue
            unfinished = True
            for i in range(count):
                q = active[i]
                for f in range(width):
                    chosen[i, f] = queries[q, f]
            points = cells.points[cells.starts[cell] : cells.starts[cell + 1]]
            least = _least_distances(points, chosen[:count], scratch)
            for i in range(count):
                q = active[i]
                bounds[cell, q] = np.inf
                found[side, q] = min(found[side, q], least[i])
                if least[i] == found[side, q] and least[i] < found[1 - side, q]:
                    error = _rounding(width, queries[q, width - 1], least[i])
                    reach[1 - side, q] = np.sqrt(max(least[i], 0.0) + 2.0 * error)
                    reach[side, q] = -np.inf
    return found


@kernel(reassociate=True)
def _balls(points: Packed, starts: Ints, centres: Packed, radii: Floats) -> None:
    """Turn zeros into the packed centre and radius of each run of packed points."""
    d = points.shape[1] - 2
    for c in range(len(radii)):
        share = np.float32(1.0 / (starts[c + 1] - starts[c]))
        for i in range(starts[c], starts[c + 1]):
            for f in range(d):
                centres[c, f] += share * points[i, f]
        length = 0.0
        for f in range(d):
            length += 0.25 * centres[c, f] * centres[c, f]
        centres[c, d], centres[c, d + 1] = length, 1.0
        for i in range(starts[c], starts[c + 1]):
            square = 0.0
            for f in range(d):
                square += (points[i, f] - centres[c, f]) ** 2
            radii[c] = max(radii[c], 0.5001 * np.sqrt(square))  # packing doubled the lengths


@kernel
def _lower_bounds(cells: Cells, queries: Packed) -> Packed:
    bounds = np.empty((len(cells.radii), len(queries)), np.float32)
    np.dot(cells.centres, queries.T, bounds)
    width = queries.shape[1]
    for c in range(len(cells.radii)):
        for q in range(len(queries)):
            square = bounds[c, q] - _rounding(width, queries[q, width - 1], bounds[c, q])
            bounds[c, q] = np.sqrt(max(square, 0.0)) - cells.radii[c]
    return bounds


def _group(X: Floats, rows: Ints, origin: Floats, scale: float) -> tuple[Ints, Ints]:
    """Sort rows by the nearest of about sqrt(n) pivots; return the order and the runs' starts."""
    pivots = _pack(X, rows[:: int(np.sqrt(len(rows)))].copy(), origin, scale, False)
    nearest = np.empty(len(rows), np.uint16)  # 16 bits make the stable sort a radix sort
    for lo, hi in spans(len(rows), 1024):
        checkpoint()
        nearest[lo:hi] = (_pack(X, rows[lo:hi], origin, scale, True) @ pivots.T).argmin(axis=1)
    sizes = np.bincount(nearest)
    return np.argsort(nearest, kind="stable"), np.append(0, np.cumsum(sizes[sizes > 0]))


def assign_large(
    X: Floats, zone: Ints, left: Ints, right: Ints, scale: float, side: Bools, mapper: Mapper
) -> None:
    """As `assign_small`, passing over groups of rows that the triangle inequality rules out."""
    origin = X[zone[:: 1 + len(zone) // 64]].mean(axis=0)
    (by_cell, _), (left_order, left_starts), (right_order, right_starts) = mapper(
        lambda rows: _group(X, rows, origin, scale), [zone, left, right]
    )
    points = _pack(X, np.append(left[left_order], right[right_order]), origin, scale, False)
    starts = np.append(left_starts[:-1], right_starts + len(left))
    sides = (starts[:-1] >= len(left)).astype(np.int64)
    centres, radii = np.zeros((len(sides), points.shape[1]), np.float32), np.zeros(len(sides))
    _balls(points, starts, centres, radii)
    cells = Cells(points, starts, centres, radii, sides)

    def search(span: tuple[int, int]) -> None:
        places = by_cell[span[0] : span[1]]
        block, block_side = zone[places], side[places]
        queries = _pack(X, block, origin, scale, True)
        bounds = _lower_bounds(cells, queries)
        # Near cells first, so that the bounds rule out the rest.
        visits = np.argsort(bounds.min(axis=1) + cells.radii)
        found = _search_cells(cells, queries, bounds, visits)
        _decide(X, block, left, right, queries, found, block_side)
        side[places] = block_side

    mapper(search, spans(len(zone), _QUERIES))
