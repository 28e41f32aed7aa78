"""Merge clusters, closest first, for as long as their candidate lists allow."""

from typing import NamedTuple

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import Candidates, settle, unite
from hcbench.methods.linkage.clusters import Clusters, absorb
from hcbench.methods.linkage.screening import TIED, Screen, draw, part, search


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


@kernel
def set_key(queue: Queue, i: int, key: float) -> None:
    keys, winners = queue
    keys[i] = key
    node = (len(keys) + i) >> 1
    while node:
        left, right = winners[2 * node], winners[2 * node + 1]
        winner = right if keys[right] < keys[left] else left
        if winner == winners[node] and winner != i:
            break
        winners[node] = winner
        node >>= 1


@kernel
def merge_pair(clusters: Clusters, lists: Candidates, queue: Queue, i: int, work: Floats) -> tuple[int, int]:
    """Merge cluster ``i`` with its first candidate; return the kept and the absorbed cluster."""
    j, between = np.int64(lists.names[i, 0]), lists.bounds[i, 0]
    a, b = min(i, j), max(i, j)
    unite(clusters, lists, a, b, between, work)
    absorb(clusters, a, b, between)
    set_key(queue, b, np.inf)
    set_key(queue, a, min(lists.bounds[a, 0], lists.beyond[a]))
    return a, b


@kernel
def _redraw(clusters: Clusters, centre: Floats, screen: Screen, places: Ints, a: int, b: int) -> None:
    """After ``a`` absorbed ``b``: move the screen's last cluster into the hole, and renew ``a``."""
    moved = screen.names[len(places) - clusters.n_merges[0]]
    screen.names[places[b]], places[moved] = moved, places[b]
    draw(clusters, centre, screen, places[b], places[b] + 1)
    draw(clusters, centre, screen, places[a], places[a] + 1)


@kernel
def merge_while_sure(
    clusters: Clusters,
    lists: Candidates,
    levels: Ints,
    queue: Queue,
    centre: Floats,
    screen: Screen,
    places: Ints,
    unsure: Ints,
) -> int:
    """Merge until a batch of clusters needs a new search; put them in ``unsure`` and count them.

    A search is cheap only in a batch. So an unsure cluster sits out, and meanwhile only pairs that
    are each other's nearest merge, which is safe at any time. The others wait.
    """
    work = np.empty((3, 2 * lists.bounds.shape[1]))
    waiting = np.empty(4 * len(unsure), np.int64)
    n_unsure = n_waiting = 0
    while n_unsure < len(unsure) and n_waiting < len(waiting):
        n_left = len(places) - clusters.n_merges[0]
        i = np.int64(queue.winners[1])
        key = queue.keys[i]
        if key == np.inf or n_left == 1:
            break
        if not settle(clusters, lists, i):
            if lists.beyond[i] > key:
                set_key(queue, i, lists.beyond[i])
                continue
            if levels[i] != TIED:
                unsure[n_unsure] = i
                n_unsure += 1
                set_key(queue, i, np.inf)
                continue
            # More ties than a list holds: a search is good for one merge only, so make it last of all.
            if n_unsure:
                break
            search(clusters, lists, levels, part(screen, np.int64(0), n_left), places[i : i + 1])
        if lists.bounds[i, 0] > key:
            set_key(queue, i, lists.bounds[i, 0])
            continue
        j = np.int64(lists.names[i, 0])
        if n_unsure and not (settle(clusters, lists, j) and lists.names[j, 0] == i):
            waiting[n_waiting] = i
            n_waiting += 1
            set_key(queue, i, np.inf)
            continue
        a, b = merge_pair(clusters, lists, queue, i, work)
        levels[a] = max(levels[a], levels[b])
        _redraw(clusters, centre, screen, places, a, b)
    for i in waiting[:n_waiting]:
        requeue(clusters, lists, queue, i)
    return n_unsure


@kernel
def requeue(clusters: Clusters, lists: Candidates, queue: Queue, i: int) -> None:
    if clusters.size[i]:
        set_key(queue, i, min(lists.bounds[i, 0], lists.beyond[i]))


@kernel
def requeue_all(clusters: Clusters, lists: Candidates, queue: Queue, names: Ints) -> None:
    for i in names:
        requeue(clusters, lists, queue, i)
