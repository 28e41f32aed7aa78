"""MiniSom's self-organising map."""

import math

from minisom import MiniSom
from scipy.cluster.vq import vq

from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import as_partition, points_under

_SOM_STEPS_PER_NODE = 500  # Kohonen's rule of thumb


def som(X: MatrixLike, n_clusters: int, *, metric: str = "euclidean", seed: int = 0) -> Clustering:
    """A self-organising map on the squarest grid of ``n_clusters`` nodes. A node may stay empty."""
    points = points_under(X, metric, n_clusters)
    height = max(side for side in range(1, math.isqrt(n_clusters) + 1) if n_clusters % side == 0)
    width = n_clusters // height
    # MiniSom ends at a third of this radius: small enough for the nodes to settle on clusters.
    grid = MiniSom(height, width, points.shape[1], sigma=1.0, random_seed=seed)
    grid.random_weights_init(points)
    grid.train(points, max(_SOM_STEPS_PER_NODE * n_clusters, len(points)), random_order=True)
    return as_partition(vq(points, grid.get_weights().reshape(n_clusters, -1))[0], X)
