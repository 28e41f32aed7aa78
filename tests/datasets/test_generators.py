import numpy as np
import pytest

from hcbench.datasets import load


def test_gaussians_have_the_papers_shape():
    data = load("gaussians")
    assert data.X.shape == (7500, 10)
    assert data.n_clusters == 45
    assert set(np.bincount(data.labels)) == {166, 167}
    assert np.array_equal(data.extra["top_labels"], data.labels // 3)


def test_the_ratio_acts_on_standard_deviations():
    data = load("gaussians", n_points=900, dimensions=400, ratio=0.3, seed=1000)
    centres = data.extra["centres"].reshape(15, 3, -1)
    assert (data.X - data.extra["centres"][data.labels]).std() == pytest.approx(0.09, rel=0.01)
    assert np.sqrt(centres.var(axis=1, ddof=1).mean()) == pytest.approx(0.3, rel=0.03)
    assert centres.std() == pytest.approx(np.hypot(1, 0.3), rel=0.03)


def test_a_range_of_ratios_is_drawn_for_each_branch():
    data = load("gaussians", n_points=900, dimensions=200, ratio=[0.1, 1.0], seed=1000)
    spreads = data.extra["spreads"]
    measured = [data.X[data.labels == k].var(axis=0, ddof=1).mean() ** 0.5 for k in range(45)]
    assert measured == pytest.approx(spreads, rel=0.05)
    assert len(set(spreads)) == 45
    assert 0.01 <= spreads.min() < spreads.max() <= 1


@pytest.mark.parametrize("name", ["gaussians", "staircase"])
def test_the_seed_decides_the_data(name):
    assert np.array_equal(load(name, seed=1).X, load(name, seed=1).X, equal_nan=True)
    assert not np.array_equal(load(name, seed=1).X, load(name, seed=2).X, equal_nan=True)


def test_the_staircase_shifts_by_one_step_a_gene():
    data = load("staircase", gap_genes=0)
    first = np.repeat([1.0, -1.0], 15)
    assert np.array_equal(data.X[data.true_order], [np.roll(first, step) for step in range(30)])


def test_six_genes_lose_six_consecutive_values():
    gaps = [np.flatnonzero(row) for row in np.isnan(load("staircase", seed=1000).X) if row.any()]
    assert [(len(gap), np.ptp(gap)) for gap in gaps] == [(6, 5)] * 6


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("gaussians", "ratio", 0),
        ("gaussians", "ratio", [1, 0.5]),
        ("gaussians", "ratio", "wide"),
        ("gaussians", "n_points", 44),
        ("gaussians", "branching", 3),
        ("staircase", "noise", -1),
        ("staircase", "gap_length", 30),
    ],
)
def test_a_bad_parameter_is_named(name, key, value):
    with pytest.raises(ValueError, match=key):
        load(name, **{key: value})
