"""Find candidate neighbours without comparing all pairs.

K-means pivots divide the clusters into cells. A cluster is compared only with the members of the
cells whose pivots are nearest to it.
"""

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import EMPTY, NAME, Candidates, empty_candidates
from hcbench.methods.linkage.clusters import Clusters
from hcbench.methods.linkage.codes import Screen, encode, start_screen
from hcbench.methods.linkage.screening import compare, compare_groups, own_tile

_SAMPLE_PER_PIVOT = 24
_LLOYD_STEPS = 2
_TASKS = 64


def n_cells(n_clusters: int) -> int:
    """128 cells, but with 16 to 512 clusters in the average one."""
    return max(n_clusters // min(max(n_clusters // 128, 16), 512), 1)


def most_cells(n_rows: int) -> int:
    """A bound on ``n_cells`` in any round."""
    return max(n_cells(n_rows), 256)


def search_all(clusters: Clusters, screen: Screen, lists: Candidates, names: Ints) -> int:
    """Offer each cluster all others."""
    thread_map(
        lambda span: compare(clusters, screen, lists, names[slice(*span)], names), spans(len(names), 512)
    )
    return len(names) ** 2


def search_cells(
    clusters: Clusters, screen: Screen, lists: Candidates, names: Ints, n_probes: int, by_angle: bool
) -> int:
    """Offer each cluster the members of its nearest cells; return the number of comparisons.

    ``names`` are the living clusters in random order. ``screen`` needs a spare row for each cell.
    """
    count = n_cells(len(names))
    # Pivots from a small sample make uneven cells, and the large ones get most of the visits.
    sample = names[: max(_SAMPLE_PER_PIVOT * count, len(names) // 8)]
    _place_pivots(clusters, screen, sample, count, by_angle)
    names = np.sort(names)  # memory is then read in order
    probes = _nearest_pivots(clusters, screen, names, count, min(n_probes, count))
    members, cells = _by_cell(names, probes[0], count)
    # Identical or tied rows can crowd into one cell. Showing only some keeps the time linear.
    cells[:, 1] = np.minimum(cells[:, 1], cells[:, 0] + 4 * (len(names) // count))
    comparisons = (_LLOYD_STEPS * len(sample) + len(names)) * count
    for probe in probes:  # one at a time, so that no list is in two tasks
        comparisons += _visit(clusters, screen, lists, *_by_cell(names, probe, count), members, cells)
    # A list full of zero bounds lies in a group so tight that the codes cannot tell its members apart.
    blurred = lists.entries[names, -1] <= NAME
    crowded, ranges = _by_cell(names[blurred], probes[0, blurred], count)
    for start, stop in ranges:
        if lists.entries.shape[1] < stop - start < len(names):
            comparisons += _search_closely(clusters, lists, crowded[start:stop], n_probes)
    return comparisons


def _search_closely(clusters: Clusters, lists: Candidates, group: Ints, n_probes: int) -> int:
    """Search a group on its own, with codes that are centred on it."""
    part = clusters._replace(
        points=clusters.points[group],
        offset=clusters.offset[group],
        size=clusters.size[group],
        spread=clusters.spread[group],
    )
    places = np.arange(len(group))
    screen = start_screen(part, places, spare=n_cells(len(group)))
    found = empty_candidates(len(group), lists.entries.shape[1], complete=False)
    comparisons = search_cells(part, screen, found, places, n_probes, by_angle=False)
    renamed = found.entries & ~NAME | group[found.entries & NAME]
    lists.entries[group] = np.sort(np.minimum(renamed, EMPTY), axis=1)
    return comparisons


def _visit(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    visitors: Ints,
    ranges: Ints,
    members: Ints,
    cells: Ints,
) -> int:
    """Compare each cell's visitors with its members."""
    groups = np.hstack([ranges, cells])[ranges[:, 0] < ranges[:, 1]]
    comparisons = int((groups[:, 1] - groups[:, 0]) @ (groups[:, 3] - groups[:, 2]))

    def visit(part: Ints) -> None:
        compare_groups(clusters, screen, lists, own_tile(screen), visitors, members, part, False, False)

    thread_map(visit, np.array_split(groups, min(comparisons // 200_000 + 1, _TASKS)))
    return comparisons


def _by_cell(names: Ints, cell: Ints, count: int) -> tuple[Ints, Ints]:
    """The names sorted by cell, and each cell's start and stop."""
    sizes = np.bincount(cell, minlength=count)
    stops = np.cumsum(sizes)
    return names[np.argsort(cell, kind="stable")], np.column_stack([stops - sizes, stops])


def _place_pivots(clusters: Clusters, screen: Screen, sample: Ints, count: int, by_angle: bool) -> None:
    means = clusters.points[sample] + clusters.offset[sample]
    pivots = means[:count].copy()
    for step in range(_LLOYD_STEPS + 1):
        if step:
            cell = _nearest_pivots(clusters, screen, sample, count, 1)[0]
            order, ranges = _by_cell(np.arange(len(sample)), cell, count)
            used = ranges[:, 0] < ranges[:, 1]
            pivots[used] = np.add.reduceat(means[order], ranges[used, 0]) / np.diff(ranges[used])
        if by_angle:  # a wide cluster has a short mean, yet its neighbours lie in the same direction
            pivots /= np.maximum(np.linalg.norm(pivots, axis=1, keepdims=True), 1e-100)
        _encode_pivots(screen, len(clusters.points), pivots, np.zeros(pivots.shape[1]))


@kernel
def _encode_pivots(screen: Screen, first: int, pivots: Floats, no_offset: Floats) -> None:
    for k in range(len(pivots)):
        encode(screen, first + k, pivots[k], no_offset, 0.0, 1.0)


def _nearest_pivots(clusters: Clusters, screen: Screen, names: Ints, count: int, n_probes: int) -> Ints:
    """``[k, i]`` is the k-th nearest cell of ``names[i]``."""
    n = len(clusters.points)
    pivots = np.arange(n, n + count)
    # Late rounds have few clusters left, so only their lists are emptied.
    lists = empty_candidates(0, n_probes, complete=False)._replace(entries=np.empty((n, n_probes), np.int64))
    cells = np.empty((n_probes, len(names)), np.min_scalar_type(count))  # small integers sort by radix

    def assign(span: tuple[int, int]) -> None:
        rows = names[slice(*span)]
        lists.entries[rows] = EMPTY
        compare(clusters, screen, lists, rows, pivots)
        cells[:, slice(*span)] = (lists.entries[rows] & NAME).T - n

    thread_map(assign, spans(len(names), 2048))
    return cells
