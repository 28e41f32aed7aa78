"""SciPy's linkage and leaf ordering."""

from scipy.cluster.hierarchy import linkage

from hcbench.core.checks import as_matrix, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import MatrixLike


def scipy_linkage(
    X: MatrixLike, method: str = "average", metric: str = "correlation", *, order: bool = False
) -> Clustering:
    """SciPy's linkage; with ``order``, followed by its leaf ordering."""
    merges = linkage(as_matrix(X, gaps=False), method, metric, optimal_ordering=order)
    return Clustering(tree=Tree.from_linkage(merges), names=row_names(X))
