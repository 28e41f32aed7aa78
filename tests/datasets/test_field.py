"""The labelled cells, the regulons and the shapes, and what the catalogue says about every set."""

import sys

import numpy as np
import pandas as pd
import pytest

import hcbench as hc
from hcbench import datasets
from hcbench.datasets import Sources, catalogue, recipes
from hcbench.datasets.components import principal_components

COUNTS = np.random.default_rng(0).negative_binomial(1, np.geomspace(0.02, 0.99, 400), size=(150, 400))


def every_set():
    for name in datasets.names():
        options = [{key: value} for key, values in datasets.choices(name).items() for value in values]
        yield from ((name, params) for params in options or [{}] if name != "file")


def test_every_set_has_a_task_a_study_and_a_title_of_its_own():
    facts = pd.DataFrame(
        [{"name": name, **datasets.describe(name, **params)} for name, params in every_set()]
    )
    assert set(facts["task"]) == {"generated", "samples", "cells", "genes", "shapes"}
    assert set(facts["label_quality"]) == {"gold", "silver", ""}
    assert (facts["study"] != "").all() and facts["title"].is_unique
    sharing = facts.groupby("study")["name"].agg(set)
    assert sharing["zheng-2017"] == {"zhengmix8eq", "pbmc_facs", "pbmc68k_reduced"}
    assert sharing["golub-1999"] == {"golub", "golub_raw", "cancer"}
    assert facts.loc[facts["name"] == "cancer", "study"].nunique() == 25
    assert set(datasets.describe("file").values()) == {""}


def test_the_default_studys_real_data_come_from_wheels_alone():
    default = {"cancer", "gasch", "zeisel", "cbmc", "pbmc68k_reduced", "ecoli_precise"}
    chosen = [(name, datasets.parameters(name, **params)) for name, params in every_set() if name in default]
    assert len(chosen) == 35 + 2 + 3 * 2
    assert all(file.archive and file.archive.pip for item in chosen for file in catalogue.files_of(*item))


# The last column is from an independent trial, to two digits. Its randomised components were inexact,
# which moves Ward's score by up to 0.1 on the two large sets; so they have no value here.
@pytest.mark.parametrize(
    ("name", "shape", "n_classes", "levels", "ward"),
    [
        ("cellbench_3cl", (274, 2000), 3, {}, 0.98),
        ("cellbench_5cl", (909, 2000), 5, {}, 0.86),
        ("cellbench_rnamix", (340, 2000), 7, {}, 0.53),
        ("cellbench_cellmix", (285, 2000), 34, {}, 0.14),
        ("zhengmix8eq", (500, 1571), 8, {"coarse": (4, 0)}, 0.63),
        ("pbmc_facs", (3774, 2000), 10, {"coarse": (5, 0)}, None),
        ("yan", (90, 2000), 6, {"fine": (7, 0)}, 0.80),
        ("goolam", (124, 2000), 5, {}, 0.54),
        ("pollen", (299, 2000), 11, {"coarse": (4, 0)}, 0.87),
        ("ginhoux", (245, 2000), 3, {}, 0.47),
        ("gtex", (520, 459), 26, {}, 0.81),
        ("zeisel", (3005, 2000), 7, {"fine": (47, 189)}, None),
        ("cbmc", (8617, 500), 12, {}, None),
        ("pbmc68k_reduced", (700, 765), 10, {}, None),
    ],
)
def test_labelled_cells(real_data, name, shape, n_classes, levels, ward):
    data = real_data(name)
    assert (data.X.shape, data.n_clusters, data.metric) == (shape, n_classes, "correlation")
    assert len(set(data.row_names)) == len(data.X) and np.allclose(data.X.mean(axis=0), 0)
    assert (data.labels < 0).sum() == (171 if name == "cbmc" else 0)
    assert {key: (level.max() + 1, (level < 0).sum()) for key, level in data.levels.items()} == levels
    assert datasets.describe(name) == {key: getattr(data, key) for key in datasets.describe(name)}
    clusters = hc.linkage(principal_components(data.X), "ward", "euclidean").tree.cut(n_classes)
    score = hc.metrics.adjusted_rand(data.labels, clusters)
    assert round(score, 2) == ward if ward else score > 0.3  # labels out of step with the rows would give 0


def test_levels_nest_and_survive_the_cache(real_data):
    for data in (real_data("golub"), real_data("golub"), datasets.load("gaussians", n_points=90)):
        coarse = data.levels["coarse"]
        assert len(set(zip(data.labels, coarse, strict=True))) == data.n_clusters > len(set(coarse)) > 1
    with pytest.raises(ValueError, match="level 'fine' needs one entry"):
        datasets.Dataset("x", np.ones((2, 1)), "ab", "c", "euclidean", levels={"fine": np.zeros(3)})


@pytest.mark.parametrize("recipe", "AB")
def test_a_recipe_is_that_of_plain_dense_steps(recipe, monkeypatch):
    monkeypatch.setattr(recipes, "N_GENES", 60)
    cells = pd.DataFrame(COUNTS).loc[:, (COUNTS > 0).sum(axis=0) >= 3]
    totals = cells.sum(axis=1)
    scaled = cells.div(totals, axis=0) * (totals.median() if recipe == "A" else 10_000)
    merit = np.log1p(scaled).var()
    if recipe == "B":
        bins = np.log(scaled.var() / scaled.mean()).groupby(
            pd.cut(np.log1p(scaled.mean()), 20), observed=True
        )
        merit = bins.transform(lambda values: (values - values.mean()) / values.std()).fillna(1)
    logged = np.log1p(scaled[sorted(merit.nlargest(60).index)])
    expected = logged - logged.mean()
    if recipe == "B":
        expected = (expected / logged.std()).clip(-10, 10)
    X, chosen = recipes.choose_genes(COUNTS, recipe)
    assert cells.shape[1] < 400 and chosen.tolist() == list(logged)
    np.testing.assert_allclose(X, expected, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "shape", "n_modules"),
    [
        ("ecoli_precise", (3923, 278), 152),
        ("bsubtilis", (4218, 266), 87),
        ("yeast_regulons", (6152, 173), 91),
    ],
)
def test_genes_with_regulons(real_data, name, shape, n_modules):
    data = real_data(name)
    assert (data.X.shape, len(data.modules), data.n_clusters) == (shape, n_modules, n_modules)
    assert data.modules.sizes.min() == 5 and np.allclose(data.X.std(axis=1), 1)


def test_a_set_without_its_reader_is_unavailable(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "h5py", None)
    assert not datasets.is_at_hand("pbmc68k_reduced")
    with pytest.raises(datasets.Unavailable, match="pip install h5py"):
        datasets.load("pbmc68k_reduced", sources=Sources(tmp_path, offline=True))
