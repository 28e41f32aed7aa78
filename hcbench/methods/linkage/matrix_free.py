"""Exact average linkage of unit rows, and Ward's linkage, in memory linear in the rows.

One pass over all pairs gives each cluster a few candidates. Merging then runs on those lists, and
only a cluster whose list is used up is compared with all others again, while the merging goes on.
"""

from functools import partial

import numpy as np

from hcbench.core.parallel import serial_blas
from hcbench.methods.linkage.clusters import Clusters
from hcbench.methods.linkage.merging import CLEAR, merge_while_sure, start_queue
from hcbench.methods.linkage.search import Search, run_together

_LIST_LENGTH = 32
_BATCH = 256


def bytes_needed(n_rows: int, n_columns: int) -> int:
    """Memory beside the input: unit rows, offsets, codes and their packed copy, the lists and the tree."""
    return n_rows * (20 * n_columns + 8 * _LIST_LENGTH + 250)


def merge_all(clusters: Clusters) -> None:
    """Merge the living clusters down to one."""
    n = len(clusters.points)
    with serial_blas():  # once, instead of for each of the many small rounds
        search = Search(clusters, _LIST_LENGTH)
        search.compare_all()
        lists, levels = search.lists, search.levels
        queue = start_queue(n, search.names, np.minimum(lists.gap, lists.beyond)[search.names])
        merge = partial(merge_while_sure, clusters, search.screen, lists, queue, levels)
        batch = np.empty(_BATCH, np.int64)
        searched = unsure = batch[:0]
        while clusters.n_merges[0] < n - 1:
            clear, blurred = unsure[levels[unsure] == CLEAR], unsure[levels[unsure] != CLEAR]
            search.catch_up(searched)
            # A precise search reads the clusters themselves, so it cannot run beside the merging.
            run_together(search.tasks(blurred, precise=True))
            merging = partial(merge, np.concatenate([searched, blurred]), batch, n - 1, len(clear) > 0)
            count = run_together([merging, *search.tasks(clear, precise=False)])[0]
            searched, unsure = clear, batch[:count]
