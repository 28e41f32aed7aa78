"""The similarity join: all pairs of points closer than epsilon in every coordinate.

Points are sorted in epsilon grid order and cut into tiles, so that distant groups can be skipped. With
20 pivots that prunes little, so each tile also gets an index of bit sets: for a coordinate and a range
of its values, the tile's points that may be near. A few ANDs then test a point against a whole tile.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hcbench.core.inner import trailing_zeros
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints

_WORDS = 8  # one cache line
_TILE = 64 * _WORDS
_GROUP = 64
_BINS = 128  # with 20 pivots a tile's index stays in the second-level cache
_GRID_COORDINATES = 7

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]


def similarity_join(points: Floats, epsilon: float) -> tuple[Ints, Ints]:
    """Every pair of rows whose Chebyshev distance is below `epsilon`, once, in no particular order."""
    n = len(points)
    if not epsilon > 0:
        return np.empty(0, np.int64), np.empty(0, np.int64)
    # Bins cover the bulk of each coordinate; outliers share the two at the ends.
    sample = np.sort(points[:: max(1, n // 1000)], axis=0)
    low, high = sample[len(sample) // 200], sample[-1 - len(sample) // 200]
    order = _grid_order(points, low, epsilon)
    points = points[order]
    scale = _BINS / np.maximum(high - low, epsilon)
    bins = _bins(points, low, scale)
    group_low, group_high = (f.reduceat(bins, np.arange(0, n, _GROUP)) for f in (np.minimum, np.maximum))

    def join_tile(span: tuple[int, int]) -> Ints:
        start, stop = span
        tile = points[start:stop]
        first_bin, last_bin = _bins(tile - epsilon, low, scale), _bins(tile + epsilon, low, scale)
        index = np.zeros((points.shape[1], _BINS + 1, _WORDS), np.uint64)
        _fill_index(first_bin, last_bin, index)
        groups = slice(-(-stop // _GROUP))
        near = (group_high[groups] >= first_bin.min(axis=0)) & (group_low[groups] <= last_bin.max(axis=0))
        return _join_tile(points, bins, np.flatnonzero(near.all(axis=1)), start, stop, index.ravel(), epsilon)

    found = np.concatenate(thread_map(join_tile, spans(n, _TILE)[::-1]))  # the costliest first
    return order[found[::2]], order[found[1::2]]


def _grid_order(points: Floats, low: Floats, epsilon: float) -> Ints:
    """Lexicographic order of the cells of side epsilon, by as many coordinates as fit in one key."""
    used = slice(_GRID_COORDINATES)
    cells = np.clip((points[:, used] - low[used]) / epsilon, 0, 511).astype(np.int64)
    return np.argsort(cells @ 512 ** np.arange(cells.shape[1])[::-1], kind="stable")


def _bins(values: Floats, low: Floats, scale: Floats) -> Bytes:
    return np.clip((values - low) * scale, 0, _BINS - 1).astype(np.uint8)


@kernel
def _fill_index(first_bin: Bytes, last_bin: Bytes, index: Words) -> None:
    """Set each point's bit in all bins that it reaches: toggle it at both ends, then accumulate."""
    for k in range(len(index)):
        for point in range(len(first_bin)):
            bit = np.uint64(1) << np.uint64(point % 64)
            index[k, first_bin[point, k], point // 64] ^= bit
            index[k, last_bin[point, k] + 1, point // 64] ^= bit
        for b in range(1, _BINS):
            for word in range(_WORDS):
                index[k, b, word] ^= index[k, b - 1, word]


@kernel
def _join_tile(
    points: Floats, bins: Bytes, groups: Ints, start: int, stop: int, index: Words, epsilon: float
) -> Ints:
    """The pairs (i, j), flattened, with i < j, i in one of `groups` and j in the tile."""
    found, size = np.empty(4 * _GROUP * _TILE, np.int64), 0
    for group in groups:
        if size + 2 * _GROUP * _TILE > len(found):
            full, found = found, np.empty(2 * len(found), np.int64)
            for slot in range(size):
                found[slot] = full[slot]
        rows = group * _GROUP, min((group + 1) * _GROUP, stop)
        size += _join_group(points, bins, rows, start, index, epsilon, found[size:])
    return found[:size].copy()


@kernel
def _join_group(
    points: Floats, bins: Bytes, rows: tuple[int, int], start: int, index: Words, epsilon: float, found: Ints
) -> int:
    size = 0
    for i in range(np.uint32(rows[0]), np.uint32(rows[1])):
        # Eight names and not an array, so that the bits stay in registers.
        a = b = c = d = e = f = g = h = ~np.uint64(0)
        for k in range(bins.shape[1]):
            at = np.uint32((k * (_BINS + 1) + bins[i, k]) * _WORDS)  # unsigned: no test for wrap-around
            a, b, c, d = a & index[at], b & index[at + 1], c & index[at + 2], d & index[at + 3]
            e, f, g, h = e & index[at + 4], f & index[at + 5], g & index[at + 6], h & index[at + 7]
        if not a | b | c | d | e | f | g | h:
            continue
        for word, bits in enumerate((a, b, c, d, e, f, g, h)):
            while bits:
                j: Any = np.uint32(start + 64 * word + np.int64(trailing_zeros(bits)))
                bits &= bits - np.uint64(1)
                near = i < j
                for k in range(points.shape[1]):
                    near &= abs(points[i, k] - points[j, k]) < epsilon
                found[size], found[size + 1] = i, j
                size += 2 * near
    return size
