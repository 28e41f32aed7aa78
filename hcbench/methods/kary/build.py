"""The merge loop of k-ary clustering, whichever search proposes the groups."""

from typing import NamedTuple

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.kary.exhaustive import Exhaustive
from hcbench.methods.kary.permutation import PermutationTest
from hcbench.methods.kary.shortlists import Shortlists


class Built(NamedTuple):
    """A tree and, for each inner node, the mean distance of its children and that of its leaves."""

    tree: Tree
    between: Floats
    within: Floats


def build_tree(D: Floats, search: Shortlists | Exhaustive, test: PermutationTest | None) -> Built:
    """Merge until one cluster is left. ``D`` is overwritten; a cluster lives in its lowest row."""
    n = live = len(D)
    nodes, sizes, sums, tops = np.arange(n), np.ones(n), np.zeros(n), np.zeros(n)
    children, heights, between, within = [], [], [], []
    while live > 1:
        group = search.best()
        if test is not None:
            group = np.sort(group)
            _tightest_first(D, group)
            group = test.accept(group)
        group = np.sort(group)
        row = group[0]
        between.append(_merge(D, sizes, sums, tops, group))
        within.append(sums[row] / (sizes[row] * (sizes[row] - 1) / 2))
        heights.append(tops[row])
        children.append(nodes[group].tolist())
        nodes[row] = n + len(children) - 1
        live -= len(group) - 1
        search.merged(group)
    return Built(Tree.from_children(n, children, heights), np.array(between), np.array(within))


@kernel
def _tightest_first(D: Floats, group: Ints) -> None:
    """Reorder a group: its closest pair, then always the member closest on average to those before."""
    first, least = 0, np.inf
    for a in range(len(group)):
        for b in range(a + 1, len(group)):
            if D[group[a], group[b]] < least:
                first, least = a, D[group[a], group[b]]
    group[0], group[first] = group[first], group[0]
    for placed in range(1, len(group) - 1):
        best, least = placed, np.inf
        for b in range(placed, len(group)):
            total = 0.0
            for a in range(placed):
                total += D[group[a], group[b]]
            if total < least:
                best, least = b, total
        group[placed], group[best] = group[best], group[placed]


@kernel
def _merge(D: Floats, sizes: Floats, sums: Floats, tops: Floats, group: Ints) -> float:
    """Pool a group in its first row, and return the mean distance of its clusters.

    ``sums`` has each cluster's sum of distances of pairs of leaves, ``tops`` its height.
    """
    into, total = group[0], 0.0
    for a in range(len(group)):
        for b in range(a):
            total += D[group[a], group[b]]
            sums[into] += sizes[group[a]] * sizes[group[b]] * D[group[a], group[b]]
    mean = total / (len(group) * (len(group) - 1) // 2)
    tops[into] = max(tops[into], mean)
    pooled = D[into]
    for row in group[1:]:
        share, other = sizes[row] / (sizes[into] + sizes[row]), D[row]
        for j in range(len(D)):
            pooled[j] += share * (other[j] - pooled[j])  # in this form equal distances stay equal
        sizes[into] += sizes[row]
        sums[into] += sums[row]
        tops[into] = max(tops[into], tops[row])
        sizes[row] = 0
    for j in range(len(D)):
        if sizes[j] > 0:
            D[j, into] = pooled[j]
    return mean


def clusters_within(tree: Tree, within: Floats, distance: float) -> Ints:
    """Labels for the highest subtrees whose leaves are closer than ``distance`` on average."""
    tight = np.concatenate([np.ones(tree.n_leaves, bool), within < distance])
    covered = np.zeros(tree.n_nodes, bool)
    for node in range(tree.n_nodes - 2, -1, -1):
        covered[node] = covered[tree.parents[node]] or tight[tree.parents[node]]
    return tree.labels_of(np.flatnonzero(tight & ~covered))
