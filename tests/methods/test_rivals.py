import random
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_rand_score

from hcbench.core.digest import module_file
from hcbench.datasets.components import principal_components
from hcbench.methods.baselines.neighbours import shared_neighbours
from hcbench.methods.table import METHODS, Method

RNG = np.random.default_rng(0)
TRUTH = np.repeat(np.arange(4), 25)
BLOBS = 5 * RNG.normal(size=(4, 20))[TRUTH] + 0.3 * RNG.normal(size=(100, 20))
NOISE = RNG.normal(size=(200, 5))
FOR_POINTS = ["leiden", "spectral", "gaussian_mixture", "hdbscan", "paris", "genie"]


def rival(name):
    if missing := METHODS[name].missing():
        pytest.skip(f"{name} needs {missing}")
    return METHODS[name].load()


def clusters(name, X, count, **options):
    if "n_clusters" in METHODS[name].parameters():
        options["n_clusters"] = count
    found = rival(name)(X, **options)
    return found.tree.cut(count) if found.labels is None else found.labels


@pytest.mark.parametrize("name", FOR_POINTS)
def test_clear_clusters_are_found_and_correlation_ignores_each_rows_scale(name):
    assert adjusted_rand_score(TRUTH, clusters(name, BLOBS, 4)) == 1
    scaled = BLOBS * np.geomspace(0.01, 100, 25)[np.arange(100) % 25, None]
    assert adjusted_rand_score(TRUTH, clusters(name, scaled, 4, metric="correlation")) == 1
    with pytest.raises(ValueError, match="missing values"):
        clusters(name, np.where(BLOBS.max() == BLOBS, np.nan, BLOBS), 4)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", [*FOR_POINTS, "random"])
@pytest.mark.parametrize("X", [NOISE[:2], NOISE[:4], NOISE[:3].repeat(30, axis=0)], ids=["2", "4", "copies"])
def test_tiny_sets_and_equal_rows_get_a_label_each(name, X):
    assert clusters(name, X, 2).shape == (len(X),)


@pytest.mark.parametrize("name", ["leiden", "spectral", "gaussian_mixture", "random"])
def test_the_count_and_the_seed_are_obeyed(name):
    state = random.getstate()
    first, again, other = (clusters(name, NOISE, 17, seed=seed) for seed in (1, 1, 2))
    assert len(set(first)) == 17 and first.tolist() == again.tolist() != other.tolist()
    assert random.getstate() == state


def test_the_graph_has_the_jaccard_index_of_the_neighbourhoods():
    near = [set(row[:15]) for row in cdist(NOISE, NOISE).argsort(axis=1)]
    jaccard = np.array([[len(a & b) / len(a | b) if a is not b else 0 for b in near] for a in near])
    np.testing.assert_allclose(shared_neighbours(NOISE, None).toarray(), jaccard * (jaccard >= 1 / 15))


def test_leiden_reports_its_resolution_and_cannot_join_what_the_graph_does_not():
    leiden = rival("leiden")
    assert leiden(NOISE).info == {"resolution": 1.0}
    found = leiden(NOISE, 20)
    assert leiden(NOISE, resolution=found.info["resolution"]).labels.tolist() == found.labels.tolist()
    assert adjusted_rand_score(TRUTH, leiden(BLOBS, 2).labels) == 1


def test_the_trees_cut_as_their_libraries_do():
    genie, paris = rival("genie")(NOISE).tree, rival("paris")(NOISE).tree
    from genieclust import Genie
    from sknetwork.hierarchy import Paris, cut_straight

    merges = Paris().fit_predict(shared_neighbours(NOISE, None))
    for count in (2, 7, 30):
        assert adjusted_rand_score(Genie(count).fit_predict(NOISE), genie.cut(count)) == 1
        assert adjusted_rand_score(cut_straight(merges, count), paris.cut(count)) == 1


@pytest.mark.parametrize(
    ("shape", "covariance"), [((200, 5), "full"), ((60, 30), "tied"), ((20, 300), "spherical")]
)
def test_the_mixture_suits_its_covariance_to_the_shape(shape, covariance):
    assert rival("gaussian_mixture")(RNG.normal(size=shape), 2).info == {"covariance": covariance}


def test_hdbscan_leaves_an_outlier_out_and_keeps_the_names():
    found = rival("hdbscan")(pd.DataFrame(np.vstack([BLOBS, np.full(20, 99)])).rename(index=str))
    assert (found.labels[-1], found.labels[:-1].min(), found.names[-1]) == (-1, 0, "100")


def test_ica_finds_overlapping_modules():
    rng = np.random.default_rng(1)
    planted = [range(20), range(15, 35), range(50, 70)]
    X = 0.1 * rng.normal(size=(1000, 30))
    for module in planted:
        X[module] += rng.normal(size=30)
    found = rival("ica")(X, 3, metric="euclidean")
    assert sorted(module.tolist() for module in found.info["modules"]) == [list(rows) for rows in planted]
    assert np.flatnonzero(found.labels >= 0).tolist() == sorted(set().union(*planted))
    assert all(row in found.info["modules"][found.labels[row]] for row in np.flatnonzero(found.labels >= 0))
    assert rival("ica")(NOISE[:9]).labels.tolist() == [-1] * 9


@pytest.mark.parametrize("name", ["wgcna", "dynamic_tree_cut"])
def test_the_r_methods_find_modules_through_gaps_and_leave_a_stray_out(name):
    rng = np.random.default_rng(2)
    profiles = rng.normal(size=(4, 40))
    X = np.vstack([profiles[TRUTH] + 0.3 * rng.normal(size=(100, 40)), -profiles.sum(axis=0)])
    X[3, 5] = np.nan
    found = rival(name)(X)
    assert adjusted_rand_score(TRUTH, found.labels[:-1]) == 1
    assert (found.labels[-1], found.labels[:-1].min()) == (-1, 0)
    assert "own_seconds" in found.info


@pytest.mark.parametrize(
    ("name", "leiden", "paris"),
    [("cellbench_5cl", 0.96, 0.92), ("zhengmix8eq", 0.72, 0.74), ("yan", 0.90, 0.90)],
)
def test_the_graph_methods_score_as_in_an_independent_trial(real_data, name, leiden, paris):
    data = real_data(name)
    points = principal_components(data.X)
    scores = [
        adjusted_rand_score(data.labels, clusters(m, points, data.n_clusters)) for m in ("leiden", "paris")
    ]
    assert scores == pytest.approx([leiden, paris], abs=0.01)


@pytest.mark.parametrize(
    ("name", "package"), [("leiden", "igraph"), ("paris", "scikit-network"), ("genie", "genieclust")]
)
def test_a_missing_library_is_named(name, package, monkeypatch):
    method = METHODS[name].load()
    monkeypatch.setitem(sys.modules, METHODS[name].needs[0], None)
    assert METHODS[name].missing() == list(METHODS[name].needs)
    with pytest.raises(ImportError, match=f"pip install {package}"):
        method(BLOBS)


def test_a_missing_r_package_is_named(monkeypatch):
    assert Method("x", "x", "", needs=("json", "R:noSuchPackage")).missing() == ["R:noSuchPackage"]
    monkeypatch.setattr("hcbench.methods.baselines.r_modules.r_version", lambda _: None)
    with pytest.raises(ImportError, match="the R package WGCNA"):
        METHODS["wgcna"].load()(BLOBS)


def test_every_method_has_a_title_and_every_script_is_declared():
    assert len({method.title for method in METHODS.values()} - {""}) == len(METHODS)
    declared = {module_file(m.module).with_name(file) for m in METHODS.values() for file in m.depends}
    assert declared == set(Path(module_file("hcbench.methods")).parent.rglob("*.R"))
