"""Cuts of any tree that outliers cannot fill: into a given number of clusters, or into a chosen one.

A *splinter* is a subtree with less than a tenth of the rows of an average cluster. It is no cluster,
and its rows join their neighbours. A small group that the graph sets clearly apart is not a splinter.
"""

import numpy as np

from hcbench.core.checks import check_int
from hcbench.core.tree import Tree
from hcbench.core.tree_kernels import raise_to_children
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.graph_linkage.graph import Graph
from hcbench.methods.graph_linkage.modularity import Shares, best_subtrees, weigh_subtrees
from hcbench.methods.graph_linkage.neighbours import FEW_COLUMNS
from hcbench.methods.graph_linkage.votes import place_splinters

_SPLINTER = 0.1
_APART = 0.95  # the share of a group's weight that stays within it
_RESOLUTIONS = 2 ** (np.arange(-12, 4) / 3)  # 1/16 to 2
# In a plane even a cut through one cloud breaks few links, so only low resolutions keep a shape whole.
_RESOLUTIONS_FOR_SHAPES = 2 ** (np.arange(-24, 4) / 3)
_UNDIVIDED = 0.5  # rows that stay together up to this resolution are one cluster
_STRICTNESS = 10  # a power of the adjusted Rand index, so that only nearly equal cuts support each other
_JUDGED_ROWS = 20_000  # on which cuts are compared with each other


def robust_cut(tree: Tree, graph: Graph, k: int) -> Ints:
    """Each row's cluster, in the highest cut that has ``k`` clusters beside its splinters.

    If no cut has so many, ever smaller splinters count. A k-ary tree gives the nearest number that it can.
    """
    k = check_int("k", k, 1, tree.n_leaves)
    apart = _set_apart(tree, graph, _checked_shares(tree, graph))
    levels = np.r_[np.full(tree.n_leaves, -np.inf), tree.heights]
    raise_to_children(tree.parents, levels)
    order = np.argsort(levels[tree.n_leaves :], kind="stable")[::-1]
    least = max(_SPLINTER * tree.n_leaves / k, 2)
    while k > 1 and least > 1:
        counts = _with_ancestors(tree, apart | (tree.sizes >= least))
        gains = np.bincount(tree.parents[:-1], counts[:-1])[tree.n_leaves + order] - 1
        splits, totals = order[gains > 0], np.cumsum(np.r_[1, gains[gains > 0]])
        if totals[-1] >= k:
            undone = np.zeros(tree.n_nodes, np.bool_)
            undone[tree.n_leaves + splits[: np.argmin(np.abs(totals - k))]] = True
            is_open = np.r_[_with_ancestors(tree, undone), True]  # the last stands for the root's parent
            nodes = np.flatnonzero(~is_open[:-1] & is_open[tree.parents])
            return place_splinters(graph, _labels(tree, nodes, counts))
        least /= 2
    return tree.cut(k, nearest=True)


def automatic_cut(tree: Tree, graph: Graph) -> Ints:
    """Each row's cluster, in the cut that has the highest modularity over the widest range of resolutions.

    The clusters are subtrees, which may stand at different heights, with the splinters that joined them.
    """
    shares = _checked_shares(tree, graph)
    if len(graph.row_of) ** 2 <= tree.n_leaves:  # a few rows, each many times
        return robust_cut(tree, graph, len(graph.row_of))
    apart = _set_apart(tree, graph, shares)
    shapes = graph.rows.metric == "euclidean" and graph.rows.X.shape[1] <= FEW_COLUMNS
    cuts = []
    for resolution in _RESOLUTIONS_FOR_SHAPES if shapes else _RESOLUTIONS:
        nodes = best_subtrees(tree, shares, resolution)
        sizes = tree.sizes[nodes]
        least = max(
            _SPLINTER * int(sizes @ sizes) / tree.n_leaves, 2
        )  # by the size of the average row's cluster
        counts = apart | (tree.sizes >= least)
        if counts[nodes].sum() > 1:
            cuts.append(place_splinters(graph, _labels(tree, nodes, counts)).astype(np.int32))
        elif not cuts and resolution >= _UNDIVIDED:
            return np.zeros(tree.n_leaves, np.int64)
    judged = np.array(
        [labels[tree.leaves()[:: tree.n_leaves // _JUDGED_ROWS + 1]] for labels in cuts], np.int64
    )
    support = (np.maximum(_agreements(judged), 0) ** _STRICTNESS).sum(axis=1)
    if not shapes:  # the halving of profiles into up and down lasts long, and says little
        support *= np.sqrt(np.log([labels.max() + 1 for labels in cuts]))
    return cuts[int(np.argmax(support))].astype(np.int64)


def _checked_shares(tree: Tree, graph: Graph) -> Shares:
    if tree.n_leaves != graph.rows.n:
        raise ValueError(f"the tree has {tree.n_leaves:,} leaves, but the graph has {graph.rows.n:,} rows")
    return weigh_subtrees(tree, graph)


def _set_apart(tree: Tree, graph: Graph, shares: Shares) -> Bools:
    """The subtrees that fill over half a neighbourhood, and have hardly a link to the other rows."""
    return (2 * tree.sizes > graph.n_neighbours + 1) & (shares.within > _APART * shares.leaving)


def _with_ancestors(tree: Tree, marked: Bools) -> Bools:
    values = marked.astype(np.float64)
    raise_to_children(tree.parents, values)
    return values > 0


def _labels(tree: Tree, nodes: Ints, counts: Bools) -> Ints:
    """Number the rows of the ``nodes`` that count, in display order; the others get -1."""
    kept = counts[nodes[np.argsort(tree.starts[nodes])]]
    return np.where(kept, np.cumsum(kept) - 1, -1)[tree.labels_of(nodes)]


def _agreements(cuts: Ints) -> Floats:
    """For each two cuts, the adjusted Rand index."""
    n = cuts.shape[1]
    together = np.empty((len(cuts), len(cuts)))
    for a, b in zip(*np.triu_indices(len(cuts)), strict=True):
        sizes = np.unique(cuts[a] << 32 | cuts[b], return_counts=True)[1]
        together[a, b] = together[b, a] = sizes @ (sizes - 1) / (n * (n - 1))
    own = together.diagonal()
    chance = np.outer(own, own)
    return (together - chance) / np.maximum(np.add.outer(own, own) / 2 - chance, 1e-300)
