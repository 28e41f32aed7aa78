import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hcbench.study.report.blocks import Image, Table, Text
from hcbench.study.report.comparison import section
from hcbench.study.stats import statistics


def study(rows, metric="adjusted_rand"):
    """Runs and scores from (dataset, variant, seed, score or status)."""
    frame = pd.DataFrame(rows, columns=["dataset", "variant", "seed", "value"])
    scored = frame["value"].map(lambda value: not isinstance(value, str))
    runs = frame.assign(status=frame["value"].mask(scored, "ok"), seconds=1.0, family=frame["dataset"])
    return runs, frame[scored].assign(metric=metric).astype({"value": float})


def differences(matrix, families=None, higher=True):
    families = pd.Series(matrix.index if families is None else families, matrix.index)
    return statistics.paired_differences(matrix, "ref", families, higher_is_better=higher).set_index(
        "variant"
    )


def test_many_seeds_of_one_data_set_prove_nothing():
    rows = [
        ("d", variant, seed, score) for seed in range(50) for variant, score in (("ref", 0.5), ("b", 0.9))
    ]
    row = differences(statistics.score_matrix(*study(rows), "adjusted_rand", higher_is_better=True)).loc["b"]
    assert (row["datasets"], row["verdict"]) == (1, "too few data sets")
    assert row["difference"] == pytest.approx(0.4)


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
    expected = stats.bootstrap((values,), np.mean, method="percentile", random_state=1).confidence_interval
    assert statistics.bootstrap_interval(values) == pytest.approx(tuple(expected), abs=0.03)
    for sample, error in ((values, 1e-12), (np.r_[values, values[:3]], 0.02)):
        exact = stats.permutation_test((sample,), np.mean, permutation_type="samples", n_resamples=np.inf)
        assert statistics.sign_flip_test(sample) == pytest.approx(exact.pvalue, abs=error)


def test_holm_by_hand():
    assert statistics.holm(np.array([0.04, 0.01, 0.03, 0.9])) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_equal_variants_are_rarely_told_apart():
    rng = np.random.default_rng(0)
    alarms = []
    for scores in rng.random((1000, 5, 9)):
        p = np.array([statistics.sign_flip_test(other - scores[0]) for other in scores[1:]])
        alarms.append((statistics.holm(p) < statistics.ALPHA).any())
    assert 0.02 < np.mean(alarms) < 0.06


def test_verdicts_follow_the_direction_of_the_metric():
    matrix = pd.DataFrame({"ref": np.arange(8.0), "b": np.arange(8.0) + 0.1})
    assert differences(matrix).loc["b", "verdict"] == "better"
    assert differences(matrix, higher=False).loc["b", "verdict"] == "worse"


def test_a_family_counts_once_in_its_own_column():
    row = differences(pd.DataFrame({"ref": 0.0, "b": [1, 1, 1, -2.0]}), [*"ggg", "real"]).loc["b"]
    assert (row["difference"], row["family_difference"], row["families"]) == (0.25, -0.5, 2)


def test_ranks_and_critical_difference_by_hand():
    ranking = statistics.friedman(
        pd.DataFrame([[0.1, 0.3, 0.2]] * 10, columns=[*"abc"]), higher_is_better=True
    )
    assert ranking.ranks.to_dict() == {"b": 1, "c": 2, "a": 3}
    assert ranking.p == pytest.approx(np.exp(-10))  # chi-squared is 20, on two degrees of freedom
    assert ranking.critical_difference == pytest.approx(3.3145 * np.sqrt(0.1), abs=1e-4)
    assert ranking.groups() == [(0, 1), (1, 2)]


def test_tied_variants_form_one_group():
    assert statistics.friedman(pd.DataFrame(np.ones((4, 3))), higher_is_better=True).groups() == [(0, 2)]


def test_the_complete_block_drops_a_narrow_variant_and_an_odd_data_set():
    matrix = pd.DataFrame(np.ones((6, 4)), columns=[*"abcd"])
    matrix.loc[2:, "d"] = matrix.loc[5, ["a", "b"]] = np.nan
    block = statistics.complete_block(matrix)
    assert (list(block.index), list(block.columns)) == ([0, 1, 2, 3, 4], [*"abc"])


def test_the_frontier_holds_the_undominated_variants():
    quality = pd.DataFrame({"fast": [0.5], "good": [0.9], "beaten": [0.5], "twin": [0.9]})
    times = pd.DataFrame({"fast": [1.0], "good": [3.0], "beaten": [2.0], "twin": [3.0]})
    table = statistics.frontier(quality, times, higher_is_better=True)
    assert set(table.loc[table["on_frontier"], "variant"]) == {"fast", "good", "twin"}


def test_the_chapter_names_failures_and_what_it_leaves_out(tmp_path):
    variants = ("ref", "b", r"$\odd$")
    rows = [(f"d{i}", variant, 0, (i + j) / 10) for i in range(6) for j, variant in enumerate(variants)]
    chapter = section(*study([*rows, ("d0", "b", 1, "error"), ("d0", "narrow", 0, 0.5)]), "ref", tmp_path)
    failures, _ = (block.frame for block in chapter.blocks if isinstance(block, Table))
    assert failures.to_numpy().tolist() == [["b", "d0", "error", 1]]
    assert any(
        "left out for that: narrow" in block.text for block in chapter.blocks if isinstance(block, Text)
    )
    assert sum(block.path.exists() for block in chapter.blocks if isinstance(block, Image)) == 3


@pytest.mark.parametrize(
    "rows",
    [
        [("d", "ref", 0, 0.5)],
        [("d", "ref", 0, "error")],
        [("d", "ref", 0, "skipped"), ("d", "b", 0, 0.5)],
        [("d", "ref", 0, 0.5), ("e", "b", 0, 0.5)],
    ],
)
def test_the_chapter_says_when_there_is_nothing_to_compare(rows, tmp_path):
    assert "No variant shares a score" in section(*study(rows), "ref", tmp_path).blocks[-1].text
