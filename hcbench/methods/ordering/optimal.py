"""Runs the dynamic programme over a tree, round by round and level by level, on all threads."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from hcbench.core.interrupts import stoppable
from hcbench.core.memory import require_memory
from hcbench.core.parallel import n_threads, spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.ordering.minplus import Work, scratch
from hcbench.methods.ordering.paths import CONTINUE, FILL, TRACE, run
from hcbench.methods.ordering.schedule import MAX_CHILDREN, Schedule, make_schedule, most_children
from hcbench.methods.ordering.storage import Region, Round, between, halves, packed, plan_rounds

#: Writes a region's distances into the cells.
Loader = Callable[[Region, Floats], None]

_SECONDS_WORTH_SHARING = 1e-3
_STEPS = 2e8  # a second
_PAGE = 512  # cells
_CELLS_A_SQUARE = 0.7  # table and panels together, which leaves some of 6 n² bytes for the rest
_FEW = 3000  # leaves


def optimal_order(tree: Tree, load: Loader, *, keep_distances: bool = False) -> Ints:
    """The rows in an order that the tree allows, with the least sum of adjacent distances.

    With ``keep_distances`` each is loaded only once, for up to 8 n² bytes.
    """
    if most_children(tree) > MAX_CHILDREN:
        raise ValueError(
            f"this tree has a node with {most_children(tree):,} children, and the optimal order can take "
            f"{MAX_CHILDREN}: each further child doubles the work; pass optimal=False for a heuristic order"
        )
    n, plan = tree.n_leaves, make_schedule(tree)
    rounds, n_cells = plan_rounds(tree, keep_distances)
    threads, spare = n_threads(), int(_CELLS_A_SQUARE * n * n) - n_cells
    if tree.is_binary and spare > 0:  # the panels of many threads would undo the saving
        threads = min(threads, max(spare // plan.panel_cells, 2 if n < _FEW else 1))
    require_memory(
        8 * (n_cells + threads * plan.panel_cells),
        f"The optimal order of {n:,} leaves",
        "order_leaves(..., optimal=False) gives a heuristic order in linear memory",
    )
    programme = _Programme(tree, plan, load, _workspaces(tree, rounds, n_cells, plan.panel_cells, threads))
    for each in rounds:
        programme.fill(each)
    programme.choose_ends()
    for each in rounds[::-1]:
        programme.trace(each)
    return np.argsort(programme.work[0].places[:n])


def _workspaces(tree: Tree, rounds: list[Round], n_cells: int, panel_cells: int, threads: int) -> list[Work]:
    n, leaves = tree.n_leaves, np.arange(tree.n_leaves)
    rows = np.concatenate([leaves, -leaves, *(each.table.rows for each in rounds)])
    tables = np.full(tree.n_nodes, n)
    for number, each in enumerate(rounds):
        tables[each.nodes] = (2 + number) * n
    tables[-1] = 0
    cells = np.empty(n_cells)
    # This first touch maps the pages, which is worth sharing out.
    thread_map(lambda span: cells[slice(*span, _PAGE)].fill(0), spans(n_cells, 4096 * _PAGE))
    firsts, children = np.concatenate([leaves, n + tree.offsets]), np.concatenate([leaves, tree.children])
    shared = firsts, children, tree.starts, tree.starts + tree.sizes, tables, rows, cells
    heads, tails, places = np.zeros((3, tree.n_nodes), np.int64)
    return [Work(*shared, heads, tails, places, *scratch(n, panel_cells)) for _ in range(threads)]


class _Programme:
    """The passes up and down the tree. ``work`` has an entry for each thread."""

    def __init__(self, tree: Tree, plan: Schedule, load: Loader, work: list[Work]) -> None:
        self.tree, self.plan, self.loader, self.work = tree, plan, load, work
        self.loaded: Region | None = None

    def load(self, region: Region) -> None:
        if region is not self.loaded:
            self.loader(region, self.work[0].cells)
            self.work[0].rows[: self.tree.n_leaves] = region.rows
            self.loaded = region

    def fill(self, batch: Round) -> None:
        tree, tiles = self.tree, self.plan.tiles
        chosen = np.isin(tiles[:, 1], batch.nodes)
        if batch.distances is not None:
            self.load(batch.distances)
            self._fill_tiles(chosen)
            return
        small, large, other = halves(tree, batch.nodes[0])
        in_small = (tree.starts[small] <= tiles[:, 2]) & (tiles[:, 2] < self.work[0].stops[small])
        self.load(Region(*between(tree, large, other), batch.table.rows))
        self._fill_tiles(chosen & in_small)
        self.load(packed(*between(tree, small, other), batch.stop))
        self._fill_tiles(chosen & ~in_small)

    def _fill_tiles(self, chosen: Bools) -> None:
        tiles, seconds = self.plan.tiles[chosen], self.plan.seconds[chosen]

        def fill_share(job: tuple[Ints, Work]) -> None:
            share, work = job
            stoppable(run, work, tiles[share], steps=seconds[share].sum() * _STEPS)

        for shares in _stages(self.plan.levels[chosen], seconds, len(self.work)):
            thread_map(fill_share, zip(shares, self.work, strict=False))

    def choose_ends(self) -> None:
        """Find the ends of an optimal order. The root needs no table: all starts share one column."""
        tree, w, root = self.tree, self.work[0], self.tree.n_nodes - 1
        children = tree.children_of(root)
        least = np.inf
        for child in children[self.plan.ends[children] > 0]:
            self._cross_from_anywhere(child)
            end, cost = self._cheapest(CONTINUE, tree.starts[child], self.plan.ends[child])
            if cost < least:
                w.heads[root], least = end, cost
        elsewhere = (w.heads[root] < w.starts[children]) | (w.stops[children] <= w.heads[root])
        others = elsewhere @ (1 << np.arange(len(children)))
        w.tails[root] = self._cheapest(FILL, w.heads[root], others)[0]

    def _cross_from_anywhere(self, node: int) -> None:
        """Put into panel 0 the least cost of an order of ``node`` that ends at each of its leaves."""
        w = self.work[0]
        least, rows, stop = w.panels, w.rows[w.tables[node] :], w.stops[node]
        least[w.starts[node] : stop] = 0 if node < self.tree.n_leaves else np.inf
        for child in self.tree.children_of(node)[:-1]:
            columns = np.arange(w.stops[child], stop)
            for lo, hi in spans(self.tree.sizes[child], 1 + 2**16 // len(columns)):
                strip = slice(w.starts[child] + lo, w.starts[child] + hi)
                block = w.cells[rows[strip, None] + columns]
                least[strip] = np.minimum(least[strip], block.min(axis=1))
                least[columns] = np.minimum(least[columns], block.min(axis=0))

    def _cheapest(self, kind: int, start: int, ends: int) -> tuple[int, float]:
        """Where in the children ``ends`` the best path over the root ends, and its cost."""
        tree, root = self.tree, self.tree.n_nodes - 1
        self._run(np.array([[kind, root, start, 1, ends]], np.int64))
        children = tree.children_of(root)
        allowed = np.flatnonzero(np.repeat(ends >> np.arange(len(children)) & 1, tree.sizes[children]))
        costs = self.work[0].panels[allowed]
        return allowed[costs.argmin()], costs.min()

    def trace(self, batch: Round) -> None:
        tree, w = self.tree, self.work[0]
        if batch.distances is not None:
            self.load(batch.distances)
        else:
            # The children meet in their halves away from the node's ends. Its own table has served.
            ends = w.heads[batch.nodes[0]], w.tails[batch.nodes[0]]
            first, second = (
                half
                for child in tree.children_of(batch.nodes[0])
                for half in tree.children_of(child)
                if not any(w.starts[half] <= end < w.stops[half] for end in ends)
            )
            self.load(Region(*between(tree, first, second), batch.table.rows))
        steps = np.tile(np.array([TRACE, 0, 0, 1, 0], np.int64), (len(batch.nodes), 1))
        steps[:, 1] = batch.nodes[::-1]
        self._run(steps)

    def _run(self, steps: Ints) -> None:
        stoppable(run, self.work[0], steps, steps=self.plan.serial_seconds * _STEPS)


def _stages(levels: Ints, seconds: Floats, threads: int) -> list[list[Ints]]:
    """The numbers of the tiles, by stage and thread. A tile's result does not depend on who computes it."""
    tiles = np.arange(len(levels))
    edges = np.flatnonzero(np.diff(levels, prepend=-1, append=-1))
    spent = np.concatenate([[0.0], np.cumsum(seconds)])
    stages: list[list[Ints]] = []
    done = 0
    for lo, hi in pairwise(edges.tolist()):
        if hi - lo > 1 and spent[hi] - spent[lo] > _SECONDS_WORTH_SHARING:
            stages.append([tiles[done:lo]])  # the light levels since, in one call
            cuts = np.searchsorted(
                spent[lo:hi] + seconds[lo:hi] / 2, np.linspace(spent[lo], spent[hi], threads + 1)[1:-1]
            )
            stages.append(np.split(tiles[lo:hi], cuts))
            done = hi
    return [*stages, [tiles[done:]]]
