"""The public functions of unsupervised TSplit."""

import warnings
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice, check_int, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.parallel import serial_blas
from hcbench.core.types import Bools, Floats, Ints, MatrixLike
from hcbench.methods.tsplit.assembly import assemble
from hcbench.methods.tsplit.axis import project
from hcbench.methods.tsplit.cut import best_cut, fitness_curve
from hcbench.methods.tsplit.growth import Hierarchy, Limits, grow_best_first, grow_breadth_first
from hcbench.methods.tsplit.histogram import Gap, clear_ratio, estimate_clusters
from hcbench.methods.tsplit.merging import (
    MERGE_DISTANCES,
    cut_merges,
    merge_groups,
    plain_groups,
    whitened_groups,
)
from hcbench.methods.tsplit.options import as_points, as_rule, check_amount
from hcbench.methods.tsplit.refinement import refine_leaves
from hcbench.methods.tsplit.splitting import Rule, split_nodes


def tsplit(
    X: MatrixLike,
    n_clusters: int | Literal["auto"] | None = None,
    *,
    buffer: float | None = 0.9,
    refine: bool = False,
    projection: str = "pca",
    energy: float = 0.9,
    max_features: int | None = None,
    oversplit: int = 4,
    merge: str = "unified",
    alpha: float = 1.0,
    min_split: int = 2,
    max_depth: int | None = None,
    min_distance: float = 0.0,
    metric: str = "euclidean",
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Clustering:
    """Cluster rows from the top down, cutting each node along its first principal component.

    The result is deterministic. Without the buffer zone a level of the tree takes O(n d^2 + n log n)
    time; the zone adds a neighbour search of at most O(n^2 d). Memory is O(n d).

    Parameters
    ----------
    X : array or DataFrame
        Rows to cluster, without missing values.
    n_clusters : int, "auto" or None
        None splits until a stopping rule applies, by default down to single rows. "auto" takes the
        number that `estimate_clusters` reads from the full tree, and warns if that shows no clear gap.
    buffer : float or None
        Rows between cuts that reach this share of the best cut's between-class distance join the
        side of their nearest neighbour outside that zone. None cuts by the plane alone.
    refine : bool
        Our variant, which needs `n_clusters`: splits by largest gain, merging back by Ward's distance
        and then by likelihood, and reassignment of rows. It makes no use of `buffer`, `merge` and `alpha`.
    projection : {"pca", "feature"}
        Cut along the first principal component of the selected features, or the best of them.
    energy : float
        Each node selects the fewest features that hold this share of its variance.
    max_features : int, optional
        And no more than this many.
    oversplit : int
        Split to this many times `n_clusters` leaves, then merge back. 1 only truncates.
    merge : {"unified", "bhattacharyya", "mahalanobis", "euclidean", "ward"}
        The distance for merging back: the paper's equations 4, 3, 2 and 1, or Ward's.
    alpha : float
        The weight of the overall covariance in the unified distance.
    min_split, max_depth, min_distance
        A node is not split if it has fewer than `min_split` rows, lies at `max_depth`, or has
        a between-class distance below `min_distance`.
    metric : {"euclidean", "correlation", "cosine", "spearman"}
        All but the first standardise the rows and then proceed in Euclidean space.
    undefined, weights
        What becomes of a flat row ("raise" or "unrelated"), and the columns' weights.

    Returns
    -------
    Clustering
        Always a tree, in which a cluster is one node at height 0 whose children are its rows.
        Labels too, unless neither `n_clusters` nor a stopping rule is given. `info` has an entry
        for each split, parents first, in ``split_sizes``, ``split_depths``, ``split_distances``,
        ``split_n_features``, ``split_features`` and ``split_loadings`` (the five columns of largest
        loading, padded with -1), and, if nothing was merged back, ``split_nodes`` (its tree node).
        With "auto" it also has ``gap_is_clear``, ``gap_ratio``, ``gap_distance`` and the
        ``full_split_distances`` in which the gap was sought.
    """
    points, columns = as_points(X, metric, undefined, weights)
    n = len(points)
    rule = as_rule(points.shape[1], projection, energy, max_features, buffer)
    limits = Limits(
        check_int("min_split", min_split, 2),
        n if max_depth is None else check_int("max_depth", max_depth, 0),
        check_amount("min_distance", min_distance),
    )
    check_choice("refine", refine, (False, True))
    check_choice("merge", merge, MERGE_DISTANCES)
    check_int("oversplit", oversplit, 1)
    check_amount("alpha", alpha)
    if refine and n_clusters is None:
        raise ValueError("refine=True needs n_clusters: a number, or 'auto'")

    with serial_blas():
        if n_clusters is None:
            full = min_split == 2 and max_depth is None and min_distance == 0
            hierarchy = grow_breadth_first(points, rule, limits, n if full else 1, n)
            return _result(X, points, columns, hierarchy, None, labelled=not full)
        k, evidence = _count(n_clusters, points, rule, limits)
        grow, rule = (grow_best_first, rule._replace(buffer=1.0)) if refine else (grow_breadth_first, rule)
        hierarchy = grow(points, rule, limits, k, min(oversplit * k, n) if k > 1 else 1)
        if hierarchy.n_leaves < k:
            raise ValueError(
                f"splitting stopped at {hierarchy.n_leaves} leaves, short of n_clusters={k}; "
                "ask for fewer, or relax min_split, max_depth or min_distance"
            )
        merged = None
        if refine and k > 1:
            merged = refine_leaves(points, hierarchy.labels(), k, rule)
        elif hierarchy.n_leaves > k:
            merged = _merge_back(points, hierarchy, k, merge, float(alpha))
        result = _result(X, points, columns, hierarchy, merged, labelled=True)
        return replace(result, info=result.info | evidence)


def _count(n_clusters: int | str, points: Floats, rule: Rule, limits: Limits) -> tuple[int, dict[str, Any]]:
    """The number of clusters, and the evidence for one that was estimated."""
    if not isinstance(n_clusters, str):
        return check_int("n_clusters", n_clusters, 1, len(points)), {}
    check_choice("n_clusters", n_clusters, ("auto",))
    distances = grow_breadth_first(points, rule, limits, 1, len(points)).column("distances")
    (gap,) = estimate_clusters(distances) or [Gap(len(distances) + 1, np.nan, np.nan)]
    needed = clear_ratio(points.shape[1])
    if not gap.ratio >= needed:
        why = (
            f"its ratio is {gap.ratio:.2f}, under {needed:.2g}"
            if gap.ratio > 0
            else "there are too few splits"
        )
        warnings.warn(
            f"tsplit found no clear gap in the split distances ({why}), so its count of "
            f"{gap.n_clusters:,} clusters means little; pass a number as n_clusters",
            stacklevel=3,
        )
    return gap.n_clusters, {
        "gap_is_clear": gap.ratio >= needed,
        "gap_ratio": gap.ratio,
        "gap_distance": gap.distance,
        "full_split_distances": distances,
    }


def _merge_back(points: Floats, hierarchy: Hierarchy, k: int, merge: str, alpha: float) -> tuple[Ints, Ints]:
    leaves = hierarchy.labels()
    if merge in ("euclidean", "ward"):
        groups = plain_groups(points, leaves)
    else:
        groups = whitened_groups(points, hierarchy.order, hierarchy.starts(), k)
    clusters, above = cut_merges(merge_groups(groups, merge, alpha if merge == "unified" else 0.0), k)
    return clusters[leaves], above


def _result(
    X: MatrixLike,
    points: Floats,
    columns: Ints,
    hierarchy: Hierarchy,
    merged: tuple[Ints, Ints] | None,
    labelled: bool,
) -> Clustering:
    tree, labels, nodes = assemble(points, *(merged or (hierarchy.labels(), hierarchy.merges())))
    info: dict[str, Any] = {
        f"split_{name}": hierarchy.column(name) for name in ("depths", "distances", "n_features", "loadings")
    }
    info["split_sizes"] = hierarchy.column("hi") - hierarchy.column("lo")
    info["split_features"] = np.append(columns, -1)[hierarchy.column("features")]
    if merged is None:
        info["split_nodes"] = nodes[::-1].copy()
    return Clustering(tree=tree, labels=labels if labelled else None, info=info, names=row_names(X))


@dataclass(frozen=True, eq=False)
class Bisection:
    """One split in detail.

    Attributes
    ----------
    axis
        The unit vector along which the rows were cut; zero for the features left out.
    positions
        Each row's position on the axis, measured from the first row.
    fitness
        The between-class distance of the cut after the 1st, 2nd, ... row in order of position.
    distance
        That of the best cut.
    in_buffer, right
        For each row, whether it lay in the buffer zone, and the side on which it ended.
    """

    axis: Floats
    positions: Floats
    fitness: Floats
    distance: float
    in_buffer: Bools
    right: Bools


def bisect(
    X: MatrixLike,
    *,
    buffer: float | None = 0.9,
    projection: str = "pca",
    energy: float = 0.9,
    max_features: int | None = None,
) -> Bisection:
    """Split the rows of X once, as `tsplit` does at each node, and show how.

    Parameters
    ----------
    X : array or DataFrame
        Two rows or more; for a node of a tree, ``X[tree.members(node)]``.
    buffer, projection, energy, max_features
        As in `tsplit`.
    """
    points, _ = as_points(X)
    n = len(points)
    if n < 2:
        raise ValueError("X is too small: a split needs at least two rows")
    rule = as_rule(points.shape[1], projection, energy, max_features, buffer)
    order = np.arange(n)
    with serial_blas():
        split = split_nodes(points, order, np.array([0]), np.array([n]), rule)
    positions = project(points, np.arange(n), points[0], split.axes[0])
    ranked = np.sort(positions)
    distance, low, _, high = best_cut(ranked, rule.buffer)
    right = np.zeros(n, np.bool_)
    right[order[split.mid[0] :]] = True
    in_buffer = (low < positions) & (positions < high)
    return Bisection(split.axes[0], positions, fitness_curve(ranked), distance, in_buffer, right)
