"""Checks of the input and options that TSplit's public functions share."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import as_matrix, check_choice, check_fraction, check_int, check_metric
from hcbench.core.distances import prepare
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.tsplit.splitting import Rule

METRICS = ("euclidean", "correlation", "cosine", "spearman")
_RANGE = 1e100  # sums of squares stay well inside float64


def as_points(
    X: MatrixLike, metric: str = "euclidean", undefined: str = "raise", weights: ArrayLike | None = None
) -> tuple[Floats, Ints]:
    """Points whose Euclidean distances stand for `metric`, and the columns of X that they use."""
    check_metric("tsplit", metric, METRICS)
    check_choice("undefined", undefined, ("raise", "unrelated"))
    points = as_matrix(X, gaps=False)
    columns = np.arange(points.shape[1])
    if metric != "euclidean" or weights is not None:
        rows = prepare(X, metric, undefined=undefined, weights=weights)
        points = rows.X * np.sqrt(rows.weights) if rows.unit is None else rows.unit
        if weights is not None:
            columns = np.flatnonzero(weights)
    largest = max(-points.min(), points.max())
    if largest > _RANGE:
        raise ValueError(
            f"squared distances would overflow with values of {largest:.3g}; scale the data down"
        )
    if 0 < largest < 1 / _RANGE:
        raise ValueError(f"squared distances would underflow with values of {largest:.3g}; scale the data up")
    return np.ascontiguousarray(points), columns


def as_rule(d: int, projection: str, energy: float, max_features: int | None, buffer: float | None) -> Rule:
    """The rule for splitting nodes of data with d columns."""
    check_choice("projection", projection, ("pca", "feature"))
    most = d if max_features is None else check_int("max_features", max_features, 1)
    return Rule(
        check_fraction("energy", energy),
        1 if projection == "feature" else min(most, d),
        1.0 if buffer is None else check_fraction("buffer", buffer),
    )


def check_amount(name: str, value: float) -> float:
    """Return `value` if it is a finite number, not negative."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= value < np.inf:
        raise ValueError(f"{name} must be a finite number of at least 0, not {value!r}")
    return float(value)
