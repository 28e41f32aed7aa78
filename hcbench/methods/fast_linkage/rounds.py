"""Alternate between finding neighbours and merging."""

from collections.abc import Callable

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.parallel import serial_blas, thread_map
from hcbench.core.types import Ints
from hcbench.methods.fast_linkage.cells import most_cells
from hcbench.methods.linkage.candidates import EMPTY, NAME, Candidates, bound_of, empty_candidates, insert
from hcbench.methods.linkage.clusters import Clusters, living
from hcbench.methods.linkage.codes import Screen, start_screen
from hcbench.methods.linkage.merging import merge_while_sure, settle_all, start_queue

# The share of clusters that a round leaves. Lists grow stale as their clusters merge.
_LEFT = 0.6
# Among very many clusters a search costs more for each, so its lists are used for longer.
_MANY, _LEFT_OF_MANY = 200_000, 0.4
# A new search divides the clusters differently, so the best that earlier ones found is kept.
_CARRIED = 4
# Merges are made in brief calls, between which Ctrl-C is heard.
_VALUES_A_CALL = 2**20


#: Fills the lists of the named clusters, and returns the number of comparisons.
Search = Callable[[Clusters, Screen, Candidates, Ints], int]


def merge_in_rounds(
    clusters: Clusters, n_left: int, search: Search, list_length: int, rng: np.random.Generator
) -> tuple[int, int]:
    """Merge until ``n_left`` clusters are left; return the number of rounds and of comparisons."""
    n, names = len(clusters.points), living(clusters)
    screen = start_screen(clusters, names, spare=most_cells(n))
    lists = empty_candidates(n, list_length, complete=False)
    levels, unused = np.zeros(n, np.int8), np.empty(1, np.int64)
    n_rounds = comparisons = 0
    stride = _VALUES_A_CALL // max(clusters.points.shape[1], 32) + 1
    with serial_blas():
        while len(names) > n_left:
            carried = lists.entries[names, :_CARRIED]
            lists.entries[names], lists.nearest_size[names] = EMPTY, np.nan
            comparisons += search(clusters, screen, lists, rng.permutation(names))
            _close(lists, names, carried)
            thread_map(lambda part: settle_all(clusters, screen, lists, part), np.array_split(names, 8))
            queue = start_queue(n, names, lists.gap[names])
            share = _LEFT_OF_MANY if len(names) > _MANY else _LEFT
            goal = n - max(int(share * len(names)), n_left)
            for part in (*range(clusters.n_merges[0] + stride, goal, stride), goal):
                if merge_while_sure(clusters, screen, lists, queue, levels, unused[:0], unused, part, False):
                    break
            names, n_rounds = living(clusters), n_rounds + 1
    return n_rounds, comparisons


@kernel
def _close(lists: Candidates, names: Ints, carried: Ints) -> None:
    """Guess that nothing off a list is closer than its last entry, and add the carried entries."""
    for place in range(len(names)):
        entries = lists.entries[names[place]]
        lists.beyond[names[place]] = 0.0
        for packed in entries:
            if packed < EMPTY:
                lists.beyond[names[place]] = bound_of(packed)
        for packed in carried[place]:
            known = False
            for other in entries:
                known |= other & NAME == packed & NAME
            if not known:
                insert(entries, packed)
