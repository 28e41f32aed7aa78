"""From a tree to clusters: by count, by height, by minimum size, or automatically."""

from dataclasses import dataclass

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints

MOST_AUTOMATIC = 24
_CUTS_FOR_GAMMA = 11  # the coarsest; beyond them it creeps up with every outlier that is split off
_SAMPLE = 2000  # rows on which the automatic cut is judged
_WEAK = 0.1
_SPLINTER = 0.01  # of the rows
_CLEARLY_BETTER = 0.05  # in silhouette


@dataclass(frozen=True)
class Cut:
    """Each row's cluster (-1 for none), and the rule that gave it, in words."""

    labels: Ints
    rule: str


def cut_tree(
    tree: Tree, rows: Rows, *, k: int | None = None, height: float | None = None, min_size: int = 1
) -> Cut:
    """Cut `tree`. The rows of clusters below `min_size` get -1, and those do not count toward `k`."""
    if height is not None:
        return Cut(drop_small(tree.cut(height=height), min_size), f"cut at height {height:g}")
    if k is None:
        return _automatic(tree, rows, min_size)
    labels = _by_count(tree, k, min_size)
    found = count_clusters(labels)
    return Cut(labels, "as asked" if found == k else f"the nearest to {k} that this tree gives")


def count_clusters(labels: Ints) -> int:
    return len(np.unique(labels[labels >= 0]))


def drop_small(labels: Ints, min_size: int) -> Ints:
    """Give -1 to the rows of clusters with fewer than `min_size` rows."""
    sizes = np.bincount(labels + 1)[labels + 1]
    return np.where(sizes >= min_size, labels, -1)


def number_as_drawn(labels: Ints, order: Ints) -> Ints:
    """Renumber clusters from 0 in the order in which they are met."""
    shown = labels[order]
    found, first = np.unique(shown[shown >= 0], return_index=True)
    numbers = np.full(labels.max() + 2, -1)  # the last entry serves the label -1
    numbers[found[np.argsort(first)]] = np.arange(len(found))
    return numbers[labels]


def _by_count(tree: Tree, k: int, min_size: int) -> Ints:
    if min_size == 1:
        return tree.cut(k=k, nearest=True)
    return drop_small(tree.cut(k=_totals(tree, min_size, [k])[0]), min_size)


def _totals(tree: Tree, min_size: int, wanted: list[int]) -> list[int]:
    """For each wanted count of large clusters, the count of all clusters in the highest nearest cut."""
    # Undo merges in the order of `Tree.cut`: highest first, a node lifted to its highest descendant.
    levels = np.concatenate([np.full(tree.n_leaves, -np.inf), tree.heights]).tolist()
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        levels[parent] = max(levels[parent], levels[node])
    undone = np.argsort(levels[tree.n_leaves :], kind="stable")[::-1]
    large = (tree.sizes >= min_size).astype(np.int64)
    gained = np.add.reduceat(large[tree.children], tree.offsets[:-1]) - large[tree.n_leaves :]
    counts = np.cumsum([large[-1], *gained[undone]])
    totals = np.cumsum([1, *(np.diff(tree.offsets) - 1)[undone]])
    return [int(totals[np.argmin(np.abs(counts - k))]) for k in wanted]


def sample_rows(n: int) -> Ints:
    """All rows, or a fixed random choice of them where all pairs would be too many."""
    return np.sort(np.random.default_rng(0).permutation(n)[:_SAMPLE])


def _automatic(tree: Tree, rows: Rows, min_size: int) -> Cut:
    """The finer of the cuts that the silhouette and Hubert's gamma prefer.

    Each errs on the coarse side, in different places: the silhouette halves nearly every real data
    set into up and down, and gamma joins distinct clusters that lie close together.
    """
    sample = sample_rows(rows.n)
    distances = rows.take(sample).square()
    wanted = list(range(2, max(2, min(MOST_AUTOMATIC, rows.n // 2)) + 1))
    totals = wanted if min_size == 1 else _totals(tree, min_size, wanted)
    cuts = [tree.cut(k=total, nearest=True) for total in sorted(set(totals))]
    widths, gammas = np.array([cut_quality(distances, labels[sample]) for labels in cuts]).T
    chosen = max(np.argmax(widths), np.argmax(gammas[:_CUTS_FOR_GAMMA]))
    rule = "chosen automatically: the finer of the cuts with the best silhouette and the best Hubert's gamma"
    if min_size == 1 and (deeper := _past_splinters(tree, cuts[chosen], sample, distances)):
        return deeper
    if widths.max() < _WEAK:
        rule += f"; no cut is distinct (best silhouette {widths.max():.2f})"
    return Cut(drop_small(cuts[chosen], min_size), rule)


def _past_splinters(tree: Tree, rival: Ints, sample: Ints, distances: Floats) -> Cut | None:
    """A deeper cut that leaves outliers out, if it is clearly better than `rival`.

    In a large tree, small groups of outliers can fill all the first cuts and hide distinct clusters.
    """
    least = int(_SPLINTER * tree.n_leaves)
    if least < 2:
        return None

    def width(labels: Ints) -> float:
        kept = np.flatnonzero(labels[sample] >= 0)  # the others count as 0
        return len(kept) / len(sample) * cut_quality(distances[kept][:, kept], labels[sample[kept]])[0]

    rival = drop_small(rival, least)
    totals = set(_totals(tree, least, list(range(count_clusters(rival) + 1, MOST_AUTOMATIC + 1))))
    cuts = [drop_small(tree.cut(k=total), least) for total in sorted(totals) if total > MOST_AUTOMATIC]
    widths = list(map(width, cuts))
    if max(widths, default=0) < max(_WEAK, width(rival) + _CLEARLY_BETTER):
        return None
    rule = f"chosen automatically: the best silhouette, without groups of fewer than {least:,} rows"
    return Cut(cuts[int(np.argmax(widths))], rule)


def cut_quality(distances: Floats, labels: Ints) -> tuple[float, float]:
    """Mean silhouette width, and Hubert's gamma: the correlation of distance with being apart."""
    _, labels, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    n, index = len(labels), np.arange(len(labels))
    if len(sizes) in (0, 1, n):
        return 0.0, 0.0
    sums = distances @ (labels[:, None] == np.arange(len(sizes)))
    own = sums[index, labels]
    within = own / np.maximum(sizes[labels] - 1, 1)
    sums[index, labels] = np.inf
    nearest = (sums / sizes).min(axis=1)
    larger = np.maximum(within, nearest)
    widths = (nearest - within) / np.where(larger > 0, larger, 1) * (sizes[labels] > 1)

    pairs, together = n * (n - 1), int(sizes @ (sizes - 1))
    mean = distances.sum() / pairs
    variance = np.vdot(distances, distances) / pairs - mean**2
    if variance <= 0:
        return float(widths.mean()), 0.0
    gamma = (mean - own.sum() / together) * np.sqrt(together / (pairs - together) / variance)
    return float(widths.mean()), float(gamma)
