"""Fits the path table and the distances that it needs into little more than one triangle.

Each pair of leaves belongs to the node that joins them, and its distance is needed only there. So
nodes are taken by rising size, in a few rounds. The table grows from the front of one array, and a
round's distances are loaded behind it. On the way down, the rounds before the last are loaded again.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.tree import Tree
from hcbench.core.types import Ints

_SPARE = 1 / 8  # room beyond the triangle, as a share of it
_SMALL = 1 << 21  # cells that are not worth saving


class Region(NamedTuple):
    """Pairs (i, j) with ``lo[i] <= j < hi[i]``, above the diagonal. Each is in cell ``rows[i] + j``."""

    lo: Ints
    hi: Ints
    rows: Ints


class Round(NamedTuple):
    """Nodes by rising size, and the cells of their tables, which lie from ``start`` to ``stop``."""

    nodes: Ints
    table: Region
    start: int
    stop: int
    #: None for a single binary node whose distances would fill the spare room; see `halves`.
    distances: Region | None


def packed(lo: Ints, hi: Ints, start: int) -> Region:
    """These pairs, row after row from the cell ``start`` on."""
    return Region(lo, hi, start + np.cumsum(hi - lo) - hi)


def between(tree: Tree, first: int, second: int) -> tuple[Ints, Ints]:
    """``lo`` and ``hi`` of the pairs between two subtrees."""
    upper, lower = sorted((first, second), key=lambda node: tree.starts[node])
    lo, hi = np.full((2, tree.n_leaves), tree.starts[lower])
    hi[tree.starts[upper] : tree.starts[upper] + tree.sizes[upper]] += tree.sizes[lower]
    return lo, hi


def halves(tree: Tree, node: int) -> tuple[int, int, int]:
    """The lesser and the greater half of a binary node's lesser child, and its greater child.

    Paths from one half need only the distances of the other. So those of the greater half can wait
    in its own cells of the table, and only those of the lesser half need room.
    """

    def by_size(parent: int) -> list[int]:
        return sorted(tree.children_of(parent).tolist(), key=lambda child: (tree.sizes[child], child))

    lesser, greater = by_size(node)
    small, large = by_size(lesser)
    return small, large, greater


def plan_rounds(tree: Tree, keep_distances: bool) -> tuple[list[Round], int]:
    """The rounds, and the cells that they need. Cell 0 is the table of every leaf."""
    n, sizes = tree.n_leaves, tree.sizes
    order = np.argsort(sizes[n:], kind="stable")
    nodes = n + order
    pairs = (sizes[n:] ** 2 - np.add.reduceat(sizes[tree.children] ** 2, tree.offsets[:-1]))[order] // 2
    before = 1 + np.concatenate([[0], np.cumsum(pairs)])
    total, root = int(before[-1]), len(nodes) - 1
    room = 2 * total if keep_distances else max(int(total * (1 + _SPARE)), _SMALL)
    large = np.flatnonzero(pairs[:root] > room - total).tolist()
    alone = {rank for rank in large if _splits_twice(tree, nodes[rank])}

    def reach(count: int) -> Ints:
        """For each position, the end of the largest subtree around it among the first nodes."""
        stops, starts = np.arange(1, n + 1), tree.starts[nodes[:count]]
        np.maximum.at(stops, starts, starts + sizes[nodes[:count]])
        return np.maximum.accumulate(stops)

    rounds, cells, end = [], 0, len(nodes)
    while end:
        stop, begin = int(before[min(end, root)]), end - 1
        if begin in alone:
            small, _, other = halves(tree, nodes[begin])
            lo, distances, needed = reach(begin), None, sizes[small] * sizes[other]
        else:
            fitting = int(np.searchsorted(before, stop + before[end] - room))
            begin = max([min(fitting, begin), *(rank + 1 for rank in alone if rank < end)])
            lo = reach(begin)
            distances, needed = packed(lo, reach(end), stop), before[end] - before[begin]
        start = int(before[begin])
        rounds.append(
            Round(nodes[begin:end], packed(lo, reach(min(end, root)), start), start, stop, distances)
        )
        cells, end = max(cells, stop + int(needed)), begin
    return rounds[::-1], cells


def _splits_twice(tree: Tree, node: int) -> bool:
    return all(len(tree.children_of(each)) == 2 for each in (node, *tree.children_of(node)))
