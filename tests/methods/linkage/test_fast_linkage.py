import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata

from hcbench import fast_linkage, linkage
from hcbench.core import memory
from hcbench.core.distances import prepare
from hcbench.core.parallel import use_threads
from hcbench.datasets.generators import gaussians
from hcbench.methods.fast_linkage import rounds
from hcbench.metrics import jdr, subtree_conservation
from tests.methods.linkage import plain

METRICS = ["correlation", "cosine", "spearman", "euclidean"]


def blobs(n, d=20, gaps=0.0):
    X = gaussians(seed=500, n_points=n, dimensions=d, ratio=0.9, branching=(5, 3)).X
    X[np.random.default_rng(0).random(X.shape) < gaps] = np.nan
    return X


def as_measured(X, metric, weights=None):
    """With gaps, ranks are taken once for each row, not again on each pair's shared columns."""
    if metric == "spearman":
        return prepare(rankdata(X, axis=1, nan_policy="omit"), "correlation")
    return prepare(X, metric, weights=weights)


def true_heights(tree, D):
    return [D[np.ix_(tree.members(a), tree.members(b))].mean() for a, b in tree.children.reshape(-1, 2)]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("gaps", [0, 0.05])
def test_it_stays_near_the_exact_tree(metric, gaps):
    X = blobs(1200, gaps=gaps)
    result, exact = fast_linkage(X, metric, exact_below=100), linkage(X, "average", metric).tree
    assert result.info["approximate_share"] > 0.9
    assert result.info["stand_in"] == (gaps > 0 or metric == "euclidean")
    assert jdr(result.tree, exact, X, metric=metric) >= 0.99
    assert subtree_conservation(exact, result.tree, min_size=70) >= 0.9
    assert (np.diff(result.tree.heights) >= 0).all()
    true = true_heights(result.tree, as_measured(X, metric).square())
    assert np.abs(result.tree.heights - true).mean() < 0.01 * np.mean(true)


@pytest.mark.parametrize("metric", METRICS)
def test_with_gaps_two_rows_merge_at_their_distance_on_shared_columns(metric):
    X = blobs(300, gaps=0.1) + 5
    weights = None if metric == "spearman" else np.arange(20) % 3
    tree = fast_linkage(X, metric, exact_below=30, weights=weights).tree
    of_rows = tree.sizes[len(X) :] == 2
    true = as_measured(X, metric, weights).pairs(*tree.children.reshape(-1, 2)[of_rows].T)
    np.testing.assert_allclose(tree.heights[of_rows], true, atol=1e-10)


@pytest.mark.parametrize("metric", METRICS)
def test_rows_without_a_distance_join_as_unrelated(metric):
    X = np.vstack([np.full((2, 20), np.nan), blobs(200, gaps=0.02)])
    tree = fast_linkage(X, metric, exact_below=10, undefined="unrelated").tree
    unrelated = prepare(X, metric, undefined="unrelated").unrelated
    np.testing.assert_allclose(tree.heights[tree.parents[:2] - len(X)], unrelated, rtol=0.05)


def test_a_height_is_the_true_distance_unless_a_child_is_higher():
    X = blobs(800)
    tree = fast_linkage(X, effort=1, exact_below=1).tree
    of_children = np.r_[np.zeros(len(X)), tree.heights][tree.children.reshape(-1, 2)].max(axis=1)
    true = np.array(true_heights(tree, prepare(X, "correlation").square()))
    assert (true < of_children - 1e-6).any()
    np.testing.assert_allclose(tree.heights, np.maximum(true, of_children), atol=1e-12)


def test_effort_buys_quality_with_comparisons():
    X = np.random.default_rng(0).normal(size=(2000, 12))
    exact, results = linkage(X).tree, [fast_linkage(X, effort=e, exact_below=50) for e in (1, 4, 10**9)]
    assert (np.diff([result.info["n_comparisons"] for result in results]) > 0).all()
    scores = [subtree_conservation(exact, result.tree) for result in results]
    assert scores[0] < scores[1] < 0.99 < scores[2]


@pytest.mark.parametrize("metric", METRICS)
def test_few_rows_get_the_exact_tree(metric):
    X = blobs(150)
    result = fast_linkage(X, metric)
    assert result.tree == linkage(X, "average", metric).tree
    assert result.info["approximate_share"] == 0


@pytest.mark.parametrize("n", [1, 2, 3, 8])
def test_a_single_cell_with_room_for_all_is_exact(n):
    X = blobs(15)[:n]
    ours, exact = (plain.merges_of(result.tree) for result in (fast_linkage(X, exact_below=1), linkage(X)))
    assert ours == [(rows, pytest.approx(height)) for rows, height in exact]


@pytest.mark.parametrize(("metric", "gaps"), [("correlation", 0), ("euclidean", 0.02)])
def test_the_seed_decides_and_threads_do_not(metric, gaps):
    X = blobs(5000, gaps=gaps)
    before = X.copy()
    with use_threads(1):
        serial = fast_linkage(X, metric, 3, exact_below=200).tree
    with use_threads(2):
        assert fast_linkage(X, metric, 3, exact_below=200).tree == serial
        assert fast_linkage(X, metric, 4, exact_below=200).tree != serial
    np.testing.assert_array_equal(X, before)


@pytest.mark.parametrize("metric", ["correlation", "euclidean"])
@pytest.mark.parametrize("kind", ["copies", "equidistant", "levels", "tight", "one far row"])
@pytest.mark.parametrize("gaps", [False, True])
def test_awkward_data_give_a_good_tree_in_few_rounds(metric, kind, gaps):
    rng = np.random.default_rng(0)
    X = {
        "copies": np.tile(rng.normal(size=(3, 5)), (200, 1)),
        "equidistant": np.eye(300),
        "levels": rng.integers(0, 3, (900, 7)),
        "tight": rng.normal(size=(4, 8))[np.arange(900) % 4] + 1e-5 * rng.normal(size=(900, 8)),
        "one far row": np.vstack([blobs(900), 1e9 * rng.normal(size=(1, 20))]),
    }[kind].astype(float)
    if gaps:
        X[5::50, 0] = np.nan
    result = fast_linkage(X, metric, exact_below=20, undefined="unrelated")
    exact = linkage(X, "average", metric, undefined="unrelated").tree
    assert result.info["n_rounds"] < 20
    assert jdr(result.tree, exact, X, metric=metric, undefined="unrelated") > 0.97
    # A sum is ruled by its largest terms, so the small merges are checked too.
    assert np.median(result.tree.heights) <= 1.1 * np.median(exact.heights) + 1e-14


def test_weights_names_and_flat_rows_are_as_in_linkage():
    frame = pd.DataFrame(np.vstack([blobs(400, 6), np.ones(6)])).rename(index="g{}".format)
    with pytest.raises(ValueError, match="row 'g400'"):
        fast_linkage(frame, exact_below=10)
    weights = [1, 3, 0, 2, 1, 1]
    result = fast_linkage(frame, effort=32, exact_below=10, undefined="unrelated", weights=weights)
    D = prepare(frame.to_numpy().repeat(weights, axis=1), "correlation", undefined="unrelated").square()
    np.testing.assert_allclose(result.tree.heights, true_heights(result.tree, D), atol=1e-12)
    assert result.names == list(frame.index)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metric": "cityblock"}, "fast_linkage cannot use cityblock"),
        ({"effort": 0}, "effort must be"),
        ({"exact_below": 0.5}, "exact_below must be"),
        ({"seed": None}, "seed must be"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        fast_linkage(blobs(20), **options)


def test_too_large_a_job_is_refused_before_it_allocates(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 1e7)
    with pytest.raises(MemoryError, match=r"100,000 rows by 3 columns needs 0\.1 GB"):
        fast_linkage(np.random.default_rng(0).normal(size=(100_000, 3)))


def test_the_longer_rounds_of_very_large_data_keep_the_tree_good(monkeypatch):
    X = blobs(3000)
    usual = fast_linkage(X, exact_below=100)
    monkeypatch.setattr(rounds, "_MANY", 500)
    longer = fast_linkage(X, exact_below=100)
    assert longer.info["n_rounds"] < usual.info["n_rounds"]
    assert jdr(longer.tree, linkage(X).tree, X) > 0.99
