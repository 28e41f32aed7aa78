"""Runs the dynamic programme over a tree, level by level, on all threads."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from hcbench.core.interrupts import stoppable
from hcbench.core.memory import require_memory
from hcbench.core.parallel import n_threads, spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.ordering.paths import Layout, Scratch, best_end, fill, trace
from hcbench.methods.ordering.schedule import MAX_CHILDREN, Schedule, make_schedule, most_children

_SECONDS_WORTH_SHARING = 1e-3
_STEPS = 2e8  # a second


def optimal_order(tree: Tree, distances: Callable[[Ints], Floats]) -> Ints:
    """The rows in an order that the tree allows, with the least sum of adjacent distances.

    ``distances(leaves)`` gives their square matrix; it is called once the job is known to fit.
    """
    if most_children(tree) > MAX_CHILDREN:
        raise ValueError(
            f"this tree has a node with {most_children(tree):,} children, and the optimal order can take "
            f"{MAX_CHILDREN}: each further child doubles the work; pass optimal=False for a heuristic order"
        )
    n, plan = tree.n_leaves, make_schedule(tree)
    require_memory(
        8 * (2 * n * n + n_threads() * plan.panel_cells),
        f"The optimal order of {n:,} leaves",
        "order_leaves(..., optimal=False) gives a heuristic order in linear memory",
    )
    layout = Layout(n, tree.offsets, tree.children, tree.starts, tree.starts + tree.sizes)
    D, M = distances(tree.leaves()), np.empty((n, n))
    # This first touch maps the pages, which is worth sharing out.
    thread_map(lambda span: np.fill_diagonal(M[slice(*span), slice(*span)], 0.0), spans(n, 512))
    work = [
        Scratch(np.empty(plan.panel_cells), np.empty(n), np.empty(n), np.empty(n, np.int64))
        for _ in range(n_threads())
    ]

    def fill_share(job: tuple[Ints, Scratch]) -> None:
        share, scratch = job
        stoppable(fill, layout, D, M, plan.tiles[share], scratch, steps=plan.seconds[share].sum() * _STEPS)

    for shares in _stages(plan, len(work)):
        thread_map(fill_share, zip(shares, work, strict=False))
    steps = plan.serial_seconds * _STEPS
    end = stoppable(best_end, layout, D, M, work[0], steps=steps)
    return np.argsort(stoppable(trace, layout, D, M, end, work[0], steps=steps))


def _stages(plan: Schedule, threads: int) -> list[list[Ints]]:
    """The numbers of the tiles, by stage and thread. A tile's result does not depend on who computes it."""
    tiles = np.arange(len(plan.tiles))
    edges = np.flatnonzero(np.diff(plan.levels, prepend=-1, append=-1))
    spent = np.concatenate([[0.0], np.cumsum(plan.seconds)])
    stages: list[list[Ints]] = []
    done = 0
    for lo, hi in pairwise(edges.tolist()):
        if hi - lo > 1 and spent[hi] - spent[lo] > _SECONDS_WORTH_SHARING:
            stages.append([tiles[done:lo]])  # the light levels since, in one call
            cuts = np.searchsorted(
                spent[lo:hi] + plan.seconds[lo:hi] / 2,
                np.linspace(spent[lo], spent[hi], threads + 1)[1:-1],
            )
            stages.append(np.split(tiles[lo:hi], cuts))
            done = hi
    return [*stages, [tiles[done:]]]
