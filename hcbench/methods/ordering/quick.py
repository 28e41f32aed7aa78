"""A heuristic leaf order from a few distances a leaf.

Subtrees are joined bottom-up at their closest ends (Gruvaeus and Wainer, 1972). The children of a
wide node are first arranged by repeated halving, so that neighbours in the list are alike.
"""

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.pairs import pair_distances
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints

_PRECOMPUTED = -1


def quick_order(tree: Tree, rows: Rows) -> Ints:
    """The rows in an order that the tree allows, with mostly similar neighbours."""
    precomputed = rows.metric == "precomputed"
    values, orders, kind = (rows.X, np.empty((0, 0), np.int64), _PRECOMPUTED) if precomputed else rows._direct
    children = _arranged_children(tree, rows)
    measure = values, orders, rows.weights, kind, rows.fold
    return stoppable(_join_ends, tree.n_leaves, tree.offsets, children, *measure, steps=4 * values.size)


def _arranged_children(tree: Tree, rows: Rows) -> Ints:
    """The children, with each aligned run of 4, 8, 16, ... sorted along the line between two far ones."""
    children = tree.children.copy()
    middle_leaf = tree.leaves()[tree.starts + tree.sizes // 2]
    counts = np.diff(tree.offsets)
    index = np.arange(len(children)) - np.repeat(tree.offsets[:-1], counts)
    degree = np.repeat(counts, counts)
    for power in range(int(counts.max() - 1).bit_length(), 1, -1):
        run = 1 << power
        slots = np.flatnonzero(degree - index // run * run > run // 2)
        opens = index[slots] % run == 0
        group, firsts = np.cumsum(opens) - 1, np.flatnonzero(opens)
        leaves = middle_leaf[children[slots]]
        distances = rows.pairs(leaves, leaves[firsts][group])
        to_pivots = []
        for _ in range(2):
            farthest = np.flatnonzero(distances == np.maximum.reduceat(distances, firsts)[group])
            distances = rows.pairs(leaves, leaves[farthest[np.searchsorted(farthest, firsts)]][group])
            to_pivots.append(distances)
        children[slots] = children[slots[np.lexsort((to_pivots[0] - to_pivots[1], group))]]
    return children


@kernel
def _join_ends(
    n: int,
    offsets: Ints,
    children: Ints,
    values: Floats,
    orders: Ints,
    weights: Floats,
    kind: int,
    fold: int,
    stop: Flag,
) -> Ints:
    # Paths are linked lists without a direction, so turning one round costs nothing.
    ends = np.empty((n + len(offsets) - 1, 2), np.int64)
    links = np.empty((n, 2), np.int64)
    for leaf in range(n):
        ends[leaf, 0] = ends[leaf, 1] = leaf
        links[leaf, 0] = links[leaf, 1] = -1
    first, second, distances = np.empty(4, np.int64), np.empty(4, np.int64), np.empty(4)
    for inner in range(len(offsets) - 1):
        lo, hi = offsets[inner], offsets[inner + 1]
        stride = 1
        while stride < hi - lo:
            for slot in range(lo, hi - stride, 2 * stride):
                if stopped(stop):
                    return np.arange(n)
                a, b = children[slot], children[slot + stride]
                for way in range(4):
                    first[way], second[way] = ends[a, way // 2], ends[b, way % 2]
                    if kind == _PRECOMPUTED:
                        distances[way] = values[first[way], second[way]]
                if kind != _PRECOMPUTED:
                    pair_distances(values, orders, weights, kind, fold, first, second, distances)
                best, least = 0, np.inf
                for way in range(4):
                    if distances[way] < least:  # never true of an undefined distance
                        best, least = way, distances[way]
                p, q = first[best], second[best]
                links[p, int(links[p, 0] >= 0)], links[q, int(links[q, 0] >= 0)] = q, p
                ends[a, best // 2] = ends[b, 1 - best % 2]
            stride *= 2
        ends[n + inner, 0], ends[n + inner, 1] = ends[children[lo], 0], ends[children[lo], 1]
    order = np.empty(n, np.int64)
    previous, leaf = -1, ends[-1, 0]
    for place in range(n):
        order[place] = leaf
        previous, leaf = leaf, links[leaf, int(links[leaf, 0] == previous)]
    return order
