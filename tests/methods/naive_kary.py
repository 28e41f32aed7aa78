"""K-ary clustering as the paper states it, with every distance recomputed from the leaves."""

from itertools import combinations, permutations, product

import numpy as np


def merges(D, k, exhaustive=False):
    """The leaves under each new node, and the mean distance of its children."""
    clusters, made = [[row] for row in range(len(D))], []
    while len(clusters) > 1:
        members = np.zeros((len(clusters), len(D)))
        for index, cluster in enumerate(clusters):
            members[index, cluster] = 1 / len(cluster)
        S = members @ D @ members.T
        np.fill_diagonal(S, -1)  # each cluster heads its own list
        size = min(k, len(clusters))
        groups = np.array(list(combinations(range(len(S)), size))) if exhaustive else np.argsort(S)[:, :size]
        means = np.mean([S[groups[:, a], groups[:, b]] for a, b in combinations(range(size), 2)], axis=0)
        group = groups[means.argmin()]
        joined = sorted(row for index in group for row in clusters[index])
        clusters = [cluster for index, cluster in enumerate(clusters) if index not in group] + [joined]
        made.append((joined, means.min()))
    return made


def share_closer(P):
    """Of all column permutations of three rows, the share whose second-best pair beats the third row's."""

    def distances(Q):
        return [np.linalg.norm(Q[a] - Q[b]) for a, b in ((0, 1), (0, 2), (1, 2))]

    observed = min(distances(P)[1:])
    arrangements = product(*(permutations(column) for column in P.T))
    return np.mean([sorted(distances(np.array(columns).T))[1] < observed - 1e-9 for columns in arrangements])
