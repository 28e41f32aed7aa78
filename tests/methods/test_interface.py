"""What every method shares at its boundary."""

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

import hcbench as hc
from hcbench.core.distances import prepare

X = np.random.default_rng(0).normal(size=(1200, 4))


def test_the_metric_and_the_seed_may_be_positional():
    assert hc.kary(X[:40], 4, "cosine", 3).tree == hc.kary(X[:40], k=4, metric="cosine", seed=3).tree
    by_place, by_name = hc.mitree_k(X[:40], 3, "cosine", 3), hc.mitree_k(X[:40], 3, metric="cosine", seed=3)
    assert by_place.labels.tolist() == by_name.labels.tolist()


def test_a_far_first_row_costs_weighted_rows_no_digits():
    far, weights = np.vstack([np.full(4, 1e20), X]), np.array([1, 2, 1, 1])
    heights = hc.linkage(far, "ward", "euclidean", weights=weights).tree.heights
    np.testing.assert_allclose(heights[:-1], hierarchy.linkage(X * np.sqrt(weights), "ward")[:, 2], rtol=1e-9)


@pytest.mark.parametrize("far", [-1e12, -1e20])
def test_a_far_value_outside_the_shared_columns_costs_no_digits(far):
    rows = np.column_stack([[far, np.nan], X[:2]])
    assert prepare(rows, "correlation").square()[0, 1] == pytest.approx(
        1 - np.corrcoef(X[:2])[0, 1], abs=1e-13
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hc.linkage(X[:9, :2]), "metric='euclidean'"),
        (lambda: hc.fast_linkage(1 - np.eye(3), "precomputed"), "use linkage or happieclust"),
        (lambda: hc.linkage(pd.DataFrame(X[:3]).assign(gene=list("abc"))), r"set_index\('gene'\)"),
    ],
)
def test_a_refusal_names_a_way_on(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("alias", "name"), [("pearson", "correlation"), ("manhattan", "cityblock")])
def test_metrics_may_have_their_names_from_r(alias, name):
    assert hc.linkage(X[:30], metric=alias).tree == hc.linkage(X[:30], metric=name).tree
    assert prepare(X, alias).metric == name
    with pytest.raises(ValueError, match="metric='euclidean'"):
        hc.linkage(X[:30], "ward", alias)


def test_a_polars_frame_is_read_like_a_pandas_one():
    pl = pytest.importorskip("polars")
    values, names = X[:20].copy(), [f"g{i}" for i in range(20)]
    values[3, 1] = np.nan
    bare = pl.DataFrame(values, schema=list("abcd"), nan_to_null=True)
    named = pl.DataFrame({"gene": names}).hstack(bare)
    assert hc.linkage(bare).tree == hc.linkage(named).tree == hc.linkage(values).tree
    assert hc.linkage(bare).names is None
    assert hc.linkage(named).names == names
    for frame, message in [
        (named.lazy(), "collect"),
        (named.select("a", "b", "gene"), "'gene' holds text.* putting it first"),
        (named.fill_null(np.inf), "row 'g3', first in column 'b'"),
    ]:
        with pytest.raises(ValueError, match=message):
            hc.linkage(frame)
