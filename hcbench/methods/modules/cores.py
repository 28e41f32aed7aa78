"""The subtrees of average linkage that are tighter than any that shuffled genes give.

A subtree's tightness is minus the logarithm of its mean distance, 1 - r. Times its size, that is
nearly the log likelihood of one profile plus noise, up to a factor.
"""

from collections.abc import Iterable

import numpy as np

from hcbench.core.distances import prepare
from hcbench.core.jit import kernel
from hcbench.core.parallel import n_threads, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.exact import exact_tree

# A core must be this many times as tight as chance is at this share of its size. Set on pure noise.
_MARGIN, _SHARE = 1.1, 0.7
# A profile costs the gain of this many genes. Without that, every tight operon would leave its regulon.
_PROFILE_COST = 2.0
_LEAST_DISTANCE = 1e-4  # or a few copies of one gene would outweigh their module


def find_cores(points: Floats, shuffled: Iterable[Floats], min_size: int) -> Ints:
    """Label the disjoint subtrees with the largest sum of size times tightness beyond chance."""
    sets = [points, *shuffled]
    # If there is a tree for each thread, that gains more than threads do within one tree.
    measured = thread_map(_measured_tree, sets) if n_threads() <= len(sets) else map(_measured_tree, sets)
    (tree, tightness), *by_chance = measured
    chance = _chance(by_chance, len(points))
    sizes = tree.sizes
    is_real = (sizes >= min_size) & (tightness > _MARGIN * chance[np.ceil(_SHARE * sizes).astype(np.int64)])
    gains = sizes * (tightness - chance[sizes]) - _PROFILE_COST * tightness
    # The cost decides between a core and its parts. It does not rule out a small core that stands alone.
    return _best_subtrees(tree.children, np.where(is_real, np.maximum(gains, 1e-6 * sizes * tightness), 0.0))


def _measured_tree(points: Floats) -> tuple[Tree, Floats]:
    tree = exact_tree(prepare(points, "cosine", undefined="unrelated"), "average")
    distances = _mean_distances(tree.children, tree.heights, tree.sizes)
    return tree, -np.log(np.maximum(distances, _LEAST_DISTANCE))


def _chance(shuffled: Iterable[tuple[Tree, Floats]], n: int) -> Floats:
    """By size, the tightness that the shuffled sets reach: a falling line through their records."""
    best = np.zeros(n + 1)
    for tree, tightness in shuffled:
        np.maximum.at(best, tree.sizes, tightness)
    from_here = np.maximum.accumulate(best[::-1])[::-1]
    records = np.flatnonzero(best[2:] == from_here[2:]) + 2
    records = records[(best[records] > 0) | (records == n)]
    return np.interp(np.log(np.maximum(np.arange(n + 1), 1)), np.log(records), best[records])


@kernel
def _mean_distances(children: Ints, heights: Floats, sizes: Ints) -> Floats:
    """For each node, the mean distance of all pairs of its leaves; 1 for a leaf."""
    n = len(heights) + 1
    totals, means = np.zeros(2 * n - 1), np.ones(2 * n - 1)
    for step in range(n - 1):
        a, b, node = children[2 * step], children[2 * step + 1], n + step
        totals[node] = totals[a] + totals[b] + sizes[a] * sizes[b] * heights[step]
        means[node] = totals[node] / (sizes[node] * (sizes[node] - 1) / 2)
    return means


@kernel
def _best_subtrees(children: Ints, gains: Floats) -> Ints:
    """Each leaf's node among the disjoint subtrees of largest total gain, or -1."""
    n = len(children) // 2 + 1
    best, labels = np.zeros(2 * n - 1), np.full(2 * n - 1, -1)
    for step in range(n - 1):
        below = best[children[2 * step]] + best[children[2 * step + 1]]
        best[n + step] = max(below, gains[n + step])
        if gains[n + step] > below:
            labels[n + step] = n + step
    for step in range(n - 2, -1, -1):
        if labels[n + step] >= 0:
            labels[children[2 * step]] = labels[children[2 * step + 1]] = labels[n + step]
    return labels[:n].copy()
