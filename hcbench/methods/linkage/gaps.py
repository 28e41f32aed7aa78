"""The distance of two clusters of rows with gaps, estimated from their column means.

A distance on shared columns is made of six sums. The mean of each over all pairs of two clusters is a
product of the clusters' mean values, squares and presence. So the estimate is exact for two rows, and
otherwise puts a ratio of means in place of a mean of ratios. Only fast_linkage settles for that.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.inner import free_sum, inner
from hcbench.core.pairs import COSINE, EUCLIDEAN, MIN_CORRELATION_OVERLAP
from hcbench.core.types import Floats

VALUE, SQUARE, PRESENT = range(3)


class Gaps(NamedTuple):
    """What is known of the clusters beyond their filled rows; ``means`` is empty without gaps."""

    means: Floats  # by cluster, then VALUE, SQUARE or PRESENT, then column; a gap counts as 0
    weights: Floats
    kind: int  # EUCLIDEAN, COSINE or PEARSON
    unrelated: float


NO_GAPS = Gaps(np.empty((0, 3, 0)), np.empty(0), EUCLIDEAN, 0.0)


@inner
def shared_distance(gaps: Gaps, a: int, b: int) -> float:
    """One minus the similarity, or half the squared Euclidean distance."""
    first, second = gaps.means[min(a, b)], gaps.means[max(a, b)]
    x = y = xx = yy = xy = shared = count = whole = 0.0
    for k in range(len(gaps.weights)):
        weight = gaps.weights[k]
        in_a, in_b = weight * first[PRESENT, k], weight * second[PRESENT, k]
        x, y = free_sum(x, first[VALUE, k] * in_b), free_sum(y, second[VALUE, k] * in_a)
        xx, yy = free_sum(xx, first[SQUARE, k] * in_b), free_sum(yy, second[SQUARE, k] * in_a)
        xy = free_sum(xy, weight * first[VALUE, k] * second[VALUE, k])
        shared, whole = free_sum(shared, in_a * second[PRESENT, k]), free_sum(whole, weight)
        count = free_sum(count, first[PRESENT, k] * second[PRESENT, k])
    if gaps.kind == EUCLIDEAN:
        return max(0.5 * (xx + yy) - xy, 0.0) * whole / shared if shared > 0 else gaps.unrelated
    if gaps.kind != COSINE:
        if count < MIN_CORRELATION_OVERLAP - 0.5:
            return gaps.unrelated
        xx, yy, xy = xx - x * x / shared, yy - y * y / shared, xy - x * y / shared
    # Values are scaled to a mean square of 1, so this is a row that is flat on the shared columns.
    if min(xx, yy) <= 1e-12 * shared:
        return gaps.unrelated
    return max(1 - xy / np.sqrt(xx * yy), 0.0)


@inner
def blend(gaps: Gaps, a: int, b: int, share: float) -> None:
    """Move the means of ``a`` this share of the way to those of ``b``."""
    for part in range(3):
        own, other = gaps.means[a, part], gaps.means[b, part]
        for k in range(len(own)):
            own[k] += share * (other[k] - own[k])
