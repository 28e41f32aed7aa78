"""Linkage on a square distance matrix, which is used up on the way.

A merge rewrites one row but no column, because a column costs a cache miss for each cell.
Instead the merges are logged, and a row replays those that it has missed when it is next read.
The replay does the same arithmetic as the other row did, so the matrix stays exactly symmetric.

A cluster lives in the row of its lowest member. Cells of absorbed clusters hold infinity.
"""

from typing import Any, NamedTuple

import numpy as np

from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.inner import inner

COMPLETE, AVERAGE, WEIGHTED, WARD, CENTROID, MEDIAN = range(6)
_RULES = {
    "complete": COMPLETE,
    "average": AVERAGE,
    "weighted": WEIGHTED,
    "ward": WARD,
    "centroid": CENTROID,
    "median": MEDIAN,
}
_CHUNK = 256
_OVERFLOW = "the distances between clusters overflowed: they span too many orders of magnitude"


class _Log(NamedTuple):
    """The merges so far, and how many of them each row has replayed."""

    kept: Ints
    absorbed: Ints
    height: Floats
    kept_size: Floats
    absorbed_size: Floats
    size: Floats
    replayed: Ints


def merge_matrix(D: Floats, method: str) -> tuple[Ints, Ints, Floats]:
    """Return a member row of both sides of each merge, and its height. Overwrites ``D``.

    Centroid and median merges come in their order; the others have yet to be sorted.
    """
    n = len(D)
    np.fill_diagonal(D, np.inf)
    kept, absorbed = np.zeros((2, n - 1), np.int64)
    height, kept_size, absorbed_size = np.zeros((3, n - 1))
    if method == "single":
        stoppable(_spanning_tree, D, kept, absorbed, height, steps=n * n)
        return kept, absorbed, height
    rule = _RULES[method]
    # A power of two rescales exactly, and keeps sums and squares within range.
    unit = _rescale(D, rule >= WARD) if rule != COMPLETE else 1.0
    log = _Log(kept, absorbed, height, kept_size, absorbed_size, np.ones(n), np.zeros(n, np.int64))
    stoppable(_closest_first if rule >= CENTROID else _neighbour_chain, D, rule, log, steps=n * n)
    return kept, absorbed, (np.sqrt(height) if rule >= WARD else height) * unit


def _rescale(D: Floats, square: bool) -> float:
    """Bring extreme distances near 1, square them if asked, and return the unit."""
    # One row bounds all distances of a metric, to a factor of two.
    _, exponent = np.frexp(D[0, 1:].max())
    unit = 1.0 if abs(exponent) < 200 else float(np.ldexp(1.0, exponent - 1))
    with np.errstate(over="ignore"):
        if unit != 1.0:
            D /= unit
        if square:
            D *= D
    return unit


@inner
def _lance_williams(
    rule: int, to_a: float, to_b: float, between: float, size_a: float, size_b: float, size: float
) -> float:
    """Distance from a cluster of ``size`` rows to the union of a and b (squared from Ward on)."""
    total = size_a + size_b
    if rule == COMPLETE:
        return max(to_a, to_b)
    if rule == AVERAGE:
        # Rounding must not break a tie.
        return to_a if to_a == to_b else (size_a * to_a + size_b * to_b) / total
    if rule == WEIGHTED:
        return 0.5 * (to_a + to_b)
    if rule == WARD:
        return ((size_a + size) * to_a + (size_b + size) * to_b - size * between) / (total + size)
    if rule == CENTROID:
        return (size_a * to_a + size_b * to_b - size_a * size_b * between / total) / total
    return 0.5 * (to_a + to_b) - 0.25 * between


@inner
def _first_minimum(bits: Ints) -> int:
    """``argmin`` of floats >= 0 by their bits, which order alike and whose minimum vectorises."""
    least, at = bits[0], 0
    for start in range(0, len(bits), _CHUNK):
        chunk = bits[start : start + _CHUNK]
        low = least
        for j in range(len(chunk)):
            low = min(low, chunk[j])
        if low < least:
            least, at = low, start
    while bits[at] != least:
        at += 1
    return at


@inner
def _catch_up(row: Floats, rule: int, log: _Log, i: int, n_merges: int) -> None:
    """Replay on row ``i`` the merges that it has missed."""
    size = log.size[i]
    kept, absorbed, height, kept_size, absorbed_size = log[:5]
    # Reading the row in order first fetches it far sooner than the scattered steps below would.
    if n_merges - log.replayed[i] > len(row) // 32:
        for j in range(0, len(row), 8):
            row[j] += 0.0
    for t in range(log.replayed[i], n_merges):
        a, b = np.uint64(kept[t]), np.uint64(absorbed[t])  # unsigned indices need no wrap-around
        row[a] = _lance_williams(rule, row[a], row[b], height[t], kept_size[t], absorbed_size[t], size)
        row[b] = np.inf
    log.replayed[i] = n_merges


@inner
def _merge(D: Floats, rule: int, log: _Log, a: int, b: int, t: int) -> None:
    """Make merge number ``t``: cluster ``a`` absorbs ``b``."""
    row, other, size = D[a], D[b], log.size
    _catch_up(row, rule, log, a, t)
    _catch_up(other, rule, log, b, t)
    between, size_a, size_b = row[b], size[a], size[b]
    # With the rule spelled out, the common loops vectorise.
    if rule == COMPLETE:
        for j in range(len(row)):
            row[j] = max(row[j], other[j])
    elif rule == AVERAGE:
        for j in range(len(row)):
            row[j] = _lance_williams(AVERAGE, row[j], other[j], between, size_a, size_b, 0.0)
    else:
        for j in range(len(row)):
            row[j] = _lance_williams(rule, row[j], other[j], between, size_a, size_b, size[j])
    log.kept[t], log.absorbed[t], log.height[t] = a, b, between
    log.kept_size[t], log.absorbed_size[t] = size_a, size_b
    size[a], size[b] = size_a + size_b, 0.0
    log.replayed[a] = t + 1


@kernel
def _neighbour_chain(D: Floats, rule: int, log: _Log, stop: Flag) -> None:
    """Follow nearest neighbours until two are each other's, and merge those."""
    n = len(D)
    chain = np.zeros(n, np.int64)
    place = np.zeros(n, np.int64)
    length = 1
    t: Any = np.int64(0)  # a literal 0 would compile the callees twice
    while t < n - 1 and not stopped(stop):
        i = chain[length - 1]
        row = D[i]
        _catch_up(row, rule, log, i, t)
        j = _first_minimum(row.view(np.int64))
        if not row[j] < np.inf:
            raise ValueError(_OVERFLOW)
        if place[j] >= length or chain[place[j]] != j:
            chain[length], place[j] = j, length
            length += 1
        elif place[j] < length - 2:
            length = place[j] + 1  # rounding has closed a loop: go on from where it began
        else:
            _merge(D, rule, log, min(i, j), max(i, j), t)
            t += 1
            length = max(length - 2, 1)  # cluster 0 is never absorbed


@kernel
def _closest_first(D: Floats, rule: int, log: _Log, stop: Flag) -> None:
    """Always merge the closest pair, for the rules under which a merge can draw others closer."""
    n = len(D)
    floor = np.zeros(n)  # no neighbour of the cluster is closer than this
    t: Any = np.int64(0)
    while t < n - 1 and not stopped(stop):
        i = _first_minimum(floor.view(np.int64))
        row = D[i]
        _catch_up(row, rule, log, i, t)
        j = _first_minimum(row.view(np.int64))
        if not floor[i] < np.inf:
            raise ValueError(_OVERFLOW)
        if row[j] > floor[i]:
            floor[i] = row[j]
            continue
        a, b = min(i, j), max(i, j)
        _merge(D, rule, log, a, b, t)
        t += 1
        row = D[a]
        for k in range(n):
            floor[k] = min(floor[k], row[k])
        floor[a], floor[b] = row[_first_minimum(row.view(np.int64))], np.inf


@inner
def _edge_rank(i: int, j: int, n: int) -> int:
    return min(i, j) * n + max(i, j)


@kernel
def _spanning_tree(D: Floats, low: Ints, high: Ints, height: Floats, stop: Flag) -> None:
    """Prim's algorithm. Equal edges rank by their rows, which makes the tree unique."""
    n = len(D)
    outside = np.arange(1, n)
    gap = np.full(n, np.inf)
    inside = np.zeros(n, np.int64)  # for each row, its nearest in the tree
    newest = 0
    for t in range(n - 1):
        if stopped(stop):
            return
        row = D[newest]
        count, least, least_rank, at = 0, np.inf, n * n, 0
        for p in range(n - max(t, 1)):
            j = outside[p]
            if j == newest:
                continue
            if row[j] < gap[j] or (row[j] == gap[j] and newest < inside[j]):
                gap[j], inside[j] = row[j], newest
            if gap[j] <= least:
                rank = _edge_rank(inside[j], j, n)
                if gap[j] < least or rank < least_rank:
                    least, least_rank, at = gap[j], rank, j
            outside[count] = j
            count += 1
        low[t], high[t], height[t] = min(at, inside[at]), max(at, inside[at]), least
        newest = at
