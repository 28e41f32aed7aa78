"""The public function."""

import numpy as np

from hcbench.core.checks import as_matrix, check_int, check_metric
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.memory import require_memory
from hcbench.core.parallel import serial_blas
from hcbench.core.tree import Tree
from hcbench.core.types import MatrixLike
from hcbench.methods.graph_linkage.building import build_tree, graph_share
from hcbench.methods.graph_linkage.cuts import automatic_cut, robust_cut
from hcbench.methods.graph_linkage.graph import (
    MOST_NEIGHBOURS,
    POINT_METRICS,
    Graph,
    as_points,
    distinct,
    shared_neighbours,
    usual_neighbours,
)
from hcbench.methods.graph_linkage.neighbours import nearest_neighbours
from hcbench.methods.graph_linkage.noise import damp_noise
from hcbench.methods.graph_linkage.votes import settle_borders


def graph_linkage(
    X: MatrixLike,
    n_clusters: int | None = None,
    seed: int = 0,
    *,
    metric: str = "euclidean",
    n_neighbours: int | None = None,
    undefined: str = "raise",
) -> Clustering:
    """Average linkage on a graph of shared neighbours, in nearly linear time and linear memory.

    Parameters
    ----------
    X
        Rows to cluster, without missing values; for cells, their leading principal components.
    n_clusters
        The number of clusters in ``labels``; None lets the method choose. The tree does not depend on it.
    seed
        Guides the approximate search among many rows. The number of threads changes nothing.
    metric
        "euclidean", "correlation", "cosine" or "spearman".
    n_neighbours
        The neighbours of each row: by default 24, or fewer among few rows or columns.
    undefined
        As for `hcbench.linkage`.

    Returns
    -------
    Clustering
        With a binary ``tree`` and ``labels``. The labels are those of subtrees, except that outliers
        and rows on a border follow their neighbours. ``info`` has ``n_clusters``, ``n_neighbours``, and
        ``graph_share``, which falls from 1 to 0 where rows are so few that Ward's criterion takes over.
    """
    check_metric("graph_linkage", metric, POINT_METRICS, ", or use linkage")
    rng = np.random.default_rng(check_int("seed", seed, 0))
    rows = prepare(X, metric, undefined=undefined)
    if rows.has_gaps:
        as_matrix(X, gaps=False)  # raises, and names the rows
    if n_clusters is not None:
        check_int("n_clusters", n_clusters, 1, rows.n)
    if n_neighbours is not None:
        n_neighbours = check_int("n_neighbours", n_neighbours, 1, MOST_NEIGHBOURS)
    require_memory(
        rows.n * (26 * rows.X.shape[1] + 50 * (n_neighbours or usual_neighbours(*rows.X.shape)) + 300),
        f"Graph linkage of {rows.n:,} rows by {rows.X.shape[1]:,} columns",
        "Filter the rows or reduce the columns first",
    )
    points, unit = as_points(rows)
    row_of, vertex_of = distinct(points)
    points = points[row_of]
    k = min(n_neighbours or usual_neighbours(*points.shape), len(points) - 1)
    share = graph_share(*points.shape)
    with serial_blas():
        weights = shared_neighbours(nearest_neighbours(damp_noise(points, rng), k, rng))
        graph = Graph(rows, weights, row_of, vertex_of, k)
        tree = build_tree(graph, points, share)
        tree = Tree(rows.n, tree.offsets, tree.children, tree.heights * unit ** (1 - share))
        labels = automatic_cut(tree, graph) if n_clusters is None else robust_cut(tree, graph, n_clusters)
        if share > 0.5:
            labels = settle_borders(graph, labels)
    info = {"n_clusters": int(labels.max()) + 1, "n_neighbours": k, "graph_share": share}
    return Clustering(tree=tree, labels=labels, info=info, names=rows.names)
