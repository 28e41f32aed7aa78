"""Choosing the pairs whose distance is computed (steps 1 to 3 of the paper's Algorithm 2).

A set of pairs is a sorted array of their positions in SciPy's condensed matrix.
"""

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.happieclust.join import similarity_join

# With this many sampled pairs below epsilon, the join's size is right to about 5%.
_SAMPLE_HITS = 400


def pivot_distances(rows: Rows, n_pivots: int, rng: np.random.Generator) -> Floats:
    """Each row's distances to randomly chosen rows."""
    pivots = rng.choice(rows.n, min(n_pivots, rows.n), replace=False)
    points = np.vstack(thread_map(lambda span: rows.block(slice(*span), pivots), spans(rows.n, 2048)))
    # Duplicate rows and whole-number data tie so many pseudo-distances that no epsilon gives the wanted
    # number of pairs. A trace of noise breaks the ties.
    trace = 1e-9 * (points + (np.median(points[:256]) or 1.0))
    return points + trace * rng.random(points.shape)


def estimate_epsilon(points: Floats, wanted: int, rng: np.random.Generator) -> float:
    """The pseudo-distance below which about `wanted` of all pairs lie."""
    n = len(points)
    total = n * (n - 1) // 2
    size = min(max(n, _SAMPLE_HITS * total // wanted), max(n, 4 * wanted), total)
    sample = pseudo_distances(points, *ends_of(random_subset(total, size, rng), n))
    rank = min(size * wanted // total, size - 1)
    return float(np.partition(sample, rank)[rank])


def similar_pairs(points: Floats, epsilon: float, at_most: int) -> Ints:
    """The pairs with a pseudo-distance below `epsilon`; if they are too many, the closest."""
    i, j = similarity_join(points, epsilon)
    if len(i) > at_most:
        closest = np.argpartition(pseudo_distances(points, i, j), at_most)[:at_most]
        i, j = i[closest], j[closest]
    low, high = np.minimum(i, j), np.maximum(i, j)
    return np.sort(_row_starts(len(points))[low] + (high - low - 1))


def add_random_pairs(chosen: Ints, n: int, n_pairs: int, rng: np.random.Generator) -> Ints:
    """Fill up to `n_pairs` with a uniform sample of the other pairs."""
    ranks = random_subset(n * (n - 1) // 2 - len(chosen), n_pairs - len(chosen), rng)
    merged = np.empty(n_pairs, np.int64)
    _merge_by_rank(chosen, ranks, merged)
    return merged


def random_subset(total: int, size: int, rng: np.random.Generator) -> Ints:
    """A sorted uniform sample of ``range(total)`` without repeats, in O(size) time and memory."""
    # Keep each number with a slightly too high probability, by drawing the gaps, then drop the surplus.
    margin = int(6 * np.sqrt(size)) + 30
    if size + margin >= total:
        kept = np.arange(total)
    else:
        gaps = rng.standard_exponential(size + 3 * margin) / -np.log1p(-(size + margin) / total)
        kept = np.cumsum(gaps.astype(np.int64) + 1) - 1
        if not size <= (within := int(np.searchsorted(kept, total))) < len(kept):
            return random_subset(total, size, rng)  # six standard deviations out
        kept = kept[:within]
    return np.delete(kept, rng.choice(len(kept), len(kept) - size, replace=False))


def ends_of(pairs: Ints, n: int) -> tuple[Ints, Ints]:
    """The two rows of each pair, the lower first."""
    starts, rows = _row_starts(n), np.arange(n)
    counts = np.diff(np.searchsorted(pairs, starts), append=len(pairs))
    return np.repeat(rows, counts), pairs - np.repeat(starts - rows - 1, counts)


def pseudo_distances(points: Floats, i: Ints, j: Ints) -> Floats:
    """The largest difference between the distances of two rows to a pivot."""
    result = np.empty(len(i))
    _chebyshev(points, i, j, result)
    return result


def _row_starts(n: int) -> Ints:
    rows = np.arange(n)
    return rows * (2 * n - rows - 1) // 2


@kernel
def _chebyshev(points: Floats, i: Ints, j: Ints, result: Floats) -> None:
    for pair in range(len(i)):
        a, b, largest = i[pair], j[pair], 0.0
        for k in range(points.shape[1]):
            largest = max(largest, abs(points[a, k] - points[b, k]))
        result[pair] = largest


@kernel
def _merge_by_rank(chosen: Ints, ranks: Ints, merged: Ints) -> None:
    """Merge `chosen` with the numbers that have these ranks among all that are not chosen."""
    skipped = 0
    for slot in range(len(merged)):
        taken = slot - skipped
        if taken == len(ranks) or (skipped < len(chosen) and chosen[skipped] <= ranks[taken] + skipped):
            merged[slot] = chosen[skipped]
            skipped += 1
        else:
            merged[slot] = ranks[taken] + skipped
