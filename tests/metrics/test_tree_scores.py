from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform

from hcbench import metrics
from hcbench.core.tree import Tree
from hcbench.metrics import conservation, joining
from tests.metrics.trees import chain, leaf_sets, random_tree, trees_of_all_shapes

LINKAGES = {"single": np.min, "complete": np.max, "average": np.mean}


def tree_of(n, *nodes):
    return Tree.from_children(n, nodes, np.arange(len(nodes)))


@pytest.mark.parametrize("seed", range(5))
def test_purity_and_harmony_equal_their_definitions(seed):
    rng = np.random.default_rng(seed)
    truth = np.r_[rng.integers(-1, 4, size=29), 9]
    for tree in trees_of_all_shapes(30, rng):
        sets, purity = leaf_sets(tree), np.full((30, 30), np.nan)
        for i, j in combinations(range(30), 2):
            if truth[i] == truth[j] != -1:
                classes = truth[list(min((s for s in sets if {i, j} <= s), key=len))]
                purity[i, j] = purity[j, i] = np.mean(classes[classes != -1] == truth[i])
        harmony = pd.DataFrame(purity).mean()
        np.testing.assert_allclose(metrics.leaf_harmony(tree, truth), harmony)
        assert metrics.dendrogram_purity(tree, truth) == pytest.approx(np.nanmean(purity))
        assert metrics.dendrogram_purity(tree, truth, weighting="leaves") == pytest.approx(harmony.mean())


def test_purity_at_the_edges():
    assert metrics.dendrogram_purity(tree_of(4, [0, 1, 2, 3]), list("aabb")) == 0.5
    assert metrics.dendrogram_purity(chain(4), list("aabb")) == 0.75
    assert np.isnan(metrics.dendrogram_purity(chain(4), list("abcd")))
    assert np.isnan(metrics.dendrogram_purity(chain(4), [-1] * 4))
    assert metrics.dendrogram_purity(chain(3), [1, 0, 1], noise=0) == 1


def test_worked_examples_of_harmony_and_disparity():
    tree, truth = tree_of(5, [0, 1], [5, 2], [3, 4], [6, 7]), list("aabab")
    assert metrics.leaf_harmony(tree, truth) == pytest.approx([0.8, 0.8, 0.4, 0.6, 0.4])
    assert metrics.dendrogram_purity(tree, truth) == pytest.approx(0.65)
    assert metrics.leaf_disparity(chain(4), tree_of(4, [0, 1], [2, 3], [4, 5])) == pytest.approx(
        [0, 0, 1 / 12, 0]
    )


@pytest.mark.parametrize("join_cost", [1, 5, 100], ids=["joins", "both", "scan"])
def test_conservation_and_disparity_equal_their_definitions(join_cost, monkeypatch):
    monkeypatch.setattr(conservation, "_JOIN_COST", join_cost)
    monkeypatch.setattr(conservation, "_MEMBERS_AT_ONCE", 16)
    rng, n = np.random.default_rng(join_cost), 30

    def mismatch(own, others):
        best = [max(len(s & r) / len(s | r) for r in others) for s in own]
        return [1 - np.mean([b for b, s in zip(best, own, strict=True) if leaf in s]) for leaf in range(n)]

    for first in trees_of_all_shapes(n, rng):
        for second in trees_of_all_shapes(n, rng):
            a, b = leaf_sets(first), leaf_sets(second)
            kept = np.array([max(len(s & r) / max(len(s), len(r)) for r in b) for s in a[n:]])
            sizes = np.array([len(s) for s in a[n:]])
            assert metrics.subtree_conservation(first, second) == pytest.approx(kept.mean())
            assert metrics.subtree_conservation(first, second, min_size=6) == pytest.approx(
                kept[sizes >= 6].mean()
            )
            table = metrics.conservation_by_size(first, second, limits=[2, 5, 100])
            assert table.n_subtrees.sum() == len(kept)
            for row in table.itertuples():
                assert row.conservation == pytest.approx(
                    kept[(row.min_size <= sizes) & (sizes <= row.max_size)].mean()
                )
            expected = np.minimum(mismatch(a, b), mismatch(b, a))
            np.testing.assert_allclose(metrics.leaf_disparity(first, second), expected, atol=1e-12)


def naive_joining_distance(tree, D, method):
    sets, total = [list(s) for s in leaf_sets(tree)], 0.0
    for node in range(tree.n_leaves, tree.n_nodes):
        children = tree.children_of(node)
        blocks = [D[np.ix_(sets[a], sets[b])] for a, b in combinations(children, 2)]
        mean = np.average(
            [LINKAGES[method](block) for block in blocks], weights=[block.size for block in blocks]
        )
        total += (len(children) - 1) * mean
    return total


@pytest.mark.parametrize("method", LINKAGES)
@pytest.mark.parametrize("case", ["correlation", "abs_correlation", "euclidean", "gaps", "precomputed"])
def test_joining_distance_equals_its_definition(method, case, monkeypatch):
    monkeypatch.setattr(joining, "_TILE", 24)  # several strips and tiles
    rng = np.random.default_rng(0)
    X, metric = rng.normal(size=(70, 12)), case
    if case == "gaps":
        X[rng.random(X.shape) < 0.1], metric = np.nan, "correlation"
    r = pd.DataFrame(X.T).corr().to_numpy()
    D = {"abs_correlation": 1 - abs(r), "euclidean": squareform(pdist(X))}.get(case, 1 - r)
    for tree in trees_of_all_shapes(70, rng):
        found = metrics.joining_distance(
            tree, D if case == "precomputed" else X, metric=metric, method=method
        )
        assert found == pytest.approx(naive_joining_distance(tree, D, method))


@pytest.mark.parametrize("method", LINKAGES)
def test_jdr_uses_true_distances_and_not_heights(method):
    rng = np.random.default_rng(1)
    X = rng.normal(size=(50, 6))
    Z = linkage(X, method, "correlation")
    exact, other = Tree.from_linkage(Z), random_tree(50, rng)
    relabelled = Tree.from_merges(Z[:, 0], Z[:, 1], np.arange(49))
    assert metrics.jdr(relabelled, exact, X, method=method) == pytest.approx(1)
    expected = Z[:, 2].sum() / naive_joining_distance(other, squareform(pdist(X, "correlation")), method)
    assert metrics.jdr(other, exact, X, method=method) == pytest.approx(expected)
    assert expected < 0.9


def test_a_deep_chain_and_a_wide_star_are_scored():
    n = 3000
    deep, star, sizes = chain(n), tree_of(n, list(range(n))), np.arange(2, n + 1)
    assert metrics.dendrogram_purity(star, np.arange(n) % 3) == pytest.approx(1 / 3)
    assert metrics.leaf_harmony(deep, np.arange(n) >= n - 2)[-1] == pytest.approx(2 / n)
    assert metrics.subtree_conservation(deep, star) == pytest.approx(np.maximum(sizes / n, 1 / sizes).mean())
    assert not metrics.leaf_disparity(deep, deep).any()
    X = np.arange(n)[:, None] ** 2
    assert metrics.joining_distance(deep, X, metric="euclidean", method="single") == (n - 1) ** 2


def test_a_single_leaf_has_no_scores():
    leaf = tree_of(1)
    assert np.isnan([metrics.dendrogram_purity(leaf, [0]), metrics.subtree_conservation(leaf, leaf)]).all()
    assert metrics.conservation_by_size(leaf, leaf).empty
    assert metrics.leaf_disparity(leaf, leaf) == [0]
    assert metrics.jdr(leaf, leaf, [[1, 2, 3]]) == 1


def test_trees_of_other_leaves_are_refused():
    with pytest.raises(ValueError, match="same leaves"):
        metrics.subtree_conservation(chain(4), chain(5))
    with pytest.raises(ValueError, match="4 leaves, but X has 5 rows"):
        metrics.jdr(chain(4), chain(5), np.eye(5))
    with pytest.raises(ValueError, match="3 labels for 4 rows"):
        metrics.dendrogram_purity(chain(4), [0, 0, 1])


def test_quality_of_an_order():
    X = [[0, 6], [5, 6], [7, 5], [5, 0]]
    assert metrics.order_cost([0, 1, 2, 3], X, metric="cityblock") == 15
    assert metrics.order_cost([0, 2, 1, 3], X, metric="cityblock") == 17
    true_order = [3, 0, 4, 1, 2]
    assert metrics.neighbour_recovery(true_order[::-1], true_order) == 1
    assert metrics.neighbour_recovery([1, 2, 3, 0, 4], true_order) == 0.75
    assert metrics.neighbour_recovery([1, 2, 3, 0, 4], true_order, cyclic=True) == 1
    with pytest.raises(ValueError, match="exactly once"):
        metrics.order_cost([0, 1, 1, 3], X, metric="cityblock")
