"""Shortcuts to a whole tile of distances. NaN asks for the direct computation."""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.pairs import MIN_CORRELATION_OVERLAP
from hcbench.core.types import Bools, Floats, Ints

# A difference below this share of its terms has lost too many digits.
_CANCELLED = 1e-3


@kernel
def finish_euclidean(products: Floats, row_squares: Floats, column_squares: Floats) -> None:
    """Turn dot products into distances, in place."""
    for i in range(len(products)):
        line = products[i]
        for j in range(len(line)):
            lengths = row_squares[i] + column_squares[j]
            squared = lengths - 2 * line[j]
            line[j] = np.sqrt(squared) if squared > _CANCELLED * lengths else np.nan


def with_gaps(
    first: tuple[Floats, Bools], second: tuple[Floats, Bools], weights: Floats, centre: bool
) -> Floats:
    """Pearson's r, or without centring the cosine. A side is its values (0 in gaps) and their presence."""
    height, width, d = len(first[0]), len(second[0]), len(weights)
    # In one piece, the allocator keeps this memory for the next tile instead of handing it back.
    room = np.empty(3 * (height + width) * d + 5 * height * width)
    a = room[: 3 * height * d].reshape(3, height, d)
    b = room[a.size : 3 * (height + width) * d].reshape(3, width, d)
    sums = room[a.size + b.size :].reshape(5, height, width)
    for factors, (values, present) in ((a, first), (b, second)):
        factors[0], factors[2] = values, present
        np.square(values, out=factors[1])
    if (weights != 1).any():
        a *= weights
    xy = a[0] @ b[0].T
    if not centre:
        lengths = np.matmul(a[1], b[2].T, out=sums[0])
        lengths *= np.matmul(a[2], b[1].T, out=sums[1])
        return np.where(lengths > 0, xy / np.sqrt(lengths), np.nan)
    np.matmul(a.reshape(-1, d), b[2].T, out=sums[:3].reshape(3 * height, width))
    np.matmul(a[2], b[:2].transpose(0, 2, 1), out=sums[3:])
    x, xx, shared, y, yy = sums.reshape(5, height * width)
    _finish_pearson(xy.reshape(-1), x, y, xx, yy, shared, (MIN_CORRELATION_OVERLAP - 0.5) * weights.max())
    return xy


@kernel
def _finish_pearson(
    xy: Floats, x: Floats, y: Floats, xx: Floats, yy: Floats, shared: Floats, least: float
) -> None:
    """Turn sums over the shared columns into Pearson's r, in ``xy``. All arrays are flat."""
    for k in range(len(xy)):
        n = shared[k]
        spread_x, spread_y = n * xx[k] - x[k] * x[k], n * yy[k] - y[k] * y[k]
        trusted = (spread_x > _CANCELLED * n * xx[k]) & (spread_y > _CANCELLED * n * yy[k]) & (n > least)
        xy[k] = (n * xy[k] - x[k] * y[k]) / np.sqrt(spread_x * spread_y) if trusted else np.nan


@kernel
def sum_steps(rows: Floats, columns: Floats, weights: Floats, square: bool, out: Floats) -> None:
    """Add the weighted absolute or squared differences to ``out``; a gap adds nothing.

    ``columns`` is transposed, so the inner loop runs along a row of ``out`` however few values a row has.
    """
    for i in range(len(rows)):
        line = out[i]
        for k in range(len(weights)):
            value, weight, others = rows[i, k], weights[k], columns[k]
            for j in range(len(line)):
                step = abs(value - others[j])
                term = weight * (step * step if square else step)
                line[j] += term if step == step else 0.0


def kendall(first: Floats, second: Floats) -> Floats:
    """Tau-b is the cosine of the signs of all differences within a row. The sums are exact in float32."""
    gaps = np.isnan(first).any() or np.isnan(second).any()
    score, untied_x, untied_y = np.zeros((3, len(first), len(second)), np.float32)
    for lag in range(1, first.shape[1]):
        x, y = (np.sign(ranks[:, lag:] - ranks[:, :-lag]) for ranks in (first, second))
        if gaps:
            has_x, has_y = ((signs == signs).astype(np.float32) for signs in (x, y))
            x, y = np.nan_to_num(x), np.nan_to_num(y)
            untied_x += np.abs(x) @ has_y.T
            untied_y += has_x @ np.abs(y).T
        else:
            untied_x += np.abs(x).sum(axis=1)[:, None]
            untied_y += np.abs(y).sum(axis=1)
        score += x @ y.T
    # Two shared columns are too few, and make just one difference.
    return np.where(untied_x > 1, score / np.sqrt(untied_x.astype(np.float64) * untied_y), np.nan)


@kernel
def store_condensed(out: Floats, n: int, tile: Floats, top: int, left: int) -> None:
    """Write the cells of a tile that lie above the diagonal into a condensed matrix of ``n`` rows."""
    for i in range(len(tile)):
        row = top + i
        start = (row * (2 * n - row - 3) >> 1) + left - 1
        for j in range(row + 1 - left if row >= left else 0, tile.shape[1]):
            out[np.uint64(start + j)] = tile[i, np.uint64(j)]


@kernel
def load_condensed(cells: Floats, n: int, rows: Ints, columns: Ints, out: Floats) -> None:
    """Read a block from a condensed matrix of ``n`` rows."""
    for i in range(len(rows)):
        for j in range(len(columns)):
            low, high = min(rows[i], columns[j]), max(rows[i], columns[j])
            out[i, j] = cells[(low * (2 * n - low - 3) >> 1) + high - 1] if low < high else 0.0
