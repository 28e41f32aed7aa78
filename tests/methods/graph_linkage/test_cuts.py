"""The cuts, on trees of any origin."""

import itertools

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import hcbench as hc
from hcbench.core.distances import prepare
from hcbench.core.jit import sparing_compilation
from hcbench.methods.graph_linkage import automatic_cut, cuts, neighbour_graph, robust_cut
from hcbench.methods.graph_linkage.modularity import best_subtrees, weigh_subtrees
from hcbench.methods.graph_linkage.votes import place_splinters, settle_borders
from hcbench.metrics import adjusted_rand


def groups(sizes, columns=12, apart=4.0, seed=0):
    rng = np.random.default_rng(seed)
    truth = np.arange(len(sizes)).repeat(sizes)
    return apart * rng.normal(size=(len(sizes), columns))[truth] + rng.normal(
        size=(len(truth), columns)
    ), truth


def tree_and_graph(X, metric="euclidean"):
    return hc.linkage(X, "average", metric).tree, neighbour_graph(prepare(X, metric))


def all_cuts(tree, node):
    below = [all_cuts(tree, child) for child in tree.children_of(node)]
    return [[node], *(list(itertools.chain(*parts)) for parts in itertools.product(*below) if parts)]


@pytest.mark.parametrize("seed", range(6))
def test_the_chosen_subtrees_have_the_highest_modularity_of_all(seed):
    X = groups([5, 4, 6], apart=1.0, seed=seed)[0]
    tree = hc.kary(X, 3, "euclidean").tree if seed % 2 else hc.linkage(X).tree
    graph = neighbour_graph(prepare(X, "euclidean"))
    A = graph.weights.toarray().astype(float)
    A /= A.sum()
    for resolution in (0.3, 1, 2):
        gains = A - resolution * np.outer(A.sum(0), A.sum(0))
        scores = [
            gains[np.equal.outer(labels, labels)].sum()
            for nodes in [
                best_subtrees(tree, weigh_subtrees(tree, graph), resolution),
                *all_cuts(tree, tree.n_nodes - 1),
            ]
            for labels in [tree.labels_of(nodes)]
        ]
        assert scores[0] == pytest.approx(max(scores), abs=1e-12)


def test_agreement_is_the_adjusted_rand_index():
    labels = np.random.default_rng(0).integers([[2], [5], [9]], size=(3, 60))
    expected = [[adjusted_rand(a, b) for a in labels] for b in labels]
    np.testing.assert_allclose(cuts._agreements(labels), expected, atol=1e-12)


def test_outliers_do_not_fill_the_count_and_join_the_nearest_cluster():
    X, truth = groups([150, 100, 80])
    centres = np.array([X[truth == label].mean(axis=0) for label in range(3)])
    far = centres + 6 * (centres - centres.mean(axis=0))
    X, truth = np.r_[X, far, far[:1] + 0.1], np.r_[truth, 0, 1, 2, 0]
    tree, graph = tree_and_graph(X)
    assert adjusted_rand(truth, tree.cut(3)) < 0.1
    assert adjusted_rand(truth, robust_cut(tree, graph, 3)) == 1
    assert adjusted_rand(truth, automatic_cut(tree, graph)) == 1


def test_a_rare_group_that_stands_apart_is_a_cluster():
    X, truth = groups([600, 600, 18])
    tree, graph = tree_and_graph(X)
    assert adjusted_rand(truth, robust_cut(tree, graph, 3)) == 1
    assert adjusted_rand(truth, automatic_cut(tree, graph)) == 1


def test_without_splinters_the_cut_is_the_trees_own():
    X = groups([60] * 6)[0]
    tree, graph = tree_and_graph(X)
    for k in range(1, 7):
        np.testing.assert_array_equal(robust_cut(tree, graph, k), tree.cut(k))


@pytest.mark.parametrize("method", ["single", "average", "centroid"])
def test_every_count_can_be_had(method):
    X = groups([10, 14], apart=1.0)[0][np.r_[:24, 0, 0, 0, 0, 5]]
    tree, graph = hc.linkage(X, method, "euclidean").tree, neighbour_graph(prepare(X, "euclidean"))
    for k in range(1, 30):
        assert np.unique(robust_cut(tree, graph, k)).tolist() == list(range(k))


def test_a_k_ary_tree_gives_the_nearest_count():
    X, truth = groups([20] * 4)
    tree = hc.Tree.from_children(
        80, [*np.arange(80).reshape(4, 20).tolist(), [80, 81, 82, 83]], [1, 1, 1, 1, 2]
    )
    np.testing.assert_array_equal(robust_cut(tree, neighbour_graph(prepare(X, "euclidean")), 3), truth)


@pytest.mark.parametrize("sizes", [[2, 2], [3, 3, 3], [4] * 5, [5] * 30, [30] * 40, [400, 60, 30]])
def test_distinct_groups_are_counted_however_few_or_many(sizes):
    X, truth = groups(sizes, 30, apart=10.0)
    assert adjusted_rand(truth, automatic_cut(*tree_and_graph(X, "correlation"))) == 1


@pytest.mark.parametrize(
    "metric", ["cosine", "spearman", "cityblock", "kendall", "abs_correlation", "precomputed"]
)
def test_every_metric_is_served_with_gaps(metric):
    X, truth = groups([40, 30, 50], 30)
    gappy = np.where(np.random.default_rng(0).random(X.shape) < 0.05, np.nan, X)
    tree, graph = tree_and_graph(pdist(X) if metric == "precomputed" else gappy, metric)
    assert adjusted_rand(truth, automatic_cut(tree, graph)) == 1


def test_a_flat_row_is_no_ones_neighbour():
    X = np.r_[np.ones((1, 60)), groups([200], 60, apart=0)[0]]
    graph = neighbour_graph(prepare(X, "correlation", undefined="unrelated"))
    assert graph.weights[[0]].nnz == graph.n_neighbours


def test_a_splinter_without_links_joins_the_nearest_cluster():
    X = groups([40] * 3, apart=0)[0] + np.repeat([0, 300, 400], 40)[:, None]
    labels = place_splinters(neighbour_graph(prepare(X, "euclidean")), np.repeat([0, 1, -1], 40))
    np.testing.assert_array_equal(labels, np.repeat([0, 1, 1], 40))


def test_strays_return_and_no_cluster_is_emptied():
    X, truth = groups([50, 50])
    labels = truth.copy()
    labels[[3, 70, 20]] = 1, 0, 2
    truth[20] = 2
    np.testing.assert_array_equal(settle_borders(neighbour_graph(prepare(X, "euclidean")), labels), truth)


def test_a_tree_of_other_rows_is_refused():
    X = groups([9, 9])[0]
    with pytest.raises(ValueError, match="17 leaves, but the graph has 18 rows"):
        automatic_cut(hc.linkage(X[1:]).tree, neighbour_graph(prepare(X, "euclidean")))


@pytest.mark.parametrize("seed", range(4))
def test_the_walks_give_the_same_bits_in_plain_python(seed):
    X = groups([150, 90, 40, 3], apart=1.0, seed=seed)[0]

    def walked():
        tree, graph = tree_and_graph(X)
        cut = automatic_cut(tree, graph)
        return [tree.to_linkage(), tree.depths, tree.cut(k=7), *weigh_subtrees(tree, graph), cut]

    with sparing_compilation():
        plain = walked()
    assert all(map(np.array_equal, plain, walked()))
