"""Checks at the public boundary."""

import difflib
import numbers
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hcbench.core.metric_names import ALIASES, METRICS
from hcbench.core.types import Floats, Ints, MatrixLike

_SHOWN = 5


def _is_polars(X: MatrixLike) -> bool:
    polars = sys.modules.get("polars")
    if polars is not None and isinstance(X, polars.LazyFrame):
        raise ValueError("X is a LazyFrame, which holds no values yet; pass X.collect()")
    return polars is not None and isinstance(X, polars.DataFrame)


def _polars_names(X: Any) -> list[Any] | None:
    """A polars frame has no index, so a first column of text stands for one."""
    polars = sys.modules["polars"]
    named = X.width and X.dtypes[0] in (polars.String, polars.Categorical, polars.Enum)
    return X.to_series(0).to_list() if named else None


def from_polars(X: MatrixLike) -> MatrixLike:
    """A polars frame as a pandas one, indexed by its first column if that is text; else ``X`` itself."""
    if not _is_polars(X):
        return X
    frame, names = X.to_pandas(), _polars_names(X)
    return frame if names is None else frame.iloc[:, 1:].set_axis(names).rename_axis(X.columns[0])


def row_names(X: MatrixLike) -> list[Any] | None:
    """The index of a DataFrame; None for an array."""
    if _is_polars(X):
        return _polars_names(X)
    return list(X.index) if hasattr(X, "columns") else None


def name_rows(indices: Iterable[int] | Ints, names: Sequence[Any] | None) -> str:
    """Rows for a message: ``row 2``, or ``rows 'a', 'b' and 7 more``."""
    rows = [int(index) for index in indices]
    shown = ", ".join(str(row) if names is None else repr(names[row]) for row in rows[:_SHOWN])
    more = f" and {len(rows) - _SHOWN:,} more" if len(rows) > _SHOWN else ""
    return f"row{'s' if len(rows) > 1 else ''} {shown}{more}"


def as_floats(X: MatrixLike) -> Floats:
    """``X`` as a C-ordered float64 array. It may share memory with ``X``: never write to it."""
    if hasattr(X, "toarray"):
        raise ValueError("sparse matrices are not supported; pass X.toarray()")
    given, X = X, from_polars(X)
    try:
        if isinstance(X, np.ma.MaskedArray):
            X = np.ma.filled(X.astype(np.float64), np.nan)
        values = X.to_numpy(dtype=np.float64, na_value=np.nan) if hasattr(X, "columns") else np.asarray(X)
        if np.iscomplexobj(values):
            raise ValueError("it is complex")
        # Read-only arrays are copied: numba would compile every kernel a second time for them.
        return np.require(values, np.float64, ["C", "W", "A", "E"])
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"X must be a rectangular table of real numbers: {_text_column(X, X is given) or error}"
        ) from None


def _text_column(X: Any, has_index: bool) -> str:
    for name, column in X.items() if hasattr(X, "columns") else ():
        if column.dtype.kind == "O" and any(isinstance(value, str) for value in column):
            how = f"with X.set_index({name!r})" if has_index else "by putting it first"
            return f"column {name!r} holds text; drop it, or make it the row names {how}"
    return ""


def as_matrix(X: MatrixLike, *, gaps: bool = True) -> Floats:
    """``X`` as a checked two-dimensional array; with ``gaps=False`` missing values are refused."""
    values, finite = checked_matrix(X)
    if not (gaps or finite):
        rows = np.flatnonzero(np.isnan(values).any(axis=1))
        raise ValueError(
            f"this method cannot take missing values, found in {name_rows(rows, row_names(X))}; "
            "fill them with hcbench.datasets.prepare.impute(X), or drop those rows"
        )
    return values


def checked_matrix(X: MatrixLike) -> tuple[Floats, bool]:
    """``X`` as a checked two-dimensional array, and whether it is free of gaps."""
    values = as_floats(X)
    if values.ndim != 2:
        raise ValueError(
            f"X must have two dimensions, rows by columns, but its shape is {values.shape}; "
            "write points on a line as one column, X.reshape(-1, 1)"
        )
    if 0 in values.shape:
        raise ValueError(f"X is too small: it needs at least one row and one column, not {values.shape}")
    if np.isfinite(values).all():
        return values, True
    rows, columns = np.nonzero(np.isinf(values))
    if rows.size:
        column = repr(from_polars(X).columns[columns[0]]) if hasattr(X, "columns") else columns[0]
        raise ValueError(
            f"X has infinite values in {name_rows(np.unique(rows), row_names(X))}, first in column {column}; "
            "set them to NaN to treat them as missing, or add a pseudocount before taking logarithms"
        )
    return values, False


def nearest_hint(value: object, choices: Iterable[str]) -> str:
    """``did you mean ...?`` with the choice that is nearest to ``value``."""
    nearest = difflib.get_close_matches(str(value), list(choices), n=1, cutoff=0)
    return f"did you mean {nearest[0]!r}?" if nearest else "there is none to choose from"


def check_choice(name: str, value: Any, choices: Iterable[Any]) -> Any:
    """Return ``value`` if it is one of ``choices``."""
    options = list(choices)
    if value not in options:
        hint = nearest_hint(value, [option for option in options if isinstance(option, str)])
        raise ValueError(f"unknown {name} {value!r}: {hint} Choices: {', '.join(map(str, options))}")
    return value


def check_int(name: str, value: Any, low: int, high: int | None = None) -> int:
    """Return ``value`` if it is a whole number from ``low`` to ``high``."""
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not whole or value < low or (high is not None and value > high):
        bounds = f"of at least {low}" if high is None else f"from {low} to {high}"
        raise ValueError(f"{name} must be a whole number {bounds}, not {value!r}")
    return int(value)


def check_fraction(name: str, value: Any) -> float:
    """Return ``value`` if it is a number from 0 to 1."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be a number from 0 to 1, not {value!r}")
    return float(value)


def metric_name(metric: Any) -> str:
    """Our name for a metric that may be given by an alias."""
    name = check_choice("metric", metric, [*METRICS, *ALIASES])
    return ALIASES.get(name, str(name))


class UnsuitableMetric(ValueError):
    """The metric exists, but the method cannot use it."""


def check_metric(who: str, metric: str, allowed: Sequence[str], instead: str = "") -> None:
    """Refuse a metric that is not ``allowed``; ``instead`` is more advice."""
    if metric_name(metric) not in allowed:
        options = " or ".join(f"metric={name!r}" for name in allowed)
        raise UnsuitableMetric(f"{who} cannot use {metric} distances; pass {options}{instead}")
