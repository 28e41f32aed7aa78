"""Each cluster's short list of candidate neighbours.

A list holds lower bounds on distances, in rising order, and ``beyond`` bounds all that it leaves out.
Under average and Ward linkage a union is never closer than the closer of its parts. So the bounds
stay true while others merge, and a distance is computed only when its entry comes to the front.

An entry is one int64: the upper half of the bound's bits, then the candidate. Entries order as their
bounds do, and dropping the lower half only lowers a bound.
"""

from typing import Any, NamedTuple

import numpy as np

from hcbench.core.inner import inlined, inner
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.clusters import Clusters, distance, find
from hcbench.methods.linkage.codes import Screen, coded_bound, fetch_codes
from hcbench.methods.linkage.products import aligned

EMPTY = int(np.float64(np.inf).view(np.int64))
NAME = 2**32 - 1
_FETCHED = 4


class Candidates(NamedTuple):
    """Arrays by cluster."""

    entries: Ints
    beyond: Floats
    nearest: Ints
    gap: Floats  # the true distance to the nearest
    nearest_size: Floats  # while the nearest keeps this size it stays the nearest; NaN if unknown
    complete: bool  # False after an approximate search: ``beyond`` is a guess, and never ends a list


def empty_candidates(n: int, length: int, complete: bool) -> Candidates:
    entries = aligned(np.int64, n, length)
    entries.fill(EMPTY)
    return Candidates(
        entries, np.zeros(n), np.zeros(n, np.int64), np.full(n, np.inf), np.full(n, np.nan), complete
    )


@inner
def entry(bound: float, name: int) -> Any:
    return np.float64(bound if bound > 0 else 0.0).view(np.int64) & ~NAME | name


@inner
def bound_of(packed: int) -> Any:
    return np.int64(packed & ~NAME).view(np.float64)


@inner
def insert(entries: Ints, packed: int) -> None:
    """Add an entry to a list, whose greatest falls off. No branch, so this vectorises."""
    before = 0
    for k in range(len(entries)):
        here = entries[k]
        entries[k] = max(before, min(here, packed))
        before = here


@inner
def measure(clusters: Clusters, lists: Candidates, i: int, j: int) -> float:
    """The true distance; ``j`` becomes the nearest of ``i`` if it is so far."""
    gap = distance(clusters, i, j)
    if gap < lists.gap[i] or (gap == lists.gap[i] and j < lists.nearest[i]):
        lists.gap[i], lists.nearest[i] = gap, j
    return gap


@inlined
def settle(clusters: Clusters, screen: Screen, lists: Candidates, i: int) -> bool:
    """Find the nearest candidate of ``i``, and return whether it is surely the nearest of all."""
    return lists.nearest_size[i] == clusters.size[lists.nearest[i]] or _settle_anew(
        clusters, screen, lists, i
    )


@inner
def _settle_anew(clusters: Clusters, screen: Screen, lists: Candidates, i: int) -> bool:
    entries = lists.entries[i]
    limit = lists.beyond[i] if lists.complete else np.inf
    lists.gap[i] = np.inf
    for packed in entries[:_FETCHED]:
        if packed < EMPTY:
            fetch_codes(screen, find(clusters.parent, packed & NAME))
    count = 0
    while (
        count < len(entries)
        and entries[count] < EMPTY
        and bound_of(entries[count]) <= min(lists.gap[i], limit)
    ):
        if count + _FETCHED < len(entries) and entries[count + _FETCHED] < EMPTY:
            fetch_codes(screen, find(clusters.parent, entries[count + _FETCHED] & NAME))
        j = find(clusters.parent, entries[count] & NAME)
        known = j == i
        for k in range(count):
            known |= entries[k] & NAME == j
        bound = np.inf if known else coded_bound(screen, i, j)
        if not known and bound <= min(lists.gap[i], limit):
            bound = measure(clusters, lists, i, j)
        entries[count] = entry(bound, j)
        count += 1
    for k in range(count - 1, -1, -1):  # bounds have only risen
        packed = entries[k]
        while k + 1 < len(entries) and entries[k + 1] < packed:
            entries[k] = entries[k + 1]
            k += 1
        entries[k] = packed
    sure = bool(lists.gap[i] < limit)
    lists.nearest_size[i] = clusters.size[lists.nearest[i]] if sure else np.nan
    return sure


@inner
def _union_bound(
    size_a: float, size_b: float, to_a: float, to_b: float, third: float, between: float
) -> float:
    """Ward's update for a ``third`` cluster of this size; with size 0, that of average linkage."""
    return ((size_a + third) * to_a + (size_b + third) * to_b - third * between) / (size_a + size_b + third)


@inner
def unite(clusters: Clusters, lists: Candidates, a: int, b: int, between: float, seen: Ints) -> None:
    """Make list ``a`` that of the union with ``b``, just before they merge.

    ``seen`` is room for three rows, each as long as two lists.
    """
    size, length = clusters.size, lists.entries.shape[1]
    count = 0
    for side in range(2):
        for packed in lists.entries[b if side else a]:
            if packed >= EMPTY:
                break
            j = find(clusters.parent, packed & NAME)
            if j == a or j == b:  # noqa: SIM109
                continue
            at = count
            for k in range(count):
                at = min(at, k if seen[2, k] == j else count)
            if at == count:
                seen[0, at], seen[1, at], seen[2, at] = (
                    entry(lists.beyond[a], j),
                    entry(lists.beyond[b], j),
                    j,
                )
                count += 1
            seen[side, at] = min(seen[side, at], packed)
    ward = 1.0 if clusters.ward else 0.0  # Ward's bound is least for a third cluster of one row
    beyond = _union_bound(size[a], size[b], lists.beyond[a], lists.beyond[b], ward, between)
    entries = lists.entries[a]
    for k in range(length):
        entries[k] = EMPTY
    for at in range(count):
        j = seen[2, at]
        to_a, to_b = bound_of(seen[0, at]), bound_of(seen[1, at])
        bound = _union_bound(size[a], size[b], to_a, to_b, size[j] if clusters.ward else 0.0, between)
        beyond = min(beyond, max(bound, bound_of(entries[length - 1])))  # whichever falls off the list
        insert(entries, entry(bound, j))
    lists.beyond[a], lists.nearest_size[a] = beyond, np.nan
