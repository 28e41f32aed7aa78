"""Loads distances into a region of the triangle, whose rows and columns are in a tree's leaf order."""

import numpy as np

from hcbench.core.checks import as_floats
from hcbench.core.distances import TILE, Rows
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.precomputed import is_sound
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.ordering.lines import shift
from hcbench.methods.ordering.pointers import as_written, at, bare
from hcbench.methods.ordering.storage import Region

_FEW = 3000
_GRAIN = 48  # BLAS rounds the rim of a block differently, unless its sides are multiples of this


def from_rows(rows: Rows, region: Region, cells: Floats) -> None:
    """Compute the distances of checked rows that are in leaf order, by the tiles of a fixed grid."""

    def trimmed(start: int, stop: int) -> slice:
        return slice(start - start % _GRAIN, min(stop + -stop % _GRAIN, rows.n))

    def load(tile: tuple[slice, slice]) -> None:
        block = rows.block(*tile)
        if tile[0] == tile[1]:
            block = np.minimum(block, block.T)
        _place(np.ascontiguousarray(block), tile[0].start, tile[1].start, region, cells)

    _ = rows.unit  # prepared here on all threads, which a task cannot do
    tiles = []
    edges = np.arange(0, rows.n, TILE)[:, None]
    for top, bottom in spans(rows.n, TILE):
        lo, hi = np.maximum(region.lo[top:bottom], edges), np.minimum(region.hi[top:bottom], edges + TILE)
        wanted = lo < hi
        used = np.flatnonzero(wanted.any(axis=1))
        firsts, lasts = top + wanted.argmax(axis=1), bottom - wanted[:, ::-1].argmax(axis=1)
        lefts, rights = np.where(wanted, lo, rows.n).min(axis=1), (wanted * hi).max(axis=1)
        for first, last, left, right in np.column_stack([firsts, lasts, lefts, rights])[used].tolist():
            if left < bottom:
                first, last = left, right = first, right
            tiles.append((trimmed(first, last), trimmed(left, right)))
    thread_map(load, tiles)


def worth_keeping(rows: Rows) -> bool:
    """Whether to hold all distances: the rows outweigh them, or they are few and slow to compute again."""
    is_slow = rows.has_gaps or rows.metric == "kendall"
    return 2 * rows.X.shape[1] >= rows.n or (is_slow and rows.n < _FEW)


def sound_condensed(X: MatrixLike, n: int) -> Floats | None:
    """``X``, if it is a condensed matrix of n rows that needs neither repair nor refusal."""
    values = as_floats(X)
    return values if values.shape == (n * (n - 1) // 2,) and is_sound(values) else None


def from_matrix(values: Floats, leaves: Ints, region: Region, cells: Floats) -> None:
    """Copy the distances from a square or condensed matrix."""
    # A pair's index is the lesser of two sums: one along its first leaf's row, one down its column.
    n, never = len(leaves), values.size
    along, down = leaves * n, np.full(n, never)
    if values.ndim == 1:
        along = down = np.where(leaves < n - 1, leaves * (2 * n - leaves - 3) // 2 - 1, never)
    # The columns of consecutive rows share cache lines, so rows are taken in the caller's order.
    places, flat = np.argsort(leaves), values.reshape(-1)
    thread_map(
        lambda span: _gather(flat, leaves, along, down, places[slice(*span)], region, cells), spans(n, 256)
    )


@kernel
def _place(block: Floats, top: int, left: int, region: Region, cells: Floats) -> None:
    as_written()
    r = bare(region)
    lo, hi, rows = r.lo, r.hi, r.rows
    height, width = block.shape
    for i in range(top, top + height):
        start = lo[i] if lo[i] > left else left
        stop = hi[i] if hi[i] < left + width else left + width
        if start < stop:
            shift(at(cells, rows[i] + start), at(block, (i - top) * width + start - left), 0.0, stop - start)


@kernel
def _gather(
    values: Floats, leaves: Ints, along: Ints, down: Ints, places: Ints, region: Region, cells: Floats
) -> None:
    r = bare(region)
    source, leaf, origin = at(values, 0), at(leaves, 0), at(down, 0)
    for i in places:
        target, own, start = at(cells, r.rows[i]), leaf[i], along[i]
        for j in range(r.lo[i], r.hi[i]):
            first, second = start + leaf[j], origin[j] + own
            target[j] = source[first if first < second else second]
