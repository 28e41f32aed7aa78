import numpy as np
import pandas as pd
import pytest
from scipy.stats import zscore

from hcbench.datasets import prepare

NAN = np.nan
FRAME = pd.DataFrame([[1, 2, NAN, 8], [3, 6, 4, 2]], ["g1", "g2"], list("abcd"), dtype=float)


@pytest.mark.parametrize("step", [prepare.log, prepare.cpm, prepare.centre, prepare.scale, prepare.impute])
def test_a_step_keeps_names_and_leaves_its_input_alone(step):
    values = np.array(FRAME, order="C")
    result = step(FRAME)
    assert result.index.equals(FRAME.index) and result.columns.equals(FRAME.columns)
    assert np.array_equal(step(values), result, equal_nan=True)
    assert np.array_equal(values, FRAME, equal_nan=True)


def test_logarithms_and_counts_per_million():
    assert prepare.log([[0, 7]], pseudocount=1).tolist() == [[0, 3]]
    assert prepare.log([[100]], base=10)[0, 0] == pytest.approx(2)
    assert prepare.cpm(FRAME).loc["g2"].tolist() == pytest.approx([750_000, 750_000, 1e6, 200_000])


def test_an_undefined_result_names_its_place():
    with pytest.raises(ValueError, match=r"row 'g1', first in column 'a'.*pseudocount"):
        prepare.log(FRAME - 1)
    with pytest.raises(ValueError, match="negative"):
        prepare.cpm(-FRAME)
    with pytest.raises(ValueError, match="column 1 has no counts"):
        prepare.cpm([[1, 0]])
    with pytest.raises(ValueError, match="row 1"):
        prepare.impute([[1, 2], [NAN, NAN]])


@pytest.mark.parametrize(("axis", "along"), [("rows", 1), ("columns", 0)])
def test_centring_and_scaling_give_z_scores(axis, along):
    X = np.random.default_rng(0).normal(5, 3, (6, 5))
    X[2, 3] = NAN
    ours = prepare.scale(prepare.centre(X, axis=axis), axis=axis)
    assert np.allclose(ours, zscore(X, axis=along, nan_policy="omit"), equal_nan=True)


def test_rounding_noise_in_a_flat_row_is_not_scaled_up():
    assert prepare.scale([[0.1] * 7]).tolist() == [[0.1] * 7]


def test_filters():
    X = [[0, 2, NAN], [5, 5, 5], [0, 9, 0], [NAN, NAN, NAN], [2, 0, NAN]]
    assert np.flatnonzero(prepare.keep_present(X, 0.7)).tolist() == [1, 2]
    assert np.flatnonzero(prepare.keep_variable(X, min_variance=1)).tolist() == [0, 2, 4]
    assert np.flatnonzero(prepare.keep_variable(X, top=2)).tolist() == [0, 2]


@pytest.mark.parametrize(("method", "value"), [("mean", 4), ("median", 2), ("zero", 0), ("knn", 7)])
def test_imputation(method, value):
    X = [[1, 2, 9, NAN], [1, 2, 8, 7], [9, 9, 0, 1]]
    assert prepare.impute(X, method=method, n_neighbours=1).tolist() == [[1, 2, 9, value], *X[1:]]


def test_raw_counts_get_a_warning_and_logarithms_none():
    counts = np.array([[0, 5, NAN], [1200, 30, 7]])
    assert "raw counts" in prepare.counts_warning(counts)
    assert "unlogged" in prepare.counts_warning(counts * 0.77)
    assert prepare.counts_warning(np.log2(counts + 1)) is None
