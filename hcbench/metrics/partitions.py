"""Agreement between two partitions of the same rows."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.types import Ints
from hcbench.metrics.labels import encode, encode_clusters


class _Table(NamedTuple):
    """The occupied cells of a contingency table, and its margins."""

    rows: Ints
    columns: Ints
    counts: Ints
    row_totals: Ints
    column_totals: Ints
    n: int


def linear_assignment(truth: ArrayLike, labels: ArrayLike, *, noise: object = -1) -> float:
    """Share of rows that are right under the best one-to-one matching of clusters to classes.

    Parameters
    ----------
    truth : array-like of shape (n,)
        The class of each row. Rows whose class is missing or equals `noise` are left out.
    labels : array-like of shape (n,)
        The cluster of each row. Every value is a cluster, -1 too.
    noise : object
        The value of `truth` that means "in no class".

    Returns
    -------
    float
        In (0, 1]; NaN if no row has a class.
    """
    from scipy.sparse import csgraph, csr_matrix  # slow to import, and needed only here

    table = _against_truth(truth, labels, noise)
    if table.n == 0:
        return math.nan
    n_classes, n_clusters = len(table.row_totals), len(table.column_totals)
    # A spare column for each class lets it go unmatched. Weights are counts plus one, because
    # a sparse zero is no edge.
    spare = np.arange(n_classes)
    weights = np.r_[table.counts + 1, np.ones(n_classes)]
    graph = csr_matrix((weights, (np.r_[table.rows, spare], np.r_[table.columns, n_clusters + spare])))
    matched = csgraph.min_weight_full_bipartite_matching(graph, maximize=True)
    return float(graph[matched].sum() - n_classes) / table.n


def nmi(truth: ArrayLike, labels: ArrayLike, *, noise: object = -1) -> float:
    """Mutual information over the entropy of the truth, as in Wang et al. (2003).

    Splitting a cluster never lowers it, so read it beside `symmetric_nmi`. It is NaN for fewer
    than two classes. The arguments are those of `linear_assignment`.
    """
    shared, of_truth, _ = _information(_against_truth(truth, labels, noise))
    return min(shared / of_truth, 1.0) if of_truth > 0 else math.nan


def symmetric_nmi(truth: ArrayLike, labels: ArrayLike, *, noise: object = -1) -> float:
    """Mutual information over the mean of the two entropies, as in scikit-learn.

    The arguments are those of `linear_assignment`.
    """
    table = _against_truth(truth, labels, noise)
    if table.n == 0:
        return math.nan
    shared, of_truth, of_labels = _information(table)
    return min(2 * shared / (of_truth + of_labels), 1.0) if of_truth + of_labels > 0 else 1.0


def adjusted_rand(truth: ArrayLike, labels: ArrayLike, *, noise: object = -1) -> float:
    """Rand index corrected for chance: 1 for equal partitions, near 0 for unrelated ones.

    It is NaN if fewer than two rows have a class. The arguments are those of `linear_assignment`.
    """
    both, first, second, total = _pair_counts(_against_truth(truth, labels, noise))
    if total == 0:
        return math.nan
    if both == first == second:
        return 1.0
    return 2 * (both * total - first * second) / ((first + second) * total - 2 * first * second)


def consistency(trials: Iterable[ArrayLike]) -> float:
    """Mean Rand index, unadjusted, over all pairs of trials (Kim et al. 2002, Equation 6).

    Parameters
    ----------
    trials : iterable of array-like of shape (n,)
        The labels that each run gave the same rows.

    Returns
    -------
    float
        In [0, 1]; NaN for fewer than two trials or two rows.
    """
    codes: list[Ints] = []
    for number, trial in enumerate(trials):
        codes.append(encode_clusters(trial, f"trial {number}", n=len(codes[0]) if codes else None))
    if len(codes) < 2 or len(codes[0]) < 2:
        return math.nan
    counts = (_pair_counts(_table(a, b)) for a, b in combinations(codes, 2))
    return float(np.mean([1 - (a + b - 2 * both) / total for both, a, b, total in counts]))


def _against_truth(truth: ArrayLike, labels: ArrayLike, noise: object) -> _Table:
    classes = encode(truth, "truth", noise=noise)
    clusters = encode_clusters(labels, n=len(classes))
    return _table(classes[classes >= 0], clusters[classes >= 0])


def _table(first: Ints, second: Ints) -> _Table:
    width = int(second.max(initial=0)) + 1
    cells, counts = np.unique(first * width + second, return_counts=True)
    return _Table(cells // width, cells % width, counts, np.bincount(first), np.bincount(second), len(first))


def _information(table: _Table) -> tuple[float, float, float]:
    """The mutual information, and the entropies of the rows and of the columns."""
    first, second = _entropy(table.row_totals), _entropy(table.column_totals)
    return max(first + second - _entropy(table.counts), 0.0), first, second


def _entropy(counts: Ints) -> float:
    shares = counts[counts > 0] / counts.sum()
    return -math.fsum(shares * np.log(shares))


def _pair_counts(table: _Table) -> tuple[int, int, int, int]:
    """Pairs together in both partitions, in the first, in the second; and all pairs."""
    # Python integers: their products overflow 64 bits from about 80,000 rows.
    both, first, second = (
        int((counts * (counts - 1) // 2).sum())
        for counts in (table.counts, table.row_totals, table.column_totals)
    )
    return both, first, second, table.n * (table.n - 1) // 2
