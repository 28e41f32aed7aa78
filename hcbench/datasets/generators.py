"""Synthetic data with a known structure. The catalogue holds the parameters' defaults."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real

import numpy as np

from hcbench.core.checks import check_int
from hcbench.datasets.dataset import Dataset

STAIRCASE_SIZE = 30


def gaussians(
    *,
    seed: int,
    n_points: int,
    dimensions: int,
    ratio: float | Sequence[float],
    branching: Sequence[int],
) -> Dataset:
    """Draw a hierarchy of spherical Gaussians, as in the TSplit paper.

    The top centres have standard deviation 1. Each node scatters its children (at the last level,
    its points) with `ratio` times the standard deviation by which it was placed itself. Given a
    range, every node draws its own ratio. Clusters differ in size by at most one point.
    """
    check_int("dimensions", dimensions, 1)
    if not np.ndim(branching) or not len(branching):
        raise ValueError(f"branching must list the children at each level, got {branching!r}")
    for width in branching:
        check_int("branching", width, 1)
    n_clusters = int(np.prod(branching))
    check_int("n_points", n_points, n_clusters)
    low, high = _ratio_range(ratio)

    rng = np.random.default_rng(seed)
    centres, spreads = np.zeros((1, dimensions)), np.ones((1, 1))
    for width in branching:
        centres, spreads = centres.repeat(width, axis=0), spreads.repeat(width, axis=0)
        centres += spreads * rng.standard_normal(centres.shape)
        spreads *= rng.uniform(low, high, spreads.shape)
    labels = rng.permutation(np.arange(n_points, dtype=np.int64) % n_clusters)
    X = rng.standard_normal((n_points, dimensions))
    X *= spreads[labels]
    X += centres[labels]
    top_labels = labels // (n_clusters // branching[0])
    return Dataset(
        "gaussians",
        X,
        [f"p{i}" for i in range(n_points)],
        [f"x{j}" for j in range(dimensions)],
        "euclidean",
        labels=labels,
        n_clusters=n_clusters,
        extra={"top_labels": top_labels, "centres": centres, "spreads": spreads[:, 0]},
        levels={"coarse": top_labels} if 1 < branching[0] < n_clusters else {},
    )


def staircase(*, seed: int, noise: float, gap_genes: int, gap_length: int) -> Dataset:
    """Draw 30 genes at 30 times, each high for half a cycle and one step behind the last.

    `gap_genes` of them lose `gap_length` consecutive values, and `noise` is the standard deviation
    of added Gaussian noise. The rows are shuffled; `true_order` restores the cycle.
    """
    n = STAIRCASE_SIZE
    check_int("gap_genes", gap_genes, 0, n)
    check_int("gap_length", gap_length, 0, n - 1)
    if not isinstance(noise, Real) or not 0 <= noise < np.inf:
        raise ValueError(f"noise must be a number of at least 0, got {noise!r}")

    rng = np.random.default_rng(seed)
    phases = rng.permutation(n)
    X = np.where((np.arange(n) - phases[:, None]) % n < n // 2, 1.0, -1.0)
    X += noise * rng.standard_normal(X.shape)
    for row in rng.choice(n, gap_genes, replace=False):
        start = rng.integers(n - gap_length + 1)
        X[row, start : start + gap_length] = np.nan
    return Dataset(
        "staircase",
        X,
        [f"g{phase + 1}" for phase in phases],
        [f"t{j + 1}" for j in range(n)],
        "correlation",
        true_order=np.argsort(phases),
        extra={"cyclic": True},
    )


def _ratio_range(ratio: float | Sequence[float]) -> tuple[float, float]:
    problem = ValueError(f"ratio must be a positive number or a range [low, high], got {ratio!r}")
    try:
        low, high = np.broadcast_to(np.asarray(ratio, float), 2)
    except (TypeError, ValueError):
        raise problem from None
    if not 0 < low <= high < np.inf:
        raise problem
    return low, high
