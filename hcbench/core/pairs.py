"""The distance of two rows, computed directly on the columns that both have. NaN means undefined."""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

EUCLIDEAN, CITYBLOCK, PEARSON, COSINE, SPEARMAN, KENDALL, UNIT = range(7)
PLAIN, ABSOLUTE, SQUARED = range(3)
MIN_CORRELATION_OVERLAP = 3


@kernel(reassociate=True)
def dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for column in range(len(x)):
        total += x[column] * y[column]
    return total


@kernel(reassociate=True)
def minkowski(x: Floats, y: Floats, weights: Floats, euclidean: bool) -> float:
    """Euclidean or city-block distance, scaled up from the shared columns to all of them."""
    total = shared = whole = 0.0
    for column in range(len(x)):
        step = x[column] - y[column]
        present = step == step
        term = weights[column] * (step * step if euclidean else abs(step))
        total += term if present else 0.0
        shared += weights[column] if present else 0.0
        whole += weights[column]
    total *= whole / shared
    return np.sqrt(total) if euclidean else total


@kernel(reassociate=True)
def pearson(x: Floats, y: Floats, weights: Floats, centre: bool) -> float:
    """Pearson's r in two passes, or without centring the cosine."""
    # Measuring from a shared value makes a flat stretch exactly zero.
    origin_x = origin_y = mean_x = mean_y = 0.0
    if centre:
        count, shared = 0, 0.0
        for column in range(len(x)):
            if not np.isnan(x[column] + y[column]):
                if count == 0:
                    origin_x, origin_y = x[column], y[column]
                count += 1
                shared += weights[column]
                mean_x += weights[column] * (x[column] - origin_x)
                mean_y += weights[column] * (y[column] - origin_y)
        if count < MIN_CORRELATION_OVERLAP:
            return np.nan
        mean_x, mean_y = origin_x + mean_x / shared, origin_y + mean_y / shared
    xx = yy = xy = 0.0
    for column in range(len(x)):
        present = not np.isnan(x[column] + y[column])
        a = x[column] - mean_x if present else 0.0
        b = y[column] - mean_y if present else 0.0
        xx += weights[column] * a * a
        yy += weights[column] * b * b
        xy += weights[column] * a * b
    return xy / (np.sqrt(xx) * np.sqrt(yy))


@kernel
def shared_ranks(x: Floats, order: Ints, other: Floats, ranks: Floats) -> None:
    """Mean ranks of ``x``, which ``order`` sorts, among the columns that ``other`` has too."""
    below = start = 0
    while start < len(x):
        stop, tied = start, 0
        while stop < len(x) and (stop == start or x[order[stop]] == x[order[start]]):
            tied += not np.isnan(x[order[stop]] + other[order[stop]])
            stop += 1
        for column in order[start:stop]:
            ranks[column] = np.nan if np.isnan(x[column] + other[column]) else below + (tied + 1) / 2
        below += tied
        start = stop


@kernel
def kendall(rank_x: Floats, order_x: Ints, rank_y: Floats, counts: Floats) -> float:
    """Kendall's tau-b in O(d log d) from shared ranks, with a Fenwick tree over the ranks of y."""
    d = len(rank_x)
    fenwick, seen = counts[: d + 1], counts[d + 1 :]
    counts[:] = 0.0
    score = untied_x = untied_y = 0.0
    placed = start = 0
    while start < d:
        stop = start + 1
        while stop < d and not rank_x[order_x[stop]] > rank_x[order_x[start]]:
            stop += 1
        if np.isnan(rank_x[order_x[start]]):
            start += 1
            continue
        # Columns tied in x are all scored before any of them is placed.
        for column in order_x[start:stop]:
            if not np.isnan(rank_y[column]):
                rank = int(rank_y[column])
                lower, node = 0.0, rank - 1
                while node > 0:
                    lower += fenwick[node]
                    node -= node & -node
                score += 2 * lower + seen[rank] - placed
                untied_x += placed
        for column in order_x[start:stop]:
            if not np.isnan(rank_y[column]):
                node = int(rank_y[column])
                untied_y += placed - seen[node]
                seen[node] += 1
                placed += 1
                while node <= d:
                    fenwick[node] += 1
                    node += node & -node
        start = stop
    return score / np.sqrt(untied_x * untied_y) if placed >= MIN_CORRELATION_OVERLAP else np.nan


@kernel(inline=True)
def from_similarity(similarity: float, fold: int) -> float:
    if fold == ABSOLUTE:
        similarity = abs(similarity)
    elif fold == SQUARED:
        similarity *= similarity
    distance = 1.0 - similarity
    return 0.0 if distance < 0.0 else distance


@kernel
def pair_distances(
    X: Floats,
    orders: Ints | None,
    weights: Floats | None,
    kind: int,
    fold: int,
    first: Ints,
    second: Ints,
    out: Floats,
) -> None:
    """``out[t]`` = the distance of rows ``first[t]`` and ``second[t]``.

    Only ranks need ``orders``, and unit rows need no ``weights``. None spares compiling what would use them.
    """
    if orders is not None:
        d = X.shape[1]
        rank_x, rank_y, counts = np.empty(d), np.empty(d), np.empty(2 * d + 2)
    for pair in range(len(out)):
        i, j = first[pair], second[pair]
        if i > j:
            i, j = j, i
        if i == j:
            out[pair] = 0.0
        elif kind == UNIT:
            out[pair] = from_similarity(dot(X[i], X[j]), fold)
        elif weights is not None:
            if kind == EUCLIDEAN or kind == CITYBLOCK:  # noqa: SIM109  (a tuple is slow to compile)
                out[pair] = minkowski(X[i], X[j], weights, kind == EUCLIDEAN)
            elif kind == PEARSON or kind == COSINE:  # noqa: SIM109
                out[pair] = from_similarity(pearson(X[i], X[j], weights, kind == PEARSON), fold)
            elif orders is not None:
                shared_ranks(X[i], orders[i], X[j], rank_x)
                shared_ranks(X[j], orders[j], X[i], rank_y)
                if kind == SPEARMAN:
                    out[pair] = from_similarity(pearson(rank_x, rank_y, weights, kind == SPEARMAN), fold)
                else:
                    out[pair] = from_similarity(kendall(rank_x, orders[i], rank_y, counts), fold)
