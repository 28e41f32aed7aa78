import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hcbench.datasets import Unavailable
from hcbench.study.papers.base import Claim, Context, Experiment, Paper
from hcbench.study.papers.chapter import write_chapter
from hcbench.study.papers.experiments import run_experiments
from hcbench.study.papers.verdicts import judge


@pytest.mark.parametrize(
    ("sense", "values", "verdict"),
    [
        ("near", [1.1], "reproduced"),
        ("near", [0.85], "partly"),
        ("near", [1.3], "not reproduced"),
        ("near", [1.0, 1.3, 1.6], "inconclusive"),
        ("near", [1.29, 1.3, 1.31], "not reproduced"),
        ("at least", [5], "reproduced"),
        ("at least", [0.7], "not reproduced"),
        ("at most", [0.2], "reproduced"),
        ("at most", [1.25], "not reproduced"),
        ("near", [1.0, np.nan], "not testable"),
    ],
)
def test_the_verdict_follows_the_tolerance(sense, values, verdict):
    assert judge(Claim("c", "Table 1", 1.0, 0.1, sense, lambda _: values), {})["verdict"] == verdict


def test_the_interval_is_students():
    values = [0.2, 0.5, 0.4, 0.9]
    row = judge(Claim("c", "Table 1", 1.0, measure=lambda _: values), {})
    assert (row["low"], row["high"]) == pytest.approx(
        tuple(stats.ttest_1samp(values, 0).confidence_interval())
    )


def test_missing_data_make_only_their_own_claims_untestable(tmp_path):
    def load(name):
        raise Unavailable(f"no copy of {name}")

    experiments = [
        Experiment("made", lambda _: {"made": pd.DataFrame({"x": [2.0]})}),
        Experiment("real", lambda context: context.load("eisen"), ("eisen",)),
    ]
    claims = [
        Claim(name, "Table 1", 2.0, measure=lambda tables, name=name: tables[name]["x"])
        for name in ("made", "real")
    ]
    paper = Paper("key", "title", "citation", "introduction", experiments, claims)
    run_experiments(paper, Context(load, full=True), tmp_path)
    judged = write_chapter(paper, tmp_path, full=True)
    assert judged["verdict"].tolist() == ["reproduced", "not testable"]
    assert judged["reason"][1] == "no copy of eisen"
