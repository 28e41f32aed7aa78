from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from hcbench.core import memory
from hcbench.core.distances import METRICS, prepare
from hcbench.methods.kary import kary
from tests.methods import naive_kary

ROW_METRICS = [metric for metric in METRICS if metric != "precomputed"]


def subtrees(tree):
    return [sorted(tree.members(node).tolist()) for node in range(tree.n_leaves, tree.n_nodes)]


def planted(sizes, rng, noise=0.1):
    centres = rng.normal(size=(len(sizes), 60))
    return np.repeat(centres, sizes, axis=0) + noise * rng.normal(size=(sum(sizes), 60))


@pytest.mark.parametrize("metric", ["correlation", "euclidean", "cityblock"])
@pytest.mark.parametrize("n", [2, 17, 300])
def test_two_children_give_average_linkage(metric, n):
    X = np.random.default_rng(n).normal(size=(n, 8))
    Z, ours = hierarchy.linkage(X, "average", metric), kary(X, 2, metric).tree.to_linkage()
    assert np.array_equal(np.sort(ours[:, :2]), Z[:, :2])
    np.testing.assert_allclose(ours[:, 2:], Z[:, 2:], rtol=1e-10)


def test_eisen_reference_value(real_data):
    assert kary(real_data("eisen").X, 2).tree.heights.sum() == pytest.approx(928.761592668, abs=1e-8)


@pytest.mark.parametrize(
    ("search", "n", "k"),
    [("heuristic", n, k) for n, k in [(3, 4), (40, 3), (41, 8), (300, 4), (290, 20)]]
    + [("exhaustive", n, k) for n, k in [(3, 4), (20, 2), (30, 3), (18, 4), (14, 6)]],
)
def test_fixed_k_equals_the_plain_version(search, n, k):
    # In many dimensions a few central rows are everyone's neighbours, which strains the lazy bounds.
    D = squareform(pdist(np.random.default_rng(n).normal(size=(n, 40))))
    result = kary(D, k, "precomputed", alpha=None, search=search)
    members, distances = zip(*naive_kary.merges(D, k, search == "exhaustive"), strict=True)
    assert subtrees(result.tree) == list(members)
    np.testing.assert_allclose(result.info["child_distance"], distances)


def test_with_ties_every_merge_is_a_closest_pair():
    X = np.random.default_rng(0).integers(0, 3, (40, 3))
    D, tree = squareform(pdist(X, "cityblock")), kary(X, 2, "cityblock").tree
    live = set(range(40))
    for node, height in enumerate(tree.heights, 40):
        closest = min(D[np.ix_(tree.members(a), tree.members(b))].mean() for a, b in combinations(live, 2))
        assert height == pytest.approx(closest)
        live = live - set(tree.children_of(node)) | {node}
    assert kary([[0], [1], [2]], 2, "euclidean").tree.children_of(3).tolist() == [0, 1]


@pytest.mark.parametrize("seed", range(6))
def test_the_permutation_test_agrees_with_enumeration(seed):
    P = np.random.default_rng(seed).normal(size=(3, 4))
    P = P[[[0, 1, 2], [0, 2, 1], [1, 2, 0]][pdist(P).argmin()]]
    share = naive_kary.share_closer(P)
    for alpha, inner_nodes in ((max(share - 0.03, 0), 2), (min(share + 0.03, 1), 1)):
        assert kary(P, 3, "euclidean", alpha=alpha, n_permutations=5000).tree.n_inner == inner_nodes


@pytest.mark.parametrize("gaps", [0, 0.05])
@pytest.mark.parametrize("metric", ROW_METRICS)
def test_only_variable_k_gives_each_cluster_a_node(metric, gaps):
    rng = np.random.default_rng(0)
    X = planted([3, 2, 5], rng)
    X[rng.random(X.shape) < gaps] = np.nan
    if metric.startswith(("abs", "squared")):
        X[::2] *= -1
    clusters = [[0, 1, 2], [3, 4], [5, 6, 7, 8, 9]]
    assert all(cluster in subtrees(kary(X, 4, metric).tree) for cluster in clusters)
    assert not all(cluster in subtrees(kary(X, 4, metric, alpha=None).tree) for cluster in clusters)


@pytest.mark.parametrize("metric", ["correlation", "euclidean"])
def test_identical_rows_are_merged_k_at_a_time(metric):
    tree = kary(np.tile([0.1, 0.7, 0.3, 0.9], (40, 1)), 4, metric, alpha=0.01).tree
    assert (np.diff(tree.offsets) == 4).all()


def test_a_higher_alpha_merges_more():
    X = planted([1, 2, 3, 4] * 20, np.random.default_rng(0), noise=1)
    counts = [kary(X, alpha=alpha).tree.n_inner for alpha in (0, 0.5, 0.95, None)]
    assert 199 == counts[0] > counts[1] > counts[2] > counts[3] == 67


def test_the_tree_ignores_what_the_metric_ignores():
    rng = np.random.default_rng(0)
    X = planted([9, 14, 20], rng, noise=1)
    moved = X * 10.0 ** rng.integers(-3, 4, (43, 1)) + rng.normal(size=(43, 1))
    assert subtrees(kary(moved).tree) == subtrees(kary(X).tree) == subtrees(kary(X * 1e200).tree)
    weights = np.r_[np.full(60, 3.0), 0]
    assert subtrees(kary(np.c_[X, rng.normal(size=43)], weights=weights).tree) == subtrees(kary(X).tree)


def test_seeded_monotone_and_input_intact():
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(150, 6))).rename(index=str)
    D = prepare(X, "correlation").square()
    kept = X.copy(), D.copy()
    result = kary(X, 5)
    kary(D, metric="precomputed", alpha=None)
    assert result.tree == kary(X, 5).tree != kary(X, 5, seed=1).tree
    assert X.equals(kept[0]) and np.array_equal(D, kept[1]) and result.names == list(X.index)
    heights = np.r_[np.zeros(150), result.tree.heights]
    assert (heights[result.tree.parents[:-1]] >= heights[:-1]).all()
    assert np.diff(result.tree.offsets).max() == 5


@pytest.mark.parametrize("threshold", [-1, 0.1, 0.3, 0.6, 1])
def test_clusters_by_similarity_equal_a_walk_from_the_root(threshold):
    X = planted([12, 30, 7, 20], np.random.default_rng(0), noise=1)
    result = kary(X, min_similarity=threshold)
    waiting, expected = [result.tree.n_nodes - 1], []
    while waiting:
        node = waiting.pop()
        members = result.tree.members(node)
        if len(members) == 1 or 1 - pdist(X[members], "correlation").mean() > threshold:
            expected.append(node)
        else:
            waiting.extend(result.tree.children_of(node))
    assert np.array_equal(result.labels, result.tree.labels_of(expected))


@pytest.mark.parametrize("search", ["heuristic", "exhaustive"])
def test_tiny_input(search):
    assert kary([[1, 2, 3]], search=search, min_similarity=0.3).labels.tolist() == [0]
    assert kary([[0], [3]], 8, "euclidean", search=search).tree.heights.tolist() == [3]


def test_a_flat_row_joins_last_if_allowed():
    X = np.vstack([planted([3], np.random.default_rng(0)), np.ones(60)])
    with pytest.raises(ValueError, match="row 3"):
        kary(X)
    assert [0, 1, 2] in subtrees(kary(X, undefined="unrelated").tree)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 1}, "k must"),
        ({"alpha": 95}, "alpha must"),
        ({"n_permutations": 0}, "n_permutations must"),
        ({"search": "naive"}, "unknown search"),
        ({"search": "exhaustive", "k": 8}, "search='heuristic'"),
        ({"min_similarity": np.nan}, "min_similarity must"),
        ({"min_similarity": 0.3, "metric": "euclidean"}, "no similarity"),
        ({"metric": "precomputed", "alpha": 0.9}, "alpha=None"),
        ({"metric": "precomputed"}, "overflow"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        kary(1e308 * (1 - np.eye(200)), **options)


def test_too_large_a_job_is_refused_before_it_allocates(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 8e9)
    with pytest.raises(MemoryError, match=r"70,000 rows.*fast_linkage"):
        kary(np.zeros((70_000, 1)), metric="euclidean")
