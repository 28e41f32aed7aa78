"""Distances that the caller brings."""

import numpy as np

from hcbench.core.checks import as_floats, name_rows, row_names
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Bools, Floats, Ints, MatrixLike

LOW_MEMORY = (
    "Single linkage, average linkage under correlation, fast_linkage and tsplit need no distance matrix"
)
_INFINITY = np.float64(np.inf).view(np.uint64)


def condensed_rows(cells: Floats) -> int:
    """The number of rows of a condensed matrix."""
    n: int = round((1 + np.sqrt(1 + 8 * len(cells))) / 2)
    if n * (n - 1) // 2 != len(cells):
        raise ValueError(f"{len(cells)} is not the length of a condensed matrix, n (n - 1) / 2")
    return n


def as_square(cells: Floats) -> Floats:
    from scipy.spatial.distance import squareform

    n = condensed_rows(cells)
    require_memory(8 * n * n, f"The distance matrix of {n:,} rows", LOW_MEMORY)
    return np.asarray(squareform(cells, checks=False))


def is_sound(cells: Floats) -> bool:
    """Whether there are distances, all finite and without a minus sign: the bits of others lie higher."""
    return bool(cells.size and cells.view(np.uint64).max() < _INFINITY)


def as_distances(D: MatrixLike) -> Floats:
    """Checked distances, condensed or exactly symmetric, without negative zeros. They may be ``D`` itself."""
    values, names = as_floats(D), row_names(D)
    if values.ndim == 1:
        if condensed_rows(values) and is_sound(values):
            return values
        values = as_square(values)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise ValueError(f"precomputed distances must be square or condensed, not of shape {values.shape}")
    bits, n = values.view(np.uint64), len(values)
    largest = max(thread_map(lambda band: _largest_if_symmetric(bits, *band), spans(n, 32)))
    if largest < _INFINITY and not values.diagonal().any():
        return values

    def refuse(faulty: Bools | np.bool_, rule: str) -> None:
        if faulty.any():
            raise ValueError(
                f"precomputed distances must be {rule}: see {name_rows(np.flatnonzero(faulty), names)}"
            )

    require_memory(9 * n * n, f"Checking the distance matrix of {n:,} rows", LOW_MEMORY)
    refuse(~np.isfinite(values).all(axis=1), "finite")
    slack = 1e-10 * max(values.max(), 0.0)  # rounding, as in 1 - np.corrcoef(X)
    refuse(values.min(axis=1) < -slack, "zero or more, never negative")
    refuse(values.diagonal() > slack, "0 on the diagonal")
    mended = values - values.T
    refuse(np.abs(mended, out=mended).max(axis=1) > slack, "symmetric")
    np.maximum(np.minimum(values, values.T, out=mended), 0, out=mended)
    mended += 0.0  # clears negative zeros
    np.fill_diagonal(mended, 0)
    return mended


@kernel
def _largest_if_symmetric(bits: Ints, start: int, stop: int) -> np.uint64:
    """The largest cell in a band of a matrix viewed as uint64; all ones if its mirror image differs.

    So viewed, negative numbers and NaN lie above infinity, and one pass checks everything.
    """
    largest = differs = np.uint64(0)
    for j in range(start, len(bits)):
        line, column = bits[j, start:stop], bits[start:stop, j]
        for i in range(len(line)):
            largest, differs = max(largest, line[i]), differs | (line[i] ^ column[i])
    return largest if differs == 0 else ~np.uint64(0)
