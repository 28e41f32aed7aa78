import numpy as np
import pandas as pd
import pytest

from hcbench.datasets import components
from hcbench.datasets.components import principal_components

RNG = np.random.default_rng(0)


@pytest.mark.parametrize("direct_side", [2500, 10], ids=["direct", "iterative"])
@pytest.mark.parametrize("shape", [(300, 120), (120, 300)])
def test_the_scores_are_those_of_a_full_svd(shape, direct_side, monkeypatch):
    monkeypatch.setattr(components, "_DIRECT_SIDE", direct_side)
    X = RNG.normal(size=shape) + 1e4
    before = X.copy()
    u, s, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    scores = principal_components(X, 5)
    np.testing.assert_allclose(np.abs(scores), np.abs(u[:, :5] * s[:5]), atol=1e-8)
    assert np.array_equal(scores, principal_components(X, 5)) and np.array_equal(X, before)
    # Signs are fixed by the scores, so that they outlast any turn of the data.
    np.testing.assert_allclose(principal_components(-X[::-1, ::-1], 5)[::-1], scores, atol=1e-8)


@pytest.mark.parametrize("shape", [(40, 9), (9, 40)])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_there_are_no_more_components_than_the_rank(shape, unit):
    X = RNG.normal(size=(shape[0], 3)) @ RNG.normal(size=(3, shape[1])) + 0.1
    scores = principal_components(X * unit) / unit
    assert scores.shape == (shape[0], 3)
    assert np.square(scores).sum() == pytest.approx(np.square(X - X.mean(axis=0)).sum())


def test_names_are_kept_and_hopeless_input_is_refused():
    scores = principal_components(pd.DataFrame(RNG.normal(size=(3, 5)), list("abc")))
    assert (list(scores.index), list(scores.columns)) == (["a", "b", "c"], ["PC1", "PC2"])
    with pytest.raises(ValueError, match="all rows are equal"):
        principal_components(np.full((7, 3), 0.1))
    with pytest.raises(ValueError, match="missing values"):
        principal_components([[1, 2], [np.nan, 3]])
