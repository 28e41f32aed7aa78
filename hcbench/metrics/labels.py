"""Turning the labels that a caller gives into codes that kernels can count."""

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.types import Ints


def encode(labels: ArrayLike, what: str, *, n: int | None = None, noise: object = None) -> Ints:
    """Number the distinct labels from 0; rows that are missing or equal to `noise` get -1."""
    # NumPy would turn the -1 or NaN in a list of strings into text.
    values = np.asarray(labels, dtype=object if isinstance(labels, list | tuple) else None)
    if values.ndim != 1:
        raise ValueError(f"{what} must hold one label a row, but has shape {values.shape}")
    if n is not None and len(values) != n:
        raise ValueError(f"{what} has {len(values)} labels for {n} rows")
    if values.dtype == object:
        seen: dict[object, int] = {}
        codes = np.array([seen.setdefault(value, len(seen)) for value in values], dtype=np.int64)
        distinct = list(seen)
    else:
        unique, codes = np.unique(values, return_inverse=True)
        distinct = unique.tolist()
    kept = np.array([not (_is_missing(value) or value == noise) for value in distinct], dtype=bool)
    return np.where(kept, np.cumsum(kept) - 1, -1)[codes]


def encode_clusters(labels: ArrayLike, what: str = "labels", *, n: int | None = None) -> Ints:
    """Number the clusters of a partition, in which every row must have one."""
    codes = encode(labels, what, n=n)
    if (codes < 0).any():
        raise ValueError(f"{what} has no cluster for row {np.argmin(codes)}")
    return codes


def _is_missing(value: object) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA has no truth value
        return True
