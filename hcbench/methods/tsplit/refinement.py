"""Our variant's way from many small leaves to k clusters: merge, reassign, halve, and repeat."""

import numpy as np

from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.tsplit.assembly import cluster_moments
from hcbench.methods.tsplit.merging import cut_merges, merge_groups, misfit, plain_groups, variance
from hcbench.methods.tsplit.splitting import Rule, split_nodes

_LEAF_PASSES = 2
_PASSES = 10
_ROUNDS = 3
_WORTH_A_ROUND = 0.002  # fall in the mean log variance
_SETTLED = 0.002  # share of rows moved in a pass at which reassignment stops


@kernel(reassociate=True)
def _reassign_once(
    X: Floats, labels: Ints, sizes: Floats, centres: Floats, variances: Floats, stop: Flag
) -> int:
    """Move each row in turn to the spherical Gaussian that suits it best; return how many moved.

    As in Hartigan's K-means, a row is compared with its cluster as it would be without it. In many
    dimensions it would otherwise never leave. The centres are columns, so that the loop over clusters
    vectorises however few the features.
    """
    d, k = centres.shape
    squares, weights, offsets = np.empty(k), np.empty(k), np.empty(k)
    for c in range(k):
        weights[c] = sizes[c] / (sizes[c] + 1.0) / variances[c]
        offsets[c] = d * np.log(variances[c])
    moved = 0
    for i in range(len(X)):
        if stopped(stop):
            break
        old = labels[i]
        if sizes[old] == 1.0:
            continue
        squares[:] = 0.0
        for f in range(d):
            value = X[i, f]
            for c in range(k):
                squares[c] += (value - centres[f, c]) ** 2
        stay = squares[old] * sizes[old] / (sizes[old] - 1.0) / variances[old] + offsets[old]
        new, least = old, stay
        for c in range(k):
            cost = squares[c] * weights[c] + offsets[c]
            if cost < least and c != old:
                new, least = c, cost
        if new == old:
            continue
        labels[i] = new
        moved += 1
        for c, step in ((old, -1.0), (new, 1.0)):
            sizes[c] += step
            weights[c] = sizes[c] / (sizes[c] + 1.0) / variances[c]
            for f in range(d):
                centres[f, c] += step * (X[i, f] - centres[f, c]) / sizes[c]
    return moved


def reassign(X: Floats, labels: Ints, passes: int, own_variances: bool = False) -> None:
    """Improve `labels` in place; no cluster is emptied. With equal variances the sum of squares falls."""
    k = int(labels.max()) + 1
    variances = np.ones(k)
    for done in range(passes):
        if done == 0 or own_variances:
            sizes, means, squares = cluster_moments(X, labels, k)
            centres = means.T.copy()
            if not squares.any():
                return
        if own_variances:
            pooled = squares.sum() / (len(X) - k)
            variances = (
                np.array([variance(n, s, pooled) for n, s in zip(sizes, squares, strict=True)]) / X.shape[1]
            )
        moved = stoppable(_reassign_once, X, labels, sizes, centres, variances, steps=X.size * k / 10)
        if moved <= _SETTLED * len(X):
            return


def _merge_to(
    X: Floats, labels: Ints, k: int, distance: str = "ward", pooled: float = 0.0
) -> tuple[Ints, Ints]:
    clusters, above = cut_merges(merge_groups(plain_groups(X, labels), distance, pooled), k)
    return clusters[labels], above


def _halve(X: Floats, labels: Ints, rule: Rule) -> Ints:
    order, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    ends = np.cumsum(sizes)
    splits = split_nodes(X, order, (ends - sizes)[sizes > 1], ends[sizes > 1], rule)
    halves = np.diff(np.sort(np.concatenate([[0], ends, splits.mid[splits.distances > 0]])))
    finer = np.empty_like(labels)
    finer[order] = np.repeat(np.arange(len(halves)), halves)
    return finer


def _mean_misfit(X: Floats, labels: Ints, k: int, pooled: float) -> float:
    sizes, _, squares = cluster_moments(X, labels, k)
    return sum(misfit(n, s, pooled) for n, s in zip(sizes, squares, strict=True)) / len(X)


def refine_leaves(X: Floats, leaves: Ints, k: int, rule: Rule) -> tuple[Ints, Ints]:
    """Return the labels of k clusters, and Ward's merges over them."""
    labels = leaves.copy()
    reassign(X, labels, _LEAF_PASSES)
    labels = _merge_to(X, labels, k)[0]
    reassign(X, labels, _PASSES)
    total = cluster_moments(X, labels, k)[2].sum()
    if total == 0:
        return _merge_to(X, labels, k)
    # The sum of squares would rather halve one diffuse cluster than part two tight ones. With a variance
    # for each cluster, halving them all and merging back mends that, as reassignment alone never could.
    pooled = total / (len(X) - k)
    reassign(X, labels, _PASSES, own_variances=True)
    for _ in range(_ROUNDS):
        trial = _merge_to(X, _halve(X, labels, rule), k, "likelihood", pooled)[0]
        reassign(X, trial, _PASSES, own_variances=True)
        gain = _mean_misfit(X, labels, k, pooled) - _mean_misfit(X, trial, k, pooled)
        if gain > 0:
            labels = trial
        if gain < _WORTH_A_ROUND:
            break
    return _merge_to(X, labels, k)
