"""Principal components, the usual last step before cells or samples are clustered."""

from __future__ import annotations

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import aslinearoperator, eigsh

from hcbench.core.checks import as_matrix, check_int, from_polars
from hcbench.core.types import Floats, MatrixLike

_DIRECT_SIDE = 2500  # beyond this, iterating for a few components beats the cubic solver


def principal_components(X: MatrixLike, n_components: int = 30) -> MatrixLike:
    """Each row's scores on the leading principal components of the centred columns.

    The result is exact to rounding and needs no seed. It has fewer columns than asked where the
    data have a lower rank. Each component's score of largest magnitude is positive. A DataFrame
    gives a DataFrame with the same index.
    """
    X = from_polars(X)
    values = as_matrix(X, gaps=False)
    count = min(check_int("n_components", n_components, 1), *values.shape)
    centred = values - values[0]  # so that a constant column becomes exactly 0
    centred -= centred.mean(axis=0)
    if not (unit := max(centred.max(), -centred.min())):
        raise ValueError("there are no principal components, because all rows are equal")
    centred /= unit  # the squares then neither overflow nor vanish

    is_tall = len(centred) >= centred.shape[1]
    squares, vectors = _leading(centred if is_tall else centred.T, count)
    real = squares > squares[0] * max(centred.shape) * np.finfo(np.float64).eps
    scores = centred @ vectors[:, real] if is_tall else vectors[:, real] * np.sqrt(squares[real])
    largest = scores[np.abs(scores).argmax(axis=0), np.arange(scores.shape[1])]
    scores = np.ascontiguousarray(scores * (unit * np.sign(largest)))
    if hasattr(X, "columns"):
        return type(X)(scores, index=X.index, columns=[f"PC{j + 1}" for j in range(scores.shape[1])])
    return scores


def _leading(tall: Floats, count: int) -> tuple[Floats, Floats]:
    """The largest eigenvalues of ``tall.T @ tall`` and their vectors, in falling order."""
    side = tall.shape[1]
    if side <= _DIRECT_SIDE or 20 * count > side:
        squares, vectors = eigh(tall.T @ tall, subset_by_index=(side - count, side - 1), overwrite_a=True)
    else:
        operator = aslinearoperator(tall)
        start = np.random.default_rng(0).standard_normal(side)
        squares, vectors = eigsh(operator.T @ operator, count, which="LA", v0=start)
    order = np.argsort(-squares, kind="stable")
    return squares[order], vectors[:, order]
