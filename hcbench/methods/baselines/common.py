"""What the baselines share."""

from typing import Any

import numpy as np

from hcbench.core.checks import as_matrix, check_int, check_metric, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.types import Floats, MatrixLike


def points_under(X: MatrixLike, metric: str, n_clusters: int) -> Floats:
    """The rows for a Euclidean method: standardised under a correlation, as its users would give them."""
    values = as_matrix(X, gaps=False)
    check_int("n_clusters", n_clusters, 1, len(values))
    check_metric("this baseline", metric, ("euclidean", "correlation", "cosine", "spearman"))
    unit = prepare(X, metric).unit
    return values if unit is None else unit


def as_partition(labels: Any, X: MatrixLike) -> Clustering:
    return Clustering(labels=np.unique(labels, return_inverse=True)[1], names=row_names(X))
