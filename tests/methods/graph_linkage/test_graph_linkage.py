"""The public function, and the halves on which it was tuned and judged."""

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.datasets import make_circles

import hcbench as hc
from hcbench.core.resources import project_file
from hcbench.datasets import catalogue
from hcbench.metrics import adjusted_rand

NOISE = np.random.default_rng(0).normal(size=(400, 30))


@pytest.mark.parametrize("seed", range(40))
def test_awkward_data_give_a_rising_tree_and_the_count_asked_for(seed):
    rng = np.random.default_rng(seed)
    n, columns = [1, 2, 3, 4, 7, 20, 60, 300][seed % 8], rng.choice([1, 2, 6, 40])
    X = rng.normal(size=(n, columns))
    X = [X, X.round(), X[rng.integers(n // 3 + 1, size=n)], np.exp(5 * X), 0 * X + 3][seed % 5]
    before, own = X.copy(), hc.graph_linkage(X)
    assert own.tree.is_binary
    assert (np.diff(own.tree.heights, prepend=0) >= 0).all()
    assert np.unique(own.labels).tolist() == list(range(own.info["n_clusters"]))
    copy_of = np.unique(X, axis=0, return_inverse=True)[1]
    assert len(set(zip(copy_of, own.labels, strict=True))) == copy_of.max() + 1
    assert np.count_nonzero(own.tree.heights == 0) == n - 1 - copy_of.max()
    for k in {1, min(2, n), n // 2 + 1, n}:
        result = hc.graph_linkage(X, k)
        assert result.tree == own.tree
        assert np.unique(result.labels).tolist() == list(range(k))
    np.testing.assert_array_equal(X, before)


def test_rings_are_found_and_counted():
    X, truth = make_circles(600, noise=0.04, factor=0.4, random_state=0)
    assert adjusted_rand(truth, hc.graph_linkage(X).labels) == 1


def test_noise_in_many_columns_is_one_cluster():
    assert hc.graph_linkage(NOISE).info["n_clusters"] == 1


def test_copies_of_a_few_rows_are_the_clusters():
    truth = np.arange(300) % 3
    assert adjusted_rand(truth, hc.graph_linkage(NOISE[truth]).labels) == 1


def test_the_order_and_the_unit_of_the_rows_do_not_matter():
    X, order = NOISE + 1.5 * NOISE[np.arange(400) % 4], np.random.default_rng(1).permutation(400)
    first, second = hc.graph_linkage(X), hc.graph_linkage(X[order] * 2.0**-70)
    assert adjusted_rand(first.labels[order], second.labels) == 1
    np.testing.assert_allclose(first.tree.heights[-3:], second.tree.heights[-3:])


@pytest.mark.parametrize("metric", ["correlation", "cosine", "spearman"])
def test_similarities_ignore_each_rows_scale(metric):
    truth = np.arange(400) % 4
    X = pd.DataFrame((NOISE + 2 * NOISE[truth]) * np.exp(3 * NOISE[:, :1])).rename(index=str)
    result = hc.graph_linkage(X, metric=metric, n_neighbours=15)
    assert adjusted_rand(truth, result.labels) == 1
    assert (result.names, result.info["n_neighbours"]) == (list(X.index), 15)


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        (NOISE, {"n_clusters": 401}, "n_clusters must be a whole number from 1 to 400"),
        (NOISE, {"n_neighbours": 0}, "n_neighbours must be"),
        (NOISE, {"seed": -1}, "seed must be"),
        (NOISE, {"metric": "cityblock"}, "graph_linkage cannot use cityblock"),
        (np.r_[NOISE, [[np.nan] + [1] * 29]], {}, "missing values, found in row 400"),
        (np.r_[NOISE, [[1] * 30]], {"metric": "correlation"}, "undefined for row 400"),
    ],
)
def test_bad_input_is_named(X, options, message):
    with pytest.raises(ValueError, match=message):
        hc.graph_linkage(X, **options)


def test_the_halves_name_known_studies_once_and_hold_every_labelled_one():
    halves = yaml.safe_load(project_file("config/halves.yaml").read_text())["halves"]
    listed = halves["development"] + halves["test"]
    assert len(set(listed)) == len(listed)
    facts = [
        catalogue.describe(name, **params)
        for name in catalogue.names()
        for params in [{"name": choice} for choice in catalogue.choices(name).get("name", [])] or [{}]
    ]
    assert set(listed) <= {fact["study"] for fact in facts}
    labelled = [
        fact for fact in facts if fact["task"] in ("cells", "samples", "shapes") and fact["label_quality"]
    ]
    assert {fact["study"] for fact in labelled} <= set(listed)
