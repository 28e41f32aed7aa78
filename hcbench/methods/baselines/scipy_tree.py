"""SciPy's linkage and leaf ordering."""

from scipy.cluster.hierarchy import linkage

from hcbench.core.checks import as_matrix, check_metric, metric_name, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.metric_names import METRICS
from hcbench.core.tree import Tree
from hcbench.core.types import MatrixLike

_SHARED_METRICS = ("euclidean", "cityblock", "correlation", "cosine")


def scipy_linkage(
    X: MatrixLike, method: str = "average", metric: str = "correlation", *, order: bool = False
) -> Clustering:
    """SciPy's linkage; with ``order``, followed by its leaf ordering."""
    metric = metric_name(metric)
    geometric = method in ("centroid", "median", "ward")
    if metric in METRICS:  # any other name is for SciPy to judge
        check_metric(f"SciPy's {method} linkage", metric, _SHARED_METRICS[: 1 if geometric else None])
    merges = linkage(as_matrix(X, gaps=False), method, metric, optimal_ordering=order)
    return Clustering(tree=Tree.from_linkage(merges), names=row_names(X))
