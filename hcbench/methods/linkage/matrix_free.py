"""Exact average linkage of unit rows, and Ward's linkage, in memory linear in the rows.

One pass over all pairs gives each cluster a few candidates. Merging then runs on those lists, and
only a cluster whose list is used up is compared with all others again.
"""

import numpy as np

from hcbench.core.parallel import serial_blas, thread_map
from hcbench.core.types import Ints
from hcbench.methods.linkage.candidates import EMPTY, NAME, Candidates, empty_candidates
from hcbench.methods.linkage.clusters import Clusters, living
from hcbench.methods.linkage.codes import Screen, start_screen
from hcbench.methods.linkage.merging import BLURRED, CLEAR, TIED, merge_while_sure, settle_all, start_queue
from hcbench.methods.linkage.screening import compare

_LIST_LENGTH = 32
_BATCH = 256
_BLOCK = 512
_MOST_BLOCKS = 65


def bytes_needed(n_rows: int, n_columns: int) -> int:
    """Memory beside the input: unit rows, offsets, codes, the lists and the tree."""
    return n_rows * (18 * n_columns + 8 * _LIST_LENGTH + 250)


def merge_all(clusters: Clusters) -> None:
    """Merge the living clusters down to one."""
    n = len(clusters.points)
    # In random order a list soon holds good candidates, even if the rows came sorted.
    names = np.random.default_rng(0).permutation(living(clusters))
    screen = start_screen(clusters, names)
    lists = empty_candidates(n, _LIST_LENGTH, complete=True)
    levels = np.zeros(n, np.int8)
    unsure = np.empty(_BATCH, np.int64)
    with serial_blas():  # once, instead of for each of the many small rounds
        _compare_all(clusters, screen, lists, levels, names)
        queue = start_queue(n, names, np.minimum(lists.gap, lists.beyond)[names])
        batch = names[:0]
        while True:
            count = merge_while_sure(clusters, screen, lists, queue, levels, batch, unsure, n - 1)
            if clusters.n_merges[0] == n - 1:
                return
            names, batch = (group[clusters.size[group] > 0] for group in (names, unsure[:count]))
            _search_again(clusters, screen, lists, levels, batch, names)


def _compare_all(clusters: Clusters, screen: Screen, lists: Candidates, levels: Ints, names: Ints) -> None:
    """Compare each pair once, in rounds of block pairs that share no cluster and so no list."""
    count = min(len(names) // _BLOCK // 4 * 4 + 1, _MOST_BLOCKS)  # each round then has an even number
    blocks = np.array_split(names, count)

    def compare_blocks(pair: tuple[int, int]) -> None:
        a, b = pair
        compare(clusters, screen, lists, blocks[a], blocks[b], mutual=a != b)

    thread_map(compare_blocks, [(a, a) for a in range(count)])
    for turn in range(count):
        thread_map(compare_blocks, [(a, b) for a in range(count) if a < (b := (turn - a) % count)])
    thread_map(lambda block: _close(clusters, screen, lists, levels, block, precise=False), blocks)


def _search_again(
    clusters: Clusters, screen: Screen, lists: Candidates, levels: Ints, batch: Ints, names: Ints
) -> None:
    def search(task: tuple[Ints, bool]) -> None:
        rows, precise = task
        lists.entries[rows], lists.gap[rows], lists.nearest_size[rows] = EMPTY, np.inf, np.nan
        compare(clusters, screen, lists, rows, names, precise=precise)
        _close(clusters, screen, lists, levels, rows, precise)

    kinds = [(batch[levels[batch] == CLEAR], False), (batch[levels[batch] != CLEAR], True)]
    thread_map(
        search, [(half, precise) for rows, precise in kinds for half in np.array_split(rows, 2) if len(half)]
    )


def _close(
    clusters: Clusters, screen: Screen, lists: Candidates, levels: Ints, rows: Ints, precise: bool
) -> None:
    """End a search of all clusters: set the outer bounds, and note how well the lists will serve."""
    lists.beyond[rows] = (lists.entries[rows, -1] & ~NAME).view(np.float64)
    if precise:
        lists.nearest_size[rows] = clusters.size[lists.nearest[rows]]
    else:
        settle_all(clusters, screen, lists, rows)
    unsure = lists.gap[rows] >= lists.beyond[rows]
    levels[rows] = np.where(unsure, TIED, BLURRED) if precise else np.where(unsure, BLURRED, CLEAR)
