"""Points whose mean squared distances stand in for average linkage, and the heights that follow.

For a similarity without gaps the stand-in is exact. Points with filled gaps only propose candidates.
Euclidean distances are averaged as squares, and the heights corrected afterwards.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.pairs import COSINE, EUCLIDEAN, PEARSON
from hcbench.core.parallel import spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats
from hcbench.methods.linkage.clusters import euclidean_points
from hcbench.methods.linkage.gaps import NO_GAPS, PRESENT, SQUARE, VALUE, Gaps

_SAMPLED_PAIRS = 32


class StandIn(NamedTuple):
    points: Floats
    #: What a Euclidean distance of 1 between points is in the data; None for unit rows.
    unit: float | None
    gaps: Gaps


def stand_in(rows: Rows) -> StandIn:
    full = Rows(_filled(rows), rows.metric, None, "unrelated", rows.weights) if rows.has_gaps else rows
    points, unit = euclidean_points(full.X, rows.weights) if full.unit is None else (full.unit, None)
    return StandIn(points, unit, _gaps(rows, points, unit) if rows.has_gaps else NO_GAPS)


def _filled(rows: Rows) -> Floats:
    """Gaps take the value that says least: the row's mean, 0 for the cosine, else the column's mean."""
    present = ~np.isnan(rows.X)
    values = np.where(present, rows.X, 0.0)
    if rows.metric == "euclidean":
        np.copyto(values, values.sum(axis=0) / np.maximum(present.sum(axis=0), 1), where=~present)
    elif rows.metric != "cosine":
        np.copyto(values, _row_means(values, present, rows.weights), where=~present)
        # A rounded mean must not give a flat row a direction.
        values[np.fmin.reduce(rows.X, axis=1) == np.fmax.reduce(rows.X, axis=1)] = 0
    return values


def _row_means(values: Floats, present: Bools, weights: Floats) -> Floats:
    """A column of weighted means; ``values`` are 0 in the gaps."""
    totals, shares = (np.einsum("ij,j->i", cells, weights) for cells in (values, present))
    return (totals / np.where(shares > 0, shares, 1))[:, None]


def _gaps(rows: Rows, points: Floats, unit: float | None) -> Gaps:
    present, means = ~np.isnan(rows.X), np.empty((rows.n, 3, points.shape[1]))
    values = means[:, VALUE]
    if rows.metric == "spearman":  # filled gaps have pushed the ranks apart
        from scipy.stats import rankdata

        values[:] = rankdata(rows.X, axis=1, nan_policy="omit") - (present.sum(axis=1, keepdims=True) + 1) / 2
    else:
        values[:] = points if unit is None else points - np.median(points[:: rows.n // 256 + 1], axis=0)
        values /= np.sqrt(rows.weights)
    values[~present] = 0
    if unit is None:  # so that rows count alike in a cluster's means
        scales = np.sqrt(_row_means(values * values, present, rows.weights))
        values /= np.where(scales > 0, scales, 1)
    np.square(values, out=means[:, SQUARE])
    means[:, PRESENT] = present
    if unit is None:
        return Gaps(means, rows.weights, COSINE if rows.metric == "cosine" else PEARSON, 1.0)
    return Gaps(means, rows.weights, EUCLIDEAN, (rows.unrelated / unit) ** 2 / 2)


def mean_over_root_mean_square(tree: Tree, rows: Rows, rng: np.random.Generator) -> Floats:
    """For each merge, that ratio of its rows' distances: on a sample of the pairs, or on all if few."""
    lenient = Rows(rows.X, rows.metric, rows.names, "unrelated", rows.weights)
    leaves, children = tree.leaves(), tree.children.reshape(-1, 2)
    starts, sizes = tree.starts[children], tree.sizes[children]

    def ratios(task: tuple[tuple[int, int], np.random.Generator]) -> Floats:
        nodes, own_rng = np.arange(*task[0]), task[1]
        n_pairs = sizes[nodes].prod(axis=1)
        counts = np.minimum(n_pairs, _SAMPLED_PAIRS)
        firsts = np.cumsum(counts) - counts
        # One pair from each of equal stretches of the merge's pairs, numbered row by row.
        k = np.arange(counts.sum()) - firsts.repeat(counts)
        owner, total, count = (values.repeat(counts) for values in (nodes, n_pairs, counts))
        left, right = np.divmod(
            own_rng.integers(k * total // count, (k + 1) * total // count), sizes[owner, 1]
        )
        distances = lenient.pairs(leaves[starts[owner, 0] + left], leaves[starts[owner, 1] + right])
        roots = np.hypot.reduceat(distances, firsts) * np.sqrt(counts)
        return np.divide(np.add.reduceat(distances, firsts), roots, out=np.ones(len(nodes)), where=roots > 0)

    parts = spans(tree.n_inner, 2048)
    return np.concatenate(thread_map(ratios, zip(parts, rng.spawn(len(parts)), strict=True)))
