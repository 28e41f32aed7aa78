"""What the baselines share."""

import importlib
import math
import numbers
from typing import Any

import numpy as np

from hcbench.core.checks import as_matrix, check_int, check_metric, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.types import Floats, MatrixLike


def points_under(X: MatrixLike, metric: str, n_clusters: int | None = None) -> Floats:
    """The rows for a Euclidean method: standardised under a correlation, as its users would give them."""
    values = as_matrix(X, gaps=False)
    if n_clusters is not None:
        check_int("n_clusters", n_clusters, 1, len(values))
    check_metric("this baseline", metric, ("euclidean", "correlation", "cosine", "spearman"))
    unit = prepare(X, metric).unit
    return values if unit is None else unit


def require(module: str, package: str) -> None:
    """Say how to get an optional library, if it cannot be imported."""
    try:
        importlib.import_module(module)
    except ImportError as error:
        advice = f"pip install {package}, or hcbench's extra 'peers'"
        raise ImportError(f"this method needs the library {package} ({error}): {advice}") from None


def check_positive(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def as_partition(labels: Any, X: MatrixLike) -> Clustering:
    return Clustering(labels=np.unique(labels, return_inverse=True)[1], names=row_names(X))
