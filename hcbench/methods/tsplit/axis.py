"""The line along which a node is cut: feature selection, then the first principal component.

A node is a list of row indices into X. Rows are gathered a cache-sized block at a time, so
X is never copied or permuted.
"""

import numpy as np

from hcbench.core.interrupts import Flag, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

_BLOCK = 120  # not a power of two, so that the features of a block do not share cache sets


@kernel(reassociate=True)
def _add_products(block: Floats, m: int, products: Floats) -> None:
    """Add the lower triangle of block[:, :m] @ block[:, :m].T.

    Nine sums at a time stay in registers. On matrices this thin, BLAS spends most of its time
    repacking them, and takes three times as long.
    """
    for f in range(0, len(block), 3):
        for g in range(0, f + 3, 3):
            s00 = s01 = s02 = s10 = s11 = s12 = s20 = s21 = s22 = 0.0
            for i in range(m):
                a0, a1, a2 = block[f, i], block[f + 1, i], block[f + 2, i]
                b0, b1, b2 = block[g, i], block[g + 1, i], block[g + 2, i]
                s00, s01, s02 = s00 + a0 * b0, s01 + a0 * b1, s02 + a0 * b2
                s10, s11, s12 = s10 + a1 * b0, s11 + a1 * b1, s12 + a1 * b2
                s20, s21, s22 = s20 + a2 * b0, s21 + a2 * b1, s22 + a2 * b2
            sums = (s00, s01, s02, s10, s11, s12, s20, s21, s22)
            for j in range(9):
                products[f + j // 3, g + j % 3] += sums[j]


@kernel(reassociate=True)
def raw_moments(X: Floats, rows: Ints, origin: Floats, stop: Flag) -> Floats:
    """The sum of the rows, and below it that of their outer products, both measured from `origin`.

    With one of the node's own rows as the origin, a single pass does not cancel, and a
    constant feature has a variance of exactly zero.
    """
    d = X.shape[1]
    padded = 3 * ((d + 2) // 3)
    moments = np.zeros((d + 1, d))
    total, products = moments[0], moments[1:]
    block, lower = np.zeros((padded, _BLOCK)), np.zeros((padded, padded))
    for lo in range(0, len(rows), _BLOCK):
        if stopped(stop):
            break
        m = min(_BLOCK, len(rows) - lo)
        chunk = rows[lo : lo + m]
        # Feature by feature, the loads of different rows overlap, which hides the memory's latency.
        for f in range(d):
            shift, column = origin[f], 0.0
            for i in range(m):
                value = X[np.uint64(chunk[i]), f] - shift
                block[f, i] = value
                column += value
            total[f] += column
        _add_products(block, m, lower)
    for f in range(d):
        for g in range(f + 1):
            products[f, g] = products[g, f] = lower[f, g]
    return moments


@kernel
def select_features(scores: Floats, energy: float, most: int) -> Ints:
    """The fewest best-scoring features, `most` at most, that hold `energy` of the total."""
    ranked = np.sort(scores)
    d = len(scores)
    spare = 0.0
    for f in range(d):
        spare += (1.0 - energy) * ranked[f]
    # Dropping from the small end keeps energy = 1 exact: only zeros fit in nothing.
    dropped = 0
    while dropped < d - 1 and (ranked[dropped] <= spare or d - dropped > most):
        spare -= ranked[dropped]
        dropped += 1
    least = ranked[dropped]
    ties = 0
    for f in range(dropped, d):
        ties += ranked[f] == least
    chosen = np.empty(d - dropped, np.int64)
    m = 0
    for f in range(d):
        if scores[f] > least or (scores[f] == least and ties > 0):
            ties -= scores[f] == least
            chosen[m] = f
            m += 1
    return chosen


@kernel
def _leading_vector(symmetric: Floats) -> Floats:
    vectors = np.linalg.eigh(symmetric)[1]
    leading = np.empty(len(symmetric))
    for i in range(len(leading)):
        leading[i] = vectors[i, len(leading) - 1]
    return leading


@kernel
def _spread(loadings: Floats, chosen: Ints, d: int) -> Floats:
    """A unit vector over all d features, signed so that its largest loading is positive."""
    axis = np.zeros(d)
    largest, length = 0.0, 0.0
    for value in loadings:
        if abs(value) > abs(largest):
            largest = value
    if largest == 0.0:
        return axis
    for value in loadings:
        length += (value / largest) ** 2
    for j in range(len(chosen)):
        axis[chosen[j]] = loadings[j] / largest / np.sqrt(length)
    return axis


@kernel
def axis_from_moments(n: int, moments: Floats, energy: float, most: int) -> Floats:
    """The axis of a node of n rows, given its `raw_moments`."""
    total, products = moments[0], moments[1:]
    d = len(total)
    variances = np.empty(d)
    for f in range(d):
        variances[f] = max(products[f, f] - total[f] * total[f] / n, 0.0)
    chosen = select_features(variances, energy, most)
    scatter = np.empty((len(chosen), len(chosen)))
    for i, f in enumerate(chosen):
        for j, g in enumerate(chosen):
            scatter[i, j] = products[f, g] - total[f] * total[g] / n
    return _spread(_leading_vector(scatter), chosen, d)


@kernel
def _wide_axis(X: Floats, rows: Ints, energy: float, most: int) -> Floats:
    """The same axis without a d x d matrix, from the rows' Gram matrix if that is smaller."""
    n, d = len(rows), X.shape[1]
    centred, total, variances = np.empty((n, d)), np.zeros(d), np.zeros(d)
    for i in range(n):
        for f in range(d):
            centred[i, f] = X[rows[i], f] - X[rows[0], f]
            total[f] += centred[i, f]
    for i in range(n):
        for f in range(d):
            centred[i, f] -= total[f] / n
            variances[f] += centred[i, f] * centred[i, f]
    chosen = select_features(variances, energy, most)
    m = len(chosen)
    kept = np.empty((n, m))
    for i in range(n):
        for j in range(m):
            kept[i, j] = centred[i, chosen[j]]
    square = np.empty((min(n, m), min(n, m)))
    if m <= n:
        np.dot(kept.T, kept, square)
        return _spread(_leading_vector(square), chosen, d)
    np.dot(kept, kept.T, square)
    shares, loadings = _leading_vector(square), np.zeros(m)
    for i in range(n):
        for j in range(m):
            loadings[j] += shares[i] * kept[i, j]
    return _spread(loadings, chosen, d)


@kernel
def node_axis(X: Floats, rows: Ints, energy: float, most: int, stop: Flag) -> Floats:
    """First principal component of the node's features of largest variance."""
    if X.shape[1] >= len(rows) or 4 * most < X.shape[1]:
        return _wide_axis(X, rows, energy, most)
    moments = raw_moments(X, rows, X[rows[0]], stop)
    return np.zeros(X.shape[1]) if stopped(stop) else axis_from_moments(len(rows), moments, energy, most)


@kernel(reassociate=True)
def project(X: Floats, rows: Ints, origin: Floats, axis: Floats) -> Floats:
    """Positions of the rows along `axis`."""
    positions = np.empty(len(rows))
    for i in range(len(rows)):
        row, position = rows[i], 0.0
        for f in range(X.shape[1]):
            position += (X[row, f] - origin[f]) * axis[f]
        positions[i] = position
    return positions
