"""Today's tools behind the interface of our methods.

Each has a ``metric`` option so that it can compete on data where profiles matter, not levels: under
"correlation" the Euclidean methods see standardised rows, as their users would give them.
"""

import math
from typing import Any

import numpy as np

from hcbench.core.checks import as_matrix, check_choice, check_int, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, MatrixLike

__all__ = ["bisecting_kmeans", "kmeans", "scipy_linkage", "som"]

_SOM_STEPS_PER_NODE = 500  # Kohonen's rule of thumb


def kmeans(
    X: MatrixLike,
    n_clusters: int,
    *,
    init: str = "k-means++",
    n_init: int = 1,
    metric: str = "euclidean",
    seed: int = 0,
) -> Clustering:
    """K-means from "k-means++", "random" rows, or the far-apart rows of "tavazoie"."""
    from sklearn.cluster import KMeans

    check_choice("init", init, ("k-means++", "random", "tavazoie"))
    points = _points(X, metric, n_clusters)
    start: Any = _far_apart(points, n_clusters) if init == "tavazoie" else init
    model = KMeans(n_clusters, init=start, n_init=1 if init == "tavazoie" else n_init, random_state=seed)
    return _partition(model.fit_predict(points), X)


def bisecting_kmeans(
    X: MatrixLike, n_clusters: int, *, metric: str = "euclidean", seed: int = 0
) -> Clustering:
    """Bisecting K-means, which splits the cluster of largest inertia next."""
    from sklearn.cluster import BisectingKMeans

    points = _points(X, metric, n_clusters)
    return _partition(BisectingKMeans(n_clusters, random_state=seed).fit(points).labels_, X)


def som(X: MatrixLike, n_clusters: int, *, metric: str = "euclidean", seed: int = 0) -> Clustering:
    """A self-organising map on the squarest grid of ``n_clusters`` nodes. A node may stay empty."""
    from minisom import MiniSom
    from scipy.cluster.vq import vq

    points = _points(X, metric, n_clusters)
    height = max(side for side in range(1, math.isqrt(n_clusters) + 1) if n_clusters % side == 0)
    width = n_clusters // height
    # MiniSom ends at a third of this radius: small enough for the nodes to settle on clusters.
    grid = MiniSom(height, width, points.shape[1], sigma=1.0, random_seed=seed)
    grid.random_weights_init(points)
    grid.train(points, max(_SOM_STEPS_PER_NODE * n_clusters, len(points)), random_order=True)
    return _partition(vq(points, grid.get_weights().reshape(n_clusters, -1))[0], X)


def scipy_linkage(
    X: MatrixLike, method: str = "average", metric: str = "correlation", *, order: bool = False
) -> Clustering:
    """SciPy's linkage; with ``order``, followed by its leaf ordering."""
    from scipy.cluster.hierarchy import linkage

    merges = linkage(as_matrix(X, gaps=False), method, metric, optimal_ordering=order)
    return Clustering(tree=Tree.from_linkage(merges), names=row_names(X))


def _points(X: MatrixLike, metric: str, n_clusters: int) -> Floats:
    values = as_matrix(X, gaps=False)
    check_int("n_clusters", n_clusters, 1, len(values))
    check_choice("metric", metric, ("euclidean", "correlation", "cosine", "spearman"))
    unit = prepare(X, metric).unit
    return values if unit is None else unit


def _far_apart(points: Floats, count: int) -> Floats:
    """Tavazoie et al.: the row nearest the centroid, then always the row farthest from those chosen."""
    chosen = [np.argmin(np.square(points - points.mean(axis=0)).sum(axis=1))]
    nearest = np.full(len(points), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, np.square(points - points[chosen[-1]]).sum(axis=1))
        chosen.append(np.argmax(nearest))
    return points[chosen]


def _partition(labels: Any, X: MatrixLike) -> Clustering:
    return Clustering(labels=np.unique(labels, return_inverse=True)[1], names=row_names(X))
