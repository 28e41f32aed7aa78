"""Runs the dynamic programme over a tree, level by level, on all threads."""

from itertools import pairwise

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.parallel import n_threads, spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.ordering.paths import Layout, Scratch, best_end, fill, trace
from hcbench.methods.ordering.schedule import Schedule, make_schedule

_SECONDS_WORTH_SHARING = 1e-3


def optimal_order(tree: Tree, rows: Rows) -> Ints:
    """The rows in an order that the tree allows, with the least sum of adjacent distances."""
    n, plan = tree.n_leaves, make_schedule(tree)
    require_memory(
        8 * (2 * n * n + n_threads() * plan.panel_cells),
        f"The optimal order of {n:,} leaves",
        "order_leaves(..., optimal=False) gives a heuristic order in linear memory",
    )
    layout = Layout(n, tree.offsets, tree.children, tree.starts, tree.starts + tree.sizes)
    D = _distances(rows, tree.leaves())
    M = np.empty((n, n))
    np.fill_diagonal(M, 0.0)
    work = [
        Scratch(np.empty(plan.panel_cells), np.empty(n), np.empty(n), np.empty(n, np.int64))
        for _ in range(n_threads())
    ]
    for shares in _stages(plan, len(work)):
        thread_map(lambda job: fill(layout, D, M, *job), list(zip(shares, work, strict=False)))
    places = trace(layout, D, M, best_end(layout, D, M, work[0]), work[0])
    return np.argsort(places)


def _distances(rows: Rows, leaves: Ints) -> Floats:
    """All distances, with rows and columns in the order ``leaves``."""
    if rows.metric != "precomputed":
        return rows.take(leaves).square()
    D = np.empty((rows.n, rows.n))
    thread_map(lambda span: _gather(rows.X, leaves, span[0], span[1], D), spans(rows.n, 256))
    return D


@kernel
def _gather(given: Floats, leaves: Ints, lo: int, hi: int, out: Floats) -> None:
    for i in range(lo, hi):
        for j in range(len(leaves)):
            out[i, j] = given[leaves[i], np.uint64(leaves[j])]


def _stages(plan: Schedule, threads: int) -> list[list[Ints]]:
    """Tiles by stage and thread. A tile's result does not depend on who computes it."""
    edges = np.flatnonzero(np.diff(plan.levels, prepend=-1, append=-1))
    spent = np.concatenate([[0.0], np.cumsum(plan.seconds)])
    stages, done = [], 0
    for lo, hi in pairwise(edges):
        if hi - lo > 1 and spent[hi] - spent[lo] > _SECONDS_WORTH_SHARING:
            stages.append([plan.tiles[done:lo]])  # the light levels since, in one call
            cuts = np.searchsorted(
                spent[lo:hi] + plan.seconds[lo:hi] / 2,
                np.linspace(spent[lo], spent[hi], threads + 1)[1:-1],
            )
            stages.append(np.split(plan.tiles[lo:hi], cuts))
            done = hi
    return [*stages, [plan.tiles[done:]]]
