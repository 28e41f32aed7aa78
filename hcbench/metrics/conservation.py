"""How far the subtrees of one tree are found again in another."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hcbench.core.checks import check_int
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.metrics.induced import JoinFinder, ranges

if TYPE_CHECKING:
    import pandas as pd

_SIZE_LIMITS = (2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000)
# Finding joins costs about this many times as much a member as a scan costs a leaf.
_JOIN_COST = 64
_MEMBERS_AT_ONCE = 1 << 17


def subtree_conservation(exact_tree: Tree, tree: Tree, *, min_size: int = 2) -> float:
    """Mean conservation of the subtrees of `exact_tree` in `tree` (Kull and Vilo 2008).

    A subtree T scores the largest ``|T & U| / max(|T|, |U|)`` over the subtrees U of `tree`.

    Parameters
    ----------
    exact_tree, tree : Tree
        Trees over the same leaves, binary or k-ary.
    min_size : int
        The mean is over the inner nodes with at least this many leaves, the root included.

    Returns
    -------
    float
        In (0, 1]; NaN if no subtree is that large.
    """
    check_int("min_size", min_size, 1)
    nodes = np.flatnonzero(exact_tree.sizes >= max(min_size, 2))
    scores = best_matches(exact_tree, tree, nodes, jaccard=False)
    return float(scores.mean()) if len(scores) else math.nan


def conservation_by_size(
    exact_tree: Tree, tree: Tree, *, limits: Sequence[int] = _SIZE_LIMITS
) -> "pd.DataFrame":
    """Mean conservation of the subtrees in each range of sizes.

    Parameters
    ----------
    exact_tree, tree : Tree
        As for `subtree_conservation`.
    limits : sequence of int
        The largest size in each range, increasing. Larger subtrees form one more range.

    Returns
    -------
    DataFrame
        ``min_size``, ``max_size``, ``n_subtrees`` and ``conservation`` of each range that is not empty.
    """
    import pandas as pd

    edges = np.array([1, *limits])
    if (np.diff(edges) <= 0).any():
        raise ValueError(f"limits must increase and start from 2 or more, not {list(limits)}")
    n = exact_tree.n_leaves
    edges = np.r_[edges[edges < n], n]
    scores = best_matches(exact_tree, tree, np.arange(n, exact_tree.n_nodes), jaccard=False)
    band = np.searchsorted(edges, exact_tree.sizes[n:]) - 1
    used, counts = np.unique(band, return_counts=True)
    means = np.bincount(band, scores)[used] / counts
    return pd.DataFrame(
        {
            "min_size": edges[used] + 1,
            "max_size": edges[used + 1],
            "n_subtrees": counts,
            "conservation": means,
        }
    )


def leaf_disparity(first: Tree, second: Tree) -> Floats:
    """How differently two trees place each leaf (Savage et al. 2009).

    Each node scores its best Jaccard index with a node of the other tree, and each leaf the mean
    over the nodes that hold it, itself and the root included. The disparity is one minus the
    larger of a leaf's two means: symmetric, in [0, 1), and 0 for equal trees.
    """
    return np.minimum(_mean_mismatch(first, second), _mean_mismatch(second, first))


def _mean_mismatch(tree: Tree, other: Tree) -> Floats:
    n = tree.n_leaves
    inner = np.arange(n, tree.n_nodes)
    mismatch = np.r_[np.zeros(n), 1 - best_matches(tree, other, inner, jaccard=True)]
    _add_ancestors(tree.parents, mismatch)
    return mismatch[:n] / (tree.depths[:n] + 1)


def best_matches(tree: Tree, other: Tree, nodes: Ints, *, jaccard: bool) -> Floats:
    """For each of `nodes` in `tree`, the score of the most similar subtree of `other`."""
    if tree.n_leaves != other.n_leaves:
        raise ValueError(
            f"the trees must have the same leaves, but have {tree.n_leaves} and {other.n_leaves}"
        )
    small = tree.sizes[nodes] * _JOIN_COST <= tree.n_leaves
    scores = np.empty(len(nodes))
    if small.any():
        scores[small] = _match_by_joins(tree, other, nodes[small], jaccard)
    if not small.all():
        scores[~small] = _match_by_scan(tree, other, nodes[~small], jaccard)
    return scores


def _match_by_joins(tree: Tree, other: Tree, nodes: Ints, jaccard: bool) -> Floats:
    """O(its size) a node: for the many small ones."""
    finder, order, other_sizes = JoinFinder(other), tree.leaves(), other.sizes

    def match(batch: Ints) -> Floats:
        sizes = tree.sizes[batch]
        sets = np.repeat(np.arange(len(batch)), sizes)
        joins = finder.joins(sets, order[ranges(tree.starts[batch], sizes)], len(batch))
        shared, size, other_size = joins.stop - joins.first, sizes[sets], other_sizes[joins.node]
        whole = size + other_size - shared if jaccard else np.maximum(size, other_size)
        return np.maximum.reduceat(shared / whole, joins.offsets[:-1])

    batch_of = np.cumsum(tree.sizes[nodes]) // _MEMBERS_AT_ONCE
    return np.concatenate(thread_map(match, np.split(nodes, np.flatnonzero(np.diff(batch_of)) + 1)))


def _match_by_scan(tree: Tree, other: Tree, nodes: Ints, jaccard: bool) -> Floats:
    """O(n) a node, with a small constant: for the large ones, of which a chain has many."""
    position = tree.starts[other.leaves()]
    by_size = other.n_leaves + np.argsort(other.sizes[other.n_leaves :], kind="stable")
    other_starts, other_sizes = other.starts[by_size], other.sizes[by_size]
    starts, sizes = tree.starts[nodes], tree.sizes[nodes]
    nearest = np.searchsorted(other_sizes, sizes)
    scores = np.empty(len(nodes))

    def match(span: tuple[int, int]) -> None:
        part = slice(*span)
        _scan(
            starts[part],
            sizes[part],
            nearest[part],
            position,
            other_starts,
            other_sizes,
            jaccard,
            scores[part],
        )

    thread_map(match, spans(len(nodes), 128))
    return scores


@kernel
def _scan(
    starts: Ints,
    sizes: Ints,
    nearest: Ints,
    position: Ints,
    other_starts: Ints,
    other_sizes: Ints,
    jaccard: bool,
    scores: Floats,
) -> None:
    before = np.empty(len(position) + 1, dtype=np.int32)
    before[0] = 0
    for i in range(len(starts)):
        start, size = starts[i], sizes[i]
        count = np.int64(0)
        for p in range(len(position)):
            count += np.uint64(position[p] - start) < np.uint64(size)  # in range, without a branch
            before[p + 1] = count
        best, best_whole = np.int64(1), size  # one of its own leaves; a fraction, to spare the division
        # Go outwards from subtrees of equal size, until the ratio of sizes alone rules out a gain.
        for step in range(-1, 2, 2):
            j = nearest[i] - (step < 0)
            while 0 <= j < len(other_sizes):
                other_size = other_sizes[j]
                if min(size, other_size) * best_whole <= best * max(size, other_size):
                    break
                shared = np.int64(before[other_starts[j] + other_size] - before[other_starts[j]])
                whole = size + other_size - shared if jaccard else max(size, other_size)
                if shared * best_whole > best * whole:
                    best, best_whole = shared, whole
                j += step
        scores[i] = best / best_whole


@kernel
def _add_ancestors(parents: Ints, values: Floats) -> None:
    for node in range(len(values) - 2, -1, -1):
        values[node] += values[parents[node]]
