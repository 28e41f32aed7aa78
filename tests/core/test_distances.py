import numpy as np
import pytest
from scipy import stats
from scipy.spatial import distance

from hcbench.core.distances import METRICS, prepare


def naive(x, y, metric):
    shared = ~np.isnan(x + y)
    a, b, scale = x[shared], y[shared], len(x) / shared.sum()
    return {
        "euclidean": lambda: distance.euclidean(a, b) * np.sqrt(scale),
        "cityblock": lambda: distance.cityblock(a, b) * scale,
        "correlation": lambda: distance.correlation(a, b),
        "cosine": lambda: distance.cosine(a, b),
        "abs_correlation": lambda: 1 - abs(1 - distance.correlation(a, b)),
        "abs_cosine": lambda: 1 - abs(1 - distance.cosine(a, b)),
        "squared_correlation": lambda: 1 - (1 - distance.correlation(a, b)) ** 2,
        "spearman": lambda: 1 - stats.spearmanr(a, b).statistic,
        "kendall": lambda: 1 - stats.kendalltau(a, b).statistic,
    }[metric]()


@pytest.mark.parametrize("gaps", [0, 0.15])
@pytest.mark.parametrize("metric", METRICS[:-1])
def test_every_route_equals_scipy_on_the_shared_columns(metric, gaps):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(12, 16)).round(0 if metric in ("spearman", "kendall") else 6)
    X[rng.random(X.shape) < gaps] = np.nan
    first, second = np.triu_indices(len(X), 1)
    expected = [naive(X[i], X[j], metric) for i, j in zip(first, second, strict=True)]
    rows = prepare(X, metric)
    np.testing.assert_allclose(rows.condensed(), expected, atol=1e-12)
    np.testing.assert_allclose(rows.pairs(first, second), expected, atol=1e-12)
    np.testing.assert_allclose(rows.square(), distance.squareform(expected), atol=1e-12)
