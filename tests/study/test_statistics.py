import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hcbench.study.stats import statistics


def study(rows, metric="adjusted_rand"):
    """Runs and scores from (dataset, variant, seed, score or status)."""
    frame = pd.DataFrame(rows, columns=["dataset", "variant", "seed", "value"])
    scored = frame["value"].map(lambda value: not isinstance(value, str))
    runs = frame.assign(status=frame["value"].mask(scored, "ok"), seconds=1.0)
    return runs, frame[scored].assign(metric=metric).astype({"value": float})


def differences(matrix, studies=None, higher=True):
    studies = pd.Series(matrix.index if studies is None else studies, matrix.index)
    return statistics.paired_differences(matrix, "ref", studies, higher_is_better=higher)


def test_many_seeds_of_one_data_set_prove_nothing():
    rows = [
        ("d", variant, seed, score) for seed in range(50) for variant, score in (("ref", 0.5), ("b", 0.9))
    ]
    row = differences(statistics.score_matrix(*study(rows), "adjusted_rand", higher_is_better=True)).loc["b"]
    assert (row["datasets"], row["verdict"]) == (1, "too few studies")
    assert row["mean"] == pytest.approx(0.4)


def test_a_failed_run_lowers_the_mean_and_a_skipped_one_does_not():
    rows = [
        ("d", "a", 0, 0.8),
        ("d", "a", 1, "timeout"),
        ("d", "b", 0, "skipped"),
        ("d", "never", 0, "error"),
    ]
    matrix = statistics.score_matrix(*study(rows), "adjusted_rand", higher_is_better=True)
    assert matrix.loc["d"].to_dict() == {"a": 0.4, "never": 0.0}


def test_a_failure_ranks_last_where_lower_is_better():
    rows = [("d", "a", 0, 7.0), ("d", "b", 0, "memory")]
    matrix = statistics.score_matrix(*study(rows, "order_cost"), "order_cost", higher_is_better=False)
    assert matrix.loc["d", "b"] > matrix.loc["d", "a"]


def test_a_failure_is_not_charged_to_a_metric_that_the_variant_never_has():
    runs, scores = study([("d", "tree", 0, 0.5), ("d", "flat", 0, 0.5), ("d", "flat", 1, "error")], "jdr")
    matrix = statistics.score_matrix(runs, scores[scores["variant"] == "tree"], "jdr", higher_is_better=True)
    assert list(matrix.columns) == ["tree"]


def test_a_quick_failure_counts_as_the_slowest_run():
    runs, _ = study([("d", "a", 0, "error"), ("d", "b", 0, 0.5)])
    assert statistics.time_matrix(runs.assign(seconds=[0.001, 3.0])).loc["d", "a"] == 3.0


def test_interval_and_test_equal_scipys():
    values = np.random.default_rng(0).normal(0.3, 1, 11)
    row, expected = (
        differences(pd.DataFrame({"ref": 0.0, "b": values})).loc["b"],
        stats.ttest_1samp(values, 0),
    )
    assert (row["low"], row["high"], row["p"]) == pytest.approx(
        (*expected.confidence_interval(), expected.pvalue)
    )


def test_holm_by_hand():
    assert statistics.holm(np.array([0.04, 0.01, 0.03, 0.9])) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.parametrize("n_studies", [5, 9])
def test_equal_variants_are_rarely_told_apart_however_alike_the_sets_of_a_study(n_studies):
    rng, studies = np.random.default_rng(0), pd.Series(np.arange(n_studies).repeat(6))
    first, second = rng.beta(5, 1.5, (2, n_studies, 4000))  # skewed, as scores near 1 are
    gaps = pd.DataFrame((first - second).repeat(6, axis=0) + rng.normal(0, 0.01, (len(studies), 4000)))
    assert 0.02 < (statistics.estimates(gaps, studies)["p"] < statistics.ALPHA).mean() < 0.06
    assert (statistics.estimates(gaps, pd.Series(gaps.index))["p"] < statistics.ALPHA).mean() > 0.3


def test_equal_scores_are_no_difference():
    matrix = pd.DataFrame({"ref": np.full(8, 0.3), "b": 0.1 + 0.2})
    assert differences(matrix).loc["b", ["verdict", "wins"]].tolist() == ["no clear difference", 0]


def test_verdicts_follow_the_direction_of_the_metric():
    matrix = pd.DataFrame({"ref": np.arange(8.0), "b": np.arange(8.0) + 0.1})
    assert differences(matrix).loc["b", "verdict"] == "better"
    assert differences(matrix, higher=False).loc["b", "verdict"] == "worse"


def test_a_study_counts_once_and_alone_gives_no_interval():
    matrix = pd.DataFrame({"ref": 0.0, "b": [1, 1.2, 0.8, 1, 1, -2.0]})
    row = differences(matrix, [*"ggggg", "real"]).loc["b"]
    assert (row["mean"], row["studies"], row["wins"], row["losses"]) == (-0.5, 2, 1, 1)
    assert differences(matrix, [*"gggggg"]).loc["b", ["low", "high", "p"]].isna().all()


def test_a_variant_that_had_only_the_easy_data_set_is_not_ranked():
    matrix = pd.DataFrame({"easy only": [0.8, np.nan], "worse": [0.7, 0.1], "best": [0.9, 0.2]})
    table = statistics.standings(matrix, pd.Series([*"ab"]), higher_is_better=True)
    assert list(table.index) == ["best", "worse", "easy only"]
    assert np.isnan(table.at["easy only", "mean"])
    assert table.at["easy only", "gap"] == pytest.approx(-0.1)


def test_ranks_and_critical_difference_by_hand():
    ranking = statistics.friedman(
        pd.DataFrame([[0.1, 0.3, 0.2]] * 10, columns=[*"abc"]), higher_is_better=True
    )
    assert ranking.ranks.to_dict() == {"b": 1, "c": 2, "a": 3}
    assert ranking.p == pytest.approx(np.exp(-10))  # chi-squared is 20, on two degrees of freedom
    assert ranking.critical_difference == pytest.approx(3.3145 * np.sqrt(0.1), abs=1e-4)
    assert ranking.groups() == [(0, 1), (1, 2)]


def test_tied_variants_form_one_group():
    assert statistics.friedman(pd.DataFrame(np.ones((5, 3))), higher_is_better=True).groups() == [(0, 2)]


def test_the_complete_block_drops_a_narrow_variant_and_an_odd_data_set():
    matrix = pd.DataFrame(np.ones((6, 4)), columns=[*"abcd"])
    matrix.loc[2:, "d"] = matrix.loc[5, ["a", "b"]] = np.nan
    block = statistics.complete_block(matrix)
    assert (list(block.index), list(block.columns)) == ([0, 1, 2, 3, 4], [*"abc"])


def test_the_frontier_holds_the_undominated_variants():
    best = statistics.undominated(np.array([0.5, 0.9, 0.5, 0.9]), np.array([1.0, 3.0, 2.0, 3.0]))
    assert best.tolist() == [True, True, False, True]
