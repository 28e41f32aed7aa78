import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hcbench.datasets import Unavailable
from hcbench.study.papers.base import Context, Experiment, Paper, absolute, own, target, timing, untestable
from hcbench.study.papers.chapter import write_chapter
from hcbench.study.papers.experiments import run_experiments
from hcbench.study.papers.verdicts import claims_view, count_verdicts, judge, notes, verdicts_by_evidence


@pytest.mark.parametrize(
    ("sense", "values", "verdict"),
    [
        ("near", [1.1], "reproduced"),
        ("near", [0.85], "partly"),
        ("near", [1.3], "not reproduced"),
        ("near", [1.0, 1.3, 1.6], "inconclusive"),
        ("near", [1.29, 1.3, 1.31], "not reproduced"),
        ("near", [0.5, 1.0, 1.5], "inconclusive"),
        ("at least", [0, 0.1, 0.7], "inconclusive"),
        ("at least", [5], "reproduced"),
        ("at least", [0.7], "not reproduced"),
        ("at most", [0.2], "reproduced"),
        ("at most", [1.25], "not reproduced"),
        ("near", [1.0, np.nan], "not testable"),
    ],
)
def test_the_verdict_follows_the_tolerance(sense, values, verdict):
    assert judge(own("c", "Table 1", 1.0, 0.1, sense, lambda _: values), {})["verdict"] == verdict


def test_the_interval_is_students():
    values = [0.2, 0.5, 0.4, 0.9]
    row = judge(own("c", "Table 1", 1.0, measure=lambda _: values), {})
    assert (row["low"], row["high"]) == pytest.approx(
        tuple(stats.ttest_1samp(values, 0).confidence_interval())
    )


def test_missing_data_make_only_their_own_claims_untestable(tmp_path):
    def load(name, seed):
        raise Unavailable(f"no copy of {name}")

    experiments = [
        Experiment("made", lambda _: {"made": pd.DataFrame({"x": [2.0]})}),
        Experiment("real", lambda context: context.load("eisen"), ("eisen",)),
    ]
    claims = [
        own(name, "Table 1", 2.0, measure=lambda tables, name=name: tables[name]["x"])
        for name in ("made", "real")
    ]
    paper = Paper("key", "title", "citation", "introduction", experiments, claims)
    run_experiments(paper, Context(load, full=True), tmp_path)
    judged = write_chapter(paper, tmp_path, full=True)
    assert judged["verdict"].tolist() == ["reproduced", "not testable"]
    assert judged["reason"][1] == "no copy of eisen"
    assert judged["evidence"].tolist() == ["own data", "none"]


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ([10], "reproduced"),
        ([9.9], "not reproduced"),
        ([7.1, 8.5, 9.9], "inconclusive"),
        ([8.4, 8.5, 8.6], "not reproduced"),
    ],
)
def test_a_bound_is_a_bound(values, verdict):
    assert judge(timing("over ten times", "", 10, 0, "at least", lambda _: values), {})["verdict"] == verdict


def judged(paper, *claims):
    return pd.DataFrame([{"paper": paper, **judge(claim, {})} for claim in claims])


PAPERS = judged(
    "bhc",
    own("a", "Table 1", 1, measure=lambda _: 1).also("read strictly", published=2),
    absolute("b", "Table 1", 36, 4, measure=lambda _: 36, stand_in="yeast"),
    absolute("c", "Table 1", 36, 4, measure=lambda _: 21, stand_in="yeast"),
    untestable("d", "Table 2", 1, untestable="no data"),
)
OURS = judged(
    "refine",
    target("lead", "at least", 0, lambda _: [-0.028, 0.012]),
    target("time", "at most", 1, lambda _: 0.4),
)


def test_verdicts_are_counted_by_evidence_and_our_targets_apart():
    assert verdicts_by_evidence(pd.concat([PAPERS, OURS])).to_dict("list") == {
        "evidence": ["own data", "other data, absolute", "none"],
        "reproduced": [1, 0, 0],
        "not comparable": [0, 2, 0],
        "not testable": [0, 0, 1],
    }
    assert count_verdicts(OURS) == "1 met, 1 missed"


def test_a_chapter_shows_both_readings_and_never_calls_a_target_published():
    view = claims_view(PAPERS).set_index("no.")
    assert view.loc[["1", "1b"], "verdict"].tolist() == ["reproduced", "not reproduced"]
    assert view.loc["3", "ours"] == 21
    assert notes(PAPERS) == ["No. 2, 3. Stand-in: yeast.", "No. 4. Not testable: no data."]
    assert "published" not in claims_view(OURS)
    assert claims_view(OURS)["verdict"].tolist() == ["missed", "met"]
    assert notes(OURS) == ["No. 1. The interval includes the target, so chance could turn this verdict."]


def test_a_table_of_the_first_release_can_be_shown():
    new = pd.concat([PAPERS, OURS])
    old = new.loc[:, :"comment"].assign(verdict=["reproduced"] * 3 + ["not testable", "partly", "reproduced"])
    assert count_verdicts(old) == "3 reproduced, 1 met, 1 missed, 1 not testable"
    assert verdicts_by_evidence(old)["evidence"].tolist() == ["not recorded", "none"]
    assert len(claims_view(old[:4])) == 4
    assert notes(old) == notes(new)
