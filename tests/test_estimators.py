import inspect

import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator

import hcbench as hc
from hcbench import estimators
from hcbench.methods.table import METHODS

ALL = [getattr(estimators, name) for name in estimators.__all__]
CLUSTERERS = [cls for cls in ALL if cls is not estimators.SupervisedTSplit]


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    values = np.repeat(4 * rng.normal(size=(3, 24)), 12, axis=0) + rng.normal(size=(36, 24))
    return pd.DataFrame(values, [f"g{i}" for i in range(36)], [f"s{j}" for j in range(24)])


@pytest.mark.parametrize("cls", ALL)
def test_scikit_learn_accepts_it(cls):
    results = check_estimator(cls(), on_fail=None, on_skip=None)
    assert len(results) > 30
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}


def test_every_method_of_our_own_has_an_estimator():
    scope = {name: getattr(hc, name) for name in set(hc.__all__) - {"clustermap", "read_matrix"}}
    own = {
        name
        for name, value in scope.items()
        if getattr(value, "__annotations__", {}).get("return") is hc.Clustering
    }
    assert {cls._method for cls in CLUSTERERS} == own
    assert all(
        cls._takes_gaps == METHODS[cls._method].takes_gaps for cls in CLUSTERERS if cls._method in METHODS
    )


@pytest.mark.parametrize("cls", CLUSTERERS)
def test_parameters_and_defaults_are_those_of_the_function(cls):
    ours = {"seed" if name == "random_state" else name: value for name, value in cls().get_params().items()}
    _, *parameters = inspect.signature(getattr(hc, cls._method)).parameters.values()
    theirs = {parameter.name: parameter.default for parameter in parameters}
    assert set(ours) == set(theirs) | (set() if cls is estimators.FindModules else {"n_clusters"})
    assert {name for name in theirs if ours[name] != theirs[name]} <= {
        "n_clusters",
        "metric",
        "model",
        "undefined",
    }


@pytest.mark.parametrize("cls", CLUSTERERS)
def test_planted_clusters_are_found_and_names_kept(cls, frame):
    fitted = (cls() if cls is estimators.FindModules else cls(n_clusters=3)).fit(frame)
    assert hc.metrics.adjusted_rand(np.repeat(np.arange(3), 12), fitted.labels_) == 1
    assert fitted.row_names_ == list(frame.index)
    assert list(fitted.feature_names_in_) == list(frame.columns)


def test_the_tree_is_the_functions_and_errors_name_rows(frame):
    frame.iloc[3, 2] = np.nan
    model = estimators.Linkage(method="complete", metric="correlation", undefined="raise")
    assert model.fit(frame).tree_ == hc.linkage(frame, "complete").tree
    frame.loc["g5"] = 1.0
    with pytest.raises(ValueError, match="'g5'"):
        model.fit(frame)


def test_modules_are_the_functions_and_left_out_genes_are_no_cluster(frame):
    frame.loc["g5"] = 1.0
    fitted = estimators.FindModules().fit(frame + 8)
    assert fitted.labels_.tolist() == hc.find_modules(frame + 8).labels.tolist()
    assert (fitted.labels_[5], fitted.n_clusters_) == (-1, 3)


def test_a_polars_frame_keeps_its_names(frame):
    pl = pytest.importorskip("polars")
    fitted = estimators.Linkage(3).fit(pl.from_pandas(frame.reset_index()))
    assert (fitted.row_names_, fitted.tree_) == (list(frame.index), estimators.Linkage(3).fit(frame).tree_)


def test_a_k_ary_tree_gives_a_count_that_it_lacks_by_joining_the_closest_clusters():
    points = np.array([[0.0], [10.0], [11.0], [25.0]])
    fitted = estimators.Kary(n_clusters=3, alpha=None).fit(points)
    assert fitted.tree_.n_inner == 1
    assert hc.metrics.adjusted_rand([0, 1, 1, 2], fitted.labels_) == 1
