import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from hcbench.core.parallel import thread_map, use_threads
from hcbench.datasets.generators import gaussians
from hcbench.methods.tsplit import bisect, tsplit
from hcbench.methods.tsplit.buffer import assign_large, assign_small
from hcbench.methods.tsplit.splitting import LARGE
from tests.methods.tsplit import naive


def noise(n, d, seed=0):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(n, d)) * rng.uniform(0.3, 2, d)


def blobs(n, d, ratio, seed=1000):
    return gaussians(seed=seed, n_points=n, dimensions=d, ratio=ratio, branching=(5, 3)).X


@pytest.mark.parametrize("shape", [(150, 1), (150, 6), (25, 300)])
@pytest.mark.parametrize(
    ("options", "naive_options"),
    [
        ({}, {}),
        ({"buffer": None}, {"buffer": None}),
        ({"buffer": 0.5, "energy": 1.0}, {"buffer": 0.5, "energy": 1.0}),
        ({"projection": "feature"}, {"most": 1}),
        ({"max_features": 3}, {"most": 3}),
    ],
)
def test_full_tree_equals_the_naive_algorithm(shape, options, naive_options):
    X = noise(*shape)
    result = tsplit(X, **options)
    nodes = [frozenset(result.tree.members(node).tolist()) for node in result.info["split_nodes"]]
    found = dict(zip(nodes, result.info["split_distances"], strict=True))
    assert found == pytest.approx(naive.full_tree(X, **naive_options))
    assert result.labels is None
    assert [len(node) for node in nodes] == result.info["split_sizes"].tolist()
    assert np.array_equal(result.tree.depths[result.info["split_nodes"]], result.info["split_depths"])


@pytest.mark.parametrize("X", [noise(9000, 5), blobs(LARGE, 12, 0.7), blobs(LARGE, 4, 0.5) + 1e8])
def test_a_large_node_splits_as_the_naive_algorithm_does(X):
    right, distance = naive.split(X)
    split = bisect(X)
    assert naive.as_sets(split.right) == naive.as_sets(right)
    assert split.distance == pytest.approx(distance, rel=1e-6)
    assert split.fitness.max() == split.distance


def test_only_rows_of_the_buffer_zone_cross_the_plane():
    X = noise(500, 8)
    with_zone, without = bisect(X), bisect(X, buffer=None)
    crossed = with_zone.right != without.right
    assert crossed.any()
    assert with_zone.in_buffer[crossed].all()
    assert not without.in_buffer.any()


@pytest.mark.parametrize("kind", ["noise", "blobs", "grid", "beyond float32", "outlier"])
def test_neighbour_searches_are_exact(kind):
    rng = np.random.default_rng(1)
    X = blobs(1500, 6, 0.3) if kind == "blobs" else noise(1500, 6)
    if kind == "grid":
        X = X.round()
    elif kind == "beyond float32":
        X = X.round() + 1e-9 * rng.normal(size=X.shape)
    elif kind == "outlier":
        X[::400] *= 1e7
    zone, left, right = np.arange(1500).reshape(3, -1)
    to_left, to_right = (cdist(X[zone], X[rows], "sqeuclidean").min(axis=1) for rows in (left, right))
    before = rng.random(500) < 0.5
    expected = np.where(to_left == to_right, before, to_right < to_left)
    small, large = before.copy(), before.copy()
    assign_small(X, zone, left, right, 1 / np.ptp(X), small)
    assign_large(X, zone, left, right, 1 / np.ptp(X), large, thread_map)
    assert np.array_equal(small, expected)
    assert np.array_equal(large, expected)


@pytest.mark.parametrize("options", [{}, {"buffer": None}, {"refine": True}])
def test_threads_do_not_change_the_result(options):
    X = blobs(20_000, 5, 1.0)
    with use_threads(1):
        one = tsplit(X, 15, **options)
    with use_threads(2):
        two = tsplit(X, 15, **options)
    assert one.tree == two.tree
    assert np.array_equal(one.info["split_distances"], two.info["split_distances"])


def test_heights_follow_the_sum_of_squares():
    X = noise(40, 3)
    tree = tsplit(X).tree
    groups = [X[tree.members(node)] for node in range(40, 79)]
    assert tree.heights == pytest.approx([np.sqrt(2 * len(G) * G.var(axis=0).sum()) for G in groups])
    assert (np.diff(tree.heights) >= 0).all()


def test_the_child_more_like_its_parents_sibling_lies_next_to_it():
    X = noise(60, 4)
    tree = tsplit(X).tree
    means = np.array([X[tree.members(node)].mean(axis=0) for node in range(tree.n_nodes)])
    for node in range(60, tree.n_nodes - 1):
        first, second = tree.children_of(tree.parents[node])
        to_sibling = cdist(means[tree.children_of(node)], means[[first + second - node]]).ravel()
        assert to_sibling.argmin() == (1 if node == first else 0)


def test_splits_name_the_features_behind_them():
    X = 0.01 * noise(80, 9)
    X[:40, 7] += 10
    X[:20, 2] += 3
    weights = np.append(0, np.ones(8))
    for result in (tsplit(X, max_depth=2), tsplit(X, max_depth=2, weights=weights)):
        assert result.info["split_features"][0].tolist() == [7, -1, -1, -1, -1]
        assert result.info["split_n_features"][0] == 1
        assert 2 in result.info["split_features"][1:, 0]


def test_stopping_rules_prune_the_full_tree():
    X = noise(200, 4)
    full = tsplit(X)
    info, tree = full.info, full.tree
    for options, allowed in [
        ({"min_split": 30}, info["split_sizes"] >= 30),
        ({"max_depth": 3}, info["split_depths"] < 3),
        ({"min_distance": 0.5}, info["split_distances"] >= 0.5),
        ({"n_clusters": 6, "oversplit": 1}, np.arange(199) < 5),
    ]:
        leaves = {tree.n_nodes - 1}
        for node in info["split_nodes"][allowed]:
            if node in leaves:
                leaves = leaves - {node} | set(tree.children_of(node))
        assert 2 < len(leaves) < 100
        assert naive.as_sets(tsplit(X, **options).labels) == naive.as_sets(tree.labels_of(list(leaves)))


def test_correlation_is_euclidean_on_standardised_rows():
    X = noise(50, 7)
    standard = (X - X.mean(axis=1, keepdims=True)) / X.std(axis=1, keepdims=True)
    assert np.array_equal(tsplit(X, 5, metric="correlation").labels, tsplit(standard, 5).labels)


def test_weights_stretch_the_columns():
    X, weights = noise(50, 3), np.array([9.0, 1.0, 0.25])
    assert tsplit(X, weights=weights).tree == tsplit(X * np.sqrt(weights)).tree


@pytest.mark.parametrize("scale", [2.0**-200, 2.0**200])
@pytest.mark.parametrize("refine", [False, True])
def test_the_unit_of_measurement_does_not_matter(scale, refine):
    X = noise(300, 4)
    assert np.array_equal(tsplit(X * scale, 5, refine=refine).labels, tsplit(X, 5, refine=refine).labels)


def test_names_are_kept_and_the_input_is_left_alone():
    frame = pd.DataFrame(noise(30, 3), index=[f"g{i}" for i in range(30)])
    before = frame.copy()
    assert tsplit(frame, 3).names == tsplit(frame, 3, refine=True).names == list(frame.index)
    assert frame.equals(before)


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[1, np.nan], [2, 3]], {}, "missing values, found in row 0"),
        ([[0], [1e200], [3e200]], {}, "overflow"),
        ([[0], [1e-200], [3e-200]], {}, "underflow"),
        ([[1, 2, 3], [3, 1, 2], [5, 5, 5]], {"metric": "correlation"}, "row 2"),
        (np.eye(3), {"metric": "cityblock"}, "metric"),
        (np.eye(3), {"n_clusters": 0}, "n_clusters"),
        (np.eye(3), {"n_clusters": 4}, "n_clusters"),
        (np.eye(3), {"n_clusters": "three"}, "auto"),
        (np.eye(3), {"n_clusters": 3, "max_depth": 1}, "stopped at 2 leaves"),
        (np.eye(3), {"buffer": 1.5}, "buffer"),
        (np.eye(3), {"alpha": -1}, "alpha"),
        (np.eye(3), {"min_distance": np.nan}, "min_distance"),
        (np.eye(3), {"merge": "wart"}, "ward"),
        (np.eye(3), {"refine": True}, "needs n_clusters"),
    ],
)
def test_bad_input_is_named(X, options, message):
    with pytest.raises(ValueError, match=message):
        tsplit(X, **options)
