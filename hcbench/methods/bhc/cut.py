"""From the odds of the merges to clusters, and to heights that a dendrogram can show."""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.bhc.merging import Fit

CUT_HEIGHT = 0.5


def to_tree(fit: Fit) -> Tree:
    """The tree, with heights such that cutting it at CUT_HEIGHT gives the model's clusters.

    Odds are not monotone towards the root, so they cannot be heights. Within the clusters a height
    shows the node's size; above them, the worst odds of any merge between clusters under it.
    """
    n = len(fit.pairs) + 1
    within, size, doubt = np.zeros(2 * n - 1, np.bool_), np.ones(2 * n - 1, np.int64), np.zeros(2 * n - 1)
    _walk(fit.pairs, fit.log_odds, within, size, doubt)
    within, size, doubt = within[n:], size[n:], doubt[n:]
    heights = np.empty(len(within))
    heights[within] = np.sqrt(size[within] / size[within].max(initial=1)) * 0.9 * CUT_HEIGHT
    heights[~within] = 1.1 * CUT_HEIGHT + 0.9 * CUT_HEIGHT * np.sqrt(doubt[~within] / doubt.max(initial=0))
    return Tree.from_merges(fit.pairs[:, 0], fit.pairs[:, 1], heights)


@kernel
def _walk(pairs: Ints, log_odds: Floats, within: Bools, size: Ints, doubt: Floats) -> None:
    """Fill in for each node whether it lies within a cluster, its size, and the worst odds under it."""
    n = len(pairs) + 1
    for step in range(n - 2, -1, -1):
        within[n + step] |= log_odds[step] >= 0
        within[pairs[step, 0]] = within[pairs[step, 1]] = within[n + step]
    for step in range(n - 1):
        a, b = pairs[step, 0], pairs[step, 1]
        size[n + step] = size[a] + size[b]
        if not within[n + step]:
            doubt[n + step] = max(-log_odds[step], doubt[a], doubt[b])
