"""The paper's naive search: every set of k clusters is tried, at every merge."""

import math

import numpy as np

from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

_MAX_GROUPS = 1e12  # some minutes


def check_feasible(n: int, k: int) -> None:
    """Refuse a search that would not end in reasonable time."""
    if math.comb(n + 1, k + 1) // (k - 1) > _MAX_GROUPS:
        raise ValueError(
            f"the exhaustive search of {n:,} rows with k={k} would try more than {_MAX_GROUPS:.0e} groups; "
            "use search='heuristic'"
        )


class Exhaustive:
    """Finds the best group among the live rows of ``D``, which the caller updates."""

    def __init__(self, D: Floats, k: int) -> None:
        self._D, self._k, self._live = D, k, np.arange(len(D))

    def best(self) -> Ints:
        """The group with the least sum of distances; of equal ones, the first in dictionary order."""
        live, k = self._live, min(self._k, len(self._live))
        return live[stoppable(_best_group, self._D[np.ix_(live, live)], k, steps=math.comb(len(live), k))]

    def merged(self, group: Ints) -> None:
        """Take note that row ``group[0]`` of ``D`` now stands for the whole group."""
        self._live = np.setdiff1d(self._live, group[1:])


@kernel
def _best_group(D: Floats, k: int, stop: Flag) -> Ints:
    n = len(D)
    chosen, best = np.arange(k), np.arange(k)
    # With the first t members chosen: their sum of distances, and each row's sum of distances to them.
    within, towards = np.zeros(k), np.zeros((k, n))
    least, t = np.inf, 0
    while t >= 0:
        member = chosen[t]
        if member > n - k + t:
            if stopped(stop):
                break
            t -= 1
            chosen[t] += 1
            continue
        total = within[t] + towards[t, member]
        before, row = towards[t, member + 1 :], D[member, member + 1 :]
        if t < k - 2:
            after = towards[t + 1, member + 1 :]
            for j in range(len(row)):
                after[j] = before[j] + row[j]
            t += 1
            within[t], chosen[t] = total, member + 1
            continue
        better = 0
        for j in range(len(row)):  # a count vectorises, and is nearly always 0
            better += total + before[j] + row[j] < least
        for j in range(len(row) if better else 0):
            if total + before[j] + row[j] < least:
                least = total + before[j] + row[j]
                for u in range(k - 1):
                    best[u] = chosen[u]
                best[k - 1] = member + 1 + j
        chosen[t] += 1
    return best
