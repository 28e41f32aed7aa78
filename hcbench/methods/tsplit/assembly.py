"""From clusters and the merges above them to a `Tree` with heights and TSplit's leaf order."""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints


def cluster_moments(X: Floats, labels: Ints, k: int) -> tuple[Floats, Floats, Floats]:
    """Size, mean and sum of squares of each of k clusters, in one pass from its first row."""
    sizes, means, squares = np.zeros(k), np.zeros((k, X.shape[1])), np.zeros(k)
    _fill_moments(X, labels, sizes, means, squares)
    return sizes, means, squares


@kernel(reassociate=True)
def _fill_moments(X: Floats, labels: Ints, sizes: Floats, means: Floats, squares: Floats) -> None:
    k, d = means.shape
    first = np.zeros(k, np.int64)
    for i in range(len(X)):
        c = labels[i]
        if sizes[c] == 0.0:
            first[c] = i
        origin, square = first[c], 0.0
        for f in range(d):
            value = X[i, f] - X[origin, f]
            means[c, f] += value
            square += value * value
        sizes[c] += 1.0
        squares[c] += square
    for c in range(k):
        for f in range(d):
            shift = means[c, f] / sizes[c]
            squares[c] -= shift * means[c, f]
            means[c, f] = X[first[c], f] + shift
        squares[c] = max(squares[c], 0.0)


@kernel(inline=True)
def _gap(means: Floats, a: int, b: int) -> float:
    square = 0.0
    for f in range(means.shape[1]):
        square += (means[a, f] - means[b, f]) ** 2
    return square


@kernel
def _measure_and_orient(pairs: Ints, sizes: Floats, means: Floats, squares: Floats) -> None:
    """Fill in the inner nodes' moments, then turn each pair toward its parent's sibling."""
    k = len(pairs) + 1
    for i in range(k - 1):
        a, b, node = pairs[i, 0], pairs[i, 1], k + i
        sizes[node] = sizes[a] + sizes[b]
        share = sizes[b] / sizes[node]
        squares[node] = squares[a] + squares[b] + sizes[a] * share * _gap(means, a, b)
        for f in range(means.shape[1]):
            means[node, f] = means[a, f] + share * (means[b, f] - means[a, f])
    for i in range(k - 2, -1, -1):
        for side in range(2):
            child, sibling = pairs[i, side] - k, pairs[i, 1 - side]
            if child >= 0:
                outer, inner = pairs[child, side], pairs[child, 1 - side]
                if _gap(means, outer, sibling) < _gap(means, inner, sibling):
                    pairs[child, side], pairs[child, 1 - side] = inner, outer


def assemble(X: Floats, labels: Ints, merges: Ints) -> tuple[Tree, Ints, Ints]:
    """Return the tree, the labels renumbered in display order, and the node of each merge.

    A cluster of several rows is one node at height 0. A node above the clusters stands at
    sqrt(2 x its sum of squares), which never falls toward the root.
    """
    n, k = len(X), len(merges) + 1
    sizes, means, squares = (
        np.concatenate([part, np.empty_like(part[1:])]) for part in cluster_moments(X, labels, k)
    )
    pairs = merges.copy()
    _measure_and_orient(pairs, sizes, means, squares)

    counts = sizes[:k].astype(np.int64)
    by_cluster = np.argsort(labels.astype(np.min_scalar_type(k)), kind="stable")
    firsts = by_cluster[np.cumsum(counts) - counts]
    several = counts > 1
    n_flat = int(several.sum())
    rising = np.argsort(squares[k:], kind="stable")
    ids = np.empty(2 * k - 1, np.int64)
    ids[:k] = np.where(several, n + np.cumsum(several) - 1, firsts)
    ids[k + rising] = n + n_flat + np.arange(k - 1)
    tree = Tree(
        n,
        np.cumsum(np.concatenate([[0], counts[several], np.full(k - 1, 2)])),
        np.append(by_cluster[np.repeat(several, counts)], ids[pairs[rising]]),
        np.append(np.zeros(n_flat), np.sqrt(2.0 * squares[k:][rising])),
    )
    ranks = np.argsort(np.argsort(tree.starts[ids[:k]]))
    return tree, ranks[labels], ids[k:]
