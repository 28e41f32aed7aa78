"""Random labels, which show what a score is worth by chance."""

import numpy as np

from hcbench.core.checks import as_matrix, check_int
from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import as_partition


def random(X: MatrixLike, n_clusters: int, *, seed: int = 0) -> Clustering:
    """Deal the rows at random into clusters of equal size."""
    n = len(as_matrix(X))
    return as_partition(
        np.random.default_rng(seed).permutation(n) % check_int("n_clusters", n_clusters, 1, n), X
    )
