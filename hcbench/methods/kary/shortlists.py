"""The paper's heuristic search: each cluster proposes itself and its k - 1 nearest.

Instead of a sorted list, each cluster has a shortlist of those nearest and a tournament tree over
all the others. The tournament holds lower bounds. A merge leaves them as they are, and a bound is
mended when a search meets it; each deleted distance spoils at most one. So a merge costs O(k log n)
a cluster, amortised, however many clusters share their neighbours.
"""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Bools, Floats, Ints

_FAN = 16


class Shortlists:
    """Finds the best proposal among the live rows of ``D``, which the caller updates."""

    def __init__(self, D: Floats, k: int) -> None:
        n = len(D)
        widths = [-(-n // _FAN)]
        while widths[-1] > _FAN:
            widths.append(-(-widths[-1] // _FAN))
        self._D = D
        self._tiers = np.cumsum([0, *widths])  # where each tier of a tournament starts, lowest first
        self._bounds = np.empty((n, self._tiers[-1]))
        self._nearest = np.empty((n, k - 1), np.int64)
        self._scores = np.empty(n)
        self._gone = np.zeros(n, bool)
        self._live = n
        thread_map(lambda span: _start(*self._state(), span[0], span[1]), spans(n, 256))

    def _state(self) -> tuple[Floats, Ints, Floats, Ints, Floats]:
        return self._D, self._tiers, self._bounds, self._nearest, self._scores

    def best(self) -> Ints:
        """The group with the least sum of distances; of equal ones, that of the lowest row."""
        centre = self._scores.argmin()
        return np.append(centre, self._nearest[centre, : self._live - 1])

    def merged(self, group: Ints) -> None:
        """Take note that row ``group[0]`` of ``D`` now stands for the whole group."""
        self._gone[group[1:]] = True
        self._scores[group[1:]] = np.inf
        before, self._live = self._live, self._live - len(group) + 1
        _refresh(*self._state(), self._gone, group[0], before, self._live)


@kernel(inline=True)
def _least(bounds: Floats, row: int, tiers: Ints, tier: int, parent: int) -> int:
    """The first lowest of the entries in ``tier`` under ``parent``, counted within the tier."""
    best = tiers[tier] + parent * _FAN
    for entry in range(best + 1, min(best + _FAN, tiers[tier + 1])):
        if bounds[row, entry] < bounds[row, best]:
            best = entry
    return int(best - tiers[tier])


@kernel
def _pop(D: Floats, tiers: Ints, bounds: Floats, row: int, hidden: Bools) -> int:
    """Take the nearest cluster that is not hidden out of a row's tournament."""
    while True:
        block = 0
        for tier in range(len(tiers) - 2, -1, -1):
            block = _least(bounds, row, tiers, tier, block)
        best, least, second = -1, np.inf, np.inf
        for j in range(block * _FAN, min((block + 1) * _FAN, len(D))):
            if not hidden[j]:
                if D[row, j] < least:
                    best, least, second = j, D[row, j], least
                else:
                    second = min(second, D[row, j])
        kept = least <= bounds[row, block]
        bounds[row, block] = second if kept else least
        for tier in range(len(tiers) - 2):
            block //= _FAN
            winner = _least(bounds, row, tiers, tier, block)
            bounds[row, tiers[tier + 1] + block] = bounds[row, tiers[tier] + winner]
        if kept:
            return best


@kernel
def _top_up(
    D: Floats,
    tiers: Ints,
    bounds: Floats,
    nearest: Ints,
    row: int,
    have: int | np.int64,
    want: int,
    hidden: Bools,
) -> float:
    """Fill a shortlist from ``have`` entries to ``want``, and return its sum of distances (Eq. 1)."""
    hidden[row] = True
    for t in range(want):
        if t >= have:
            nearest[row, t] = _pop(D, tiers, bounds, row, hidden)
        hidden[nearest[row, t]] = True
    hidden[row] = False
    total = 0.0
    for t in range(want):
        hidden[nearest[row, t]] = False
        total += D[row, nearest[row, t]]
        for u in range(t):
            total += D[nearest[row, u], nearest[row, t]]
    return total


@kernel
def _start(D: Floats, tiers: Ints, bounds: Floats, nearest: Ints, scores: Floats, lo: int, hi: int) -> None:
    hidden = np.zeros(len(D), np.bool_)
    for row in range(lo, hi):
        for block in range(tiers[1]):
            least = np.inf
            for j in range(block * _FAN, min((block + 1) * _FAN, len(D))):
                least = min(least, D[row, j])
            bounds[row, block] = least
        for tier in range(len(tiers) - 2):
            for parent in range(tiers[tier + 2] - tiers[tier + 1]):
                winner = _least(bounds, row, tiers, tier, parent)
                bounds[row, tiers[tier + 1] + parent] = bounds[row, tiers[tier] + winner]
        scores[row] = _top_up(D, tiers, bounds, nearest, row, np.int64(0), nearest.shape[1], hidden)


@kernel
def _refresh(
    D: Floats,
    tiers: Ints,
    bounds: Floats,
    nearest: Ints,
    scores: Floats,
    gone: Bools,
    new: int,
    live_before: int,
    live: int,
) -> None:
    had, want = min(nearest.shape[1], live_before - 1), min(nearest.shape[1], live - 1)
    for row in range(len(D)):
        if gone[row] or row == new:
            continue
        entry = new
        for tier in range(len(tiers) - 1):
            entry //= _FAN
            if bounds[row, tiers[tier] + entry] <= D[new, row]:
                break
            bounds[row, tiers[tier] + entry] = D[new, row]
        have = 0
        for t in range(had):
            if nearest[row, t] != new and not gone[nearest[row, t]]:
                nearest[row, have] = nearest[row, t]
                have += 1
        # A mean is no less than its least term, so the new cluster displaces no one from a whole list.
        if have < had:
            scores[row] = _top_up(D, tiers, bounds, nearest, row, have, want, gone)
    bounds[new] = 0.0  # true of any distance, and mended where the search goes
    scores[new] = _top_up(D, tiers, bounds, nearest, new, np.int64(0), want, gone)
