"""The neighbours, the weights and the merging, each against a plain version."""

import itertools

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import cdist, squareform

import hcbench as hc
from hcbench.core.distances import prepare
from hcbench.core.parallel import use_threads
from hcbench.methods.graph_linkage import graph, neighbour_graph, sparse
from hcbench.methods.graph_linkage.building import build_tree, graph_share
from hcbench.methods.graph_linkage.neighbours import by_blocks, nearest_neighbours
from hcbench.methods.graph_linkage.noise import damp_noise
from hcbench.metrics import adjusted_rand


def blobs(n, columns, k=5, apart=3.0, seed=0):
    rng = np.random.default_rng(seed)
    truth = np.arange(n) % k
    return apart * rng.normal(size=(k, columns))[truth] + rng.normal(size=(n, columns)), truth


def sorted_others(distances):
    np.fill_diagonal(distances, np.inf)
    return np.sort(distances, axis=1)


@pytest.mark.parametrize("columns", [1, 3, 7, 40])
@pytest.mark.parametrize("kind", ["plain", "far from the origin", "two far groups", "one far row"])
def test_few_rows_get_their_exact_neighbours(columns, kind):
    X = blobs(400, columns)[0]
    X[: {"far from the origin": 400, "two far groups": 200}.get(kind, 0)] += 1e5
    if kind == "one far row":
        X *= 1e-15
        X[0] = 1
    found, distances = nearest_neighbours(X, 12, np.random.default_rng(0)), cdist(X, X)
    expected = sorted_others(distances)[:, :12]
    np.testing.assert_allclose(np.take_along_axis(distances, found.near, axis=1), expected, rtol=1e-5)
    np.testing.assert_allclose(found.distances / found.distances[1, 0], expected / expected[1, 0], rtol=1e-5)


@pytest.mark.parametrize(("k", "apart", "floor"), [(20, 3.0, 0.99), (1, 0.0, 0.75)])
def test_the_approximate_search_finds_most_neighbours(k, apart, floor):
    X = blobs(21_000, 30, k, apart)[0]
    near = nearest_neighbours(X, 24, np.random.default_rng(0)).near
    exact = np.argsort(cdist(X[:300], X), axis=1)[:, 1:25]
    assert (near[:300, :, None] == exact[:, None]).any(axis=2).mean() > floor
    assert (np.diff(np.sort(np.c_[near, np.arange(21_000)], axis=1), axis=1) > 0).all()


def test_any_metric_has_neighbours():
    X = blobs(300, 6)[0]
    distances = cdist(X, X, "cityblock")
    np.fill_diagonal(distances, np.inf)
    np.testing.assert_array_equal(by_blocks(prepare(X, "cityblock"), 9).near, distances.argsort()[:, :9])


def test_weights_are_the_overlaps_of_neighbourhoods_damped_beyond_a_jump():
    X = np.r_[blobs(60, 8)[0], 50 + blobs(4, 8, 1)[0]]
    found = nearest_neighbours(X, 9, np.random.default_rng(0))
    hoods, expected = 10 * np.eye(64), np.zeros((64, 64))
    np.put_along_axis(hoods, found.near, np.arange(9.0, 0, -1), axis=1)
    for i, rank in itertools.product(range(64), range(9)):
        j = found.near[i, rank]
        shared = hoods[i] @ hoods[j]
        jumps = found.distances[i, 2 : rank + 1] / found.distances[i, 1 : max(rank, 1)]
        damping = max(np.prod(np.minimum(2 / jumps, 1) ** 4), 1 / 256)
        expected[i, j] = damping * (shared / (hoods[i] @ hoods[i] + hoods[j] @ hoods[j] - shared)) ** 2
    weights = graph.shared_neighbours(found).toarray()
    np.testing.assert_allclose(weights, np.maximum(expected, expected.T), atol=2e-7)
    assert 0 < weights[60:, :60].max() < 1 / 256


@pytest.mark.parametrize("seed", range(4))
def test_merging_is_average_linkage_with_zeros_for_missing_edges(seed, monkeypatch):
    monkeypatch.setattr(sparse, "_EDGES_PER_CALL", 50)  # so that chains are paused and resumed
    X = blobs(200, 3 + 4 * seed, apart=0.7, seed=seed)[0]
    linked = neighbour_graph(prepare(X, "euclidean"))
    jitter = np.random.default_rng(seed).integers(1, 2**20, (200, 200))  # breaks the ties
    weights = linked.weights.astype(float).multiply(jitter + jitter.T).tocsr() / 2**21
    tree = build_tree(linked._replace(weights=weights), X, 1.0)
    Z = hierarchy.linkage(squareform(1 - weights.toarray(), checks=False), "average")
    np.testing.assert_allclose(1 / np.expm1(tree.heights), 1 - Z[:, 2], atol=1e-12)
    for k in (2, 7, 50):
        assert adjusted_rand(tree.cut(k), hierarchy.fcluster(Z, k, "maxclust")) == 1


@pytest.mark.parametrize("share", [0.3, 0.8])
def test_the_blend_merges_the_lowest_pair_each_time(share):
    X = blobs(24, 4, 3, apart=1.0)[0]
    linked = neighbour_graph(prepare(X, "euclidean"))
    weights, groups, heights = linked.weights.toarray().astype(float), [[i] for i in range(24)], []

    def height(pair):
        a, b = pair
        ward = np.sqrt(2 / (1 / len(a) + 1 / len(b))) * np.linalg.norm(X[a].mean(0) - X[b].mean(0))
        mean = weights[np.ix_(a, b)].mean() or weights[weights > 0].min() / 24**2
        return ward ** (1 - share) * np.log1p(1 / mean) ** share

    while len(groups) > 1:
        pair = min(itertools.combinations(groups, 2), key=height)
        heights.append(height(pair))
        groups = [group for group in groups if group not in pair] + [pair[0] + pair[1]]
    np.testing.assert_allclose(build_tree(linked, X, share).heights, np.maximum.accumulate(heights))


@pytest.mark.parametrize("scale", [1, 1e-30, 1e30])
def test_few_long_rows_get_wards_tree(scale):
    X = blobs(50, 200)[0][np.r_[:50, 3, 3, 7]] * scale
    result, Z = hc.graph_linkage(X), hierarchy.linkage(X, "ward")
    assert result.info["graph_share"] == 0
    np.testing.assert_allclose(result.tree.heights, Z[:, 2])
    assert adjusted_rand(result.tree.cut(9), hierarchy.fcluster(Z, 9, "maxclust")) == 1


def test_the_graph_takes_over_as_rows_grow():
    assert [graph_share(n, 5000) for n in (250, 750)] == [0, 1]
    assert [graph_share(n, 30) for n in (30, 90)] == [0, 1]
    assert graph_share(433, 5000) == pytest.approx(0.5, abs=0.01)


def test_components_are_joined_by_wards_linkage():
    rng = np.random.default_rng(0)
    truth = np.arange(12).repeat(rng.integers(40, 120, 12))
    X = 1000 * rng.normal(size=(12, 6))[truth] + rng.normal(size=(len(truth), 6))
    tree, Z = hc.graph_linkage(X).tree, hierarchy.linkage(X, "ward")
    for k in range(2, 13):
        assert adjusted_rand(tree.cut(k), hierarchy.fcluster(Z, k, "maxclust")) == 1


def test_a_noisy_direction_is_damped_whatever_an_outlier_does():
    X = np.random.default_rng(0).normal(size=(500, 20)) * np.r_[6, np.ones(19)]
    X[0, 1] = 1e5
    before, after = (
        np.linalg.svd(Y[1:] - Y[1:].mean(0))[1] for Y in (X, damp_noise(X, np.random.default_rng(0)))
    )
    assert after[0] / after[-1] < 0.95 * before[0] / before[-1]


def test_many_rows_give_one_result_on_any_number_of_threads():
    X, truth = blobs(21_000, 8, 12)
    results = []
    for count in (1, 2):
        with use_threads(count):
            results.append(hc.graph_linkage(X, seed=3))
    assert results[0].tree == results[1].tree
    np.testing.assert_array_equal(results[0].labels, results[1].labels)
    centres = [X[truth == label].mean(axis=0) for label in range(12)]
    assert adjusted_rand(cdist(X, centres).argmin(axis=1), results[0].labels) > 0.99  # the groups overlap
