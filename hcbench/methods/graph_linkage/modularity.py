"""How much of a graph's weight lies within each subtree, and the subtrees of highest modularity."""

from typing import NamedTuple

import numpy as np

from hcbench.core.jit import walk
from hcbench.core.parallel import spans
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.graph_linkage.graph import Graph


class Shares(NamedTuple):
    """For each node of a tree, the share of all edges' weight ..."""

    leaving: Floats  # ... that starts at its rows
    within: Floats  # ... that also ends there


def weigh_subtrees(tree: Tree, graph: Graph) -> Shares:
    weights, shares = graph.weights, Shares(np.zeros(tree.n_nodes), np.zeros(tree.n_nodes))
    if not weights.nnz:
        return shares
    table, places = _joins(tree), tree.starts[graph.row_of].astype(np.int32)
    offsets, ends = weights.indptr.astype(np.int64), weights.indices.astype(np.int32, copy=False)
    levels = np.frexp(np.arange(tree.n_leaves))[1] - 1  # of each distance, the highest power of 2 within it
    for span in spans(len(places), 2**16):
        _place_edges(offsets, ends, weights.data, graph.row_of, places, levels, table, *span, shares)
    for values in shares:
        _sum_upwards(tree.parents, values)
        values /= values[-1]
    return shares


def _joins(tree: Tree) -> Ints:
    """``[level, p]`` is the lowest node that holds the leaves shown at ``p`` and at ``p + 2**level``."""
    table = np.zeros((tree.n_leaves.bit_length(), tree.n_leaves), np.int32)
    later = np.flatnonzero(tree.starts[:-1] > tree.starts[tree.parents[:-1]])  # all but first children
    table[0, tree.starts[later] - 1] = tree.parents[later]
    for level in range(1, len(table)):
        step = 2 ** (level - 1)
        np.maximum(table[level - 1, :-step], table[level - 1, step:], out=table[level, :-step])
    return table


@walk
def _place_edges(
    offsets: Ints,
    ends: Ints,
    weights: Floats,
    row_of: Ints,
    places: Ints,
    levels: Ints,
    joins: Ints,
    start: int,
    stop: int,
    shares: Shares,
) -> None:
    """Count each edge at its rows, and at the lowest node that holds both."""
    for vertex in range(start, stop):
        for slot in range(offsets[vertex], offsets[vertex + 1]):
            shares.leaving[row_of[vertex]] += weights[slot]
            left, right = places[vertex], places[ends[slot]]
            if left < right:
                level = levels[right - left]
                node = max(joins[level, left], joins[level, right - (1 << level)])
                shares.within[node] += 2 * weights[slot]


@walk
def _sum_upwards(parents: Ints, values: Floats) -> None:
    for node in range(len(parents) - 1):
        values[parents[node]] += values[node]


def best_subtrees(tree: Tree, shares: Shares, resolution: float) -> Ints:
    """Of all ways to divide the rows into subtrees, at any heights, the one of highest modularity."""
    chosen = np.empty(tree.n_nodes, np.bool_)
    _choose(tree.parents, tree.n_leaves, shares.within - resolution * shares.leaving**2, chosen)
    return np.flatnonzero(chosen)


@walk
def _choose(parents: Ints, n_leaves: int, gains: Floats, chosen: Bools) -> None:
    below = np.zeros(len(parents))  # the best that each node's children can gain
    for node in range(len(parents)):
        chosen[node] = node < n_leaves or gains[node] >= below[node]
        if parents[node] >= 0:
            below[parents[node]] += gains[node] if chosen[node] else below[node]
    taken = chosen.copy()
    for node in range(len(parents) - 2, -1, -1):
        if taken[parents[node]]:
            taken[node], chosen[node] = True, False
