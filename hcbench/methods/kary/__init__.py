"""K-ary clustering (Bar-Joseph et al., 2003)."""

import numbers
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice, check_fraction, check_int, metric_name
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.memory import require_memory
from hcbench.core.precomputed import LOW_MEMORY
from hcbench.core.types import MatrixLike
from hcbench.methods.kary.build import build_tree, clusters_within
from hcbench.methods.kary.exhaustive import Exhaustive, check_feasible
from hcbench.methods.kary.permutation import PermutationTest
from hcbench.methods.kary.shortlists import Shortlists

__all__ = ["kary"]


def kary(
    X: MatrixLike,
    k: int = 4,
    metric: str = "correlation",
    seed: int = 0,
    *,
    alpha: float | Literal["auto"] | None = "auto",
    n_permutations: int = 100,
    min_similarity: float | None = None,
    search: str = "heuristic",
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Clustering:
    """Average linkage that merges up to ``k`` mutually close clusters at a time.

    Takes O(n² log n) time and about 8.5 n² bytes. The children are left as built: see `order_leaves`.

    Parameters
    ----------
    X
        The rows to cluster, with NaN for gaps, or with ``metric="precomputed"`` their distances.
    k
        The most children a node. With 2 this is average linkage.
    metric
        The distance between rows.
    seed
        Seeds the permutations.
    alpha
        A merge stops before a cluster that is more isolated than in this share of permutations; the
        nearer to 1, the more nodes have k children. None fixes k. "auto" is 0.95, or None for
        precomputed distances, which cannot be permuted.
    n_permutations
        The permutations of each test, the paper's r.
    min_similarity
        Label the highest subtrees whose leaves have a mean similarity (1 - distance) above this.
    search
        "heuristic" tries each cluster with its k - 1 nearest; "exhaustive" all sets, in O(n^(k+1)) time.
    undefined
        What becomes of a pair without a distance: "raise" or "unrelated".
    weights
        A weight for each column.

    Returns
    -------
    Clustering
        The tree, and labels if ``min_similarity`` is given. For each inner node ``info`` has
        "child_distance", the mean distance of its children, and "leaf_distance", that of its leaves.
        A node's height is the former, raised to the height of its highest child.
    """
    k = check_int("k", k, 2)
    n_permutations = check_int("n_permutations", n_permutations, 1)
    seed = check_int("seed", seed, 0)
    if alpha == "auto":
        alpha = None if metric == "precomputed" else 0.95
    alpha = None if alpha is None else check_fraction("alpha", alpha)
    check_choice("search", search, ("heuristic", "exhaustive"))
    _check_threshold(min_similarity, metric)
    if metric == "precomputed" and alpha is not None and k > 2:
        raise ValueError(
            "the permutation test needs the rows themselves, not precomputed distances; "
            "pass alpha=None to merge k clusters every time"
        )
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    n, k = rows.n, min(k, rows.n)
    if search == "exhaustive" and n > 1:
        check_feasible(n, k)
    require_memory(
        8.6 * n * n + 8 * n * k + 16 * n * len(rows.weights),
        f"K-ary clustering of {n:,} rows",
        LOW_MEMORY,
    )
    D = rows.square()
    if D.max() > np.finfo(np.float64).max / n**2:
        raise ValueError("sums of these distances would overflow; scale the data down")
    tree, between, within = build_tree(
        D,
        (Shortlists if search == "heuristic" else Exhaustive)(D, k),
        PermutationTest(rows, alpha, n_permutations, seed) if alpha is not None and k > 2 else None,
    )
    labels = None if min_similarity is None else clusters_within(tree, within, 1 - min_similarity)
    return Clustering(tree, labels, {"child_distance": between, "leaf_distance": within}, rows.names)


def _check_threshold(min_similarity: float | None, metric: str) -> None:
    if min_similarity is None:
        return
    if not isinstance(min_similarity, numbers.Real) or not -1 <= min_similarity <= 1:
        raise ValueError(f"min_similarity must be a number from -1 to 1, not {min_similarity!r}")
    if metric_name(metric) in ("euclidean", "cityblock"):
        raise ValueError(f"the {metric} distance has no similarity; use tree.cut(height=...) instead")
