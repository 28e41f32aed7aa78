"""The triangle, the centres and the two spanning trees: their results, their ties and their memory."""

import tracemalloc

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from hcbench import linkage
from hcbench.core import interrupts, memory
from hcbench.core.distances import prepare
from hcbench.core.metric_names import METRICS
from hcbench.core.parallel import use_threads
from hcbench.methods.linkage import closest, exact, matrix
from hcbench.methods.linkage.closest import merge_centres
from tests.methods.linkage import plain


def noise(n, d, gaps=0.0, seed=0):
    rng = np.random.default_rng(seed)
    return np.where(rng.random((n, d)) < gaps, np.nan, rng.normal(size=(n, d)))


def levels(n, d, count, seed=0):
    return np.random.default_rng(seed).integers(0, count, (n, d)).astype(float)


HARD = {
    "line": lambda n: noise(n, 1),
    "plane": lambda n: noise(n, 2),
    "noise": lambda n: noise(n, 11),
    "far from the origin": lambda n: noise(n, 3) + 1e8,
    "groups far apart": lambda n: noise(n, 4) + 1e7 * noise(5, 4, seed=1)[np.arange(n) % 5],
    "sorted curve": lambda n: np.cumsum(np.abs(noise(n, 3)), axis=0),
    "many scales": lambda n: noise(n, 5) * 10 ** (2 * noise(n, 1, seed=1)),
    "tiny": lambda n: 1e-120 * noise(n, 6),
    "huge": lambda n: 1e120 * noise(n, 6),
}
TIED = {
    "grid": lambda: levels(500, 2, 30),
    "tenths": lambda: levels(500, 3, 12) / 10,
    "copies": lambda: levels(500, 2, 3),
    "corners": lambda: levels(500, 10, 2),
    "all equal": lambda: np.ones((300, 2)),
}


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(exact, "_FEW_ROWS", 1)


@pytest.fixture(params=[1, 9, 10**6], ids=lambda count: f"stages of {count}")
def stages(request, monkeypatch):
    """Clear the absorbed clusters out after each merge, now and then, or never."""
    monkeypatch.setattr(closest, "_SHARE", 10**6)
    monkeypatch.setattr(closest, "_LEAST_STAGE", request.param)
    monkeypatch.setattr(matrix, "_SWEPT", 2000)


@pytest.mark.parametrize("method", matrix.RULES)
@pytest.mark.parametrize("kind", ["line", "noise", "sorted curve", "many scales"])
def test_rows_that_catch_up_late_give_scipys_tree(kind, method, stages):
    D = pdist(HARD[kind](280))
    plain.assert_same_as_scipy(linkage(D, method, "precomputed").tree, hierarchy.linkage(D, method), atol=0)


@pytest.mark.parametrize("metric", ["correlation", "cosine"])
@pytest.mark.parametrize("tightness", [1, 1e-3])
@pytest.mark.parametrize(("n", "d"), [(2, 3), (17, 4), (200, 5), (333, 16), (16, 1000)])
def test_average_linkage_of_short_rows_needs_no_matrix_and_equals_scipy(n, d, tightness, metric, stages):
    X = noise(4, d, seed=1)[np.arange(n) % 4] + tightness * noise(n, d)
    result = linkage(X, "average", metric)
    assert result.info["route"] == "matrix-free"
    plain.assert_same_as_scipy(result.tree, hierarchy.linkage(X, "average", metric))


@pytest.mark.parametrize("metric", ["correlation", "cosine", "spearman"])
def test_among_tied_short_rows_each_merge_is_a_closest_pair(metric, stages):
    X = np.column_stack([levels(150, 4, 3), np.full(150, 3)])
    tree = linkage(X, "average", metric).tree
    plain.assert_each_merge_is_a_closest_pair(tree, prepare(X, metric).square(), "average")
    copies = len(X) - len(np.unique(X, axis=0))
    assert copies and not tree.heights[:copies].any()


def test_merging_in_place_leaves_the_prepared_rows_fit_for_use():
    rows = prepare(noise(1100, 20), "correlation")
    before = rows.unit.copy()
    assert exact.exact_tree(rows, "average") == exact.exact_tree(rows, "average")
    np.testing.assert_array_equal(rows.unit, before)


@pytest.mark.usefixtures("at_any_size")
class TestAtAnySize:
    @pytest.mark.parametrize("method", ["single", "centroid", "median"])
    @pytest.mark.parametrize("kind", HARD)
    def test_hard_data_equal_scipy(self, kind, method):
        X = HARD[kind](700)
        before, result = X.copy(), linkage(X, method, "euclidean")
        assert result.info["route"] == "matrix-free"
        plain.assert_same_as_scipy(result.tree, hierarchy.linkage(X, method), atol=0)
        np.testing.assert_array_equal(X, before)

    @pytest.mark.parametrize("method", ["single", "centroid", "median"])
    @pytest.mark.parametrize("n", [2, 3, 31, 32, 33, 65, 97])
    def test_few_rows(self, method, n):
        X = noise(n, 2)
        plain.assert_same_as_scipy(linkage(X, method, "euclidean").tree, hierarchy.linkage(X, method))

    @pytest.mark.parametrize("method", ["single", "centroid", "median"])
    def test_a_weight_counts_like_repeating_a_column(self, method):
        X, weights = noise(300, 6), [1, 3, 0, 2, 1, 1]
        expected = hierarchy.linkage(X.repeat(weights, axis=1), method)
        plain.assert_same_as_scipy(linkage(X, method, "euclidean", weights=weights).tree, expected)

    @pytest.mark.parametrize("method", ["single", "centroid"])
    def test_overflow_is_named(self, method):
        with pytest.raises(ValueError, match="overflowed"):
            linkage(1e200 * noise(40, 2), method, "euclidean")


@pytest.mark.parametrize("kind", TIED)
def test_single_linkage_breaks_ties_by_rows_on_every_route(kind, monkeypatch):
    X = TIED[kind]()
    D = prepare(X, "euclidean").square()
    expected = plain.single_linkage(D)
    for values, metric in ((X, "euclidean"), (D, "precomputed"), (squareform(D), "precomputed")):
        assert plain.merges_of(linkage(values, "single", metric).tree) == expected
    monkeypatch.setattr(exact, "_FEW_ROWS", 1)
    monkeypatch.setattr(exact, "spanning_tree", None)
    assert plain.merges_of(linkage(X, "single", "euclidean").tree) == expected


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize("metric", METRICS[:-1])
def test_single_linkage_over_several_tiles_is_kruskals(metric, gaps):
    X = noise(260, 9, gaps)
    D = prepare(X, metric, undefined="unrelated").square()
    assert plain.merges_of(linkage(X, "single", metric, undefined="unrelated").tree) == plain.single_linkage(
        D
    )


def test_single_linkage_over_several_batches_of_tiles_equals_scipy():
    X = noise(1700, 20) + 9 * noise(7, 20, seed=1)[np.arange(1700) % 7]
    plain.assert_same_as_scipy(linkage(X, "single", "euclidean").tree, hierarchy.linkage(X, "single"))


@pytest.mark.parametrize("seed", range(6))
def test_centres_break_ties_by_rows(seed, at_any_size, stages):
    X = levels(100, 2 + seed % 2, 7, seed)
    assert plain.merges_of(linkage(X, "median", "euclidean").tree) == plain.median_linkage(X)


@pytest.mark.parametrize("method", ["centroid", "median"])
def test_equal_centres_merge_in_row_order(method):
    low, high, heights = merge_centres(prepare(np.full((200, 3), 0.1), "euclidean"), method)
    assert not low.any() and high.tolist() == list(range(1, 200)) and not heights.any()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("method", ["complete", "weighted", "median"])
def test_the_triangle_breaks_ties_by_rows(method, seed, stages):
    D = squareform(np.random.default_rng(seed).integers(2, 6, 61 * 30).astype(float))
    found = plain.merges_of(linkage(D, method, "precomputed").tree)
    D, members = D ** (1 + (method == "median")), [[row] for row in range(len(D))]
    np.fill_diagonal(D, np.inf)
    for rows, height in found:
        a, b = divmod(D.argmin(), len(D))
        members[a] = sorted(members[a] + members[b])
        assert (rows, height) == (members[a], np.sqrt(D[a, b]) if method == "median" else D[a, b])
        mean = (D[a] + D[b]) / 2
        D[a] = D[:, a] = {"complete": np.maximum(D[a], D[b]), "weighted": mean, "median": mean - D[a, b] / 4}[
            method
        ]
        D[b] = D[:, b] = np.inf


@pytest.mark.parametrize("method", ["centroid", "median"])
def test_with_gaps_centres_follow_their_formula_on_the_matrix(method, at_any_size):
    X = noise(301, 12, 0.05)
    result = linkage(X, method, "euclidean")
    assert result.info["route"] == "matrix"
    plain.assert_same_as_scipy(result.tree, hierarchy.linkage(prepare(X, "euclidean").condensed(), method))


@pytest.mark.parametrize(("method", "d"), [("single", 3), ("single", 20), ("centroid", 3), ("weighted", 3)])
def test_neither_threads_nor_a_watching_thread_change_a_bit(method, d, monkeypatch):
    X = levels(4500 if (method, d) == ("single", 3) else 1300, d, 20) / 10
    with use_threads(1):
        serial = linkage(X, method, "euclidean").tree
    monkeypatch.setattr(interrupts, "_BRIEF", 0)
    monkeypatch.setattr(matrix, "_SWEPT", 2**15)
    with use_threads(2):
        assert linkage(X, method, "euclidean").tree == serial


def peak_bytes(X, method, metric):
    with use_threads(2):
        linkage(X, method, metric)  # compiling allocates too
        tracemalloc.start()
        try:
            linkage(X, method, metric)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()


@pytest.mark.parametrize(
    ("method", "metric", "gaps"),
    [("complete", "euclidean", 0), ("weighted", "cosine", 0), ("average", "correlation", 0.02)],
)
def test_a_matrix_takes_one_triangle(method, metric, gaps):
    assert peak_bytes(noise(2500, 20, gaps), method, metric) < 4.7 * 2500**2


@pytest.mark.parametrize(
    ("method", "metric", "d", "gaps"),
    [
        ("single", "euclidean", 3, 0),
        ("single", "euclidean", 20, 0),
        ("single", "correlation", 20, 0.02),
        ("single", "cityblock", 10, 0.02),
        ("centroid", "euclidean", 10, 0),
        ("median", "euclidean", 10, 0),
    ],
)
def test_single_centroid_and_median_linkage_take_no_matrix(method, metric, d, gaps):
    assert peak_bytes(noise(3000, d, gaps), method, metric) < 3000**2


def test_given_distances_are_not_expanded_nor_copied_for_single_linkage():
    D = pdist(noise(2500, 3))
    assert peak_bytes(D, "complete", "precomputed") < 4.7 * 2500**2
    assert peak_bytes(D, "single", "precomputed") < 2500**2
    assert peak_bytes(squareform(D), "single", "precomputed") < 2500**2


@pytest.mark.parametrize("method", ["single", "centroid"])
def test_even_linear_memory_is_checked_first(method, monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 1e7)
    with pytest.raises(MemoryError, match=r"300,000 rows by 3 columns needs 0\.\d GB"):
        linkage(noise(300_000, 3), method, "euclidean")
