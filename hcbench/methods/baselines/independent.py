"""Modules of genes from scikit-learn's FastICA."""

import warnings

import numpy as np
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning

from hcbench.core.checks import row_names
from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import check_positive, points_under

_COMPONENTS = 100


def ica(
    X: MatrixLike,
    n_clusters: int | None = None,
    *,
    threshold: float = 4.0,
    metric: str = "correlation",
    seed: int = 0,
) -> Clustering:
    """Overlapping modules, by the z-score rule of Saelens et al. (2018).

    Each of ``n_clusters`` independent components (by default 100, and at most the rank) gives one module:
    the rows that lie more than ``threshold`` standard deviations from 0, on either side.
    ``info["modules"]`` lists the rows of each that is not empty. A row's label is its strongest, or -1.
    """
    check_positive("threshold", threshold)
    points = points_under(X, metric, n_clusters)
    count = min(n_clusters or _COMPONENTS, np.linalg.matrix_rank(points - points.mean(axis=0)))
    if not count:
        raise ValueError("there are no independent components, because all rows are equal")
    model = FastICA(count, whiten="unit-variance", random_state=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the components that are noise never settle
        strength = np.abs(model.fit_transform(points))
    strength = strength[:, (strength > threshold).any(axis=0)]
    modules = [np.flatnonzero(column > threshold) for column in strength.T]
    labels = np.column_stack([np.full(len(points), threshold), strength]).argmax(axis=1) - 1
    return Clustering(labels=labels, info={"modules": modules}, names=row_names(X))
