"""Merge clusters, closest first, for as long as their candidate lists allow."""

from typing import Any, NamedTuple

import numpy as np

from hcbench.core.inner import fetch, inner
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import Candidates, bound_of, settle, unite
from hcbench.methods.linkage.clusters import Clusters, absorb
from hcbench.methods.linkage.codes import Screen, encode_cluster

#: Why a search may leave a cluster unsure: the screen is too coarse, or ties outnumber the list.
CLEAR, BLURRED, TIED = range(3)


class Queue(NamedTuple):
    """A tournament for the least key; of equal keys the lower cluster wins.

    A key is a lower bound on the distance to the nearest cluster, or infinite to sit out.
    """

    keys: Floats
    winners: Ints


def start_queue(n: int, names: Ints, keys: Floats) -> Queue:
    width = 1 << max(n - 1, 1).bit_length()
    queue = Queue(np.full(width, np.inf), np.zeros(2 * width, np.int32))
    queue.keys[names] = keys
    queue.winners[width:] = np.arange(width)
    while width > 1:
        left, right = queue.winners[width : 2 * width].reshape(-1, 2).T
        queue.winners[width // 2 : width] = np.where(queue.keys[right] < queue.keys[left], right, left)
        width //= 2
    return queue


@inner
def _set_key(queue: Queue, i: int, key: float) -> None:
    keys, winners = queue.keys, queue.winners
    keys[i] = key
    node = (len(keys) + i) >> 1
    while node:
        left, right = winners[2 * node], winners[2 * node + 1]
        winner = right if keys[right] < keys[left] else left
        if winner == winners[node] and winner != i:
            break
        winners[node] = winner
        node >>= 1


@inner
def _requeue(clusters: Clusters, lists: Candidates, queue: Queue, i: int) -> None:
    if not clusters.size[i]:
        key = np.inf
    elif lists.nearest_size[i] == clusters.size[lists.nearest[i]]:
        key = lists.gap[i]
    else:
        key = min(bound_of(lists.entries[i, 0]), lists.beyond[i])
    _set_key(queue, i, key)


@inner
def _fetch_cluster(clusters: Clusters, lists: Candidates, i: int) -> None:
    """On large data a merge mostly waits for memory, so all that it may read is asked for at once."""
    fetch(lists.entries[i])
    for k in range(0, min(clusters.points.shape[1], 64), 16):
        fetch(clusters.points[i, k : k + 16])
        fetch(clusters.offset[i, k : k + 16])


@kernel
def settle_all(clusters: Clusters, screen: Screen, lists: Candidates, names: Ints) -> None:
    for i in names:
        settle(clusters, screen, lists, i)


@kernel
def merge_while_sure(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    queue: Queue,
    levels: Ints,
    searched: Ints,
    unsure: Ints,
    n_merges: int,
    searching: bool,
) -> int:
    """Requeue the ``searched``, then merge until ``unsure`` is full or ``n_merges`` are logged.

    Return how many clusters are unsure, and need a new search. A search is cheap only in a batch. So
    an unsure cluster sits out, and meanwhile only pairs that are each other's nearest merge, which is
    safe at any time; the others wait. The same holds from the start if some still sit out because
    another thread is ``searching`` for them: their lists and codes are left alone. With incomplete
    lists, the closest pair known always merges.
    """
    seen = np.empty((3, 2 * lists.entries.shape[1]), np.int64)
    waiting = np.empty(len(unsure), np.int64)
    for i in searched:
        _requeue(clusters, lists, queue, i)
    return _merge(clusters, screen, lists, queue, levels, unsure, n_merges, searching, seen, waiting)


@inner
def _merge(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    queue: Queue,
    levels: Ints,
    unsure: Ints,
    n_merges: int,
    searching: bool,
    seen: Ints,
    waiting: Ints,
) -> int:
    """The loop of ``merge_while_sure``, kept apart so that it counts no references."""
    n_unsure = n_waiting = 0
    i: Any
    while n_unsure < len(unsure) and n_waiting < len(waiting) and clusters.n_merges[0] < n_merges:
        i = np.int64(queue.winners[1])
        key = queue.keys[i]
        if key == np.inf:
            break
        some_out = searching or n_unsure > 0
        _fetch_cluster(clusters, lists, i)
        _fetch_cluster(clusters, lists, lists.nearest[i])
        sure = settle(clusters, screen, lists, i)
        j, gap = lists.nearest[i], lists.gap[i] if sure or not lists.complete else lists.beyond[i]
        if gap > key:
            _set_key(queue, i, gap)
        elif not sure:
            # Among ties a search may be good for one merge only, so it is made alone and last of all.
            if levels[i] != TIED or not some_out:
                unsure[n_unsure] = i
                n_unsure += 1
                _set_key(queue, i, np.inf)
            if levels[i] == TIED:
                break
        elif some_out and not (
            queue.keys[j] < np.inf and settle(clusters, screen, lists, j) and lists.nearest[j] == i
        ):
            waiting[n_waiting] = i
            n_waiting += 1
            _set_key(queue, i, np.inf)
        else:
            a, b = min(i, j), max(i, j)
            unite(clusters, lists, a, b, gap, seen)
            absorb(clusters, a, b, gap)
            encode_cluster(clusters, screen, a)
            levels[a] = max(levels[a], levels[b])
            _requeue(clusters, lists, queue, a)
            _requeue(clusters, lists, queue, b)
    for i in waiting[:n_waiting]:
        _requeue(clusters, lists, queue, i)
    return n_unsure
