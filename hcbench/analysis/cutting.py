"""From a tree to clusters: by count, by height, by minimum size, or automatically."""

from dataclasses import dataclass

import numpy as np

from hcbench.core.distances import Rows, prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats, Ints, MatrixLike

_LEAST_FOR_GRAPH = 30  # rows; fewer have no neighbourhoods to speak of
_TABLED, _FEW_COLUMNS = 2000, 5
_POINT_POWERS = {
    "euclidean": 1.0,
    "correlation": 0.5,
    "cosine": 0.5,
    "spearman": 0.5,
}  # give points' distances
_JUDGED = 600  # rows whose silhouette says whether clusters are distinct
_DISTINCT, _LEAST_RARE = 0.5, 5  # the silhouette and size at which a small group is a cluster of its own
_STRONG, _LEAST_STRONG = 0.7, 3  # the silhouette at which a finer cut wins, and its least cluster
MOST_AUTOMATIC = 24
_CUTS_FOR_GAMMA = 11  # the coarsest; beyond them it creeps up with every outlier that is split off
_SAMPLE = 2000  # rows on which the silhouette rule judges cuts
_WEAK = 0.1
_SPLINTER = 0.01  # of the rows
_CLEARLY_BETTER = 0.05  # in silhouette


@dataclass(frozen=True)
class Cut:
    """Each row's cluster (-1 for none), and the rule that gave it, in words."""

    labels: Ints
    rule: str


def cut_automatically(tree: Tree, X: MatrixLike, metric: str = "correlation") -> Ints:
    """The clusters that `hcbench cluster` takes from a tree over the rows of `X`; -1 marks an outlier."""
    rows = prepare(X, metric, undefined="unrelated")
    if rows.n != tree.n_leaves:
        raise ValueError(f"the tree has {tree.n_leaves:,} leaves, but X has {rows.n:,} rows")
    return number_as_drawn(cut_tree(tree, rows).labels, tree.leaves())


def cut_tree(
    tree: Tree,
    rows: Rows,
    *,
    k: int | None = None,
    height: float | None = None,
    min_size: int = 1,
    rule: str = "auto",
) -> Cut:
    """Cut `tree`. The rows of clusters below `min_size` get -1, and those do not count toward `k`."""
    if height is not None:
        return Cut(drop_small(tree.cut(height=height), min_size), f"cut at height {height:g}")
    if rule == "graph" or (k is None and rule == "auto" and rows.n >= _LEAST_FOR_GRAPH):
        return _by_graph(tree, rows, k, min_size)
    if k is None:
        return _by_silhouette(tree, rows, min_size)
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
    """Renumber clusters from 0 in the order in which they are drawn, going by their middle row."""
    shown = labels[order]
    shown = shown[shown >= 0]
    found, sizes = np.unique(shown, return_counts=True)
    middles = np.argsort(shown, kind="stable")[np.cumsum(sizes) - (sizes + 1) // 2]
    numbers = np.full(labels.max() + 2, -1)  # the last entry serves the label -1
    numbers[found[np.argsort(middles)]] = np.arange(len(found))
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


def sample_rows(n: int, most: int = _SAMPLE) -> Ints:
    """All rows, or a fixed random choice of them where all pairs would be too many."""
    return np.sort(np.random.default_rng(0).permutation(n)[:most])


def _by_graph(tree: Tree, rows: Rows, k: int | None, min_size: int) -> Cut:
    """The branches within which most nearest neighbours lie, whatever their heights."""
    from hcbench.methods.graph_linkage import automatic_cut, neighbour_graph, robust_cut  # slow to import

    graph = neighbour_graph(_as_table(rows))
    labels = _whole_branches(tree, automatic_cut(tree, graph) if k is None else robust_cut(tree, graph, k))
    sample = sample_rows(rows.n, _JUDGED)
    if k is not None:
        return Cut(drop_small(labels, min_size), "as asked, without counting outliers")
    labels, distances = _with_rare_groups(tree, rows, labels, sample), rows.take(sample).square()
    rule = "chosen automatically, as the branches that hold their rows' nearest neighbours"
    width, count = float(_widths(distances, labels[sample]).mean()), count_clusters(labels)
    if width < _WEAK:
        rule += f"; no cut is distinct (silhouette {width:.2f})"
    # Groups smaller than a neighbourhood are linked to each other however far apart they lie.
    for total in range(count + 1, min(count + MOST_AUTOMATIC, rows.n // 2)):
        finer = drop_small(tree.cut(k=total, nearest=True), max(_LEAST_STRONG, rows.n // 200))
        if count_clusters(finer) <= count or (widths := _widths(distances, finer[sample])).mean() < _STRONG:
            continue
        owners = finer[sample] == np.unique(finer[sample][finer[sample] >= 0])[:, None]
        all_are_strong = (owners @ widths / owners.sum(axis=1)).min() >= _STRONG
        if widths.mean() > width or (all_are_strong and (finer < 0).sum() <= (labels < 0).sum()):
            labels, width, count = finer, widths.mean(), count_clusters(finer)
            rule = f"chosen automatically, as its silhouette is high ({width:.2f})"
    return Cut(drop_small(labels, min_size), rule)


def _widths(distances: Floats, labels: Ints) -> Floats:
    """Each row's silhouette; 0 for a row that is alone or in no cluster."""
    found, sizes = np.unique(labels[labels >= 0], return_counts=True)
    if len(found) < 2:
        return np.zeros(len(labels))
    own = np.arange(len(labels)), np.searchsorted(found, labels)
    sums = distances @ (labels[:, None] == found)
    within = sums[own] / np.maximum(sizes[own[1]] - 1, 1)
    sums[own] = np.inf
    nearest = (sums / sizes).min(axis=1)
    larger = np.maximum(within, nearest)
    return (nearest - within) / np.where(larger > 0, larger, 1) * ((labels >= 0) & (sizes[own[1]] > 1))


def _as_table(rows: Rows) -> Rows:
    """A few rows as the table of their distances, which spares a first run compiling the search."""
    if rows.n > _TABLED or rows.X.shape[1] <= _FEW_COLUMNS or rows.metric not in _POINT_POWERS:
        return rows
    distances = rows.square()
    if (distances < 1e-12 * distances.max()).sum() > rows.n:  # copies, which only the search keeps together
        return rows
    # They are our own, and the check in `prepare` would be one more kernel to compile.
    return Rows(distances ** _POINT_POWERS[rows.metric], "precomputed", None, "raise", np.ones(0))


def _is_uniform(tree: Tree, labels: Ints) -> Bools:
    """Which nodes are the largest whose rows share one label."""
    shown = labels[tree.leaves()]
    run = np.concatenate([[0], np.cumsum(shown[1:] != shown[:-1])])
    same = np.append(run[tree.starts] == run[tree.starts + tree.sizes - 1], False)  # the root has no parent
    return same[:-1] & ~same[tree.parents]


def _whole_branches(tree: Tree, labels: Ints) -> Ints:
    """Keep each cluster's largest branch, so that it is one block of the map; its other rows get -1."""
    nodes = np.flatnonzero(_is_uniform(tree, labels))
    nodes = nodes[np.argsort(-tree.sizes[nodes], kind="stable")]
    largest = np.unique(labels[tree.leaves()[tree.starts[nodes]]], return_index=True)[1]
    kept = np.full(len(labels), -1)
    for label, node in enumerate(nodes[largest].tolist()):
        kept[tree.members(node)] = label
    return kept


def _with_rare_groups(tree: Tree, rows: Rows, labels: Ints, sample: Ints) -> Ints:
    """Make clusters of the branches of outliers that are tight, and far from every cluster."""
    others, labels = sample[labels[sample] >= 0], labels.copy()
    owners = labels[others, None] == np.unique(labels[others])
    nodes = np.flatnonzero(_is_uniform(tree, labels) & (tree.sizes >= _LEAST_RARE))
    for node in nodes[labels[tree.leaves()[tree.starts[nodes]]] < 0].tolist():
        members = tree.members(node)
        some = members[sample_rows(len(members), 50)]
        within = rows.block(some, some).sum() / (len(some) * (len(some) - 1))
        between = (rows.block(some, others).mean(axis=0) @ owners / owners.sum(axis=0)).min(initial=np.inf)
        if within <= (1 - _DISTINCT) * between:
            labels[members] = labels.max() + 1
    return labels


def _by_silhouette(tree: Tree, rows: Rows, min_size: int) -> Cut:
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
        return float(_widths(distances, labels[sample]).mean())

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
    if len(sizes) in (0, 1, n := len(labels)):
        return 0.0, 0.0
    widths = _widths(distances, labels)
    own = distances[labels[:, None] == labels]
    pairs, together = n * (n - 1), int(sizes @ (sizes - 1))
    mean = distances.sum() / pairs
    variance = np.vdot(distances, distances) / pairs - mean**2
    if variance <= 0:
        return float(widths.mean()), 0.0
    gamma = (mean - own.sum() / together) * np.sqrt(together / (pairs - together) / variance)
    return float(widths.mean()), float(gamma)
