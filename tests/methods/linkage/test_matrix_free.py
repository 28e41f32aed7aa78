import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist
from scipy.stats import rankdata

from hcbench import linkage
from hcbench.core.distances import prepare
from hcbench.core.parallel import use_threads
from hcbench.methods.linkage import exact, matrix_free, search
from hcbench.methods.linkage.candidates import NAME, empty_candidates
from hcbench.methods.linkage.clusters import start_clusters
from hcbench.methods.linkage.codes import start_screen
from hcbench.methods.linkage.screening import compare
from tests.methods.linkage import plain

ROUTES = [("average", "correlation"), ("average", "cosine"), ("ward", "euclidean")]


def noise(n, d, seed=0):
    return np.random.default_rng(seed).normal(size=(n, d))


HARD = {
    "noise": lambda n: noise(n, 21),
    "wide": lambda n: noise(n // 3, 5000),
    "hub": lambda n: noise(1, 60, 1) * noise(n, 1, 2) ** 2 + noise(n, 60),
    "tighter than the codes": lambda n: noise(3, 8, 1)[np.arange(n) % 3] + 1e-4 * noise(n, 8),
    "sorted curve": lambda n: np.cumsum(np.abs(noise(n, 4)), axis=0) + np.array([0, 300, -200, 50]),
    "many scales": lambda n: noise(n, 5) * 10 ** (2 * noise(n, 1, 1)),
    "one far row": lambda n: np.vstack([noise(n, 6), 1e9 * noise(1, 6, 1)]),
}


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(exact, "_FEW_ROWS", 1)


@pytest.mark.parametrize(("method", "metric"), ROUTES)
def test_large_input_takes_this_route_and_equals_scipy(method, metric):
    X = noise(2700, 15)
    before = X.copy()
    result = linkage(X, method, metric)
    assert result.info["route"] == "matrix-free"
    plain.assert_same_as_scipy(result.tree, hierarchy.linkage(X, method, metric))
    np.testing.assert_array_equal(X, before)


@pytest.mark.usefixtures("at_any_size")
class TestAtAnySize:
    @pytest.mark.parametrize("length", [2, 32])
    @pytest.mark.parametrize("kind", HARD)
    def test_hard_data_equal_scipy_with_lists_of_any_length(self, kind, length, monkeypatch):
        monkeypatch.setattr(matrix_free, "_LIST_LENGTH", length)
        X = HARD[kind](400)
        plain.assert_same_as_scipy(linkage(X, "ward", "euclidean").tree, hierarchy.linkage(X, "ward"))
        # Half the squared distance of unit rows keeps the digits that 1 - r loses.
        D = pdist(prepare(X, "correlation").unit, "sqeuclidean") / 2
        plain.assert_same_as_scipy(linkage(X).tree, hierarchy.linkage(D, "average"))

    @pytest.mark.parametrize(("method", "metric"), ROUTES)
    @pytest.mark.parametrize("n", [2, 3, 5, 33, 34, 65])
    def test_few_rows(self, method, metric, n):
        X = noise(n, 5)
        plain.assert_same_as_scipy(linkage(X, method, metric).tree, hierarchy.linkage(X, method, metric))

    @pytest.mark.parametrize(("method", "metric"), [*ROUTES, ("average", "spearman")])
    @pytest.mark.parametrize("kind", ["levels", "equidistant", "copies", "flat rows"])
    def test_among_ties_each_merge_is_a_closest_pair(self, method, metric, kind):
        X = {
            "levels": np.random.default_rng(0).integers(0, 3, (300, 5)),
            "equidistant": np.eye(120),
            "copies": np.tile(noise(2, 4), (80, 1)),
            "flat rows": np.vstack([np.zeros((40, 6)), noise(100, 6), np.arange(40)[:, None] * np.ones(6)]),
        }[kind]
        tree = linkage(X, method, metric, undefined="unrelated").tree
        D = prepare(X, metric, undefined="unrelated").square()
        plain.assert_each_merge_is_a_closest_pair(tree, D, method)

    @pytest.mark.parametrize(("method", "metric"), ROUTES[::2])
    @pytest.mark.parametrize("kind", ["noise", "hub"])
    def test_searches_and_merges_of_a_round_do_not_touch_each_other(self, method, metric, kind, monkeypatch):
        monkeypatch.setattr(matrix_free, "_LIST_LENGTH", 4)
        monkeypatch.setattr(matrix_free, "_BATCH", 24)
        monkeypatch.setattr(search, "_PAIRS", 1)

        def lists_after_each_round(run):
            states = []

            def record(tasks):
                results = run(tasks)
                if len(tasks) > 1 and tasks[0].func is matrix_free.merge_while_sure:
                    states.append(tasks[0].args[2].entries.copy())
                return results

            monkeypatch.setattr(matrix_free, "run_together", record)
            linkage(HARD[kind](600), method, metric)
            return states

        with use_threads(2):  # so that every search is cut into several tasks
            forwards = lists_after_each_round(lambda tasks: [task() for task in tasks])
            backwards = lists_after_each_round(lambda tasks: [task() for task in tasks[::-1]][::-1])
            together = lists_after_each_round(search.run_together)
        assert forwards
        np.testing.assert_array_equal(backwards, forwards)
        np.testing.assert_array_equal(together, forwards)

    def test_spearman_is_the_correlation_of_ranks(self):
        X = noise(200, 300)
        expected = hierarchy.linkage(rankdata(X, axis=1), "average", "correlation")
        np.testing.assert_allclose(linkage(X, metric="spearman").tree.heights, expected[:, 2], atol=1e-12)

    @pytest.mark.parametrize(("method", "metric"), ROUTES)
    def test_a_weight_counts_like_repeating_a_column(self, method, metric):
        X, weights = noise(150, 6), [1, 3, 0, 2, 1, 1]
        expected = hierarchy.linkage(X.repeat(weights, axis=1), method, metric)
        plain.assert_same_as_scipy(linkage(X, method, metric, weights=weights).tree, expected)

    @pytest.mark.parametrize(("scale", "shift"), [(1e-120, 0), (1e120, 0), (1, 1e8)])
    def test_ward_in_any_unit_and_place(self, scale, shift):
        X = noise(150, 4) * scale + shift
        plain.assert_same_as_scipy(linkage(X, "ward", "euclidean").tree, hierarchy.linkage(X, "ward"), atol=0)

    def test_overflow_is_named(self):
        with pytest.raises(ValueError, match="overflowed"):
            linkage([[0], [1e200], [3e200]], "ward", "euclidean")


@pytest.mark.parametrize("kind", HARD)
def test_a_list_bounds_its_entries_and_all_that_it_leaves_out(kind):
    X = HARD[kind](600)
    clusters, rows = start_clusters(X, ward=True), np.arange(len(X))
    lists = empty_candidates(len(X), 8, complete=True)
    compare(clusters, start_screen(clusters, rows), lists, rows, rows)
    bounds, listed = (lists.entries & ~NAME).view(np.float64), lists.entries & NAME
    true = prepare(X, "euclidean").square() ** 2
    assert (bounds <= np.take_along_axis(true, listed, axis=1)).all()
    np.put_along_axis(true, np.column_stack([listed, rows]), np.inf, axis=1)
    assert (bounds[:, -1] <= true.min(axis=1)).all()


def test_a_failure_in_the_first_pass_ends_the_blocks_that_wait_for_it(monkeypatch):
    def fail_off_the_diagonal(*_, mutual, **__):
        if mutual:
            raise MemoryError

    monkeypatch.setattr(search, "compare", fail_off_the_diagonal)
    with use_threads(2), pytest.raises(MemoryError):
        linkage(noise(1100, 5))


def test_memory_is_linear_and_within_the_stated_need():
    X = noise(8000, 50)
    linkage(X[:1100])
    tracemalloc.start()
    linkage(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * matrix_free.bytes_needed(*X.shape) < len(X) ** 2


def test_the_integer_products_are_right_without_wide_vectors():
    script = """
import numba, numpy as np
from hcbench.methods.linkage.products import HEIGHT, WIDTH, block_products, flag_bits
rows, columns = (np.random.default_rng(n).integers(-9000, 9000, (n, 10), np.int16) for n in (HEIGHT, WIDTH))
out = np.empty((HEIGHT, WIDTH), np.int32)
multiply = numba.njit(lambda words, panels, out: block_products(words, np.arange(HEIGHT), panels, out, 0))
multiply(rows.view(np.int32), columns.view(np.int32).T.copy()[None], out)
assert WIDTH == 16 and (out == rows.astype(int) @ columns.T).all()
flags = np.isin(np.arange(128), [3, 64, 69, 127]).astype(np.uint8)
assert numba.njit(lambda flags: flag_bits(flags, 64))(flags) == 1 + 2**5 + 2**63
"""
    subprocess.run(
        [sys.executable, "-c", script], env={**os.environ, "NUMBA_CPU_NAME": "generic"}, check=True
    )
