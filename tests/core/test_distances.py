import numpy as np
import pytest
from scipy import stats
from scipy.spatial import distance

from hcbench.core.distances import prepare, unusable_rows
from hcbench.core.metric_names import METRICS
from hcbench.core.parallel import use_threads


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


def table(n, d, gaps=0.0):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n, d))
    X[rng.random(X.shape) < gaps] = np.nan
    return X


@pytest.mark.parametrize("columns", [5, 30])
@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "correlation", "cosine"])
def test_many_tiles_equal_scipy(metric, columns):
    X = table(500, columns)
    np.testing.assert_allclose(prepare(X, metric).condensed(), distance.pdist(X, metric), atol=1e-12)


@pytest.mark.parametrize("gaps", [0, 0.05])
@pytest.mark.parametrize("metric", METRICS[:-1])
def test_tiles_equal_single_pairs_on_any_number_of_threads(metric, gaps):
    X = table(260, 14, gaps)
    rows = prepare(X, metric)
    with use_threads(2):
        D = rows.square()
    with use_threads(1):
        np.testing.assert_array_equal(prepare(X, metric).square(), D)
    np.testing.assert_array_equal(D, D.T)
    np.testing.assert_allclose(distance.squareform(D), rows.pairs(*np.triu_indices(len(X), 1)), atol=1e-12)
    chosen = [250, 3, 3, 77]
    np.testing.assert_allclose(rows.block(chosen, slice(0, 9)), D[chosen, :9], atol=1e-12)
    np.testing.assert_allclose(rows.take(chosen).square(), D[np.ix_(chosen, chosen)], atol=1e-12)


def test_kendall_of_long_rows():
    X = table(4, 400, 0.1).round(1)
    expected = [naive(X[i], X[j], "kendall") for i, j in zip(*np.triu_indices(4, 1), strict=True)]
    np.testing.assert_allclose(prepare(X, "kendall").condensed(), expected, atol=1e-12)


@pytest.mark.parametrize("gaps", [0, 0.05])
@pytest.mark.parametrize("metric", METRICS[:7])
def test_a_weight_counts_like_repeating_a_column(metric, gaps):
    X, weights = table(20, 12, gaps), np.arange(12) % 4
    expected = prepare(X.repeat(weights, axis=1), metric).condensed()
    rows = prepare(X, metric, weights=weights)
    np.testing.assert_allclose(rows.condensed(), expected, atol=1e-12)
    np.testing.assert_allclose(rows.pairs(*np.triu_indices(20, 1)), expected, atol=1e-12)


def test_products_do_not_cancel_far_from_the_origin():
    assert prepare([[1e8], [1e8 + 1], [1e8 + 3]], "euclidean").condensed().tolist() == [1, 3, 2]
    X = table(40, 20) + 1e8 * (np.arange(40) % 2)[:, None]
    np.testing.assert_allclose(prepare(X, "euclidean").condensed(), distance.pdist(X), rtol=1e-12)


def test_correlation_survives_a_huge_value_outside_the_shared_columns():
    X = table(2, 9)
    X[:, 0] = 1e7, np.nan
    assert prepare(X, "correlation").condensed()[0] == pytest.approx(naive(*X, "correlation"), abs=1e-8)


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_correlation_does_not_depend_on_the_unit(scale, gaps):
    X = table(8, 12, gaps)
    scaled, plain = (prepare(values, "correlation").condensed() for values in (X * scale, X))
    np.testing.assert_allclose(scaled, plain, atol=1e-12)


@pytest.mark.parametrize("metric", METRICS[:-1])
def test_rows_with_nothing_in_common_are_never_at_zero(metric):
    X = [[1, 2, 4, np.nan, np.nan, np.nan], [np.nan, np.nan, np.nan, 5, 9, 6], [1, 0, 2, 7, 3, 4]]
    with pytest.raises(ValueError, match=r"rows 0, 1 is undefined.*undefined='unrelated'"):
        prepare(X, metric).square()
    rows = prepare(X, metric, undefined="unrelated")
    assert rows.square()[0, 1] == rows.pairs([0], [1])[0] == rows.unrelated > 0


@pytest.mark.parametrize("metric", ["correlation", "spearman", "kendall"])
@pytest.mark.parametrize("other", [[np.nan, np.nan, 1, 2, 3], [7, 7, 7, np.nan, 2]])
def test_a_correlation_needs_three_shared_columns_that_vary(metric, other):
    with pytest.raises(ValueError, match="rows 0, 1 is undefined"):
        prepare([[1, 3, 2, 5, np.nan], other], metric).condensed()


def test_unusable_rows_come_with_their_reasons():
    X = [[1, 2, 3], [0.1, 0.1, 0.1], [np.nan] * 3, [1, np.nan, 2], [0, 0, 0]]
    assert list(unusable_rows(X, "correlation")) == [1, 2, 3, 4]
    assert unusable_rows(X, "cosine") == {2: "all values are missing", 4: "all values are zero"}
    assert list(unusable_rows(X, "euclidean")) == [2]
    assert (prepare(X, "correlation", undefined="unrelated").condensed() == 1).all()


def test_rounding_in_precomputed_distances_is_mended_in_a_copy():
    D = 1 - np.corrcoef(table(40, 9))
    D[3, 4] += 1e-15
    before, mended = D.copy(), prepare(D, "precomputed").square()
    np.testing.assert_allclose(distance.squareform(mended), distance.pdist(table(40, 9), "correlation"))
    np.testing.assert_array_equal(D, before)


@pytest.mark.parametrize(
    ("X", "metric", "options", "message"),
    [
        ([[0, 1], [2, 0]], "precomputed", {}, "symmetric"),
        ([[0, -1], [-1, 0]], "precomputed", {}, "never negative"),
        ([[1, 2], [2, 1]], "precomputed", {}, "diagonal"),
        ([1, np.nan, 2], "precomputed", {}, "finite: see rows 0, 2"),
        ([1, 2], "precomputed", {}, "not the length of a condensed"),
        ([[0, 1, 2]], "precomputed", {}, "square or condensed"),
        ([1], "precomputed", {"weights": [1]}, "cannot be applied"),
        ([[0], [1e200], [3e200]], "euclidean", {}, "rows 0, 1 overflowed"),
        (1e200 * np.eye(10), "euclidean", {}, "overflowed"),
        ([[0], [1e-200]], "euclidean", {}, "underflow"),
        (np.eye(3), "cosine", {"weights": [1, -1, 1]}, "none negative"),
        (np.eye(3), "kendall", {"weights": [1, 2, 1]}, "cannot weigh"),
        (np.eye(3), "pearsen", {}, "unknown metric"),
    ],
)
def test_refusals_name_the_cause(X, metric, options, message):
    with pytest.raises(ValueError, match=message):
        prepare(X, metric, **options).square()


@pytest.mark.parametrize("metric", ["correlation", "cosine", "spearman"])
def test_rows_prepared_in_blocks_are_those_prepared_at_once(metric, monkeypatch):
    X = np.random.default_rng(0).normal(size=(41, 30))
    X[7] *= 1e-315
    X[20] *= 1e307
    X[39] = 0
    whole = prepare(X, metric, undefined="unrelated").unit
    np.testing.assert_allclose(np.linalg.norm(whole, axis=1), np.arange(41) != 39)
    monkeypatch.setattr("hcbench.core.distances._VALUES_PER_PART", 100)
    np.testing.assert_array_equal(prepare(X, metric, undefined="unrelated").unit, whole)
    assert list(unusable_rows(X, metric)) == [39]
    X[40, 3] = np.nan
    assert prepare(X, metric, undefined="unrelated").has_gaps


@pytest.mark.parametrize("metric", ["correlation", "cosine"])
@pytest.mark.parametrize("d", [4999, 5000, 7501])
def test_long_rows_multiplied_in_pieces_equal_scipy_on_any_number_of_threads(metric, d):
    X = table(9, d)
    with use_threads(1):
        serial = prepare(X, metric).condensed()
    with use_threads(2):
        np.testing.assert_array_equal(prepare(X, metric).condensed(), serial)
    np.testing.assert_allclose(serial, distance.pdist(X, metric), atol=1e-13)


def test_a_row_is_flat_whatever_its_gaps_and_zeros():
    nan = np.nan
    X = [[nan, 2, 2, 2], [2, nan, 2, 2], [2, 2, 2, 3], [nan, 0, -0.0, 0], [0, nan, 0, 5e-324]]
    assert list(unusable_rows(X, "correlation")) == [0, 1, 3]
    assert list(unusable_rows(X, "cosine")) == [3]


def test_condensed_distances_answer_as_their_square_does():
    D = distance.pdist(table(300, 4))
    rows, square = prepare(D, "precomputed"), distance.squareform(D)
    np.testing.assert_array_equal(rows.block([299, 0, 7], slice(5, 9)), square[[299, 0, 7], 5:9])
    np.testing.assert_array_equal(rows.square(), square)
    np.testing.assert_array_equal(rows.condensed(), D)
    np.testing.assert_array_equal(rows.take([9, 2]).X, square[np.ix_([9, 2], [9, 2])])
    assert rows.pairs([9], [2]) == square[9, 2]
    with pytest.raises(IndexError):
        prepare(D, "precomputed").block([300], [0])


@pytest.mark.parametrize("given", [[-0.0, 1, 2], [[0, -0.0, 1], [-0.0, 0, 2], [1, 2, 0]]])
def test_negative_zeros_are_cleared(given):
    assert not np.signbit(prepare(given, "precomputed").square()).any()


@pytest.mark.parametrize("metric", ["correlation", "cosine"])
def test_an_empty_block_with_gaps(metric):
    rows = prepare([[1, 2, 4, np.nan], [3, 1, 2, 5]], metric)
    assert rows.block([], [0, 1]).shape == rows.block([0, 1], []).T.shape == (0, 2)
