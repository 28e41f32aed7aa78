"""Each paper's chapter runs at its quick size, and measures what is known to be right."""

import importlib
import json

import numpy as np
import pytest

from hcbench.core.digest import reach
from hcbench.datasets import Unavailable, load
from hcbench.study.papers import KEYS, OURS, PUBLISHED
from hcbench.study.papers.base import EVIDENCE, Context, Experiment
from hcbench.study.papers.chapter import write_chapter
from hcbench.study.papers.experiments import load_paper, run_experiment, run_experiments
from hcbench.study.papers.tsplit import published
from hcbench.study.papers.tsplit.settings import draw
from hcbench.study.papers.verdicts import VERDICTS, judge
from hcbench.study.report.chapters import of_paper
from hcbench.study.report.markdown import markdown
from hcbench.study.report.page import render

# By chapter and claim number, where a measurement must lie even at the quick size. The ranges come from
# the papers, R, SciPy or the score of chance, and none depends on a clock.
KNOWN = {
    "barjoseph": {2: (-2, 2), 10: (1, 1), 11: (0.9, 1)},
    "tsplit": {1: (0, 0.25), 4: (0, 0.25), 9: (0.05, 0.5), 17: (0.15, 0.3), 32: (1, 1.15)},
    "mitree": {1: (150, 150), 2: (144, 146), 9: (0.996, 0.998), 10: (0.976, 0.978), 11: (0.785, 0.787)},
    "happieclust": {10: (1, 1), 11: (1, 1), 13: (0.8, 1), 15: (1, 1), 19: (0.95, 1), 27: (0.9, 1)},
    "bhc": {1: (4, 4), 2: (0.9551, 0.9553), 3: (0.8658, 0.8660), 8: (0.5, 1)},
    "fast_linkage": {1: (0.89, 1), 2: (0.99, 1.01), 3: (0.8, 1), 9: (0.98, 1.01), 14: (0.98, 1.01)},
    "refine": {1: (0, 0.5), 2: (-0.05, 0.2), 5: (-0.2, 0.1), 11: (-0.2, 0.5)},
}


def is_right(key, number, measured):
    low, high = KNOWN[key][number]
    return low - 1e-9 <= measured <= high + 1e-9


@pytest.mark.parametrize("key", KEYS)
def test_a_chapter_runs_and_measures_its_claims(key, real_data, tmp_path):
    paper = load_paper(key)
    run_experiments(paper, Context(real_data, full=False), tmp_path)
    claims = write_chapter(paper, tmp_path, full=False)
    measured = {number: claims["measured"][number - 1] for number in KNOWN[key]}
    assert {number: value for number, value in measured.items() if not is_right(key, number, value)} == {}
    # Counts, shares and differences of scores, all of them.
    figures = claims.loc[claims["evidence"] != "timing", ["measured", "other_measured"]]
    assert not (figures < -50).any(axis=None)
    assert set(claims["verdict"]) <= set(VERDICTS)
    testable = claims["verdict"] != "not testable"
    assert testable.mean() > 0.5
    assert np.isfinite(claims.loc[testable, "measured"]).all()
    assert (claims.loc[~testable, "reason"] != "").all()
    assert len(json.loads((tmp_path / "chapter.json").read_text())["figures"]) == len(paper.plots)
    section = of_paper(tmp_path)
    assert render([section]).count("<img") == markdown(section.blocks).count("![") == len(paper.plots)


@pytest.mark.parametrize(
    ("key", "experiment", "method", "number"),
    [
        ("barjoseph", "staircase", "order_leaves", 11),
        ("tsplit", "accuracy", "tsplit", 1),
        ("mitree", "iris", "mitree_k", 2),
        ("happieclust", "grid", "happieclust", 13),
        ("bhc", "galactose", "bhc", 2),
        ("fast_linkage", "gasch", "fast_linkage", 2),
        ("refine", "synthetic", "tsplit", 2),
    ],
)
def test_a_method_that_mixes_up_its_rows_is_caught(key, experiment, method, number, real_data, monkeypatch):
    paper = load_paper(key)
    run = next(each.run for each in paper.experiments if each.name == experiment)
    module = importlib.import_module(run.__module__)
    sound = getattr(module, method)

    def sabotaged(*args, **options):
        mixed = [np.random.default_rng(0).permutation(a) if isinstance(a, np.ndarray) else a for a in args]
        return sound(*mixed, **options)

    monkeypatch.setattr(module, method, sabotaged)
    measured = judge(paper.claims[number - 1], run(Context(real_data, full=False)))["measured"]
    assert np.isfinite(measured)
    assert not is_right(key, number, measured)


@pytest.mark.parametrize("key", KEYS)
def test_every_claim_names_its_evidence_and_no_experiment_imports_a_claim(key):
    paper = load_paper(key)
    for claim in paper.claims:
        assert claim.evidence in EVIDENCE
        assert (claim.evidence == "target") == (key in OURS)
        assert (claim.evidence == "none") == (claim.measure is None) == bool(claim.untestable)
    imported = reach(*(experiment.run.__module__ for experiment in paper.experiments))
    leaves = {name.rpartition(".")[2] for name in imported if name.startswith("hcbench.study.papers.")}
    assert not leaves & {"claims", "figures", "findings", "measures", "published", "verdicts"}


def test_errors_against_a_published_table_do_not_cancel():
    scores = published.PUBLISHED["linear_assignment"]["TSplit"] + np.resize([0.2, -0.2], 12)
    table = (
        scores.rename_axis("setting").reset_index(name="linear_assignment").assign(method="TSplit", seed=0)
    )
    row = judge(load_paper("tsplit").claims[0], {"accuracy": table})
    assert (row["measured"], row["verdict"], row["other_verdict"]) == (
        pytest.approx(0.2),
        "not reproduced",
        "reproduced",
    )


def test_gaussian_settings_do_not_share_their_noise():
    draws = [draw(Context(load, full=False), setting, 0) for setting in ("10-d, 0.1", "10-d, 2.0")]
    noise = [(data.X - data.extra["centres"][data.labels]).ravel() for data in draws]
    assert abs(np.corrcoef(*noise)[0, 1]) < 0.1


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
