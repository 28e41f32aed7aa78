"""The public function, and the choice among the exact routes."""

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice, check_metric
from hcbench.core.clustering import Clustering
from hcbench.core.distances import Rows, prepare
from hcbench.core.memory import require_memory
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.linkage import matrix_free
from hcbench.methods.linkage.boruvka import boxed_spanning_tree, fits_boxes
from hcbench.methods.linkage.closest import merge_centres, merge_matrix
from hcbench.methods.linkage.clusters import euclidean_points, start_clusters
from hcbench.methods.linkage.spanning import ranked, spanning_tree

METHODS = ("single", "complete", "average", "weighted", "centroid", "median", "ward")
_FALLING = ("centroid", "median")  # a merge can lie below an earlier one
_GEOMETRIC = (*_FALLING, "ward")
_LINEAR = ("correlation", "cosine", "spearman")  # one minus a product of unit rows
# Up to this many rows the matrix is small, and the quicker route.
_FEW_ROWS = 1000
# Up to this many columns, a k-d tree or a search of centres is quicker than all distances, even on noise.
_FEW_COLUMNS = 16


def linkage(
    X: MatrixLike,
    method: str = "average",
    metric: str = "correlation",
    *,
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Clustering:
    """Exact agglomerative clustering of the rows of ``X``, with SciPy's methods and heights.

    Parameters
    ----------
    X
        Rows to cluster; NaN is a missing value. Square or condensed distances if ``metric`` is
        "precomputed".
    method
        "single", "complete", "average", "weighted", "centroid", "median" or "ward". The last three
        need Euclidean distances.
    metric
        "correlation", "cosine", "euclidean", "cityblock", "abs_correlation", "abs_cosine",
        "squared_correlation", "spearman", "kendall" or "precomputed".
    undefined
        What becomes of a pair without a distance, such as a flat row under a correlation: "raise",
        or "unrelated" to give it the distance of unrelated rows.
    weights
        A weight for each column.

    Returns
    -------
    Clustering
        With a binary ``tree``. ``info["route"]`` is "matrix" or "matrix-free".

    Notes
    -----
    Of equally close pairs of clusters, the one with the lowest rows merges first: a cluster counts
    as its lowest row, and pairs compare by their lower row, then by the other. Under single linkage
    the two rows are those that are closest.

    Time grows with the square of the number of rows. So does memory, except for single linkage, and without
    gaps for centroid, median and Ward's linkage and for average linkage under correlation, cosine or
    Spearman's correlation.
    """
    check_choice("method", method, METHODS)
    if method in _GEOMETRIC and metric != "precomputed":
        advice = " (on z-scored rows, Euclidean distance ranks pairs as correlation does)"
        check_metric(f"{method} linkage", metric, ["euclidean"], advice)
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    route = "matrix" if _needs_matrix(rows, method) else "matrix-free"
    return Clustering(tree=exact_tree(rows, method), info={"route": route}, names=rows.names)


def exact_tree(rows: Rows, method: str) -> Tree:
    """The tree of checked rows."""
    if rows.n == 1:
        return Tree.from_children(1, [], [])
    if _needs_matrix(rows, method):
        low, high, heights = merge_matrix(rows, method)
    elif _by_centres(rows, method):
        _require(rows, rows.n * (40 * len(rows.weights) + 200))
        low, high, heights = merge_centres(rows, method)
    else:
        if method == "single":
            _require(rows, rows.n * (20 * len(rows.weights) + 600))
            low, high, heights = boxed_spanning_tree(rows) if _by_boxes(rows) else spanning_tree(rows)
        else:
            low, high, heights = _merge_means(rows, ward=method == "ward")
        order = ranked(low, high, heights)
        low, high, heights = low[order], high[order], heights[order]
    if method not in _FALLING:
        heights = np.maximum.accumulate(heights)  # rounding can put a merge a last digit too low
    return Tree.from_edges(rows.n, low, high, heights, sort=False)


def _needs_matrix(rows: Rows, method: str) -> bool:
    if method in _FALLING and rows.metric == "euclidean" and not rows.has_gaps:
        # The matrix of so few rows takes no more memory than their centres would.
        return rows.n <= max(_FEW_ROWS, 8 * rows.X.shape[1])
    return method != "single" and not (_by_means(rows, method) or _by_centres(rows, method))


def _by_centres(rows: Rows, method: str) -> bool:
    """Whether to search the clusters' centres one by one. Short rows make that quicker than any matrix."""
    if rows.has_gaps or rows.metric == "precomputed":
        return False
    if method in _FALLING:
        return rows.metric == "euclidean"
    # Turned on its side, such a table is no quicker this way, but needs no other kernels compiled.
    is_small = max(rows.X.shape) <= _FEW_ROWS and min(rows.X.shape) <= _FEW_COLUMNS
    return method == "average" and rows.metric in _LINEAR and is_small and not rows.unusable()


def _by_boxes(rows: Rows) -> bool:
    return rows.n > _FEW_ROWS and fits_boxes(rows) and rows.X.shape[1] <= _FEW_COLUMNS


def _by_means(rows: Rows, method: str) -> bool:
    """Whether the distance of two clusters follows from their mean rows, and that is worth using."""
    if rows.has_gaps or rows.n <= _FEW_ROWS:
        return False
    if method == "ward":
        return rows.metric == "euclidean"
    return method == "average" and rows.metric in _LINEAR


def _merge_means(rows: Rows, ward: bool) -> tuple[Ints, Ints, Floats]:
    _require(rows, matrix_free.bytes_needed(*rows.X.shape))
    points, unit = (rows.unit, 1.0) if rows.unit is not None else euclidean_points(rows.X, rows.weights)
    del rows.unit  # merging overwrites the unit rows, so they must not stay cached
    clusters = start_clusters(points, ward=ward, unit_rows=not ward, in_place=not ward)
    matrix_free.merge_all(clusters)
    return clusters.kept, clusters.absorbed, np.sqrt(clusters.height) * unit if ward else clusters.height


def _require(rows: Rows, n_bytes: int) -> None:
    what = f"Linkage of {rows.n:,} rows by {len(rows.weights) or rows.n:,} columns"
    require_memory(n_bytes, what, "Filter the rows or reduce the columns first")
