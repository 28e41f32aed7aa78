import numpy as np
import pytest
from scipy import stats

from hcbench.metrics import consistency
from hcbench.study.papers.mitree.comparison import paired_agreement
from hcbench.study.stats.anova import duncan, one_way, repeated_measures


@pytest.mark.parametrize("seed", range(5))
def test_one_way_equals_scipy(seed):
    rng = np.random.default_rng(seed)
    groups = {name: rng.normal(size=rng.integers(2, 12)) for name in "abcd"}
    ours, theirs = one_way(groups), stats.f_oneway(*groups.values())
    assert (ours.f, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_repeated_measures_equal_those_of_r():
    # summary(aov(y ~ group * repeat + Error(subject))) in R
    found = repeated_measures(
        {
            "a": [[3, 5, 4], [4, 7, 8], [2, 4, 3], [5, 5, 9]],
            "b": [[6, 9, 13], [7, 8, 11], [5, 9, 10]],
            "c": [[4, 4, 6], [3, 6, 5]],
        }
    )
    assert found.groups == pytest.approx((9.38938, 2, 6, 0.014198), rel=1e-4)
    assert found.repeats == pytest.approx((17.04673, 2, 12, 0.00031135), rel=1e-4)
    assert found.interaction == pytest.approx((1.59813, 4, 12, 0.23798317), rel=1e-4)


def with_unit_error(*means):
    """Four groups of six, so 20 degrees of freedom, whose means have a standard error of 1."""
    return {name: mean + np.sqrt(5) * np.array([1, -1] * 3) for name, mean in zip("abcd", means, strict=True)}


# Least significant ranges from R: qtukey(0.95^(1:3), 2:4, 20) is 2.9500, 3.0965, 3.1896.
@pytest.mark.parametrize(
    ("means", "pair"),
    [
        (lambda step: (2.9500 + step, 0, -50, -100), ("a", "b")),
        (lambda step: (3.0965 + step, 1.5, 0, -50), ("a", "c")),
        (lambda step: (3.1896 + step, 2, 1, 0), ("a", "d")),
    ],
)
def test_duncan_turns_at_the_least_significant_range(means, pair):
    assert pair in duncan(with_unit_error(*means(0.002))).separated
    assert pair not in duncan(with_unit_error(*means(-0.002))).separated


def test_duncan_separates_nothing_inside_a_span_that_does_not_differ():
    found = duncan(with_unit_error(0, 0.02, 3.05, -50))
    assert found.order == ["c", "b", "a", "d"]
    assert found.separated == {("a", "d"), ("b", "d"), ("c", "d")}


def test_constant_groups_differ_only_beyond_rounding():
    same, apart = {"a": [0.3] * 3, "b": [0.1 + 0.2] * 3}, {"a": [1, 1], "b": [2, 2]}
    assert (one_way(same).p, duncan(same).separated) == (1, set())
    assert (one_way(apart).p, duncan(apart).separated) == (0, {("b", "a")})


def test_bad_groups_are_named():
    with pytest.raises(ValueError, match="group 'b'"):
        one_way({"a": [1, 2], "b": [1, np.nan]})
    with pytest.raises(ValueError, match="same number"):
        repeated_measures({"a": np.eye(2), "b": np.eye(3)})


def test_consistency_of_one_method_differs_from_itself_only_by_chance():
    rng = np.random.default_rng(0)
    # Trials of one method: each misplaces its own share of the rows, as a bad start does.
    wrong = rng.random((90, 60)) < rng.uniform(0, 0.5, (90, 1))
    trials = np.where(wrong, rng.integers(3, size=wrong.shape), np.arange(60) % 3)
    together = (trials[:, :, None] == trials[:, None, :]).reshape(90, -1)
    rand = 1 - np.array([(together != row).sum(axis=1) for row in together]) / (60 * 59)
    assert rand[0, 1] == pytest.approx(consistency(trials[:2]))

    def false_positives(units):
        splits = [rng.permutation(90).reshape(3, 30) for _ in range(200)]
        return np.mean(
            [one_way(dict(zip("abc", map(units, split), strict=True))).p < 0.05 for split in splits]
        )

    def ours(group):
        values = paired_agreement(trials[group])
        return values[~np.isnan(values)]

    assert 0.01 <= false_positives(ours) <= 0.09
    # Each trial's mean agreement with all the others is no independent unit.
    assert false_positives(lambda group: (rand[np.ix_(group, group)].sum(axis=1) - 1) / 29) > 0.3
