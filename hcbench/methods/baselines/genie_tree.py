"""genieclust's Genie."""

from contextlib import suppress

from hcbench.core.checks import check_fraction, check_int, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import points_under, require

with suppress(ImportError):  # here, so that the import is no part of a timed call
    from genieclust import Genie


def genie(
    X: MatrixLike, n_clusters: int | None = None, *, gini_threshold: float = 0.3, metric: str = "euclidean"
) -> Clustering:
    """Single linkage that keeps the clusters' sizes from growing too unequal (Gagolewski et al. 2016).

    It returns the whole tree, and with ``n_clusters`` also its cut.
    """
    require("genieclust", "genieclust")
    points = points_under(X, metric, n_clusters)
    check_int("the number of rows", len(points), 2)
    model = Genie(1, gini_threshold=check_fraction("gini_threshold", gini_threshold)).fit(points)
    tree = Tree.from_merges(model.children_[:, 0], model.children_[:, 1], model.distances_)
    return Clustering(tree, None if n_clusters is None else tree.cut(n_clusters), names=row_names(X))
