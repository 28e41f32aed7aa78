"""scikit-network's Paris."""

from contextlib import suppress

import numpy as np
from scipy import sparse

from hcbench.core.checks import row_names
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import points_under, require
from hcbench.methods.baselines.neighbours import shared_neighbours

with suppress(ImportError):  # here, so that the import is no part of a timed call
    from sknetwork.hierarchy import Paris


def paris(X: MatrixLike, *, n_neighbours: int | None = None, metric: str = "euclidean") -> Clustering:
    """The tree of Bonald et al. (2018) on the graph of shared neighbours.

    Parts of the graph that no edge connects join last, at twice the height of any other merge.
    """
    require("sknetwork", "scikit-network")
    points = points_under(X, metric)
    n = len(points)
    if n == 1:
        return Clustering(tree=Tree.from_merges([], [], []), names=row_names(X))
    graph = shared_neighbours(points, n_neighbours)
    # Its own reordering may put a merge before that of a child at the same height.
    merges = Paris(reorder=False).fit_predict(graph if graph.nnz else sparse.identity(n, format="csr"))
    finite = np.isfinite(merges[:, 2])
    heights = np.concatenate([np.zeros(n), merges[:, 2]])
    heights[n:][~finite] = 2 * merges[finite, 2].max(initial=0) or 1.0
    children, row_in = merges[:, :2].astype(np.int64), np.arange(2 * n - 1)
    for node, (left, right) in enumerate(children.tolist(), n):
        row_in[node] = row_in[left]
        heights[node] = max(heights[node], heights[left], heights[right])  # against rounding
    first, second = row_in[children].T
    return Clustering(tree=Tree.from_edges(n, first, second, heights[n:]), names=row_names(X))
