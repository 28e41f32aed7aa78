"""The true linkage distances at which a tree joins its subtrees."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice
from hcbench.core.distances import Rows, prepare
from hcbench.core.jit import kernel
from hcbench.core.parallel import n_threads, spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.metrics.induced import later_siblings

_METHODS = ("single", "complete", "average")
_SINGLE, _COMPLETE, _AVERAGE = range(3)
_LINEAR_METRICS = ("correlation", "cosine", "spearman")
_TILE = 256
_STRIP_CELLS = 1 << 22


def jdr(
    tree: Tree,
    exact_tree: Tree,
    X: MatrixLike,
    *,
    metric: str = "correlation",
    method: str = "average",
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> float:
    """Joining distance ratio: `joining_distance` of the exact tree over that of `tree`.

    It is 1 for the exact tree and lower for a worse one (Kull and Vilo 2008). Complete and
    average linkage are greedy, so another tree can score a little above 1. The arguments are
    those of `joining_distance`. It is NaN if only the sum of `tree` is zero.
    """
    check_choice("method", method, _METHODS)
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    exact, own = _total(exact_tree, rows, method), _total(tree, rows, method)
    if own == 0:
        return 1.0 if exact == 0 else math.nan
    return exact / own


def joining_distance(
    tree: Tree,
    X: MatrixLike,
    *,
    metric: str = "correlation",
    method: str = "average",
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> float:
    """Sum over a tree's merges of the true distance between the merged clusters.

    The tree's own heights are not used. A node with c children counts as c - 1 merges, each at
    the mean linkage distance of its pairs of children, weighted by the product of their sizes.

    Parameters
    ----------
    tree : Tree
        Binary or k-ary.
    X : array-like or DataFrame
        The rows that are its leaves; NaN means missing.
    metric, undefined, weights
        As for `hcbench.linkage`.
    method : {"average", "single", "complete"}

    Notes
    -----
    Average linkage under correlation, cosine or Spearman without gaps takes O(nd) time, all
    else O(n²d). Distances are computed a strip at a time.
    """
    check_choice("method", method, _METHODS)
    return _total(tree, prepare(X, metric, undefined=undefined, weights=weights), method)


def _total(tree: Tree, rows: Rows, method: str) -> float:
    if tree.n_leaves != rows.n:
        raise ValueError(f"the tree has {tree.n_leaves} leaves, but X has {rows.n} rows")
    if tree.n_inner == 0:
        return 0.0
    inside_children = np.add.reduceat(tree.sizes[tree.children] ** 2, tree.offsets[:-1])
    pairs = (tree.sizes[rows.n :] ** 2 - inside_children) // 2  # leaves under different children
    if method == "average" and rows.metric in _LINEAR_METRICS and rows.unit is not None:
        similarity = np.zeros(tree.n_inner)
        _cross_similarities(tree.offsets, tree.children, tree.starts, rows.unit[tree.leaves()], similarity)
        distances = np.maximum(1 - similarity / pairs, 0.0)
    else:
        distances = _cross_distances(tree, rows, _METHODS.index(method)) / pairs
    return float(((np.diff(tree.offsets) - 1) * distances).sum())


@kernel(reassociate=True)
def _cross_similarities(offsets: Ints, children: Ints, starts: Ints, sums: Floats, result: Floats) -> None:
    """The similarities between two clusters add up to the dot product of their summed unit rows."""
    for inner in range(len(result)):
        # A subtree's sum is kept in the row of its first leaf.
        total = sums[starts[children[offsets[inner]]]]
        dot = 0.0
        for slot in range(offsets[inner] + 1, offsets[inner + 1]):
            added = sums[starts[children[slot]]]
            for column in range(len(total)):
                dot += total[column] * added[column]
                total[column] += added[column]
        result[inner] = dot


def _cross_distances(tree: Tree, rows: Rows, method: int) -> Floats:
    """For each inner node, size x size x linkage distance, summed over its pairs of children."""
    n, ordered = rows.n, rows.take(tree.leaves())
    later = later_siblings(tree)
    length, parent = tree.sizes[later], tree.parents[later] - n
    n_read, pending, result = np.zeros(n, dtype=np.int64), np.zeros(n), np.zeros(tree.n_inner)

    def distances(span: tuple[int, int]) -> Floats:
        first, stop = span
        strip = np.empty((stop - first, n - first))
        for lo, hi in spans(n - first, _TILE):  # small enough for a tile's temporaries to stay in cache
            strip[:, lo:hi] = ordered.block(slice(first, stop), slice(first + lo, first + hi))
        return strip

    blocks = spans(n - 1, max(min(_STRIP_CELLS // n, _TILE), 16))
    for lo, hi in spans(len(blocks), n_threads()):
        for (first, _), block in zip(blocks[lo:hi], thread_map(distances, blocks[lo:hi]), strict=True):
            _read_rows(block, first, length, parent, method, n_read, pending, result)
    return result


@kernel(reassociate=True)
def _read_rows(
    block: Floats,
    first: int,
    length: Ints,
    parent: Ints,
    method: int,
    n_read: Ints,
    pending: Floats,
    result: Floats,
) -> None:
    """Fold in the distances from some display positions, from `first` on, to all later ones.

    The positions after p fall into whole subtrees, each a later sibling of an ancestor of p.
    The one that starts at q gathers in ``pending[q]`` its distance to that ancestor, which is
    booked when p is the ancestor's last leaf.
    """
    for i in range(len(block)):
        q = first + i + 1
        closing = parent[q]
        while q < len(length):
            size, at = length[q], q - first
            value = block[i, at]
            if method == _AVERAGE:
                for j in range(at + 1, at + size):
                    value += block[i, np.uint64(j)]  # unsigned: no wrap-around test, so it vectorises
                result[parent[q]] += value
            else:
                sign = 1.0 if method == _SINGLE else -1.0  # a maximum is a mirrored minimum
                value *= sign
                for j in range(at + 1, at + size):
                    value = min(value, sign * block[i, j])
                pending[q] = min(pending[q], value) if n_read[q] else value
                n_read[q] += 1
                if parent[q] == closing:
                    result[closing] += sign * pending[q] * n_read[q] * size
                    n_read[q] = 0
            q += size
