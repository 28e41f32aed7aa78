from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import pdist, squareform
from scipy.stats import chisquare

from hcbench import metrics
from hcbench.core.parallel import use_threads
from hcbench.core.tree import Tree
from hcbench.methods.happieclust import happieclust, pairs
from hcbench.methods.happieclust.agglomerate import agglomerate
from hcbench.methods.happieclust.budget import best_within
from hcbench.methods.happieclust.join import similarity_join

LINKAGES = {"single": min, "complete": max, "average": np.mean}


def blobs(n, seed=0):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(30, 20))[rng.integers(30, size=n)] + 0.6 * rng.normal(size=(n, 20))


@pytest.mark.parametrize("method", LINKAGES)
@pytest.mark.parametrize("metric", ["correlation", "euclidean", "precomputed"])
def test_all_distances_give_the_exact_tree(method, metric):
    X = blobs(500)
    if metric == "precomputed":
        X = pdist(X, "cityblock")
    original = X.copy()
    result = happieclust(X, method, metric, n_distances=10**9)
    expected = linkage(X, method) if X.ndim == 1 else linkage(X, method, metric)
    np.testing.assert_allclose(cophenet(result.tree.to_linkage()), cophenet(expected), rtol=1e-10)
    assert result.info["n_distances"] == 500 * 499 // 2
    np.testing.assert_array_equal(X, original)


def test_gaps_and_names():
    X = pd.DataFrame(blobs(60), index=[f"g{row}" for row in range(60)])
    X = X.mask(np.random.default_rng(0).random(X.shape) < 0.1)
    result = happieclust(X)
    expected = linkage(squareform(1 - X.T.corr().to_numpy(), checks=False), "average")
    np.testing.assert_allclose(result.tree.heights, expected[:, 2])
    assert result.names == list(X.index)


@pytest.mark.parametrize("method", LINKAGES)
@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("density", [0.02, 0.1, 0.5])
def test_each_merge_is_a_closest_pair_by_known_distances(method, ties, density):
    for seed in range(3):
        rng, n = np.random.default_rng(seed), 45
        i, j = np.nonzero(np.triu(rng.random((n, n)) < density, 1))
        # Hubs make one cluster swallow many, as in real data.
        remote = rng.random(n) * seed
        d = rng.random(len(i)) + remote[i] + remote[j]
        d = np.round(3 * d) if ties else d
        first, second, heights, remaining = agglomerate(n, i.copy(), j.copy(), d, method)
        cluster = np.arange(n)
        for a, b, height in zip(first, second, heights, strict=True):
            known = {}
            for u, v, value in zip(cluster[i].tolist(), cluster[j].tolist(), d, strict=True):
                if u != v:
                    known.setdefault(frozenset((u, v)), []).append(value)
            lengths = {pair: LINKAGES[method](values) for pair, values in known.items()}
            assert height == pytest.approx(lengths[frozenset((cluster[a], cluster[b]))])
            assert height == pytest.approx(min(lengths.values()))
            cluster[cluster == cluster[a]] = cluster[b]
        assert (cluster[i] == cluster[j]).all()
        assert sorted(cluster[remaining]) == sorted(set(cluster))


@pytest.mark.parametrize("n_pivots", [1, 3, 20])
@pytest.mark.parametrize("kind", ["normal", "outliers", "lattice"])
def test_the_join_equals_a_comparison_of_all_pairs(n_pivots, kind):
    rng = np.random.default_rng(n_pivots)
    points = rng.normal(size=(1300, n_pivots))
    points = {"normal": points, "outliers": points**5, "lattice": np.round(3 * points) / 10}[kind]
    pseudo = pdist(points, "chebyshev")
    for epsilon in np.quantile(pseudo, [0.001, 0.2], method="lower"):
        found = pairs.similar_pairs(points, epsilon, len(pseudo))
        np.testing.assert_array_equal(found, np.flatnonzero(pseudo < epsilon))
    assert len(similarity_join(points, 0.0)[0]) == 0


def test_a_join_that_overshoots_keeps_the_closest_pairs():
    points = blobs(100)
    closest = np.sort(np.argsort(pdist(points, "chebyshev"))[:50])
    np.testing.assert_array_equal(pairs.similar_pairs(points, 3.0, 50), closest)


def test_random_pairs_are_distinct_new_and_uniform():
    rng, n, chosen = np.random.default_rng(0), 20, np.array([0, 1, 50, 189])
    drawn = Counter()
    for _ in range(500):
        merged = pairs.add_random_pairs(chosen, n, 24, rng)
        assert (np.diff(merged) > 0).all()
        drawn.update(zip(*pairs.ends_of(merged, n), strict=True))
    counts = np.array([drawn[pair] for pair in combinations(range(n), 2)])
    assert counts.sum() == 500 * 24
    assert (counts[chosen] == 500).all()
    assert chisquare(np.delete(counts, chosen)).pvalue > 0.001


def test_pairs_beyond_32_bits():
    n = 100_000
    i, j = pairs.ends_of(np.array([0, n * (n - 1) // 2 - 1]), n)
    assert (i.tolist(), j.tolist()) == ([0, n - 2], [1, n - 1])


@pytest.mark.parametrize("duplicates", [False, True])
@pytest.mark.parametrize("share", [0.2, 0.5, 1.0])
def test_the_heuristic_gets_about_its_share(share, duplicates):
    X = np.tile(blobs(10), (150, 1)) if duplicates else blobs(1500)
    info = happieclust(X, n_distances=30_000, heuristic_share=share).info
    assert info["n_distances"] == 30_000
    assert info["n_heuristic"] == pytest.approx(share * 30_000, rel=0.2)


def test_pivots_and_more_distances_improve_the_tree():
    X = blobs(1500)
    exact = Tree.from_linkage(linkage(X, "average", "correlation"))
    settings = [{"n_distances": 20_000, "n_pivots": 0}, {"n_distances": 20_000}, {"n_distances": 200_000}]
    blind, guided, rich = (metrics.jdr(happieclust(X, **options).tree, exact, X) for options in settings)
    assert blind + 0.05 < guided < rich
    assert rich > 0.95


@pytest.mark.parametrize("n_distances", [0, 1, 30])
def test_a_disconnected_graph_still_gives_one_tree(n_distances):
    result = happieclust(blobs(100), n_distances=n_distances)
    assert (result.tree.n_leaves, result.tree.is_binary) == (100, True)
    assert result.info["n_components"] >= 100 - n_distances
    assert (np.diff(result.tree.heights) >= 0).all()


@pytest.mark.parametrize("options", [{}, {"seconds": 1e-9}, {"n_distances": 1}])
@pytest.mark.parametrize("n", [1, 2, 3, 40])
def test_tiny_inputs_of_identical_rows(n, options):
    tree = happieclust(np.ones((n, 1)), metric="euclidean", **options).tree
    assert tree.heights.tolist() == [0] * (n - 1)


def test_the_seed_alone_decides_the_tree():
    X = blobs(3000)
    with use_threads(1):
        serial = happieclust(X, seed=1).tree
    assert happieclust(X, seed=1).tree == serial
    assert happieclust(X, seed=2).tree != serial


@pytest.mark.parametrize("fixed", [0.0, 0.05])
@pytest.mark.parametrize("budget", [0.5, 5, 500])
def test_a_budget_is_mostly_used_and_not_exceeded(budget, fixed):
    spent = []

    def run(size):
        spent.append(fixed + 1e-6 * size**1.05)
        return size

    best_within(run, 1000, 10**12, lambda: budget - sum(spent))
    assert sum(spent) <= budget
    assert spent[-1] > 0.4 * (budget - fixed * len(spent))  # every trial pays the fixed cost


def test_a_budgeted_run_can_be_repeated_and_stops_at_all_distances():
    X = blobs(300)
    hurried = happieclust(X, seconds=1e-9, seed=3)
    assert hurried.info["n_distances"] == 1712  # n ln n
    assert happieclust(X, n_distances=1712, seed=3).tree == hurried.tree
    assert happieclust(X, seconds=1e6).info["n_distances"] == 300 * 299 // 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ward"}, "unknown method"),
        ({"n_distances": -1}, "n_distances"),
        ({"n_distances": 10, "seconds": 1}, "not both"),
        ({"seconds": 0}, "positive"),
        ({"heuristic_share": 2}, "heuristic_share"),
        ({"n_pivots": 1.5}, "n_pivots"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        happieclust(blobs(10), **options)


def test_too_many_distances_are_refused_before_allocating():
    with pytest.raises(MemoryError, match="Lower n_distances"):
        happieclust(np.zeros((1_000_000, 1)), metric="euclidean", n_distances=10**12)


def test_too_many_pivots_are_refused_before_allocating():
    with pytest.raises(MemoryError, match="Lower n_pivots"):
        happieclust(np.arange(1e6)[:, None], metric="euclidean", n_distances=1000, n_pivots=10**6)
