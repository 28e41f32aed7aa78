"""The public function."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_int, check_metric
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.memory import require_memory
from hcbench.core.tree import Tree
from hcbench.core.tree_kernels import raise_to_children
from hcbench.core.types import MatrixLike
from hcbench.methods.fast_linkage.cells import most_cells, search_all, search_cells
from hcbench.methods.fast_linkage.rounds import merge_in_rounds
from hcbench.methods.fast_linkage.stand_ins import mean_over_root_mean_square, stand_in
from hcbench.methods.linkage import matrix_free
from hcbench.methods.linkage.clusters import start_clusters
from hcbench.methods.linkage.exact import exact_tree

_METRICS = ("correlation", "cosine", "spearman", "euclidean")
_SHORTEST_LIST, _LONGEST_LIST = 8, 32


def fast_linkage(
    X: MatrixLike,
    metric: str = "correlation",
    seed: int = 0,
    *,
    effort: int = 8,
    exact_below: int = 10_000,
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Clustering:
    """Approximate average linkage of the rows of ``X``, in nearly linear time and linear memory.

    Parameters
    ----------
    X
        Rows to cluster; NaN is a missing value.
    metric
        "correlation", "cosine", "spearman" or "euclidean".
    seed
        Chooses the pivots. The result does not depend on the number of threads.
    effort
        Trades time for quality: the number of cells, of up to about 512 clusters each, in which a
        cluster looks for its neighbours. Above 8 it also keeps more of them.
    exact_below
        Once this many clusters are left, all their pairs are compared. With no more rows than this the
        result is `hcbench.linkage`'s; lower it to use the approximation on small data.
    undefined, weights
        As for `hcbench.linkage`.

    Returns
    -------
    Clustering
        With a binary ``tree``. In ``info``, ``approximate_share`` is the share of merges that an
        approximate search chose, in ``n_rounds`` searches with ``n_comparisons`` in all. ``stand_in``
        says whether the distances of clusters, and so the heights, are estimates: with gaps, and under
        Euclidean distance.
    """
    check_metric("fast_linkage", metric, _METRICS, ", or use linkage or happieclust")
    rng = np.random.default_rng(check_int("seed", seed, 0))
    effort, exact_below = check_int("effort", effort, 1), check_int("exact_below", exact_below, 1)
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    info = {"approximate_share": 0.0, "n_rounds": 0, "n_comparisons": 0, "stand_in": False}
    if rows.n <= exact_below:
        return Clustering(tree=exact_tree(rows, "average"), info=info, names=rows.names)
    effort = min(effort, most_cells(rows.n))
    require_memory(
        matrix_free.bytes_needed(*rows.X.shape)
        + rows.has_gaps * 5 * rows.X.nbytes
        + (200 + 12 * effort) * rows.n,
        f"Approximate linkage of {rows.n:,} rows by {rows.X.shape[1]:,} columns",
        "Filter the rows or reduce the columns first",
    )
    stand = stand_in(rows)
    by_angle = stand.unit is None
    clusters = start_clusters(stand.points, unit_rows=by_angle, gaps=stand.gaps)
    n_copies = clusters.n_merges[0]
    search = partial(search_cells, n_probes=effort, by_angle=by_angle)
    # Filled gaps rank the candidates only roughly, so more are kept.
    length = min(max(effort, _SHORTEST_LIST) * (2 if rows.has_gaps else 1), _LONGEST_LIST)
    info["n_rounds"], info["n_comparisons"] = merge_in_rounds(clusters, exact_below, search, length, rng)
    info["approximate_share"] = float(clusters.n_merges[0] - n_copies) / (rows.n - 1)
    info["stand_in"] = rows.has_gaps or not by_angle
    if rows.has_gaps:  # exact linkage needs true bounds
        merge_in_rounds(clusters, 1, search_all, _LONGEST_LIST, rng)
    else:
        matrix_free.merge_all(clusters)

    tree = Tree.from_edges(rows.n, clusters.kept, clusters.absorbed, clusters.height, sort=False)
    heights = np.concatenate([np.zeros(rows.n), tree.heights])
    if stand.unit is not None:
        heights[rows.n :] = (
            np.sqrt(2 * tree.heights) * stand.unit * mean_over_root_mean_square(tree, rows, rng)
        )
    # A neighbour that was found late can merge below an earlier merge; a dendrogram must not fold back.
    raise_to_children(tree.parents, heights)
    tree = Tree.from_edges(rows.n, clusters.kept, clusters.absorbed, heights[rows.n :])
    return Clustering(tree=tree, info=info, names=rows.names)
