"""What the report says of tables whose right reading is known."""

import numpy as np
import pandas as pd
import pytest

from hcbench.datasets import Unavailable
from hcbench.plots.scores import quality_against_time
from hcbench.study.planning.config import resolve_config
from hcbench.study.planning.plan import Study
from hcbench.study.report import comparison, guide, leaderboards, speed
from hcbench.study.report.board import boards
from hcbench.study.report.markdown import fill_in, markdown
from hcbench.study.report.results import Results
from hcbench.study.speed.cases import CASES

RUN = {"seed": 0, "status": "ok", "message": "", "task": "cells", "label_quality": "gold", "half": ""}
RUN |= {"rows": 90, "columns": 9, "labelled_rows": 90, "notes": "", "has_gaps": False, "imputed": False}
RUN |= {"seconds": 1.0, "added_mb": 5.0, "noise_share": 0.0, "n_clusters": 3, "count": "given"}
RUN |= {"preparation": "", "preparation_seconds": np.nan}


def fabricate(scores, variants=None, sets=None, runs=None, metrics=("adjusted_rand",)):
    """``scores`` has each variant's values, or statuses, on the data sets d0, d1 and so on.

    ``variants`` are config entries; ``sets`` and ``runs`` change columns by data set and by variant.
    """
    names = [f"d{number}" for number in range(len(next(iter(scores.values()))))]
    sets = {
        name: {"study": name} | {key: of[i] for key, of in (sets or {}).items()}
        for i, name in enumerate(names)
    }
    entries = {name: {"method": "kmeans"} | (variants or {}).get(name, {}) for name in scores}
    data = {name: {"source": sets[name].pop("source", "iris"), "title": name} for name in names}
    rows = [
        RUN
        | {"dataset": name, "variant": variant, "method": entries[variant]["method"], **sets[name]}
        | (runs or {}).get(variant, {})
        | ({"status": value, "count": ""} if isinstance(value, str) else {"value": value})
        for variant, values in scores.items()
        for name, value in zip(names, values, strict=True)
    ]
    table = pd.DataFrame(rows).reindex(columns=[*dict.fromkeys([*rows[0], "value"])])
    scored = table.loc[table["status"] == "ok", ["dataset", "variant", "seed", "value"]]
    study = Study(resolve_config({"datasets": data, "variants": entries}))
    return Results(
        study, table.drop(columns="value"), pd.concat(scored.assign(metric=name) for name in metrics)
    )


def opening(results):
    return markdown(leaderboards.section(results, {}).blocks)


def advice(results):
    return markdown(guide.section(results, None).blocks)


BASE = np.linspace(0.3, 0.7, 8)
WOBBLE = np.resize([0.01, -0.01], 8)


@pytest.mark.parametrize(
    ("rival", "studies", "said"),
    [
        (BASE - 0.1 + WOBBLE, "abcdefgh", "The lead is clear."),
        (BASE - 0.002 + WOBBLE, "abcdefgh", "No lead is clear: one other method may be as good"),
        (BASE - 0.1 + WOBBLE, "aaabbbcc", "3 studies are too few"),
        (BASE - 0.1 + WOBBLE, "aaaaaaaa", "With one study there is no interval"),
        (BASE, "abcdefgh", "share the lead"),
    ],
)
def test_the_sentence_says_whether_the_lead_is_clear(rival, studies, said):
    results = fabricate({"a": BASE, "b": rival}, sets={"study": studies})
    assert said in opening(results)
    assert ("(95% interval) |" in opening(results)) == (len(set(studies)) > 1)
    chapter = markdown(comparison.against_reference(results, {}).blocks)
    assert ("| worse |" in chapter) == (said == "The lead is clear.")


def test_many_sets_of_one_study_do_not_outvote_the_others():
    results = fabricate({"a": [0.9] * 6 + [0.1, 0.1], "b": [0.5] * 8}, sets={"study": "ggggggxy"})
    assert "b leads with 0.500, ahead of a with 0.367" in opening(results)


def test_skipping_or_failing_the_hard_set_does_not_help():
    results = fabricate({"skips": [0.9, "skipped"], "fails": [0.9, "timeout"], "all": [0.8, 0.2]})
    text = opening(results)
    assert "all leads with 0.500, ahead of fails with 0.450" in text
    assert "ahead on the data sets that it ran on: skips" in text and "+0.100 (ran on 1 of 2 sets)" in text
    assert "fails failed in one run" in text
    assert "skips" not in advice(results)


def test_a_method_that_got_no_count_stands_apart_in_ranks_and_advice():
    scores = {"told": [0.5], "tree": [0.4], "alone": [0.9]}
    results = fabricate(
        scores, runs={"tree": {"count": "cut"}, "alone": {"count": "own", "noise_share": 0.4}}
    )
    found = {board.kind: list(board.ranked.index) for board in boards(results, "cells", "adjusted_rand")}
    assert found == {"given": ["told", "tree"], "own": ["alone"]}
    assert "If you know how many clusters there are: told" in advice(results)
    assert "If the method must choose the number: alone (0.900, 1 s, leaves out 40%" in advice(results)
    assert "The evidence is thin" in advice(results)
    assert "alone leaves 40% of the rows out" in opening(results)


def test_coverage_is_that_of_the_data_sets_beside_it():
    results = fabricate({"a": [0.3, 0.9]}, sets={"task": ["genes"] * 2}, metrics=("module_score", "coverage"))
    results.scores = results.scores.query("metric == 'coverage' or dataset == 'd0'")
    assert "| 1 | a | 0.300 | 1 s | 5 MB | 0.300 |" in opening(results)


def test_advice_does_not_rest_on_generated_data():
    results = fabricate({"a": [1.0, 0.2], "b": [0.1, 0.3]}, sets={"task": ["generated", "cells"]})
    assert "there are: b (0.300" in advice(results) and "1.000" not in advice(results)


def test_gold_and_silver_labels_and_chance_are_told_apart():
    scores = {"a": [0.5, 0.9], "b": [0.6, 0.4], "chance": [0.01, 0.03]}
    text = opening(fabricate(scores, {"chance": {"method": "random"}}, {"label_quality": ["gold", "silver"]}))
    assert "a leads with 0.700" in text and "On gold labels alone, b leads with 0.600" in text
    assert "The labels of one set are silver" in text and "Random labels score 0.020" in text


def test_relative_scores_judge_only_approximations_of_the_plain_matrix():
    scores = {"exact": [1.0], "near": [0.9], "prepared": [0.2], "broken": ["error"]}
    variants = {"exact": {"method": "linkage"}} | {
        name: {"method": "fast_linkage"} for name in ("near", "prepared")
    }
    results = fabricate(
        scores, variants, runs={"prepared": {"preparation": "pca"}}, metrics=("jdr", "cut_agreement")
    )
    table = comparison.approximations(results).blocks[1].frame
    assert list(table["Method"]) == ["near"]
    assert "leads" not in opening(results)
    assert "cut agreement is 0.900, at a joining distance ratio of 0.900" in advice(results)


def test_a_tuned_method_is_shown_on_the_half_that_it_did_not_see():
    scores = {"ours": [0.9, 0.4], "rival": [0.5, 0.6]}
    results = fabricate(scores, {"ours": {"method": "graph_linkage"}}, {"half": ["development", "test"]})
    text = markdown(comparison.halves(results).blocks)
    assert "In development, 0.900 against 0.500" in text and "In test, 0.400 against 0.600" in text
    assert "on the rest, rival leads" in advice(results)


def test_published_pipelines_stand_beside_ours_or_are_missed_aloud(monkeypatch):
    def absent(sources):
        raise Unavailable("no network")

    theirs = pd.DataFrame({"dataset": "cellbench_5cl", "pipeline": "SC3", "adjusted_rand": [0.6, 0.8]})
    results = fabricate({"a": [0.9, 0.1]}, sets={"source": ["cellbench_5cl", "iris"]})
    monkeypatch.setattr("hcbench.datasets.published.cellbench_pipelines", lambda sources: theirs)
    text = markdown(comparison.published(results).blocks)
    assert "| SC3 | published | its own | 0.700 |" in text and "| a | this study | given | 0.900 |" in text
    monkeypatch.setattr("hcbench.datasets.published.cellbench_pipelines", absent)
    assert "left out: no network" in markdown(comparison.published(results).blocks)


@pytest.mark.parametrize(
    "scores",
    [{"a": [0.5]}, {"a": ["error"]}, {"a": ["skipped"]}, {"a": [0.5, "skipped"], "b": ["skipped", 0.5]}],
)
def test_nothing_leads_where_there_is_nothing_to_compare(scores):
    results = fabricate(scores)
    assert "leads" not in opening(results) + advice(results)
    assert not comparison.against_reference(results, {}).blocks


def test_only_true_peers_get_a_ratio():
    rows = [
        {"case": key, "contender": each.name, "seconds": 2.0 if each.ours else 7.0, "agrees": key != "gaps"}
        for key in ("ward", "gaps", "bhc", "tree_scores", "fast_linkage")
        for each in CASES[key].contenders
    ]
    table = pd.DataFrame(rows).assign(size=9, threads=2, status="ok", peak_mb=1.0, cpu="any", quick=False)
    frame = speed.ratios(table).frame.set_index("Peer")
    peers = ["fastcluster.linkage", "fastcluster.linkage_vector", "Bio.Cluster", "Higra", "Higra, chain"]
    assert list(frame.index) == peers
    assert {cell.value for cell in frame["Times as fast"]} == {3.5}
    assert list(frame["Our answer"]) == ["", "", "fails its check", "", ""]


def test_names_of_crowded_points_do_not_overlap():
    values = np.random.default_rng(0).normal([-1, 0.7], [0.5, 0.02], (28, 2))
    points = pd.DataFrame({"seconds": 10 ** values[:, 0], "quality": values[:, 1], "own": False})
    points.loc[0, "quality"] = 0
    figure = quality_against_time(points.rename("Method number {}".format), "score", "task")
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 28 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_only_a_marked_block_is_replaced(tmp_path):
    (page := tmp_path / "page.md").write_text("a\n<!-- results: begin -->\nold\n<!-- results: end -->\nb\n")
    assert fill_in(page, "\\1 new\n") == [page]
    assert page.read_text() == "a\n<!-- results: begin -->\n\\1 new\n<!-- results: end -->\nb\n"
    page.write_text("mine")
    assert (fill_in(page, "new"), page.read_text()) == ([], "mine")
