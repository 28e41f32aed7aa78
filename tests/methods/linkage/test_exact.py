import multiprocessing
import os

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from hcbench import linkage
from hcbench.core import memory
from hcbench.core.distances import prepare
from hcbench.core.metric_names import METRICS
from hcbench.core.parallel import use_threads
from hcbench.methods.linkage.exact import METHODS
from hcbench.metrics import adjusted_rand
from tests.methods.linkage import plain


def noise(n, d, seed=0):
    return np.random.default_rng(seed).normal(size=(n, d))


def on_a_line(*points, method="single"):
    return linkage(np.array(points, float)[:, None], method, "euclidean").tree


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(2, 1), (3, 2), (61, 3), (500, 12)])
def test_every_method_equals_scipy_from_rows_and_from_distances(method, shape):
    X = noise(*shape)
    expected = hierarchy.linkage(X, method)
    plain.assert_same_as_scipy(linkage(X, method, "euclidean").tree, expected)
    for D in (pdist(X), squareform(pdist(X))):
        plain.assert_same_as_scipy(linkage(D, method, "precomputed").tree, expected)


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize("metric", METRICS[:-1])
def test_every_metric_equals_scipy_on_its_distances(metric, gaps):
    X = noise(70, 40)
    X[np.random.default_rng(1).random(X.shape) < gaps] = np.nan
    D = prepare(X, metric).square()
    for method in ("single", "complete", "average", "weighted"):
        tree = linkage(X, method, metric).tree
        if metric not in ("spearman", "kendall"):
            plain.assert_same_as_scipy(tree, hierarchy.linkage(squareform(D), method))
        elif method != "weighted":  # ranks tie
            plain.assert_each_merge_is_a_closest_pair(tree, D, method)


@pytest.mark.parametrize("method", ["single", "complete", "average", "centroid", "ward"])
def test_it_equals_the_definition(method):
    X = noise(18, 3)
    rows, heights = zip(*plain.linkage(squareform(pdist(X)), method), strict=True)
    tree = linkage(X, method, "euclidean").tree
    assert [members for members, _ in plain.merges_of(tree)] == list(rows)
    np.testing.assert_allclose(tree.heights, heights)


@pytest.mark.parametrize("seed", range(8))
def test_of_tied_pairs_the_lowest_rows_merge_first(seed):
    D = squareform(np.random.default_rng(seed).integers(1, 4, 91).astype(float))
    assert plain.merges_of(linkage(D, "complete", "precomputed").tree) == plain.linkage(D, "complete")


@pytest.mark.parametrize("method", METHODS)
def test_equal_rows_merge_in_row_order(method):
    assert plain.merges_of(on_a_line(4, 4, 4, 4, method=method)) == [
        ([0, 1], 0),
        ([0, 1, 2], 0),
        ([0, 1, 2, 3], 0),
    ]


@pytest.mark.parametrize("method", ["single", "complete", "average", "ward"])
@pytest.mark.parametrize("seed", range(4))
def test_among_ties_each_merge_is_a_closest_pair(method, seed):
    X = np.random.default_rng(seed).integers(0, 4, (90, 3))
    tree = linkage(X, method, "euclidean").tree
    plain.assert_each_merge_is_a_closest_pair(tree, squareform(pdist(X)), method)


def test_the_tie_rule_follows_rows_not_values():
    for points in ((0, 1, 2), (2, 1, 0)):
        assert plain.merges_of(on_a_line(*points, method="complete")) == [([0, 1], 1), ([0, 1, 2], 2)]


def test_cuts_give_the_number_asked_for_even_among_ties():
    assert len(set(on_a_line(0, 1, 2, 3).cut(k=2))) == 2
    tree = on_a_line(0, 1, 3, 7)
    assert [len(set(labels)) for labels in tree.cut(k=[2, 4]).T] == [2, 4]
    assert len(set(tree.cut(height=2))) == 2
    for k in (0, 5):
        with pytest.raises(ValueError, match="from 1 to 4"):
            tree.cut(k=k)


def test_the_caller_declares_distances():
    D = squareform(pdist([[0], [1], [5]]))
    assert linkage(D, "single", "precomputed").tree.heights.tolist() == [1, 4]
    np.testing.assert_allclose(linkage(D, "single", "euclidean").tree.heights, np.sqrt([3, 48]))


def test_ward_has_scipys_heights_and_needs_euclidean_distances():
    np.testing.assert_allclose(on_a_line(0, 2, 10, method="ward").heights, [2, np.sqrt(108)])
    for method in ("ward", "centroid", "median"):
        with pytest.raises(ValueError, match="metric='euclidean'"):
            linkage(noise(5, 4), method, "correlation")


@pytest.mark.parametrize("method", METHODS)
def test_the_input_stays_intact(method):
    X = noise(9, 4)
    for values, metric in (
        (X, "euclidean"),
        (pdist(X), "precomputed"),
        (squareform(pdist(X)), "precomputed"),
    ):
        before = values.copy()
        linkage(values, method, metric)
        np.testing.assert_array_equal(values, before)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-120, 1e120])
def test_extreme_units_only_scale_the_heights(method, scale):
    X = noise(30, 10)
    expected = hierarchy.linkage(X, method) * [1, 1, scale, 1]
    plain.assert_same_as_scipy(linkage(X * scale, method, "euclidean").tree, expected, atol=0)


def test_far_from_the_origin_nothing_cancels():
    assert on_a_line(1e8, 1e8 + 1, 1e8 + 3).heights.tolist() == [1, 2]


def test_tiny_inputs():
    assert linkage([[1.0, 2, 4]]).tree.leaves().tolist() == [0]
    assert on_a_line(0, 3).heights.tolist() == [3]
    with pytest.raises(ValueError, match="too small"):
        linkage(np.empty((0, 3)))


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[1, 2, 3], [3, 1, 2], [5, 5, 5]], {}, r"row 2 \(flat.*undefined='unrelated'"),
        ([[1], [2]], {}, "fewer than three values"),
        ([[1, 2, np.nan, np.nan], [np.nan, np.nan, 5, 9]], {"metric": "euclidean"}, "rows 0, 1.*too few"),
        ([[1, 2, 3], [1, -np.inf, 2]], {}, "infinite values in row 1, first in column 1"),
        ([[0], [1e200], [3e200]], {"metric": "euclidean"}, "overflowed"),
        ([[0], [1]], {"method": "avrage"}, "did you mean 'average'"),
        ([[0], [1]], {"method": "ward", "metric": "euclid"}, "did you mean 'euclidean'"),
    ],
)
def test_refusals_name_the_cause(X, options, message):
    with pytest.raises(ValueError, match=message):
        linkage(X, **options)


def test_a_frame_keeps_its_names_and_a_flat_row_can_join_as_unrelated():
    frame = pd.DataFrame([[1, 2, 3], [1, 2, 4], [5, 5, 5]], index=["a", "b", "flat"])
    with pytest.raises(ValueError, match="row 'flat'"):
        linkage(frame)
    result = linkage(frame, undefined="unrelated")
    assert result.names == ["a", "b", "flat"]
    assert result.tree.heights[-1] == 1


def test_too_large_a_job_is_refused_with_the_need_and_the_way_on(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 8e9)
    with pytest.raises(MemoryError, match=r"70,000 rows needs 19\.6 GB.*fast_linkage"):
        linkage(noise(70_000, 1), "complete", "euclidean")
    monkeypatch.setattr(memory, "available_memory", lambda: 1e7)
    with pytest.raises(MemoryError, match=r"150,000 rows by 3 columns needs 0\.1 GB"):
        linkage(noise(150_000, 3))


@pytest.mark.parametrize(
    ("method", "metric", "gaps"),
    [
        ("average", "correlation", 0),
        ("ward", "euclidean", 0),
        ("complete", "euclidean", 0),
        ("average", "cosine", 1),
    ],
)
def test_threads_do_not_change_a_bit(method, metric, gaps):
    X = noise(2600, 12)
    X[: 50 * gaps, 0] = np.nan
    with use_threads(1):
        serial = linkage(X, method, metric).tree
    with use_threads(2):
        assert linkage(X, method, metric).tree == serial


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_cluster_after_its_parent():
    X = noise(1200, 8)
    tree = linkage(X).tree
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(linkage, (X,)).get(timeout=120).tree == tree


@pytest.mark.parametrize(("name", "total"), [("eisen", 928.761592668), ("hsmm", 11961.40624357)])
def test_reference_sums_of_heights(real_data, name, total):
    assert linkage(real_data(name).X).tree.heights.sum() == pytest.approx(total, abs=1e-8)


def test_reference_agreement_on_galactose(real_data):
    data = real_data("galactose")
    assert adjusted_rand(data.labels, linkage(data.X).tree.cut(k=4)) == pytest.approx(0.8659, abs=5e-5)
