"""scikit-learn's bisecting K-means."""

from sklearn.cluster import BisectingKMeans

from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import as_partition, points_under


def bisecting_kmeans(
    X: MatrixLike, n_clusters: int, *, metric: str = "euclidean", seed: int = 0
) -> Clustering:
    """Bisecting K-means, which splits the cluster of largest inertia next."""
    points = points_under(X, metric, n_clusters)
    return as_partition(BisectingKMeans(n_clusters, random_state=seed).fit(points).labels_, X)
