"""The quality of an order of the rows."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.distances import prepare
from hcbench.core.types import Ints, MatrixLike


def order_cost(
    order: ArrayLike,
    X: MatrixLike,
    *,
    metric: str = "correlation",
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> float:
    """Sum of the distances between adjacent rows, which optimal leaf ordering minimises.

    Parameters
    ----------
    order : array-like of int
        Row indices in display order, as from ``tree.leaves()``.
    X : array-like or DataFrame
        NaN means missing.
    metric, undefined, weights
        As for `hcbench.linkage`.
    """
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    indices = _as_order(order, "order", rows.n)
    return float(rows.pairs(indices[:-1], indices[1:]).sum())


def neighbour_recovery(order: ArrayLike, true_order: ArrayLike, *, cyclic: bool = False) -> float:
    """Share of the n - 1 adjacent pairs of `order` that are adjacent in `true_order` too.

    Parameters
    ----------
    order, true_order : array-like of int
        Row indices in order; direction does not matter.
    cyclic : bool
        Whether the two ends of `true_order` are neighbours.

    Returns
    -------
    float
        In [0, 1]; NaN for fewer than two rows.
    """
    n = int(np.size(true_order))
    place = np.argsort(_as_order(true_order, "true_order", n))
    steps = np.abs(np.diff(place[_as_order(order, "order", n)]))
    return float(np.mean((steps == 1) | ((steps == n - 1) & cyclic))) if n > 1 else math.nan


def _as_order(order: ArrayLike, what: str, n: int) -> Ints:
    indices = np.asarray(order)
    if indices.shape != (n,) or not np.array_equal(np.sort(indices), np.arange(n)):
        raise ValueError(f"{what} must hold each row index from 0 to {n - 1} exactly once")
    return indices.astype(np.int64)
