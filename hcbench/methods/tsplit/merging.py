"""Merge-back: join the nearest groups, by the paper's four distances, Ward's, or likelihood."""

from typing import NamedTuple

import numpy as np

from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.memory import require_memory
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.tsplit.assembly import cluster_moments
from hcbench.methods.tsplit.axis import raw_moments

MERGE_DISTANCES = ("euclidean", "ward", "mahalanobis", "bhattacharyya", "unified")
_LIKELIHOOD, _EUCLIDEAN, _WARD, _MAHALANOBIS, _BHATTACHARYYA, _UNIFIED = range(6)
_KINDS = ("likelihood", *MERGE_DISTANCES)
_PRIOR_ROWS = 5.0
_ROWS_PER_DIMENSION = 10
# A singular covariance means an infinite distance. A huge factor on the distance of the means
# has the same effect, and still ranks the pairs when all that remain are infinite.
_SINGULAR = 1e200


class Groups(NamedTuple):
    """Sizes, means, sums of squares and covariances; the last are 0 x 0 for a distance that needs none."""

    sizes: Floats
    means: Floats
    squares: Floats
    covariances: Floats


@kernel
def variance(size: float, squares: float, pooled: float) -> float:
    """A group's variance, summed over the features, as if it had a few more rows of the pooled one."""
    return (squares + _PRIOR_ROWS * pooled) / (size - 1.0 + _PRIOR_ROWS)


@kernel
def misfit(size: float, squares: float, pooled: float) -> float:
    """Minus the log-likelihood of a group as a spherical Gaussian, but for constants."""
    return size * np.log(variance(size, squares, pooled))


@kernel(reassociate=True)
def _quadratic(delta: Floats, A: Floats, B: Floats, ridge: float) -> float:
    """delta' (ridge I + A + B)^-1 delta, by a Cholesky factor that notices a singular sum."""
    d = len(delta)
    factor, solved, total, square = np.empty((d, d)), np.empty(d), 0.0, 0.0
    for f in range(d):
        square += delta[f] * delta[f]
    for f in range(d):
        for g in range(f):
            value = A[f, g] + B[f, g]
            for h in range(g):
                value -= factor[f, h] * factor[g, h]
            factor[f, g] = value * factor[g, g]
        diagonal = ridge + A[f, f] + B[f, f]
        pivot, value = diagonal, delta[f]
        for h in range(f):
            pivot -= factor[f, h] * factor[f, h]
            value -= factor[f, h] * solved[h]
        if pivot <= 1e-10 * diagonal + 1e-24:
            return _SINGULAR * square
        factor[f, f] = 1.0 / np.sqrt(pivot)  # the diagonal is kept inverted
        solved[f] = value * factor[f, f]
        total += solved[f] * solved[f]
    return total


@kernel
def _covariance_distance(groups: Groups, i: int, j: int, kind: int, ridge: float) -> float:
    delta = np.empty(groups.means.shape[1])
    for f in range(len(delta)):
        delta[f] = groups.means[i, f] - groups.means[j, f]
    A, B = groups.covariances[i], groups.covariances[j]
    if kind == _MAHALANOBIS:  # the nearer of each mean to the other group; the 2 undoes A + A
        return 2.0 * min(_quadratic(delta, A, A, ridge), _quadratic(delta, B, B, ridge))
    return _quadratic(delta, A, B, ridge)


@kernel(reassociate=True)
def _enter(
    groups: Groups, i: int, end: int, kind: int, ridge: float, norms: Floats, distances: Floats
) -> None:
    """Enter group i's distances to the groups before `end`; with covariances, lower bounds on them.

    No eigenvalue of a covariance exceeds its Frobenius norm, which gives a bound in O(d).
    """
    sizes, means, squares, covariances = groups
    norm = 0.0
    for f in range(covariances.shape[1]):
        for g in range(covariances.shape[1]):
            norm += covariances[i, f, g] ** 2
    norms[i] = np.sqrt(norm)
    for j in range(end):
        if j == i or sizes[j] == 0.0:
            continue
        square = 0.0
        for f in range(means.shape[1]):
            square += (means[i, f] - means[j, f]) ** 2
        if kind in (_WARD, _LIKELIHOOD):
            square *= sizes[i] * sizes[j] / (sizes[i] + sizes[j])
        elif kind != _EUCLIDEAN:
            square /= max(ridge + norms[i] + norms[j], 1.0 / _SINGULAR)
        if kind == _LIKELIHOOD:
            apart = misfit(sizes[i], squares[i], ridge) + misfit(sizes[j], squares[j], ridge)
            square = misfit(sizes[i] + sizes[j], squares[i] + squares[j] + square, ridge) - apart
        distances[min(i, j), max(i, j)] = square


@kernel
def _absorb(groups: Groups, i: int, j: int) -> None:
    sizes, means, squares, covariances = groups
    share = sizes[j] / (sizes[i] + sizes[j])
    for f in range(covariances.shape[1]):
        for g in range(covariances.shape[1]):
            between = (means[j, f] - means[i, f]) * (means[j, g] - means[i, g])
            own = covariances[i, f, g] + share * between
            covariances[i, f, g] = (1.0 - share) * own + share * covariances[j, f, g]
    squares[i] += squares[j]
    for f in range(means.shape[1]):
        squares[i] += sizes[i] * share * (means[j, f] - means[i, f]) ** 2
        means[i, f] += share * (means[j, f] - means[i, f])
    sizes[i] += sizes[j]
    sizes[j] = 0.0


@kernel
def _nearest_after(distances: Floats, i: int) -> int:
    nearest = i  # the diagonal is infinite
    for j in range(i + 1, len(distances)):
        if distances[i, j] < distances[i, nearest]:
            nearest = j
    return nearest


@kernel
def _agglomerate(
    groups: Groups, kind: int, ridge: float, distances: Floats, exact: Bools, merges: Ints, stop: Flag
) -> None:
    """Fill `merges`. A pair holds a cheap lower bound until it comes up as the nearest."""
    m = len(distances)
    norms, nearest, ids = np.empty(m), np.empty(m, np.int64), np.arange(m)
    for i in range(m):
        if stopped(stop):
            return
        _enter(groups, i, i, kind, ridge, norms, distances)
    for i in range(m):
        nearest[i] = _nearest_after(distances, i)
    step = 0
    while step < m - 1 and not stopped(stop):
        i = m - 1
        for k in range(m - 1, -1, -1):
            if distances[k, nearest[k]] <= distances[i, nearest[i]]:
                i = k
        j = nearest[i]
        if kind > _WARD and not exact[i, j]:
            exact[i, j] = True
            distances[i, j] = _covariance_distance(groups, i, j, kind, ridge)
            nearest[i] = _nearest_after(distances, i)
            continue
        merges[step, 0], merges[step, 1] = ids[i], ids[j]
        ids[i] = m + step
        step += 1
        _absorb(groups, i, j)
        for k in range(m):
            distances[min(j, k), max(j, k)] = np.inf
            exact[min(i, k), max(i, k)] = False
        _enter(groups, i, m, kind, ridge, norms, distances)
        for k in range(j):
            if k == i or nearest[k] == i or nearest[k] == j:
                nearest[k] = _nearest_after(distances, k)
            elif k < i and distances[k, i] < distances[k, nearest[k]]:
                nearest[k] = i


def merge_groups(groups: Groups, distance: str, ridge: float = 0.0) -> Ints:
    """Merge down to one group, overwriting `groups`; return the pairs in SciPy's numbering.

    `ridge` is alpha for the unified distance, and the pooled variance for the likelihood.
    """
    m = len(groups.sizes)
    require_memory(9 * m * m, f"Merging {m:,} groups", "Ask for fewer clusters, or pass oversplit=1")
    merges = np.empty((m - 1, 2), np.int64)
    distances, exact = np.full((m, m), np.inf), np.zeros((m, m), np.bool_)
    steps = m * (m * groups.means.shape[1] + groups.covariances.shape[1] ** 3)
    stoppable(_agglomerate, groups, _KINDS.index(distance), ridge, distances, exact, merges, steps=steps)
    return merges


def plain_groups(X: Floats, labels: Ints) -> Groups:
    """The moments of the labelled groups, for the distances that need no covariances."""
    m = int(labels.max()) + 1
    return Groups(*cluster_moments(X, labels, m), np.empty((m, 0, 0)))


def _leading_components(X: Floats, count: int) -> Floats:
    centred = X - X.mean(axis=0)
    if X.shape[1] <= len(X):
        return centred @ np.linalg.eigh(centred.T @ centred)[1][:, -count:]
    values, vectors = np.linalg.eigh(centred @ centred.T)
    lengths = np.sqrt(np.where(values > 1e-12 * values[-1], values, 0.0))
    return np.ascontiguousarray((vectors * lengths)[:, -count:])


def whitened_groups(X: Floats, order: Ints, starts: Ints, n_clusters: int) -> Groups:
    """The leaves' moments in coordinates where the covariance of all the data is the identity.

    The covariance distances do not change under this map, and it drops directions in which
    nothing varies. With as many dimensions as rows, whitening would make all rows equidistant,
    so data with few rows a feature are first reduced to their leading principal components.
    """
    most = max(len(X) // _ROWS_PER_DIMENSION, n_clusters)
    reduced = X.shape[1] > most
    if reduced:
        X = _leading_components(X, most)
    m, d = len(starts) - 1, X.shape[1]
    require_memory(24 * m * d * d, f"Merging {m:,} groups by covariance", "Pass merge='ward'")
    sizes, origins = np.diff(starts).astype(np.float64), X[order[starts[:-1]]]
    means, covariances = np.empty((m, d)), np.empty((m, d, d))

    def measure(span: tuple[int, int]) -> None:
        for i in range(*span):
            rows = order[starts[i] : starts[i + 1]]
            moments = stoppable(raw_moments, X, rows, origins[i], steps=len(rows) * d * d / 10)
            means[i], covariances[i] = moments[0], moments[1:]

    thread_map(measure, spans(m, 16))
    means /= sizes[:, None]
    covariances /= sizes[:, None, None]
    covariances -= means[:, :, None] * means[:, None, :]
    means += origins - origins[0]
    shares = sizes / len(X)
    means -= shares @ means
    overall = np.tensordot(shares, covariances, 1) + (means.T * shares) @ means
    # Rank is judged on correlations, so that a feature in small units is not taken for rounding.
    spread = np.sqrt(np.where(np.diag(overall) > 0, np.diag(overall), 1.0))
    if reduced:
        spread[:] = spread.max()
    values, vectors = np.linalg.eigh(overall / np.outer(spread, spread))
    kept = values > 1e-12 * values[-1]
    white = vectors[:, kept] / np.sqrt(values[kept]) / spread[:, None]
    batches = spans(m, 2**27 // d**3 + 1)
    covariances = np.concatenate(thread_map(lambda at: white.T @ covariances[slice(*at)] @ white, batches))
    return Groups(sizes, means @ white, sizes * np.trace(covariances, axis1=1, axis2=2), covariances)


def cut_merges(merges: Ints, n_clusters: int) -> tuple[Ints, Ints]:
    """The cluster of each group when `n_clusters` remain, and the later merges over those."""
    m = len(merges) + 1
    done = m - n_clusters
    ids = np.full(2 * m - 1, -1)
    remaining = np.setdiff1d(np.arange(m + done), merges[:done])
    ids[remaining] = np.arange(n_clusters)
    ids[m + done :] = np.arange(n_clusters, 2 * n_clusters - 1)
    for step in range(done - 1, -1, -1):
        ids[merges[step]] = ids[m + step]
    return ids[:m], ids[merges[done:]]
