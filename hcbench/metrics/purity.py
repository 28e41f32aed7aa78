"""How well the subtrees of a tree keep known classes together."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.metrics.induced import JoinFinder
from hcbench.metrics.labels import encode


def dendrogram_purity(tree: Tree, truth: ArrayLike, *, weighting: str = "pairs", noise: object = -1) -> float:
    """Expected share of their class in the smallest subtree that holds two leaves of one class.

    Parameters
    ----------
    tree : Tree
        Binary or k-ary; scored as it is.
    truth : array-like of shape (n,)
        The class of each leaf. Leaves whose class is missing or equals `noise` count nowhere,
        not even in the size of a subtree.
    weighting : {"pairs", "leaves"}
        Draw a pair of classmates (Kobren et al. 2017), or a leaf and then a classmate (Savage
        et al. 2009). They agree when all classes have one size.
    noise : object
        The value of `truth` that means "in no class".

    Returns
    -------
    float
        In (0, 1]; NaN if no two leaves share a class. Takes O(n log n) time.
    """
    check_choice("weighting", weighting, ("pairs", "leaves"))
    totals, classmates = _purity_totals(tree, encode(truth, "truth", n=tree.n_leaves, noise=noise))
    scored = classmates > 0
    if not scored.any():
        return math.nan
    if weighting == "pairs":
        return min(float(totals[scored].sum() / classmates.sum()), 1.0)
    return min(float(np.mean(totals[scored] / classmates[scored])), 1.0)


def leaf_harmony(tree: Tree, truth: ArrayLike, *, noise: object = -1) -> Floats:
    """Dendrogram purity of each leaf with its classmates (Savage et al. 2009).

    The arguments are those of `dendrogram_purity`. A leaf without a classmate gets NaN.
    """
    totals, classmates = _purity_totals(tree, encode(truth, "truth", n=tree.n_leaves, noise=noise))
    return np.minimum(totals / np.where(classmates > 0, classmates, np.nan), 1.0)


def _purity_totals(tree: Tree, classes: Ints) -> tuple[Floats, Ints]:
    """For each leaf, the purity summed over its classmates, and their number."""
    totals, classmates = np.zeros(tree.n_leaves), np.zeros(tree.n_leaves, dtype=np.int64)
    labelled = np.flatnonzero(classes >= 0)
    if len(labelled) == 0:
        return totals, classmates
    joins = JoinFinder(tree).joins(classes[labelled], labelled, int(classes.max()) + 1)
    class_sizes = np.diff(joins.offsets)
    classmates[joins.leaf] = np.repeat(class_sizes - 1, class_sizes)

    # Joins at one k-ary node cut its members into runs, a run for each child. Sorted by the
    # node's first member, they follow each other, so each run begins where the last one ended.
    at = np.flatnonzero(joins.node >= tree.n_leaves)
    at = at[np.lexsort((joins.node[at], joins.first[at]))]
    node, first, stop, cut = joins.node[at], joins.first[at], joins.stop[at], at + 1
    continues = (np.diff(node, prepend=-1) == 0) & (np.diff(first, prepend=-1) == 0)
    run_start = np.where(continues, np.roll(cut, 1), first)

    before = np.r_[0, np.cumsum(classes[tree.leaves()] >= 0)]
    purity = (stop - first) / (before[tree.starts[node] + tree.sizes[node]] - before[tree.starts[node]])

    # Each join pairs the run on its left with all members on its right. Add to both ranges by
    # their steps, and integrate.
    to_left, to_right = purity * (stop - cut), purity * (cut - run_start)
    steps = np.bincount(
        np.r_[run_start, cut, stop],
        np.r_[to_left, to_right - to_left, -to_right],
        minlength=len(labelled) + 1,
    )
    totals[joins.leaf] = np.cumsum(steps)[:-1]
    return totals, classmates
