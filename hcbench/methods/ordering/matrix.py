"""The distance matrix with its rows and columns in a tree's leaf order."""

import numpy as np

from hcbench.core.checks import as_floats
from hcbench.core.distances import Rows
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints, MatrixLike

_STRIP = 32


def from_rows(rows: Rows, leaves: Ints) -> Floats:
    """Distances of checked rows."""
    if rows.metric != "precomputed":
        return rows.take(leaves).square()
    D, places = np.empty((rows.n, rows.n)), np.argsort(leaves)
    thread_map(lambda span: _place(rows.X[slice(*span)], span[0], leaves, places, D), spans(rows.n, 256))
    return D


def sound_condensed(X: MatrixLike, n: int) -> Floats | None:
    """``X``, if it is a condensed matrix of n rows that needs neither repair nor refusal."""
    values = as_floats(X)
    fits = n > 1 and values.shape == (n * (n - 1) // 2,)
    return values if fits and values.min() >= 0 and values.max() < np.inf else None


def from_condensed(values: Floats, leaves: Ints) -> Floats:
    """The same from a condensed matrix. A square copy on the way would cost as much as the ordering."""
    n = len(leaves)
    D, places = np.empty((n, n)), np.argsort(leaves)
    thread_map(lambda span: _unpack(values, span[0], span[1], leaves, places, D), spans(n, 8 * _STRIP))
    return D


@kernel
def _place(strip: Floats, first: int, leaves: Ints, places: Ints, D: Floats) -> None:
    for t in range(len(strip)):
        source, target = strip[t], D[places[first + t]]
        for j in range(len(leaves)):
            target[j] = source[np.uint64(leaves[j])]


@kernel
def _unpack(values: Floats, lo: int, hi: int, leaves: Ints, places: Ints, D: Floats) -> None:
    # Left of the diagonal a row is scattered over the vector, but a strip of rows has runs there.
    n = len(leaves)
    strip = np.empty((_STRIP, n))
    for first in range(lo, hi, _STRIP):
        stop = min(first + _STRIP, hi)
        for i in range(stop):
            origin = i * (2 * n - i - 3) // 2 - 1  # the pair (i, j) is at origin + j
            for j in range(max(first, i + 1), stop):
                strip[j - first, i] = values[np.uint64(origin + j)]
            if i >= first:
                strip[i - first, i] = 0.0
                source, target = values[origin + i + 1 : origin + n], strip[i - first, i + 1 :]
                for j in range(len(source)):
                    target[j] = source[j]
        _place(strip[: stop - first], first, leaves, places, D)
