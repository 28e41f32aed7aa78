import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

import hcbench as hc
from hcbench.analysis import fitting
from hcbench.analysis.pipeline import Given, analyse
from hcbench.analysis.settings import Preparation, Settings
from hcbench.core.distances import prepare
from hcbench.core.parallel import use_threads
from hcbench.methods.table import METHODS
from tests.analysis.planted import groups, planted


def test_the_default_is_average_linkage_under_correlation_with_both_axes_in_optimal_order():
    X = planted()
    result = analyse(X, Settings())
    for axis, values in ((result.rows, X), (result.columns, X.T)):
        assert axis.tree == hc.order_leaves(hc.linkage(values).tree, values)
        assert axis.record["order"] == "optimal"
    assert groups(result.members()) == ["a", "b", "c"]
    assert result.value_name == "value"


@pytest.mark.parametrize("method", [*METHODS, "ward"])
def test_every_method_runs_by_name_alone_on_data_with_gaps(method):
    if method in METHODS and (missing := METHODS[method].missing()):
        pytest.skip(f"needs {missing}")
    X = planted()
    X.iloc[0, 0] = np.nan
    result = analyse(X, Settings(method=method))
    members = result.members()
    # Three waves span two dimensions, so they have no three independent components.
    assert all(len(group) == 1 for group in groups(members)) or method in ("ica", "random")
    assert members["cluster"].replace(0, len(X) + 1).is_monotonic_increasing  # rows in no cluster come last
    assert members["cluster"].iloc[0] == 1
    assert np.isnan(result.shown.iloc[0, 0])
    imputes = method == "ward" or not METHODS[method].takes_gaps
    assert any("row's mean" in note for note in result.notes) == imputes


@pytest.mark.parametrize("method", ["linkage", "tsplit", "bhc", "mitree_k"])
def test_a_count_is_obeyed(method):
    assert analyse(planted(), Settings(method=method, n_clusters=5)).labels.max() == 4


def test_refined_splitting_is_given_the_count_that_it_needs():
    assert groups(analyse(planted(), Settings(method="tsplit", options={"refine": True})).members()) == list(
        "abc"
    )


def test_large_data_get_the_approximate_tree_and_a_labelled_heuristic_order(monkeypatch):
    monkeypatch.setattr(fitting, "EXACT_ROWS", 30)
    assert analyse(planted(), Settings()).rows.record["order"] == "optimal"
    monkeypatch.setitem(fitting.OPTIMAL_ROWS, "auto", 30)
    result = analyse(planted(), Settings())
    assert result.rows.record["method"].startswith("fast_linkage")
    assert "heuristic" in result.rows.record["order"]
    assert any("more than 30 rows" in note and "fast_linkage" in note for note in result.notes)
    assert analyse(planted(), Settings(method="linkage")).rows.record["method"].startswith("linkage")


def test_an_optimal_order_that_would_take_too_long_gives_way_unless_asked_for(monkeypatch):
    monkeypatch.setattr(fitting, "estimate_seconds", lambda tree: 1e4)
    assert "heuristic" in analyse(planted(), Settings()).rows.record["order"]
    assert analyse(planted(), Settings(order="optimal")).rows.record["order"] == "optimal"


@pytest.mark.parametrize(
    ("n", "metric", "order", "kind"),
    [
        (30_000, "correlation", "auto", "optimal"),
        (30_000, "correlation", "lean", "quick"),
        (20_000, "correlation", "lean", "optimal"),
        (30_000, "kendall", "auto", "quick"),
        (50_001, "correlation", "auto", "quick"),
    ],
)
def test_a_whole_genome_is_ordered_optimally_unless_the_order_is_to_be_lean(n, metric, order, kind):
    X = np.random.default_rng(0).normal(size=(n, 40))
    tree = hc.Tree.from_edges(n, np.arange(n - 1), np.arange(1, n), np.arange(1, n) & -np.arange(1, n))
    with use_threads(2):
        assert fitting.choose_order(tree, prepare(X, metric), order)[0] == kind


def test_preparation_equals_the_same_steps_by_hand():
    counts = pd.DataFrame(np.random.default_rng(0).poisson(3, size=(30, 6)) * 100.0)
    steps = Preparation(cpm=True, log=True, top=10, centre="mean", scale=True)
    logged = np.log2(counts / counts.sum() * 1e6 + 1)
    top = logged.loc[logged.var(axis=1).nlargest(10).index.sort_values()]
    expected = top.sub(top.mean(axis=1), axis=0).div(top.std(axis=1, ddof=0), axis=0)
    result = analyse(counts, Settings(steps))
    assert np.allclose(result.values, expected)
    assert len(result.excluded) == 20
    assert result.notes == []
    raw = analyse(counts, Settings())
    assert "raw counts" in raw.notes[0]
    assert raw.value_name == "row z-score"


def test_a_column_of_weight_zero_does_not_count():
    X = planted()
    weighted = analyse(X, Settings(), columns=Given(weights=np.array([0.0] + [1.0] * 9)))
    assert weighted.rows.tree.heights == pytest.approx(hc.linkage(X.iloc[:, 1:]).tree.heights)


def test_bootstrap_support_tells_real_clusters_from_arbitrary_ones():
    X = planted(columns=20)
    assert analyse(X, Settings(n_clusters=3, bootstrap=10)).support.tolist() == [1, 1, 1]
    noise = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 20)))
    first, second = (analyse(noise, Settings(n_clusters=4, bootstrap=10)).support for _ in range(2))
    assert first.max() < 0.6
    assert np.array_equal(first, second)


def test_a_single_row_has_no_support():
    X = planted(columns=20).drop([f"c{i}" for i in range(1, 12)])
    result = analyse(X, Settings(n_clusters=3, bootstrap=2))
    assert np.isnan(result.support).tolist() == (result.clusters()["size"] == 1).tolist()
    assert np.isnan(result.support).sum() == 1


def test_declared_distances_are_not_taken_for_observations():
    D = pd.DataFrame(squareform(pdist([[0], [1], [5]])))
    assert analyse(D, Settings(method="single", metric="precomputed")).rows.tree.heights.tolist() == [1, 4]


def test_two_rows_and_one_column_are_enough():
    result = analyse(pd.DataFrame([[1.0], [2.0]]), Settings(metric="euclidean"))
    assert result.members()["cluster"].tolist() == [1, 2]


def test_clustermap_keeps_names_warns_of_what_it_drops_and_leaves_the_input_alone():
    X = planted()
    X.loc["flat"] = 2.0
    before = X.copy()
    with pytest.warns(UserWarning, match="set aside"):
        result = hc.clustermap(X, n_clusters=3)
    assert result.excluded["id"].tolist() == ["flat"]
    drawn = [label.get_text() for label in result.figure.axes[0].get_yticklabels()]
    assert drawn == list(result.clusters["id"]) == list(result.data.index)
    assert [result.rows.names[i] for i in hierarchy.leaves_list(result.rows.tree.to_linkage())] == drawn
    assert X.equals(before)


def test_seaborn_draws_our_leaf_order():
    seaborn = pytest.importorskip("seaborn")
    from matplotlib import pyplot

    X = planted()
    tree = hc.order_leaves(hc.kary(X).tree, X)
    grid = seaborn.clustermap(X, row_linkage=tree.to_linkage(), col_cluster=False)
    pyplot.close(grid.figure)
    assert grid.dendrogram_row.reordered_ind == tree.leaves().tolist()
