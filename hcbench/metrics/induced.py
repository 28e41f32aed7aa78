"""The subtrees in which the members of a set of leaves meet.

Of all subtrees, only the lowest common ancestors of members that follow each other in display
order can hold more members than a smaller subtree does. A set of s leaves has s - 1 of these
*joins*, so purity, conservation and enrichment cost O(s) a set whatever the shape of the tree.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.tree import Tree
from hcbench.core.types import Ints


class Joins(NamedTuple):
    """The members of many sets, sorted by set and display position, and where they meet.

    Entry i describes the join of members i and i + 1. The last member of a set has none: its
    entry describes its own leaf.
    """

    offsets: Ints  # set s is entries offsets[s]:offsets[s + 1]
    leaf: Ints
    node: Ints
    first: Ints  # the members under the node are entries first:stop
    stop: Ints


class JoinFinder:
    """Lowest common ancestors in a tree, in O(1) each after O(n log n) preparation."""

    def __init__(self, tree: Tree) -> None:
        n = tree.n_leaves
        self.order = tree.leaves()
        self.position = tree.starts[:n]
        # A parent's number exceeds its children's, so the common ancestor of two positions is the
        # largest node that joins neighbours between them: a sparse table of range maxima.
        self._maxima = np.zeros((max(n - 1, 1).bit_length(), n), dtype=np.int32)
        self._maxima[0, : n - 1] = tree.parents[later_siblings(tree)[1:]]
        for level in range(1, len(self._maxima)):
            below, step = self._maxima[level - 1], 1 << (level - 1)
            np.maximum(below[:-step], below[step:], out=self._maxima[level, :-step])
        self._level = np.frexp(np.arange(n))[1] - 1

    def joins(self, sets: Ints, leaves: Ints, n_sets: int) -> Joins:
        """Find the joins of sets given as distinct pairs (sets[i], leaves[i]), in any order."""
        n = len(self.order)
        counts = np.bincount(sets, minlength=n_sets)
        offsets = np.r_[0, np.cumsum(counts)]
        positions = np.sort(sets * n + self.position[leaves]) - np.repeat(np.arange(n_sets) * n, counts)
        leaf = self.order[positions]
        node, first, stop = leaf.copy(), np.arange(len(leaf)), np.arange(1, len(leaf) + 1)
        _find_joins(offsets, positions, self._maxima, self._level, node, first, stop)
        return Joins(offsets, leaf, node, first, stop)


def later_siblings(tree: Tree) -> Ints:
    """For each display position but 0, the one node that starts there and is not a first child."""
    is_later = np.ones(len(tree.children), dtype=bool)
    is_later[tree.offsets[:-1]] = False
    nodes = tree.children[is_later]
    starting = np.zeros(tree.n_leaves, dtype=np.int64)
    starting[tree.starts[nodes]] = nodes
    return starting


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """Concatenate ``arange(start, start + length)`` for each start and length."""
    return np.arange(lengths.sum()) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)


@kernel
def _find_joins(
    offsets: Ints, positions: Ints, maxima: Ints, levels: Ints, node: Ints, first: Ints, stop: Ints
) -> None:
    for s in range(len(offsets) - 1):
        lo, last = offsets[s], offsets[s + 1] - 1
        for i in range(lo, last):
            a, b = positions[i], positions[i + 1]
            level = levels[b - a]
            node[i] = max(maxima[level, a], maxima[level, b - (1 << level)])
        # A node reaches to the nearest higher join on either side. Hopping over the reach of
        # each lower join makes both passes linear.
        for i in range(lo, last):
            j = i
            while j > lo and node[j - 1] <= node[i]:
                j = first[j - 1]
            first[i] = j
        for i in range(last - 1, lo - 1, -1):
            j = i + 1
            while j < last and node[j] <= node[i]:
                j = stop[j] - 1
            stop[i] = j + 1
