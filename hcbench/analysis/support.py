"""How far clusters can be trusted, and which member stands for each."""

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints

_REFERENCE = 500  # members against which the candidates of a large cluster are measured


def members_by_cluster(labels: Ints) -> list[Ints]:
    """The rows of clusters 0, 1, ..., without those labelled -1."""
    sizes = np.bincount(labels + 1)
    return list(np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes)[:-1])[1:])


def representatives(rows: Rows, labels: Ints) -> Ints:
    """Each cluster's medoid: the member with the least mean distance to the others."""
    found = []
    for members in members_by_cluster(labels):
        reference = np.random.default_rng(0).permutation(members)[:_REFERENCE]
        parts = np.array_split(members, len(members) // 4096 + 1)
        totals = np.concatenate([rows.block(part, reference).sum(axis=1) for part in parts])
        found.append(members[np.argmin(totals)])
    return np.array(found, dtype=np.int64)


def best_jaccard(labels: Ints, other: Tree | Ints) -> Floats:
    """For each cluster, the largest Jaccard index with any subtree, or any cluster, of `other`."""
    if isinstance(other, Tree):
        order, starts, sizes = other.leaves(), other.starts, other.sizes
    else:
        order, sizes = np.argsort(other, kind="stable"), np.unique(other, return_counts=True)[1]
        starts = np.cumsum(sizes) - sizes
        starts, sizes = (part[other[order[starts]] >= 0] for part in (starts, sizes))
    shown = labels[order]
    best = np.empty(labels.max() + 1)
    for cluster in range(len(best)):
        seen = np.concatenate([[0], np.cumsum(shown == cluster)])
        shared = seen[starts + sizes] - seen[starts]
        best[cluster] = (shared / (sizes + seen[-1] - shared)).max(initial=0)
    return best
