"""TSplit as the paper states it, with no thought for speed."""

from itertools import combinations

import numpy as np
from scipy.spatial.distance import cdist


def between_class(a, b):
    share = len(a) / (len(a) + len(b))
    return share * (1 - share) * (a.mean() - b.mean()) ** 2


def split(X, buffer=0.9, energy=0.9, most=None):
    """Return the right side as a mask, and the between-class distance."""
    variances = X.var(axis=0)
    best_first = np.argsort(-variances, kind="stable")
    count = 1 + np.argmax(np.cumsum(variances[best_first]) >= energy * variances.sum() * (1 - 1e-12))
    kept = X[:, best_first[:count][:most]]
    kept = kept - kept.mean(axis=0)
    positions = kept @ np.linalg.svd(kept, full_matrices=False)[2][0]
    order = np.argsort(positions)
    ranked = positions[order]
    fitness = np.array([between_class(ranked[:i], ranked[i:]) for i in range(1, len(X))])
    first = last = best = fitness.argmax()
    right = positions > ranked[best]
    if buffer is not None:
        while first > 0 and fitness[first - 1] > buffer * fitness[best]:
            first -= 1
        while last + 1 < len(fitness) and fitness[last + 1] > buffer * fitness[best]:
            last += 1
        lower, zone, upper = np.split(order, [first + 1, last + 1])
        right[zone] = cdist(X[zone], X[upper]).min(axis=1) < cdist(X[zone], X[lower]).min(axis=1)
    return right, fitness[best]


def full_tree(X, **options):
    """The between-class distance of each inner node, by its set of rows."""
    nodes, queue = {}, [np.arange(len(X))]
    for rows in queue:
        if len(rows) > 1:
            right, nodes[frozenset(rows.tolist())] = split(X[rows], **options)
            queue += [rows[~right], rows[right]]
    return nodes


def group_distance(A, B, overall, kind, alpha):
    delta = A.mean(axis=0) - B.mean(axis=0)
    if kind == "euclidean":
        return delta @ delta
    if kind == "ward":
        return delta @ delta * len(A) * len(B) / (len(A) + len(B))
    if kind == "likelihood":  # alpha is the pooled variance, which counts as five rows
        both, first, second = (
            len(G) * np.log((len(G) * G.var(axis=0).sum() + 5 * alpha) / (len(G) + 4))
            for G in (np.vstack([A, B]), A, B)
        )
        return both - first - second
    first, second = np.cov(A.T, bias=True), np.cov(B.T, bias=True)
    matrices = {
        "mahalanobis": [first, second],
        "bhattacharyya": [first + second],
        "unified": [alpha * overall + first + second],
    }[kind]
    full_rank = [S for S in matrices if np.linalg.matrix_rank(S) == len(S)]
    return min((delta @ np.linalg.solve(S, delta) for S in full_rank), default=np.inf)


def merge_back(X, labels, k, kind, alpha=1.0):
    groups, overall = [np.flatnonzero(labels == c) for c in np.unique(labels)], np.cov(X.T, bias=True)
    while len(groups) > k:
        i, j = min(
            combinations(range(len(groups)), 2),
            key=lambda pair: group_distance(X[groups[pair[0]]], X[groups[pair[1]]], overall, kind, alpha),
        )
        groups[i] = np.append(groups[i], groups.pop(j))
    return {frozenset(group.tolist()) for group in groups}


def as_sets(labels):
    return {frozenset(np.flatnonzero(labels == c).tolist()) for c in np.unique(labels)}
