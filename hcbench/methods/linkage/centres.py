"""Distances that follow from the centres of clusters, in linear memory.

Centroid and median linkage take the squared distance of two centres. Average linkage of unit rows adds both
clusters' spreads, as ``clusters`` explains, which gives twice its distance.

Float32 copies of the centres give a lower bound on each distance, and float64 decides.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hcbench.core.distances import Rows, typical_row
from hcbench.core.inner import inlined, inner
from hcbench.core.jit import kernel
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.linkage.clusters import euclidean_points, mean_gap, move_mean
from hcbench.methods.linkage.products import aligned

_ROUNDING = 2.0**-24  # of float32
_MARGIN = 1e-4
_LINE = 16  # codes are read in whole cache lines


class Centres(NamedTuple):
    """A centre is a cluster's own row plus an offset, which stays precise far from the origin."""

    points: Floats
    offset: Floats
    spread: Floats  # zero unless the linkage is ``average``; infinite if absorbed
    nearest: Ints  # at the last search; no later cluster if there is none to go by
    origin: Floats
    codes: NDArray[np.float32]  # by column: centres minus the origin, then spreads
    rough: NDArray[np.float32]  # room for one cluster's distances, from the codes
    by_size: bool  # whether a union's centre is nearer to its larger part, or midway
    average: bool


def start_centres(rows: Rows, method: str) -> tuple[Centres, float]:
    """A centre for each row, and the unit of their distances."""
    (n, d), average = rows.X.shape, method == "average"
    points, unit = (rows.unit, 1.0) if rows.unit is not None else euclidean_points(rows.X, rows.weights)
    origin = typical_row(points).copy()
    codes = _blank_codes(d + -d % 4 + 1, n)
    np.subtract(points.T, origin[:, None], out=codes[:d, :n])
    codes[-1, :n] = spread = np.zeros(n)
    rough = aligned(np.float32, codes.shape[1])
    return Centres(
        points, np.zeros((n, d)), spread, np.arange(n), origin, codes, rough, method != "median", average
    ), unit


def _blank_codes(depth: int, n: int) -> NDArray[np.float32]:
    codes: NDArray[np.float32] = aligned(np.float32, depth, n + -n % _LINE)
    codes[:-1], codes[-1] = 0, np.inf
    return codes


def keep_centres(centres: Centres, kept: Bools) -> Centres:
    points, offset, spread = (values.compress(kept, axis=0) for values in centres[:3])
    nearest = (np.cumsum(kept) - 1)[centres.nearest[kept]]
    codes = _blank_codes(len(centres.codes), len(points))
    codes[:, : len(points)] = centres.codes.take(np.flatnonzero(kept), axis=1)
    return centres._replace(points=points, offset=offset, spread=spread, nearest=nearest, codes=codes)


@kernel(reassociate=True)
def _plus_square(total: float, step: float) -> float:
    """One instruction, where the processor has it."""
    return total + step * step


@inlined
def _roughly(centres: Centres, a: int, start: int, stop: int) -> tuple[float, float]:
    """Fill ``rough`` for a range of clusters, and return a share and a slack.

    Of a true distance and its rough copy, each is above the other times the share, less the slack.
    """
    start, stop = start & -_LINE, (stop + _LINE - 1) & -_LINE
    codes, rough = centres.codes, centres.rough[start:stop]
    spreads, own = codes[-1, start:stop], codes[-1, a]
    for k in range(len(rough)):
        rough[k] = spreads[k] + own
    length = 0.0
    for c in range(0, len(codes) - 1, 4):
        w, x, y, z = codes[c, a], codes[c + 1, a], codes[c + 2, a], codes[c + 3, a]
        length += w * w + x * x + y * y + z * z
        ws, xs = codes[c, start:stop], codes[c + 1, start:stop]
        ys, zs = codes[c + 2, start:stop], codes[c + 3, start:stop]
        for k in range(len(rough)):
            total = _plus_square(_plus_square(rough[k], ws[k] - w), xs[k] - x)
            rough[k] = _plus_square(_plus_square(total, ys[k] - y), zs[k] - z)
    # Rounded codes move a distance s by a share of itself and by e < 4 |centre| _ROUNDING,
    # and (s - e)^2 > s^2 (1 - m) - e^2 / m. The last term allows for underflow.
    return 1 - _MARGIN - (len(codes) + 16) * _ROUNDING, 16 * _ROUNDING**2 / _MARGIN * length + 1e-35


@inlined
def _gap(centres: Centres, a: int, b: int) -> float:
    return float(mean_gap(centres.points, centres.offset, a, b) + (centres.spread[a] + centres.spread[b]))


@inner
def search_centres(centres: Centres, floor: Floats, a: int) -> int:
    """The nearest later cluster, or ``a`` if there is none. Its distance becomes the floor."""
    points, rough = centres.points, centres.rough[a + 1 :]
    known, count = centres.nearest[a], len(points) - a - 1
    if known > a and _gap(centres, a, known) == floor[a]:
        return int(known)
    share, slack = _roughly(centres, a, a + 1, len(points))
    # The nearest cannot seem much farther than the one that seems nearest. Both passes vectorise.
    bits = np.float32(np.inf).view(np.int32)
    for k in range(count):
        bits = min(bits, np.float32(rough[k]).view(np.int32))
    reach = np.float32(((np.int32(bits).view(np.float32) + slack) / share + slack) / share)
    first, last = np.int32(count), np.int32(-1)
    for k in range(count):
        first = min(first, np.int32(k) if rough[k] < reach else np.int32(count))
        last = max(last, np.int32(k) if rough[k] < reach else np.int32(-1))
    nearest, least = a, np.inf
    for k in range(first, last + 1):
        if rough[k] < reach and max(rough[k] * share - slack, 0.0) < least:
            gap = _gap(centres, a, a + 1 + k)
            if gap < least:
                nearest, least = a + 1 + k, gap
    floor[a], centres.nearest[a] = least, nearest
    return nearest


@inner
def join_centres(centres: Centres, floor: Floats, size: Floats, a: int, b: int, lowered: Ints) -> int:
    """Move ``a`` to the union's centre. List the earlier clusters whose floors fall, and count them."""
    points, offset, spread, nearest, origin, codes, rough, by_size, average = centres
    part = size[b] / (size[a] + size[b]) if by_size else 0.5
    if average:
        spread[a] += part * (spread[b] - spread[a] + (1 - part) * mean_gap(points, offset, a, b))
    move_mean(points, offset, a, b, part)
    for c in range(len(origin)):
        codes[c, a] = (points[a, c] - origin[c]) + offset[a, c]
    codes[-1, a], codes[-1, b], spread[b], nearest[a] = spread[a], np.inf, np.inf, a
    count = 0
    if not average:  # only then can a union be nearer than both its parts
        floor[a] = 0.0
        share, slack = _roughly(centres, a, a - a, a)  # a literal 0 would compile it twice
        for k in range(a):
            bound = max(rough[k] * share - slack, 0.0)
            if bound < floor[k]:
                floor[k], lowered[count] = bound, k
                count += 1
    return count
