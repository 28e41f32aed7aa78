"""Each paper's chapter runs at its quick size, and every claim gets a verdict."""

import json

import numpy as np
import pytest

from hcbench.datasets import Unavailable
from hcbench.study.papers import KEYS, PUBLISHED
from hcbench.study.papers.base import Context, Experiment
from hcbench.study.papers.chapter import write_chapter
from hcbench.study.papers.experiments import load_paper, run_experiment, run_experiments
from hcbench.study.papers.verdicts import VERDICTS
from hcbench.study.report.chapters import of_paper
from hcbench.study.report.markdown import markdown
from hcbench.study.report.page import render


@pytest.mark.parametrize("key", KEYS)
def test_a_chapter_runs_and_measures_its_claims(key, real_data, tmp_path):
    paper = load_paper(key)
    run_experiments(paper, Context(real_data, full=False), tmp_path)
    claims = write_chapter(paper, tmp_path, full=False)
    assert set(claims["verdict"]) <= set(VERDICTS)
    testable = claims["verdict"] != "not testable"
    assert testable.mean() > 0.5
    assert np.isfinite(claims.loc[testable, "measured"]).all()
    assert (claims.loc[~testable, "reason"] != "").all()
    assert len(json.loads((tmp_path / "chapter.json").read_text())["figures"]) == len(paper.plots)
    section = of_paper(tmp_path)
    assert render([section]).count("<img") == markdown(section.blocks).count("![") == len(paper.plots)


def test_a_claim_without_its_data_is_not_testable_and_says_why(tmp_path):
    def nothing(name, **params):
        raise Unavailable(f"{name} is not at hand")

    paper = load_paper("happieclust")
    run_experiments(paper, Context(nothing, full=False), tmp_path)
    claims = write_chapter(paper, tmp_path, full=False)
    assert set(claims["verdict"]) == {"not testable"}
    assert claims["reason"].str.contains("is not at hand").any()
    assert run_experiment(paper.experiments[0], Context(nothing, full=False), tmp_path).content["lacking"]


def test_the_papers_have_thirty_testable_claims_or_more():
    assert sum(claim.measure is not None for key in PUBLISHED for claim in load_paper(key).claims) >= 30


def test_an_experiment_must_name_its_real_data(tmp_path):
    with pytest.raises(ValueError, match="must name gasch"):
        run_experiment(Experiment("any", lambda ctx: ctx.load("gasch")), Context(print, full=False), tmp_path)
