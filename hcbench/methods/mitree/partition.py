"""One start of MITree-K, on a square matrix of distances.

Similarity falls linearly with distance, so the most similar is always the least distant.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.interrupts import checkpoint
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

CORE_PERCENTS = (50, 80, 90, 95)
_MAX_ROUNDS = 100  # every round lowers the distance to the centres; this only guards against rounding


class Partition(NamedTuple):
    """Clusters, with the distances summed within and between them."""

    labels: Ints
    own: Floats  # of each row to its cluster
    totals: Floats  # cluster x cluster, over ordered pairs of rows
    rounds: int = 0  # that the centres took to settle

    @classmethod
    def of(cls, D: Floats, labels: Ints) -> "Partition":
        """Sum the distances for labels that use each number from 0 to their highest."""
        sums = np.zeros((labels.max() + 1, len(D)))
        _shift(D, np.arange(len(D)), 1, labels, sums, np.zeros(len(sums), np.int64))
        return cls(labels, sums[labels, np.arange(len(D))], _totals(sums, labels))

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.labels)

    @property
    def mean_distances(self) -> Floats:
        """Within (on the diagonal) and between clusters; NaN within a single row."""
        pairs = np.outer(self.sizes, self.sizes) - np.diag(self.sizes)
        return np.divide(self.totals, pairs, out=np.full(pairs.shape, np.nan), where=pairs > 0)

    @property
    def mean_overall(self) -> float:
        n = len(self.labels)
        return float(self.totals.sum()) / max(1, n * (n - 1))

    @property
    def mean_within(self) -> float:
        """Clusters weigh by their size. A single row gains nothing over the whole matrix."""
        within = np.nan_to_num(self.mean_distances.diagonal(), nan=self.mean_overall)
        return float(np.average(within, weights=self.sizes))


def one_start(D: Floats, centres: Ints) -> Partition:
    """Settle the given centres, then trim and reassign with ever larger cores."""
    labels, own, rounds = _settle_centres(D, centres)
    n, k = len(D), len(centres)
    # sums[c, x] is the summed distance of x to cluster c. A row that joins or leaves changes one
    # line of it by one line of D, which is contiguous and vectorises.
    sums, sizes = np.zeros((k, n)), np.zeros(k, np.int64)
    for percent in CORE_PERCENTS:
        checkpoint()
        trimmed = _trim(labels, own, percent)
        if percent == CORE_PERCENTS[0]:
            _shift(D, np.delete(np.arange(n), trimmed), 1, labels, sums, sizes)
        else:
            _shift(D, trimmed, -1, labels, sums, sizes)
        _reassign(D, trimmed, labels, sums, sizes)
        own = sums[labels, np.arange(n)]
    return Partition(labels, own, _totals(sums, labels), rounds)


def _totals(sums: Floats, labels: Ints) -> Floats:
    totals = np.array([np.bincount(labels, line) for line in sums])
    return (totals + totals.T) / 2


def centres_of(labels: Ints, own: Floats) -> Ints:
    """The member of each cluster that is closest to the rest; the first among equals."""
    order = np.lexsort((own, labels))
    return order[np.flatnonzero(np.diff(labels[order], prepend=-1))]


def _settle_centres(D: Floats, centres: Ints) -> tuple[Ints, Floats, int]:
    """Alternate between giving each row to its closest centre and choosing new centres."""
    labels, own = np.full(len(D), -1), np.empty(len(D))
    rounds = 0
    while rounds < _MAX_ROUNDS:
        checkpoint()
        rounds += 1
        before, labels = labels, _closest_centres(D, centres)
        moved = before != labels
        changed = np.union1d(before[moved], labels[moved])
        stale = np.flatnonzero(np.isin(labels, changed))
        stale = stale[np.argsort(labels[stale], kind="stable")]
        _sum_within(D, stale, labels, own)
        best = centres_of(labels, own)
        better = own[best] < own[centres]
        if not better.any():
            break
        centres = np.where(better, best, centres)
    return labels, own, rounds


def _trim(labels: Ints, own: Floats, percent: int) -> Ints:
    """The rows outside the most central `percent` of their clusters, the best fitting first."""
    sizes = np.bincount(labels)
    order = np.lexsort((own, labels))
    rank = np.arange(len(labels)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    trimmed = order[100 * rank >= percent * sizes[labels[order]]]
    mean_distance = own[trimmed] / (sizes[labels[trimmed]] - 1)
    return trimmed[np.lexsort((trimmed, mean_distance))]


@kernel
def _closest_centres(D: Floats, centres: Ints) -> Ints:
    labels, least = np.zeros(len(D), np.int64), np.full(len(D), np.inf)
    for cluster in range(len(centres)):
        line = D[centres[cluster]]
        for x in range(len(line)):
            if line[x] < least[x]:
                least[x], labels[x] = line[x], cluster
    for cluster in range(len(centres)):
        labels[centres[cluster]] = cluster  # or a duplicate of another centre would leave it empty
    return labels


@kernel
def _sum_within(D: Floats, rows: Ints, labels: Ints, own: Floats) -> None:
    """Set `own` for whole clusters, given one after the other. Each distance is fetched once."""
    sums = np.zeros(len(rows))
    first = 0
    for i in range(len(rows)):
        if labels[rows[i]] != labels[rows[first]]:
            first = i
        line, earlier, their_sums = D[rows[i]], rows[first:i], sums[first:i]
        total = 0.0
        for j in range(len(earlier)):
            distance = line[np.uint64(earlier[j])]
            total += distance
            their_sums[j] += distance
        sums[i] = total
    for i in range(len(rows)):
        own[rows[i]] = sums[i]


@kernel
def _add(total: Floats, line: Floats, sign: float) -> None:
    for x in range(len(line)):
        total[x] += sign * line[x]


@kernel
def _shift(D: Floats, rows: Ints, sign: int, labels: Ints, sums: Floats, sizes: Ints) -> None:
    """Count the rows into their clusters (+1) or out of them (-1)."""
    for x in rows:
        _add(sums[labels[x]], D[x], float(sign))
        sizes[labels[x]] += sign


@kernel
def _reassign(D: Floats, rows: Ints, labels: Ints, sums: Floats, sizes: Ints) -> None:
    """Give each row in turn to the cluster that is closest on average; among equals it stays."""
    for x in rows:
        best = labels[x]
        least = sums[best, x] / sizes[best]
        for cluster in range(len(sizes)):
            if sums[cluster, x] / sizes[cluster] < least:
                best, least = cluster, sums[cluster, x] / sizes[cluster]
        labels[x] = best
        _add(sums[best], D[x], 1.0)
        sizes[best] += 1
