"""Leaf ordering of binary and k-ary trees (Bar-Joseph et al., 2003)."""

import math
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice
from hcbench.core.distances import prepare
from hcbench.core.parallel import n_threads
from hcbench.core.tree import Tree
from hcbench.core.types import MatrixLike
from hcbench.methods.ordering import matrix
from hcbench.methods.ordering.optimal import optimal_order
from hcbench.methods.ordering.quick import quick_order
from hcbench.methods.ordering.schedule import MAX_CHILDREN, make_schedule, most_children

__all__ = ["estimate_seconds", "order_leaves"]


def order_leaves(
    tree: Tree,
    X: MatrixLike,
    metric: str = "correlation",
    *,
    optimal: bool = True,
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Tree:
    """Rearrange the children of every node so that adjacent leaves are as close as can be.

    Parameters
    ----------
    tree
        A tree over the rows of ``X``, with any number of children a node.
    X
        The rows, or with ``metric="precomputed"`` their square or condensed distances.
    metric
        The distance between rows.
    optimal
        True finds the least sum of distances of adjacent leaves that the tree allows. It needs
        at most cubic time (see `estimate_seconds`), at most 12 children a node and about 5 n² bytes,
        or up to 8 n² if the tree is not binary.
        False is a heuristic for any tree, in O(n log n) time and linear memory; but it expands
        condensed distances to a square.
    undefined
        What becomes of a pair without a distance: "raise" or "unrelated".
    weights
        A weight for each column.

    Returns
    -------
    Tree
        The same nodes and heights. Of an order and its reverse, the one that starts with the lower row.
    """
    _check_tree(tree)
    check_choice("undefined", undefined, ("raise", "unrelated"))
    shortcut = optimal and metric == "precomputed" and weights is None
    if shortcut and (condensed := matrix.sound_condensed(X, tree.n_leaves)) is not None:
        order = optimal_order(tree, partial(matrix.from_matrix, condensed, tree.leaves()))
    else:
        rows = prepare(X, metric, undefined=undefined, weights=weights)
        if rows.n != tree.n_leaves:
            raise ValueError(f"the tree has {tree.n_leaves:,} leaves, but X has {rows.n:,} rows")
        if rows.n == 1:
            return tree
        if not optimal:
            order = quick_order(tree, rows)
        elif rows.metric == "precomputed":
            order = optimal_order(tree, partial(matrix.from_matrix, rows.X, tree.leaves()))
        else:
            load = partial(matrix.from_rows, rows.take(tree.leaves()))
            order = optimal_order(tree, load, keep_distances=matrix.worth_keeping(rows))
    return tree.with_leaf_order(order if order[0] < order[-1] else order[::-1])


def estimate_seconds(tree: Tree) -> float:
    """About how long the optimal order of ``tree`` takes, from its shape and the number of threads.

    Computing the distances and compiling are not counted, and the rates are those of a current
    processor: expect a factor of three either way. Infinite if a node has too many children.
    """
    _check_tree(tree)
    if most_children(tree) > MAX_CHILDREN:
        return math.inf
    if tree.n_leaves == 1:
        return 0.0
    plan = make_schedule(tree)
    return plan.serial_seconds + float(plan.seconds.sum()) / n_threads()


def _check_tree(tree: Any) -> None:
    if not isinstance(tree, Tree):
        raise ValueError(
            f"tree must be a Tree, not {type(tree).__name__}: pass a clustering's .tree, "
            "or Tree.from_linkage(Z) for a SciPy linkage matrix"
        )
