"""MITree-K at one level or several, and the index that it maximises."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_int
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Ints, MatrixLike
from hcbench.methods.mitree.matrix import Matrix, number_labels
from hcbench.methods.mitree.partition import Partition, centres_of


def mitree_k(
    X: MatrixLike,
    n_clusters: int | Sequence[int],
    metric: str = "squared_correlation",
    seed: int = 0,
    *,
    n_starts: int = 20,
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Clustering:
    """Partition the rows by K-medoids followed by trimming and reassignment.

    Parameters
    ----------
    X
        Rows to cluster, or distances under ``metric="precomputed"``. NaN means missing.
    n_clusters
        How many clusters. A list makes levels: ``[20, 4]`` divides each of 20 clusters into 4 (or
        into its rows, if it has fewer).
    metric
        The default puts opposite profiles together; "correlation" keeps them apart.
    n_starts
        Random starts. The one with the highest incision index is kept.
    seed
        For the starts.
    undefined, weights
        As for ``linkage``: what becomes of pairs without a distance, and weights of the columns.

    Returns
    -------
    Clustering
        ``labels`` are those of the finest level. ``info`` has their ``incision_index``, ``centres``
        (a row for each cluster) and ``similarity`` (cluster x cluster means), and the ``rounds``
        that the top level's centres took to settle. With a list there is also a ``tree``, whose
        heights are mean distances, and ``info["levels"]``, with a column of labels for each level.

    Notes
    -----
    The distance matrix takes 8 n^2 bytes. A start reads it less than twice.
    """
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    nested = isinstance(n_clusters, list | tuple) or np.ndim(n_clusters) == 1
    counts = [check_int("n_clusters", k, 1, rows.n) for k in (n_clusters if nested else [n_clusters])]  # type: ignore[union-attr]
    if not counts:
        raise ValueError("n_clusters must list at least one level")
    n_starts, rng = check_int("n_starts", n_starts, 1), np.random.default_rng(check_int("seed", seed, 0))

    matrix = Matrix.of(rows)
    levels = [matrix.incise(counts[0], n_starts, rng)]
    for k in counts[1:]:
        levels.append(_divide(matrix, levels[-1], k, n_starts, rng))
    finest = levels[-1]
    info = {
        "incision_index": matrix.incision_index(finest),
        "centres": centres_of(finest.labels, finest.own),
        "similarity": matrix.similarity(finest.mean_distances),
        "rounds": levels[0].rounds,
    }
    if nested:
        info["levels"] = np.column_stack([level.labels for level in levels])
    return Clustering(_to_tree(levels) if nested else None, finest.labels, info, rows.names)


def incision_index(
    X: MatrixLike,
    labels: ArrayLike,
    *,
    metric: str = "squared_correlation",
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> float:
    """The mean similarity within clusters, weighted by their sizes, over that of all pairs of rows.

    It is 1 for a partition that gains nothing, and NaN if all pairs together have no positive mean
    similarity. The arguments are those of ``mitree_k``; ``labels`` may come from any method.
    """
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    numbered = number_labels(labels, rows.n)[1]
    matrix = Matrix.of(rows)
    return matrix.incision_index(Partition.of(matrix.D, numbered))


def _members(labels: Ints) -> list[Ints]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _divide(matrix: Matrix, coarse: Partition, k: int, n_starts: int, rng: np.random.Generator) -> Partition:
    labels, used = np.empty_like(coarse.labels), 0
    for members in _members(coarse.labels):
        count = min(k, len(members))
        labels[members] = used + matrix.take(members).incise(count, n_starts, rng).labels
        used += count
    return Partition.of(matrix.D, labels)


def _to_tree(levels: list[Partition]) -> Tree:
    """A node for each cluster that has several parts, lifted where it would lie below one of them."""
    n = len(levels[0].labels)
    steps = [(level.labels, level.mean_distances.diagonal()) for level in levels[::-1]]
    steps.append((np.zeros(n, np.int64), np.array([levels[0].mean_overall])))
    node_of_row, children, heights = np.arange(n), [], [0.0] * n
    for labels, distances in steps:
        for members, distance in zip(_members(labels), distances, strict=True):
            parts = list(dict.fromkeys(node_of_row[members].tolist()))
            if len(parts) > 1:
                node_of_row[members] = len(heights)
                children.append(parts)
                heights.append(max(distance, *(heights[part] for part in parts)))
    return Tree.from_children(n, children, heights[n:])
