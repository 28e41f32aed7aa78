"""MITree-K against a plain version, and on iris."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import load_iris
from sklearn.metrics import adjusted_rand_score, confusion_matrix

import hcbench as hc
from hcbench.core.parallel import use_threads
from hcbench.methods.mitree import incision_index, proximity_graph
from hcbench.methods.mitree.partition import one_start


def plain_start(S, centres):
    """The paper's steps 2 to 5 on similarities, with every mean worked out afresh."""

    def fit(x, members):
        others = [y for y in members if y != x]
        return S[x, others].mean() if others else np.inf

    while True:
        labels = S[centres].argmax(axis=0)
        labels[centres] = range(len(centres))
        clusters = [np.flatnonzero(labels == c).tolist() for c in range(len(centres))]
        new = [
            max([c, *group], key=lambda x: fit(x, group)) for c, group in zip(centres, clusters, strict=True)
        ]
        if new == centres:
            break
        centres = new
    for percent in (50, 80, 90, 95):
        fits = {x: fit(x, group) for group in clusters for x in group}
        ranked = [sorted(group, key=lambda x: (-fits[x], x)) for group in clusters]
        clusters = [group[: -(-percent * len(group) // 100)] for group in ranked]
        for x in sorted(set(fits).difference(*clusters), key=lambda x: (-fits[x], x)):
            max(clusters, key=lambda core: S[x, core].mean()).append(x)
    return {frozenset(group) for group in clusters}


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in set(labels)}


def planted(k, size, d=12, noise=0.2, seed=0):
    rng = np.random.default_rng(seed)
    truth = rng.permutation(np.repeat(np.arange(k), size))
    return rng.normal(size=(k, d))[truth] + noise * rng.normal(size=(k * size, d)), truth


@pytest.mark.parametrize("seed", range(12))
def test_a_start_equals_the_plain_version(seed):
    rng = np.random.default_rng(seed)
    n, k = rng.integers(40, 120), rng.integers(1, 7)
    D = squareform(pdist(rng.normal(size=(n, 6)), "correlation"))
    centres = rng.choice(n, k, replace=False)
    assert groups(one_start(D, centres).labels) == plain_start(1 - D, centres.tolist())


@pytest.mark.parametrize("seed", range(10))
def test_iris_has_at_least_144_right(seed):
    X, species = load_iris(return_X_y=True)
    table = confusion_matrix(species, hc.mitree_k(X, n_clusters=3, seed=seed).labels)
    assert table[linear_sum_assignment(-table)].sum() >= 144


def test_index_similarities_and_centres_follow_their_definitions():
    X = planted(4, 10, noise=1)[0]
    S, result = np.corrcoef(X) ** 2, hc.mitree_k(X, 4)
    np.fill_diagonal(S, np.nan)
    members = [np.flatnonzero(result.labels == c) for c in range(4)]
    means = np.array([[np.nanmean(S[np.ix_(a, b)]) for b in members] for a in members])
    index = np.average(means.diagonal(), weights=list(map(len, members))) / np.nanmean(S)
    np.testing.assert_allclose(result.info["similarity"], means)
    np.testing.assert_allclose(proximity_graph(X, result.labels, threshold=0).similarity, means)
    assert result.info["incision_index"] == pytest.approx(index)
    assert incision_index(X, np.array(list("dcba"))[result.labels]) == pytest.approx(index)
    assert result.info["centres"].tolist() == [
        m[np.nanmean(S[np.ix_(m, m)], axis=1).argmax()] for m in members
    ]


def test_index_rewards_neither_one_cluster_nor_single_rows():
    X = planted(3, 5)[0]
    assert incision_index(X, np.zeros(15)) == pytest.approx(1)
    assert incision_index(X, np.arange(15)) == pytest.approx(1)
    assert np.isnan(incision_index([[1, 2, 3], [3, 2, 1]], [0, 1], metric="correlation"))


def test_reaches_the_best_of_all_partitions_of_a_small_set():
    X = planted(2, 4, noise=0.5)[0]
    best = max(incision_index(X, [0, *rest]) for rest in itertools.product([0, 1], repeat=7))
    assert hc.mitree_k(X, 2).info["incision_index"] == pytest.approx(best)


@pytest.mark.parametrize("metric", ["correlation", "euclidean", "spearman"])
def test_finds_planted_clusters_through_gaps(metric):
    X, truth = planted(4, 15, d=20)
    X[np.random.default_rng(0).random(X.shape) < 0.05] = np.nan
    assert adjusted_rand_score(truth, hc.mitree_k(X, 4, metric=metric).labels) == 1


def test_given_distances_and_threads_change_nothing():
    X = planted(5, 20, noise=2)[0]
    D = squareform(pdist(X, "correlation"))
    before = D.copy()
    with use_threads(1):
        expected = hc.mitree_k(X, 7, metric="correlation").labels
    for given in (D, squareform(D)):
        np.testing.assert_array_equal(hc.mitree_k(given, 7, metric="precomputed").labels, expected)
    np.testing.assert_array_equal(D, before)


@pytest.mark.parametrize(("n", "k"), [(1, 1), (2, 2), (9, 1), (9, 4), (9, 9)])
def test_duplicate_rows_leave_no_cluster_empty(n, k):
    assert set(hc.mitree_k(np.ones((n, 1)), k, metric="euclidean").labels) == set(range(k))


def test_levels_nest_and_make_a_tree():
    fine = np.repeat(np.arange(6), 8)
    X = (100 * (fine // 2) + 10 * (fine % 2) + np.random.default_rng(0).random(48))[:, None]
    result = hc.mitree_k(pd.DataFrame(X, index=range(100, 148)), [3, 2], metric="euclidean")
    np.testing.assert_array_equal(result.info["levels"], np.column_stack([fine // 2, fine]))
    np.testing.assert_array_equal(result.tree.cut(k=[3, 6]), result.info["levels"])
    np.testing.assert_array_equal(result.labels, fine)
    assert result.tree.heights[-1] == pytest.approx(pdist(X).mean())
    assert result.names[0] == 100


def test_a_small_cluster_is_divided_into_its_rows():
    result = hc.mitree_k([[0], [1], [50], [100], [101]], [3, 4, 2], metric="euclidean")
    assert result.labels.tolist() == [0, 1, 2, 3, 4]
    assert result.tree.sizes[5:].tolist() == [2, 2, 5]


def test_graph_joins_neighbouring_phases_only():
    phases, time = np.repeat([0, 0.8, 1.6, 4], 25), np.linspace(0, 4 * np.pi, 24, endpoint=False)
    X = np.sin(time + phases[:, None]) + 0.2 * np.random.default_rng(0).normal(size=(100, 24))
    graph = proximity_graph(X, phases, metric="correlation")
    assert graph.edges.tolist() == [[0, 1], [1, 2]]
    assert graph.components.tolist() == [0, 0, 0, 1]
    assert graph.sizes.tolist() == [25] * 4


def test_permutation_threshold_seldom_joins_clusters_of_noise():
    joined = 0
    for seed in range(20):
        X = np.random.default_rng(seed).normal(size=(60, 6))
        labels = hc.mitree_k(X, 8, metric="correlation", n_starts=1).labels
        joined += len(proximity_graph(X, labels, metric="correlation", seed=seed).edges) > 0
    assert joined <= 3  # one is expected; more than three has a chance of 1.6%


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X: hc.mitree_k(X, 0), "n_clusters"),
        (lambda X: hc.mitree_k(X, 5), "from 1 to 4"),
        (lambda X: hc.mitree_k(X, 2.5), "n_clusters"),
        (lambda X: hc.mitree_k(X, []), "at least one level"),
        (lambda X: hc.mitree_k(X, 2, n_starts=0), "n_starts"),
        (lambda X: hc.mitree_k(np.vstack([X, np.ones(4)]), 2), "row 4.*undefined='unrelated'"),
        (lambda X: incision_index(X, [0, 1]), "each of the 4 rows"),
        (lambda X: incision_index(X, [0, 1, np.nan, 1]), "no cluster for row 2"),
        (lambda X: incision_index(X, ["a", "b", None, "a"]), "none missing"),
        (lambda X: proximity_graph(1 - X, [0, 0, 1, 1], metric="precomputed"), "give a threshold"),
        (lambda X: proximity_graph(X, [0, 0, 1, 1], threshold=np.nan), "threshold must be"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call(np.eye(4))
