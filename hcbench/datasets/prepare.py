"""The usual preparation of an expression matrix, with genes as rows and samples as columns.

Each step takes an array or a DataFrame, returns a new one of the same kind (pandas for polars), and
leaves missing values missing. The filters return a mask of the rows to keep.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from hcbench.core.checks import (
    as_matrix,
    check_choice,
    check_fraction,
    check_int,
    from_polars,
    name_rows,
    row_names,
)
from hcbench.core.types import Bools, Floats, MatrixLike

__all__ = [
    "centre",
    "counts_warning",
    "cpm",
    "impute",
    "keep_expressed",
    "keep_present",
    "keep_variable",
    "log",
    "scale",
]

_AXES = {"rows": 1, "columns": 0}
_AVERAGES: dict[str, Callable[..., Any]] = {"mean": np.nanmean, "median": np.nanmedian}
_COUNTS_EXCEED = 100  # on a log2 scale, this would be 10**30


def log(X: MatrixLike, *, pseudocount: float = 0.0, base: float = 2.0) -> MatrixLike:
    """The logarithm of ``X + pseudocount``, which must be positive."""
    if not (0 < base < np.inf and base != 1 and np.isfinite(pseudocount)):
        raise ValueError(
            f"log needs a positive base other than 1 and a finite pseudocount, not {base} and {pseudocount}"
        )
    values = as_matrix(X) + pseudocount
    advice = "add a pseudocount, unless the values are logarithms already"
    _refuse(X, values <= 0, f"the logarithm is undefined for values of {0 - pseudocount:g} or less", advice)
    np.log2(values, out=values)
    values /= np.log2(base)
    return _like(X, values)


def cpm(X: MatrixLike, *, totals: Floats | None = None) -> MatrixLike:
    """Counts per million: each column is scaled to sum to 1,000,000.

    If `X` holds only some of the genes, pass the columns' `totals` over all of them.
    """
    values = as_matrix(X)
    _refuse(X, values < 0, "counts cannot be negative, as they are", "are the values logarithms already?")
    totals = np.nansum(values, axis=0) if totals is None else np.asarray(totals, dtype=np.float64)
    if totals.shape != values.shape[1:]:
        raise ValueError(f"totals must be one number for each of the {values.shape[1]} columns")
    if not totals.all():
        raise ValueError(f"column {_column_name(X, int(totals.argmin()))} has no counts; leave it out")
    return _like(X, values * (1e6 / totals))


def centre(X: MatrixLike, *, axis: str = "rows", by: str = "mean") -> MatrixLike:
    """Subtract from each row, or each of the ``"columns"``, its ``"mean"`` or ``"median"``."""
    values, average = as_matrix(X), _AVERAGES[check_choice("by", by, _AVERAGES)]
    return _like(X, values - _summary(average, values, axis))


def scale(X: MatrixLike, *, axis: str = "rows") -> MatrixLike:
    """Divide each row, or each of the ``"columns"``, by its standard deviation (over n, not n - 1).

    After `centre` this gives z-scores. A flat row has no scale, and is left as it is.
    """
    values = as_matrix(X)
    spread = _spread(values, axis)
    return _like(X, values / np.where(spread > 0, spread, 1))


def keep_present(X: MatrixLike, share: float) -> Bools:
    """Mask of the rows in which at least this share of the values is present."""
    return (~np.isnan(as_matrix(X))).mean(axis=1) >= check_fraction("share", share)


def keep_expressed(X: MatrixLike, min_count: float, *, min_samples: int = 1) -> Bools:
    """Mask of the rows that reach `min_count` in at least `min_samples` columns."""
    values = as_matrix(X)
    return (values >= min_count).sum(axis=1) >= check_int("min_samples", min_samples, 1, values.shape[1])


def variances(X: MatrixLike) -> Floats:
    """Each row's variance, over n; exactly 0 for a flat row."""
    return _spread(as_matrix(X), "rows")[:, 0] ** 2


def keep_variable(X: MatrixLike, *, top: int | None = None, min_variance: float = 0.0) -> Bools:
    """Mask of the `top` most variable rows among those whose variance reaches `min_variance`.

    Variances are over n, not n - 1. Of equally variable rows, the earlier is kept.
    """
    if not min_variance >= 0:
        raise ValueError(f"min_variance must be at least 0, not {min_variance!r}")
    spreads = variances(X)
    keep = spreads >= min_variance
    if top is not None:
        keep[np.argsort(-spreads, kind="stable")[check_int("top", top, 1) :]] = False
    return keep


def impute(X: MatrixLike, *, method: str = "mean", n_neighbours: int = 10) -> MatrixLike:
    """Fill the missing values.

    Parameters
    ----------
    method : {"mean", "median", "zero", "knn"}
        The row's own mean or median; 0, which suits log ratios; or the mean of the `n_neighbours`
        nearest rows that have the value, which takes time quadratic in the number of rows.
    """
    check_choice("method", method, [*_AVERAGES, "zero", "knn"])
    values = as_matrix(X)
    gaps = np.isnan(values)
    if method == "zero" or not gaps.any():
        return _like(X, np.where(gaps, 0.0, values))
    if (empty := np.flatnonzero(gaps.all(axis=1))).size:
        raise ValueError(
            f"there is no value to impute from in {name_rows(empty, row_names(X))}; drop such rows"
        )
    if method != "knn":
        return _like(X, np.where(gaps, _summary(_AVERAGES[method], values, "rows"), values))
    if (empty := np.flatnonzero(gaps.all(axis=0))).size:
        raise ValueError(f"there is no value to impute from in column {_column_name(X, empty[0])}; drop it")
    from sklearn.impute import KNNImputer

    imputer = KNNImputer(n_neighbors=check_int("n_neighbours", n_neighbours, 1))
    return _like(X, np.ascontiguousarray(imputer.fit_transform(values)))


def counts_warning(X: MatrixLike) -> str | None:
    """A warning to show if the values look like raw counts, or like anything not yet logged."""
    values = np.asarray(X, dtype=np.float64)
    values = values[np.isfinite(values)]
    if not values.size or values.min() < 0 or (largest := values.max()) <= _COUNTS_EXCEED:
        return None
    effect = "so the largest values will decide the result"
    if (values == np.rint(values)).all():
        return (
            f"the values look like raw counts (whole numbers up to {largest:,.0f}), {effect}; "
            "consider counts per million and a logarithm"
        )
    return f"the values look unlogged (none negative, up to {largest:,.0f}), {effect}; consider a logarithm"


def _summary(statistic: Callable[..., Any], values: Floats, axis: str) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a row without values rightly gives NaN
        return statistic(values, axis=_AXES[check_choice("axis", axis, _AXES)], keepdims=True)


def _spread(values: Floats, axis: str) -> Floats:
    # Measured from a value of the row, so that a flat row gives exactly 0 and not a rounding error.
    return _summary(np.nanstd, values - _summary(np.nanmax, values, axis), axis)


def _like(X: MatrixLike, values: Floats) -> MatrixLike:
    X = from_polars(X)
    return type(X)(values, index=X.index, columns=X.columns, copy=False) if hasattr(X, "columns") else values


def _column_name(X: MatrixLike, column: int) -> str:
    return repr(from_polars(X).columns[column]) if hasattr(X, "columns") else str(column)


def _refuse(X: MatrixLike, is_bad: Bools, cause: str, advice: str) -> None:
    if (rows := np.flatnonzero(is_bad.any(axis=1))).size:
        column = _column_name(X, int(is_bad[rows[0]].argmax()))
        raise ValueError(f"{cause} in {name_rows(rows, row_names(X))}, first in column {column}; {advice}")
