"""Fit a tree from elsewhere to the rows in hand, and score it."""

import numpy as np

from hcbench.analysis.cutting import sample_rows
from hcbench.core.distances import Rows
from hcbench.core.tree import Tree
from hcbench.core.types import Ints


def prune(tree: Tree, kept: Ints) -> Tree:
    """The tree over the leaves `kept`, which become leaves 0, 1, ..."""
    if np.array_equal(kept, np.arange(tree.n_leaves)):
        return tree
    image = np.full(tree.n_nodes, -1)
    image[kept] = np.arange(len(kept))
    groups: list[list[int]] = []
    heights = []
    for node in range(tree.n_leaves, tree.n_nodes):
        children = [child for child in image[tree.children_of(node)].tolist() if child >= 0]
        if len(children) > 1:
            image[node] = len(kept) + len(groups)
            groups.append(children)
            heights.append(tree.heights[node - tree.n_leaves])
        elif children:
            image[node] = children[0]
    return Tree.from_children(len(kept), groups, heights)


def side_by_side(parts: list[tuple[Ints, Tree | None]]) -> Tree:
    """One tree whose root holds trees, each over its own leaves; a single leaf has none."""
    n = sum(len(leaves) for leaves, _ in parts)
    groups: list[list[int]] = []
    heights: list[float] = []
    roots = []
    for leaves, tree in parts:
        image = leaves
        if tree is not None:
            image = np.append(leaves, n + len(groups) + np.arange(tree.n_inner))
            groups += [image[tree.children_of(node)].tolist() for node in range(tree.n_leaves, tree.n_nodes)]
            heights += tree.heights.tolist()
        roots.append(int(image[-1]))
    if len(roots) > 1:
        groups, heights = [*groups, roots], [*heights, 1.05 * max(heights, default=1.0)]
    return Tree.from_children(n, groups, heights)


def cophenetic_correlation(tree: Tree, rows: Rows) -> float:
    """The correlation of the heights at which pairs of rows join with their distances."""
    from scipy.cluster.hierarchy import cophenet  # slow to import, and seldom needed
    from scipy.spatial.distance import squareform

    sample = sample_rows(rows.n)
    merges = prune(tree, sample).to_linkage()
    merges[:, 2] -= merges[:, 2].min(initial=0.0)  # SciPy refuses negative heights
    heights, distances = cophenet(merges), squareform(rows.take(sample).square(), checks=False)
    if np.ptp(heights) == 0 or np.ptp(distances) == 0:
        return float("nan")
    return float(np.corrcoef(heights, distances)[0, 1])
