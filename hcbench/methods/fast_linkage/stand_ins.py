"""Points whose mean squared distances stand in for average linkage, and the heights that follow.

For a similarity without gaps the stand-in is exact. Otherwise it only guides the merging, and the
heights are corrected afterwards by true distances.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.parallel import serial_blas, spans, thread_map
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats
from hcbench.methods.linkage.clusters import euclidean_points

_SAMPLED_PAIRS = 32
_SAMPLED_ROWS = 4096
_COMPONENTS = 8
_POWER_STEPS = 3


class StandIn(NamedTuple):
    points: Floats
    #: What a Euclidean distance of 1 between points is in the data; None for unit rows.
    unit: float | None

    def to_distance(self, half_squares: Floats) -> Floats:
        """From half the mean squared distance of points to the metric's own scale."""
        return half_squares if self.unit is None else np.sqrt(2 * half_squares) * self.unit


def stand_in(rows: Rows) -> StandIn:
    if not rows.has_gaps:
        return (
            _as_points(rows.X, rows.metric, rows.weights) if rows.unit is None else StandIn(rows.unit, None)
        )
    rough = _as_points(_filled(rows), rows.metric, rows.weights)
    _predict(rough.points, np.isnan(rows.X), about_mean=rough.unit is not None)
    if rough.unit is not None:
        return rough
    np.divide(rough.points, np.sqrt(rows.weights), out=rough.points)
    return _as_points(rough.points, "cosine" if rows.metric == "cosine" else "correlation", rows.weights)


def _as_points(values: Floats, metric: str, weights: Floats) -> StandIn:
    unit_rows = Rows(values, metric, None, "unrelated", weights).unit
    return StandIn(*euclidean_points(values, weights)) if unit_rows is None else StandIn(unit_rows, None)


def _predict(points: Floats, gaps: Bools, about_mean: bool) -> None:
    """Refill the gaps from the leading components: a neutral value makes a row look unlike all others."""
    if about_mean:
        points -= points.mean(axis=0)
    n, d = points.shape
    sample = points[:: n // _SAMPLED_ROWS + 1]
    axes = np.random.default_rng(0).standard_normal((d, min(_COMPONENTS, d // 4)))
    with serial_blas():
        for _ in range(_POWER_STEPS):
            axes = np.linalg.qr(sample.T @ (sample @ axes))[0]
        np.copyto(points, points @ axes @ axes.T, where=gaps)


def _filled(rows: Rows) -> Floats:
    """Gaps take the value that says least: the row's mean, 0 for the cosine, else the column's mean."""
    gaps = np.isnan(rows.X)
    values = np.where(gaps, 0.0, rows.X)
    if rows.metric == "euclidean":
        np.copyto(values, values.sum(axis=0) / np.maximum((~gaps).sum(axis=0), 1), where=gaps)
    elif rows.metric != "cosine":
        means = np.einsum("ij,j->i", values, rows.weights) / np.maximum(
            np.einsum("ij,j->i", ~gaps, rows.weights), 1e-300
        )
        np.copyto(values, means[:, None], where=gaps)
    return values


def corrected_heights(tree: Tree, rows: Rows, stand: StandIn, rng: np.random.Generator) -> Floats:
    """Add to each height the stand-in's error on a sample of the merge's pairs, or on all if few."""
    lenient = Rows(rows.X, rows.metric, rows.names, "unrelated", rows.weights)
    leaves, children = tree.leaves(), tree.children.reshape(-1, 2)
    starts, sizes = tree.starts[children], tree.sizes[children]
    lenient.pairs([0], [0])  # prepares the rows once, before the threads

    def errors(task: tuple[tuple[int, int], np.random.Generator]) -> Floats:
        nodes, own_rng = np.arange(*task[0]), task[1]
        n_pairs = sizes[nodes].prod(axis=1)
        counts = np.minimum(n_pairs, _SAMPLED_PAIRS)
        firsts = np.cumsum(counts) - counts
        # One pair from each of equal stretches of the merge's pairs, numbered row by row.
        k, total, count = (
            np.arange(counts.sum()) - firsts.repeat(counts),
            n_pairs.repeat(counts),
            counts.repeat(counts),
        )
        owner = nodes.repeat(counts)
        left, right = np.divmod(
            own_rng.integers(k * total // count, (k + 1) * total // count), sizes[owner, 1]
        )
        i, j = leaves[starts[owner, 0] + left], leaves[starts[owner, 1] + right]
        x, y = stand.points[i], stand.points[j]
        guessed = (
            1 - np.einsum("ij,ij->i", x, y) if stand.unit is None else np.einsum("ij,ij->i", x - y, x - y) / 2
        )
        true, guessed = (
            np.add.reduceat(values, firsts) / counts for values in (lenient.pairs(i, j), guessed)
        )
        return true - stand.to_distance(guessed)

    parts = spans(tree.n_inner, max(2**15 // rows.X.shape[1], 1))
    return tree.heights + np.concatenate(thread_map(errors, zip(parts, rng.spawn(len(parts)), strict=True)))
