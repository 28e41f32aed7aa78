"""scikit-learn's K-means."""

from typing import Any

import numpy as np
from sklearn.cluster import KMeans

from hcbench.core.checks import check_choice
from hcbench.core.clustering import Clustering
from hcbench.core.types import Floats, MatrixLike
from hcbench.methods.baselines.common import as_partition, points_under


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
    check_choice("init", init, ("k-means++", "random", "tavazoie"))
    points = points_under(X, metric, n_clusters)
    start: Any = _far_apart(points, n_clusters) if init == "tavazoie" else init
    model = KMeans(n_clusters, init=start, n_init=1 if init == "tavazoie" else n_init, random_state=seed)
    return as_partition(model.fit_predict(points), X)


def _far_apart(points: Floats, count: int) -> Floats:
    """Tavazoie et al.: the row nearest the centroid, then always the row farthest from those chosen."""
    chosen = [np.argmin(np.square(points - points.mean(axis=0)).sum(axis=1))]
    nearest = np.full(len(points), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, np.square(points - points[chosen[-1]]).sum(axis=1))
        chosen.append(np.argmax(nearest))
    return points[chosen]
