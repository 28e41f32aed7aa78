"""scikit-learn's HDBSCAN."""

import numpy as np
from sklearn.cluster import HDBSCAN

from hcbench.core.checks import check_int, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import points_under


def hdbscan(X: MatrixLike, *, min_size: int = 5, metric: str = "euclidean") -> Clustering:
    """Dense regions of at least ``min_size`` rows. It chooses their number, and labels other rows -1."""
    points = points_under(X, metric)
    if len(points) < check_int("min_size", min_size, 2):
        return Clustering(labels=np.full(len(points), -1), names=row_names(X))
    labels = HDBSCAN(min_size, copy=True).fit_predict(points)
    return Clustering(labels=labels.astype(np.int64), names=row_names(X))
