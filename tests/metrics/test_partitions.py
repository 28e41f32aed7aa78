import subprocess
import sys
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics as peer

from hcbench import metrics

SCORES = [metrics.linear_assignment, metrics.nmi, metrics.symmetric_nmi, metrics.adjusted_rand]


@pytest.mark.parametrize("seed", range(10))
def test_scores_equal_scikit_learns_and_enumeration(seed):
    rng = np.random.default_rng(seed)
    truth, labels = rng.integers(rng.integers(2, 6), size=40), rng.integers(rng.integers(1, 6), size=40)
    assert metrics.adjusted_rand(truth, labels) == pytest.approx(peer.adjusted_rand_score(truth, labels))
    assert metrics.symmetric_nmi(truth, labels) == pytest.approx(
        peer.normalized_mutual_info_score(truth, labels)
    )
    assert metrics.nmi(truth, labels) == pytest.approx(peer.homogeneity_score(truth, labels))
    best = max(np.mean(np.array(match)[labels] == truth) for match in permutations(range(5)))
    assert metrics.linear_assignment(truth, labels) == pytest.approx(best)


def test_only_the_papers_nmi_rewards_singletons():
    truth = [0, 0, 1, 1]
    assert [score(truth, [0, 1, 2, 3]) for score in SCORES] == pytest.approx([0.5, 1, 2 / 3, 0])


@pytest.mark.parametrize("score", SCORES)
def test_noise_is_not_scored_as_a_class(score):
    labels = [0, 0, 1, 1, 1]
    assert score([1, 1, 2, 2, 0], labels, noise=0) == 1
    assert score([1, 1, 2, 2, 0], labels) < 1
    for truth in (
        [1, 1, 2, 2, -1],
        ["a", "a", "b", "b", -1],
        ["a", "a", "b", "b", None],
        np.r_[1, 1, 2, 2, np.nan],
    ):
        assert score(truth, labels) == 1
    assert score(pd.Series(["a", "a", "b", "b", pd.NA], dtype="string"), labels) == 1
    assert np.isnan(score([-1] * 5, labels))


@pytest.mark.parametrize("score", SCORES)
def test_labels_that_do_not_fit_are_refused(score):
    with pytest.raises(ValueError, match="2 labels for 3 rows"):
        score([0, 0, 1], [0, 1])
    with pytest.raises(ValueError, match="no cluster for row 1"):
        score([0, 0, 1], [0, np.nan, 1])
    with pytest.raises(ValueError, match="one label a row"):
        score(np.zeros((2, 2)), [0, 1])


def test_one_class():
    scores = [score([7] * 3, [0] * 3) for score in SCORES]
    np.testing.assert_equal(scores, [1, np.nan, 1, 1])


def test_many_rows_and_many_clusters_neither_overflow_nor_need_a_dense_table():
    rows = np.arange(200_000)
    halves, thirds = rows * 2 // len(rows), rows * 3 // len(rows)
    assert metrics.adjusted_rand(halves, thirds) == pytest.approx(peer.adjusted_rand_score(halves, thirds))
    assert metrics.linear_assignment(halves, rows) == 2 / len(rows)


def test_consistency_is_the_mean_rand_index():
    trials = np.random.default_rng(0).integers(4, size=(5, 30))
    expected = np.mean([peer.rand_score(a, b) for a, b in combinations(trials, 2)])
    assert metrics.consistency(trials) == pytest.approx(expected)
    assert np.isnan(metrics.consistency(trials[:1]))


@pytest.mark.parametrize("missing", [0, 0.1])
def test_homogeneity_and_separation_follow_their_equations(missing):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(np.where(rng.random((40, 12)) < missing, np.nan, rng.normal(size=(40, 12))))
    labels = rng.integers(4, size=40) * 10
    means, sizes = X.groupby(labels).mean(), X.groupby(labels).size()
    own = [X.loc[row].corr(means.loc[label]) for row, label in enumerate(labels)]
    assert metrics.homogeneity(X, labels) == pytest.approx((np.mean(own), min(own)))
    pairs = list(combinations(means.index, 2))
    between = [means.loc[a].corr(means.loc[b]) for a, b in pairs]
    average = np.average(between, weights=[sizes[a] * sizes[b] for a, b in pairs])
    assert metrics.separation(X, labels) == pytest.approx((average, max(between)))
    assert np.isnan(metrics.separation(X, [0] * 40)).all()


def test_importing_the_metrics_loads_no_heavy_library():
    code = "import sys, hcbench.metrics; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    ).stdout.split()
    assert "hcbench.metrics" in loaded
    assert not {"sklearn", "scipy.stats", "scipy.optimize", "pandas"} & set(loaded)
