"""Squared distances between the centres of clusters, for centroid and median linkage in linear memory.

Float32 copies of the centres give a lower bound on each distance, and float64 decides.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hcbench.core.distances import Rows, typical_row
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.linkage.clusters import euclidean_points
from hcbench.methods.linkage.inner import free_sum, inner

_ROUNDING = 2.0**-24  # of float32
_MARGIN = 1e-4


class Centres(NamedTuple):
    """A centre is a cluster's own row plus an offset, which stays precise far from the origin."""

    points: Floats
    offset: Floats
    origin: Floats
    codes: NDArray[np.float32]  # centres minus the origin, by column; infinite for an absorbed cluster
    bounds: NDArray[np.float32]  # room for one cluster's lower bounds
    by_size: bool  # whether a union's centre is nearer to its larger part, or midway


def start_centres(rows: Rows, by_size: bool) -> tuple[Centres, float]:
    """A centre for each row, and the unit of their distances."""
    n, d = rows.X.shape
    points, unit = euclidean_points(rows.X, rows.weights)
    origin = typical_row(points).copy()
    codes = np.zeros((d + -d % 4, n), np.float32)
    np.subtract(points.T, origin[:, None], out=codes[:d])
    return Centres(points, np.zeros((n, d)), origin, codes, np.empty(n, np.float32), by_size), unit


def keep_centres(centres: Centres, kept: Bools) -> Centres:
    codes = centres.codes.compress(kept, axis=1)
    return centres._replace(points=centres.points[kept], offset=centres.offset[kept], codes=codes)


@inner
def _bound(centres: Centres, a: int, start: int, stop: int) -> None:
    """Lower bounds on the distances from ``a`` to a range of clusters."""
    codes, bounds = centres.codes, centres.bounds[start:stop]
    for k in range(len(bounds)):
        bounds[k] = 0
    length = 0.0
    for c in range(0, len(codes), 4):
        w, x, y, z = codes[c, a], codes[c + 1, a], codes[c + 2, a], codes[c + 3, a]
        length += w * w + x * x + y * y + z * z
        ws, xs = codes[c, start:stop], codes[c + 1, start:stop]
        ys, zs = codes[c + 2, start:stop], codes[c + 3, start:stop]
        for k in range(len(bounds)):
            p, q, r, s = ws[k] - w, xs[k] - x, ys[k] - y, zs[k] - z
            bounds[k] += (p * p + q * q) + (r * r + s * s)
    # Rounded codes move a distance s by a share of itself and by e < 4 |centre| _ROUNDING,
    # and (s - e)^2 > s^2 (1 - m) - e^2 / m. The last term allows for underflow.
    share = np.float32(1 - _MARGIN - (len(codes) + 16) * _ROUNDING)
    slack = np.float32(16 * _ROUNDING**2 / _MARGIN * length + 1e-35)
    for k in range(len(bounds)):
        bound = bounds[k] * share - slack
        bounds[k] = bound if bound > 0 else np.float32(0)


@inner
def search_centres(centres: Centres, floor: Floats, a: int) -> int:
    """The nearest later cluster, or ``a`` if there is none. Its distance becomes the floor."""
    points, offset, bounds = centres.points, centres.offset, centres.bounds
    _bound(centres, a, a + 1, len(points))
    nearest, least = a, np.inf
    for k in range(a + 1, len(points)):
        if bounds[np.uint64(k)] < least:
            gap = 0.0
            for c in range(points.shape[1]):
                step = (points[k, c] - points[a, c]) + (offset[k, c] - offset[a, c])
                gap = free_sum(gap, step * step)
            if gap < least:
                nearest, least = k, gap
    floor[a] = least
    return nearest


@inner
def join_centres(centres: Centres, floor: Floats, size: Floats, a: int, b: int, lowered: Ints) -> int:
    """Move ``a`` to the union's centre. List the earlier clusters whose floors fall, and count them."""
    points, offset, origin, codes, bounds, by_size = centres
    share = size[b] / (size[a] + size[b]) if by_size else 0.5
    for c in range(len(origin)):
        offset[a, c] += share * ((points[b, c] - points[a, c]) + (offset[b, c] - offset[a, c]))
        codes[c, a] = (points[a, c] - origin[c]) + offset[a, c]
    codes[0, b] = np.inf
    _bound(centres, a, a - a, a)  # a literal 0 would compile it twice
    count = 0
    for k in range(a):
        if bounds[k] < floor[k]:
            floor[k], lowered[count] = bounds[k], k
            count += 1
    floor[a] = 0.0
    return count
