"""Clusters known by their size, mean and spread, from which their distance follows.

The mean squared distance between the rows of two clusters is |mean - mean'|^2 + spread + spread'.
For rows of unit length, half of that is their average-linkage distance under correlation or
cosine. Ward's distance needs only the means and sizes.

A cluster is named after its lowest row.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.distances import typical_row
from hcbench.core.inner import free_sum, inlined, inner
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.gaps import NO_GAPS, Gaps, blend, shared_distance


class Clusters(NamedTuple):
    """The state of an agglomeration. ``points`` change only if ``offset`` has no columns."""

    points: Floats
    offset: Floats  # mean minus the cluster's own row: stays precise far from the origin
    size: Floats
    spread: Floats  # mean squared distance from the mean; left at zero for Ward
    ward: bool
    gaps: Gaps
    parent: Ints  # union-find forest
    absorbed: Ints  # the log of merges ...
    kept: Ints
    height: Floats
    n_merges: Ints  # ... and, in one cell, its length


def start_clusters(
    points: Floats,
    *,
    ward: bool = False,
    unit_rows: bool = False,
    gaps: Gaps = NO_GAPS,
    in_place: bool = False,
) -> Clusters:
    """One cluster for each distinct row: copies merge at once, sparing the search their ties.

    Points near the origin need no offsets, and can become the means ``in_place``.
    """
    n = len(points)
    # Among unit rows, a row of zeros stands for a flat one. This spread puts it at 1 from all.
    spread = np.where(points.any(axis=1), 0.0, 1.0) if unit_rows else np.zeros(n)
    parent = np.arange(n) if len(gaps.means) else _first_copies(points)  # filling makes false copies
    copies = np.flatnonzero(parent != np.arange(n))
    kept, absorbed = np.zeros((2, n - 1), np.int64)
    kept[: len(copies)], absorbed[: len(copies)] = parent[copies], copies
    height = np.zeros(n - 1)
    height[: len(copies)] = spread[copies]
    return Clusters(
        points=points,
        offset=np.zeros((n, 0) if in_place else points.shape),
        size=np.bincount(parent, minlength=n).astype(np.float64),
        spread=spread,
        ward=ward,
        gaps=gaps,
        parent=parent,
        absorbed=absorbed,
        kept=kept,
        height=height,
        n_merges=np.array([len(copies)], np.int64),
    )


def _first_copies(points: Floats) -> Ints:
    """For each row, the first row equal to it. A copy that is missed costs only time."""
    fingerprint = np.einsum("ij,j->i", points, np.random.default_rng(0).random(points.shape[1]))
    _, first, group = np.unique(fingerprint, return_index=True, return_inverse=True)
    first = first[group].astype(np.int64)
    suspects = np.flatnonzero(first != np.arange(len(points)))
    differ = suspects[(points[suspects] != points[first[suspects]]).any(axis=1)]
    first[differ] = differ
    return first


def living(clusters: Clusters) -> Ints:
    """The clusters that have not been absorbed."""
    return np.flatnonzero(clusters.size)


def euclidean_points(points: Floats, weights: Floats) -> tuple[Floats, float]:
    """Weighted points in a unit at which float32 holds their squared distances, and that unit."""
    with np.errstate(over="ignore"):
        if (weights != 1).any():
            points = (points - typical_row(points)) * np.sqrt(weights)
        ranges = np.ptp(points, axis=0)
        if np.isinf(ranges @ ranges):
            raise ValueError("the euclidean distances of these rows overflowed; scale the data down")
    _, exponent = np.frexp(ranges.max())
    if abs(exponent) < 20:
        return points, 1.0
    unit = float(np.ldexp(1.0, exponent - 1))
    return np.where(ranges > 0, points, 0) / unit, unit


@inner
def find(parent: Ints, i: int) -> int:
    """The cluster that now holds row ``i``."""
    while parent[i] != i:
        parent[i] = parent[parent[i]]
        i = parent[i]
    return i


@inlined
def _step(points: Floats, offset: Floats, a: int, b: int, k: int) -> float:
    """One column of the way from the mean of ``a`` to that of ``b``."""
    step = points[b, k] - points[a, k]
    return float(step + (offset[b, k] - offset[a, k]) if offset.shape[1] else step)


@inner
def move_mean(points: Floats, offset: Floats, a: int, b: int, share: float) -> None:
    """Move the mean of ``a`` this share of the way to that of ``b``."""
    if offset.shape[1]:
        for k in range(points.shape[1]):
            offset[a, k] += share * _step(points, offset, a, b, k)
    else:
        for k in range(points.shape[1]):
            points[a, k] += share * _step(points, offset, a, b, k)


@inner
def mean_gap(points: Floats, offset: Floats, a: int, b: int) -> float:
    """The squared distance of two means."""
    total = 0.0
    for k in range(points.shape[1]):
        step = _step(points, offset, a, b, k)
        total = free_sum(total, step * step)
    return total


@inner
def distance(clusters: Clusters, a: int, b: int) -> float:
    """Half the mean squared distance of two clusters' rows, or the square of Ward's distance."""
    if len(clusters.gaps.means):
        return shared_distance(clusters.gaps, a, b)
    gap = mean_gap(clusters.points, clusters.offset, a, b)
    if clusters.ward:
        return float(2 * clusters.size[a] * clusters.size[b] * gap / (clusters.size[a] + clusters.size[b]))
    return float(0.5 * (gap + (clusters.spread[a] + clusters.spread[b])))


@inner
def absorb(clusters: Clusters, a: int, b: int, height: float) -> None:
    """Merge cluster ``b`` into ``a``, and log it."""
    points, offset, size, spread = clusters.points, clusters.offset, clusters.size, clusters.spread
    share = size[b] / (size[a] + size[b])
    if len(clusters.gaps.means):
        blend(clusters.gaps, a, b, share)
    if not clusters.ward:
        spread[a] += share * (spread[b] - spread[a] + (1 - share) * mean_gap(points, offset, a, b))
    move_mean(points, offset, a, b, share)
    size[a], size[b] = size[a] + size[b], 0.0
    clusters.parent[b] = a
    t = clusters.n_merges[0]
    clusters.kept[t], clusters.absorbed[t], clusters.height[t] = a, b, height
    clusters.n_merges[0] = t + 1
