"""The cluster proximity graph: clusters, joined where their mean similarity passes a threshold."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_int
from hcbench.core.distances import Rows, prepare
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.mitree.matrix import Matrix, number_labels
from hcbench.methods.mitree.partition import Partition


@dataclass(frozen=True, eq=False)
class ProximityGraph:
    """Clusters and their relations.

    Attributes
    ----------
    clusters
        The distinct labels, sorted. The other attributes follow this order.
    sizes
        The number of rows in each.
    similarity
        The mean similarity between clusters, and on the diagonal within them (NaN for one row).
    threshold
        Clusters are joined if their similarity is above it.
    """

    clusters: Any
    sizes: Ints
    similarity: Floats
    threshold: float

    @property
    def edges(self) -> Ints:
        """The joined pairs, a row each, as positions in ``clusters``."""
        return np.argwhere(np.triu(self.similarity > self.threshold, 1))

    @property
    def components(self) -> Ints:
        """For each cluster, the number of the connected group that it belongs to."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self.similarity > self.threshold, directed=False)[1]


def proximity_graph(
    X: MatrixLike,
    labels: ArrayLike,
    *,
    metric: str = "squared_correlation",
    threshold: float | None = None,
    n_permutations: int = 19,
    seed: int = 0,
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> ProximityGraph:
    """Relate the clusters of a partition by the mean similarity of their rows.

    Parameters
    ----------
    X, metric, undefined, weights
        As for ``mitree_k``.
    labels
        Each row's cluster, from any method.
    threshold
        The similarity above which clusters are joined. None finds it by a permutation test: each
        row's values are shuffled, MITree-K makes as many clusters of that, and the threshold is the
        highest similarity seen between any two of them.
    n_permutations
        Data without structure then show an edge about once in ``n_permutations + 1`` times.
    seed
        For the permutations.
    """
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    clusters, numbered = number_labels(labels, rows.n)
    if threshold is None:
        if metric == "precomputed":
            raise ValueError("the permutation test shuffles the data; with distances, give a threshold")
        rng = np.random.default_rng(check_int("seed", seed, 0))
        repeats = range(check_int("n_permutations", n_permutations, 1))
        threshold = max(_closest_by_chance(rows, len(clusters), rng) for _ in repeats)
    elif not isinstance(threshold, numbers.Real) or np.isnan(threshold):
        raise ValueError(f"threshold must be a number or None, not {threshold!r}")
    matrix = Matrix.of(rows)
    partition = Partition.of(matrix.D, numbered)
    similarity = matrix.similarity(partition.mean_distances)
    return ProximityGraph(clusters, partition.sizes, similarity, float(threshold))


def _closest_by_chance(rows: Rows, k: int, rng: np.random.Generator) -> float:
    """The highest similarity between clusters of shuffled rows.

    They are clustered afresh. Under the old labels every mean would be near that of all pairs,
    although clustering alone makes some clusters neighbours.
    """
    shuffled = rng.permuted(rows.X, axis=1)
    # Shuffling moves the gaps, so two rows may lose their shared columns through no fault of the data.
    matrix = Matrix.of(prepare(shuffled, rows.metric, undefined="unrelated", weights=rows.weights))
    between = matrix.incise(k, 1, rng).mean_distances[np.triu_indices(k, 1)]
    return matrix.similarity(between.min()) if k > 1 else np.inf
