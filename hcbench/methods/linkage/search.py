"""Compare clusters with all others, to fill their candidate lists.

The columns come from a packed copy of the codes, which stands still while clusters merge. A list that
is filled from it is as true as any list that has lived through those merges.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from hcbench.core.errands import Latch
from hcbench.core.interrupts import checkpoint
from hcbench.core.parallel import n_threads, spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import EMPTY, NAME, empty_candidates
from hcbench.methods.linkage.clusters import Clusters, living
from hcbench.methods.linkage.codes import start_screen
from hcbench.methods.linkage.merging import BLURRED, CLEAR, TIED, settle_all
from hcbench.methods.linkage.products import HEIGHT, WIDTH
from hcbench.methods.linkage.screening import compare, empty_panels, own_tile, pack

Task: TypeAlias = Callable[[], Any]

_LEAST_BLOCK = 384
_MOST_BLOCKS = 65
# The work that is worth a task.
_PAIRS, _LISTS, _COLUMNS = 2**17, 128, 256


def run_together(tasks: Iterable[Task]) -> list[Any]:
    return thread_map(lambda task: task(), tasks)


class Search:
    """The lists, the codes, and a copy of the codes of ``names``, the clusters that lived at the time."""

    def __init__(self, clusters: Clusters, list_length: int) -> None:
        n = len(clusters.points)
        self.clusters = clusters
        # In random order a list soon holds good candidates, even if the rows came sorted.
        self.names = np.random.default_rng(0).permutation(living(clusters))
        self.screen = start_screen(clusters, self.names)
        self.lists = empty_candidates(n, list_length, complete=True)
        self.levels = np.zeros(n, np.int8)
        self._panels = empty_panels(self.screen, len(self.names))
        self._sizes: Floats = np.zeros(n)
        self.catch_up(self.names[:0])

    def catch_up(self, searched: Ints) -> None:
        """Bring the copy up to date, and close the lists that were filled from the old one."""
        size = self.clusters.size
        changed, alive = size != self._sizes, size[self.names] > 0
        count = np.count_nonzero(alive)
        names, places = self.names[:count].copy(), np.flatnonzero(changed[self.names[:count]])
        names[~alive[:count]] = self.names[count:][alive[count:]]  # the last columns fill the holes
        outdated = searched[changed[self.lists.entries[searched, 0] & NAME]]
        repack = partial(pack, self.screen.words, names, self._panels)
        run_together(
            [partial(self._close, searched[slice(*span)]) for span in spans(len(searched), _LISTS)]
            + [partial(repack, places[slice(*span)]) for span in spans(len(places), _COLUMNS)]
        )
        self.levels[outdated] = CLEAR  # if these are unsure, the codes are not to blame
        self.names, self._sizes = names, size.copy()
        self._copy = self.screen._replace(terms=self.screen.terms.copy())

    def compare_all(self) -> None:
        """Compare each pair once. A pair of blocks waits for the last pairs that wrote to its lists."""
        n, tile = len(self.names), len(own_tile(self.screen).names)
        blocks = spans(n, -(-max(_LEAST_BLOCK, n // _MOST_BLOCKS) // tile) * tile)
        count = len(blocks)
        # Within a turn no two pairs share a block, so waits are rare.
        pairs = [(a, a) for a in range(count)]
        pairs += [(a, b) for turn in range(count) for a in range(count) if a < (b := (turn - a) % count)]

        def compare_blocks(a: int, b: int, earlier: list[Latch], done: Latch) -> None:
            while not all(latch.wait() for latch in earlier):
                checkpoint()
            self._compare(self.names[slice(*blocks[b])], *blocks[a], mutual=a != b, precise=False)
            done.open()

        latest: dict[int, Latch] = {}
        tasks: list[Task] = []
        for a, b in pairs:
            earlier = [latest[block] for block in (a, b) if block in latest]
            latest[a] = latest[b] = Latch()
            tasks.append(partial(compare_blocks, a, b, earlier, latest[a]))
        run_together(tasks)
        thread_map(lambda block: self._close(self.names[slice(*block)]), blocks)

    def tasks(self, rows: Ints, precise: bool) -> list[Task]:
        """New searches for these clusters. Unless they are ``precise``, ``catch_up`` has to close them.

        The tasks get ever smaller, so that threads end together. No list depends on how they are cut.
        """
        tasks: list[Task] = []
        while len(rows):
            share = min(len(rows) // n_threads(), _LISTS)  # brief, or Ctrl-C would have to wait
            size = max(share, HEIGHT if precise else _PAIRS // len(self.names) + 1)
            size += -size % HEIGHT
            tasks.append(partial(self._again, rows[:size], precise))
            rows = rows[size:]
        return tasks

    def _again(self, rows: Ints, precise: bool) -> None:
        self.lists.entries[rows], self.lists.gap[rows], self.lists.nearest_size[rows] = EMPTY, np.inf, np.nan
        self._compare(rows, 0, len(self.names), mutual=False, precise=precise)
        if precise:
            self._close(rows, precise)

    def _compare(self, rows: Ints, start: int, stop: int, **how: bool) -> None:
        columns, panels = self.names[start:stop], self._panels[start // WIDTH :]
        compare(self.clusters, self._copy, self.lists, rows, columns, panels=panels, **how)

    def _close(self, rows: Ints, precise: bool = False) -> None:
        """End a search: set the outer bounds, and note how well the lists will serve."""
        lists = self.lists
        lists.beyond[rows] = (lists.entries[rows, -1] & ~NAME).view(np.float64)
        if precise:
            lists.nearest_size[rows] = self.clusters.size[lists.nearest[rows]]
        else:
            settle_all(self.clusters, self.screen, lists, rows)
        unsure = lists.gap[rows] >= lists.beyond[rows]
        self.levels[rows] = np.where(unsure, TIED, BLURRED) if precise else np.where(unsure, BLURRED, CLEAR)
