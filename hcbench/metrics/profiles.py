"""Scores of a partition from the correlations of mean profiles (Sharan and Shamir 2000)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import as_matrix
from hcbench.core.distances import prepare
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.metrics.labels import encode_clusters


class Homogeneity(NamedTuple):
    """Correlation of rows with their cluster's mean profile; higher is better."""

    average: float
    minimum: float


class Separation(NamedTuple):
    """Correlation between the mean profiles of clusters; lower is better."""

    average: float
    maximum: float


def homogeneity(X: MatrixLike, labels: ArrayLike) -> Homogeneity:
    """Mean and least correlation of a row with its cluster (Kim et al. 2002, Equations 7 and 8).

    Parameters
    ----------
    X : array-like or DataFrame
        NaN means missing. A correlation that is undefined, as with a flat profile, counts as 0.
    labels : array-like of shape (n,)
        The cluster of each row.
    """
    matrix, clusters, means = _mean_profiles(X, labels)
    rows = prepare(np.vstack([matrix, means]), "correlation", undefined="unrelated")
    correlation = 1 - rows.pairs(np.arange(len(matrix)), len(matrix) + clusters)
    return Homogeneity(float(correlation.mean()), float(correlation.min()))


def separation(X: MatrixLike, labels: ArrayLike) -> Separation:
    """Mean and greatest correlation of two clusters (Kim et al. 2002, Equations 9 and 10).

    The mean weighs a pair by the product of its sizes. Both are NaN for a single cluster. The
    arguments are those of `homogeneity`.
    """
    _, clusters, means = _mean_profiles(X, labels)
    if len(means) < 2:
        return Separation(math.nan, math.nan)
    correlation = 1 - prepare(means, "correlation", undefined="unrelated").condensed()
    sizes = np.bincount(clusters)
    first, second = np.triu_indices(len(means), 1)
    return Separation(
        float(np.average(correlation, weights=sizes[first] * sizes[second])), float(correlation.max())
    )


def _mean_profiles(X: MatrixLike, labels: ArrayLike) -> tuple[Floats, Ints, Floats]:
    matrix = as_matrix(X, gaps=True)
    clusters = encode_clusters(labels, n=len(matrix))
    grouped = matrix[np.argsort(clusters, kind="stable")]
    starts = np.r_[0, np.cumsum(np.bincount(clusters))[:-1]]
    counts = np.add.reduceat(~np.isnan(grouped), starts, dtype=np.int64)
    return (
        matrix,
        clusters,
        np.add.reduceat(np.nan_to_num(grouped), starts) / np.where(counts, counts, np.nan),
    )
