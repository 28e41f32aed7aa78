"""Exact average linkage of unit rows, and Ward's linkage, in memory linear in the rows.

One pass over all pairs gives each cluster a few candidates. Merging then runs on those lists, and
only a cluster whose list is used up is compared with all others again.
"""

import numpy as np

from hcbench.core.parallel import serial_blas, spans, thread_map
from hcbench.core.types import Ints
from hcbench.methods.linkage.candidates import Candidates, empty_candidates
from hcbench.methods.linkage.clusters import Clusters, living
from hcbench.methods.linkage.merging import merge_while_sure, requeue_all, start_queue
from hcbench.methods.linkage.screening import (
    TILE,
    Screen,
    close_lists,
    compare,
    draw,
    empty_screen,
    part,
    search,
)

_LIST_LENGTH = 16
_BATCH = 256
_MOST_BLOCKS = 65


def bytes_needed(n_rows: int, n_columns: int) -> int:
    """Memory beside the input: unit rows, offsets, the screen, the lists and the tree."""
    return n_rows * (20 * n_columns + 12 * _LIST_LENGTH + 250)


def merge_all(clusters: Clusters) -> None:
    """Merge the living clusters down to one."""
    n, d = clusters.points.shape
    # In random order a list soon holds good candidates, even if the rows came sorted.
    names = np.random.default_rng(0).permutation(living(clusters))
    places = np.zeros(n, np.int64)
    places[names] = np.arange(len(names))
    centre = np.median(clusters.points[names[:255]], axis=0)
    screen = empty_screen(names, d)
    thread_map(lambda span: draw(clusters, centre, screen, *span), spans(len(names), 4096))
    lists = empty_candidates(n, _LIST_LENGTH, complete=True)
    levels = np.zeros(n, np.int8)
    unsure = np.empty(_BATCH, np.int64)
    with serial_blas():
        _compare_all(clusters, lists, levels, screen)
        queue = start_queue(n, names, np.minimum(lists.bounds[names, 0], lists.beyond[names]))
        while count := merge_while_sure(clusters, lists, levels, queue, centre, screen, places, unsure):
            batch = unsure[:count][clusters.size[unsure[:count]] > 0]
            _search_again(clusters, lists, levels, part(screen, 0, n - clusters.n_merges[0]), places[batch])
            requeue_all(clusters, lists, queue, batch)


def _compare_all(clusters: Clusters, lists: Candidates, levels: Ints, screen: Screen) -> None:
    """Compare each pair once, in rounds of tiles that share no cluster and so no list."""
    n = len(screen.names)
    count = min(n // TILE // 4 * 4 + 1, _MOST_BLOCKS)  # a round then has an even number of tiles
    blocks = [part(screen, n * k // count, n * (k + 1) // count) for k in range(count)]
    rounds = [[(a, a) for a in range(count)]]
    rounds += [[(a, b) for a in range(count) if a < (b := (turn - a) % count)] for turn in range(count)]
    for tiles in rounds:
        thread_map(
            lambda ab: compare(clusters, lists, levels, blocks[ab[0]], blocks[ab[1]], ab[0] != ab[1]), tiles
        )
    thread_map(lambda block: close_lists(clusters, lists, levels, block.names), blocks)


def _search_again(clusters: Clusters, lists: Candidates, levels: Ints, screen: Screen, places: Ints) -> None:
    halves = np.array_split(places, 2 if len(places) > 1 else 1)
    thread_map(lambda half: search(clusters, lists, levels, screen, half), halves)
