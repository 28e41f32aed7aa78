"""Linkage from its definition, with no regard for time."""

from itertools import combinations

import numpy as np


def cluster_distance(D, a, b, method):
    """From the distances of the rows alone; Ward's and the centroid's need Euclidean ones."""
    between = D[np.ix_(a, b)]
    if method in ("single", "complete", "average"):
        return {"single": np.min, "complete": np.max, "average": np.mean}[method](between)
    within = sum((D[np.ix_(side, side)] ** 2).mean() for side in (a, b))
    squared = max((between**2).mean() - within / 2, 0)
    return np.sqrt(squared * (2 * len(a) * len(b) / (len(a) + len(b)) if method == "ward" else 1))


def linkage(D, method):
    """The rows and height of each merge. Of equally close pairs, that with the lowest rows is first."""
    clusters, merges = [[row] for row in range(len(D))], []
    while len(clusters) > 1:
        height, a, b = min((cluster_distance(D, a, b, method), a, b) for a, b in combinations(clusters, 2))
        clusters = sorted([*(rows for rows in clusters if rows not in (a, b)), sorted(a + b)])
        merges.append((sorted(a + b), height))
    return merges


def merges_of(tree):
    return [
        (sorted(tree.members(tree.n_leaves + step).tolist()), height)
        for step, height in enumerate(tree.heights)
    ]


def assert_each_merge_is_a_closest_pair(tree, D, method, atol=1e-9):
    """Replay the merges on a full matrix. This holds however ties are broken."""
    D, size = D**2 if method == "ward" else D.copy(), np.ones(len(D))
    np.fill_diagonal(D, np.inf)
    row_of = list(range(len(D)))
    for (left, right), height in zip(tree.children.reshape(-1, 2), tree.heights, strict=True):
        a, b = row_of[left], row_of[right]
        assert D[a, b] <= D.min() + atol
        assert abs(D[a, b] - (height**2 if method == "ward" else height)) <= atol
        if method in ("single", "complete"):
            union = (np.minimum if method == "single" else np.maximum)(D[a], D[b])
        else:
            third = size if method == "ward" else 0
            union = (size[a] + third) * D[a] + (size[b] + third) * D[b] - third * D[a, b]
            union /= size[a] + size[b] + third
        D[a] = D[:, a] = union
        D[b] = D[:, b] = D[a, a] = np.inf
        size[a] += size[b]
        row_of.append(a)


def assert_same_as_scipy(tree, Z, atol=1e-12):
    pairs = tree.children.reshape(-1, 2)
    np.testing.assert_array_equal(np.sort(pairs, axis=1), np.sort(Z[:, :2], axis=1))
    np.testing.assert_allclose(tree.heights, Z[:, 2], rtol=1e-10, atol=atol)


def single_linkage(D):
    """Kruskal's algorithm on all pairs. A stable sort leaves equal ones in the order of their rows."""
    low, high = np.triu_indices(len(D), 1)
    order = np.argsort(D[low, high], kind="stable")
    members, merges = [[row] for row in range(len(D))], []
    for a, b in zip(low[order].tolist(), high[order].tolist(), strict=True):
        if members[a] is not members[b]:
            union = sorted(members[a] + members[b])
            for row in union:
                members[row] = union
            merges.append((union, D[a, b]))
    return merges


def median_linkage(X):
    """From the centres themselves. On small whole numbers nothing is rounded, so ties are true."""
    centres, members, merges = np.array(X, float), [[row] for row in range(len(X))], []
    while len(members) > 1:
        squares = ((centres[:, None] - centres) ** 2).sum(axis=2)
        np.fill_diagonal(squares, np.inf)
        a, b = divmod(squares.argmin(), len(squares))
        centres[a], members[a] = (centres[a] + centres[b]) / 2, sorted(members[a] + members.pop(b))
        centres = np.delete(centres, b, axis=0)
        merges.append((members[a], np.sqrt(squares[a, b])))
    return merges
