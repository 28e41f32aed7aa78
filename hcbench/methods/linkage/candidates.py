"""Each cluster's short list of candidate neighbours.

A list holds lower bounds, in rising order, and ``beyond`` bounds all that it leaves out. Under
average and Ward linkage a union is never closer than the closer of its parts, so the bounds stay
true while others merge, and a distance is computed only when its entry comes to the front.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.clusters import Clusters, distance, find


class Candidates(NamedTuple):
    """Lists by cluster. An unused entry has an infinite bound."""

    bounds: Floats
    names: Ints
    beyond: Floats
    #: False if the search was approximate. Then ``beyond`` is a guess, and never ends a list.
    complete: bool


def empty_candidates(n: int, length: int, complete: bool) -> Candidates:
    return Candidates(np.full((n, length), np.inf), np.zeros((n, length), np.int32), np.zeros(n), complete)


@kernel(inline=True)
def sift(bounds: Floats, names: Ints, i: int, k: int, bound: float, name: int) -> None:
    """Write an entry over place ``k`` of list ``i``, and move it forward to where it belongs."""
    while k > 0 and (bounds[i, k - 1] > bound or (bounds[i, k - 1] == bound and names[i, k - 1] > name)):
        bounds[i, k], names[i, k] = bounds[i, k - 1], names[i, k - 1]
        k -= 1
    bounds[i, k], names[i, k] = bound, name


@kernel(inline=True)
def offer(bounds: Floats, names: Ints, i: int, bound: float, name: int) -> None:
    """Put an entry on list ``i`` in place of the last, if it is better."""
    last = bounds.shape[1] - 1
    if bound < bounds[i, last] or (bound == bounds[i, last] and name < names[i, last]):
        sift(bounds, names, i, last, bound, name)


@kernel
def settle(clusters: Clusters, lists: Candidates, i: int) -> bool:
    """Bring the nearest candidate to the front, with its true distance.

    Return whether it is sure to be the nearest of all clusters.
    """
    bounds, names, parent = lists.bounds, lists.names, clusters.parent
    limit = lists.beyond[i] if lists.complete else np.inf
    for k in range(bounds.shape[1]):
        if bounds[i, k] == np.inf or (k > 0 and bounds[i, k] > bounds[i, 0]):
            break
        j = find(parent, np.int64(names[i, k]))
        known = j == i
        for earlier in range(k):
            known |= names[i, earlier] == j
        sift(bounds, names, i, k, np.inf if known else distance(clusters, i, j), j)
    for k in range(1, bounds.shape[1]):
        if bounds[i, k] < bounds[i, k - 1]:
            sift(bounds, names, i, k, bounds[i, k], names[i, k])
    return bool(bounds[i, 0] < limit)


@kernel(inline=True)
def _union_bound(
    clusters: Clusters, a: int, b: int, to_a: float, to_b: float, size: float, between: float
) -> float:
    size_a, size_b = clusters.size[a], clusters.size[b]
    extra = size if clusters.ward else 0.0
    total = (size_a + extra) * to_a + (size_b + extra) * to_b - extra * between
    return float(total / (size_a + size_b + extra))


@kernel
def unite(clusters: Clusters, lists: Candidates, a: int, b: int, between: float, work: Floats) -> None:
    """Make list ``a`` that of the union with ``b``, before they merge. ``work`` is 3 x two lists."""
    bounds, names, beyond, parent = lists.bounds, lists.names, lists.beyond, clusters.parent
    count = 0
    for side in range(2):
        i = b if side else a
        for k in range(bounds.shape[1]):
            if bounds[i, k] == np.inf:
                break
            j = find(parent, np.int64(names[i, k]))
            if j == a or j == b:  # noqa: SIM109
                continue
            at = 0
            while at < count and work[2, at] != j:
                at += 1
            if at == count:
                work[0, at], work[1, at], work[2, at] = beyond[a], beyond[b], j
                count += 1
            work[side, at] = min(work[side, at], bounds[i, k])
    # Ward's bound is least for the smallest third cluster.
    limit = _union_bound(clusters, a, b, beyond[a], beyond[b], 1.0, between)
    last = bounds.shape[1] - 1
    for k in range(last + 1):
        bounds[a, k] = np.inf
    for at in range(count):
        j = np.int64(work[2, at])
        bound = _union_bound(clusters, a, b, work[0, at], work[1, at], clusters.size[j], between)
        limit = min(limit, max(bound, bounds[a, last]))  # whichever falls off the list
        offer(bounds, names, a, bound, j)
    beyond[a] = limit
