"""scikit-learn's spectral clustering."""

import warnings

import numpy as np
from sklearn.cluster import SpectralClustering

from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import as_partition, points_under
from hcbench.methods.baselines.neighbours import neighbour_count


def spectral(
    X: MatrixLike,
    n_clusters: int,
    *,
    n_neighbours: int | None = None,
    metric: str = "euclidean",
    seed: int = 0,
) -> Clustering:
    """K-means, from ten starts, on the leading eigenvectors of the graph of nearest neighbours."""
    points = points_under(X, metric, n_clusters)
    count = neighbour_count(len(points), n_neighbours)
    if n_clusters in (1, len(points)):  # the eigensolver takes neither
        return as_partition(np.arange(len(points)) % n_clusters, X)
    model = SpectralClustering(n_clusters, affinity="nearest_neighbors", n_neighbors=count, random_state=seed)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Graph is not fully connected")  # as it is for distinct clusters
        warnings.filterwarnings("ignore", "The spectral clustering API has changed")  # for any square X
        return as_partition(model.fit_predict(points), X)
