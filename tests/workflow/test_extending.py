"""The manual's own methods, metric, generator and preparations, run from an empty folder."""

import os
import re
import shutil

import numpy as np
import pytest

from hcbench.io import load_clustering
from tests.workflow.running import ROOT, Workspace

RINGS = "rings[noise=0.1]"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("extending"))
    for text, name in re.findall(
        r"^```\w+\n(# (\S+)\n.*?)^```", (ROOT / "docs/extending.md").read_text(), re.M | re.S
    ):
        (workspace.folder / name).write_text(text)
    workspace.run()
    workspace.runs = workspace.table("runs").query("dataset == @RINGS and seed == 0").set_index("variant")
    scores = workspace.table("scores").query("dataset == @RINGS and seed == 0")
    workspace.scores = scores.pivot(index="variant", columns="metric", values="value")
    return workspace


def test_a_generator_is_drawn_for_each_seed_and_point_of_its_grid(study):
    assert study.table("runs").query("variant == 'halves'")["input_sha256"].nunique() == 4


def test_a_preparation_reaches_its_variants_alone_and_is_timed_apart(study):
    assert study.scores.at["kmeans_on_radius", "adjusted_rand"] == 1
    assert study.scores.at["mixture", "adjusted_rand"] < 0.2
    assert set(study.runs.query("preparation_seconds > 0").index) == {"mixture", "kmeans_on_radius"}


def test_a_mixture_gets_the_count_and_a_method_without_one_is_marked(study):
    assert study.runs.loc["mixture", ["count", "n_clusters"]].tolist() == ["given", 2]
    assert study.runs.at["dense_rows", "count"] == "own"


def test_an_r_script_is_a_method(study):
    if not shutil.which("Rscript") and not os.environ.get("HCBENCH_REQUIRE_R"):
        pytest.skip("R is not installed")
    assert study.scores.at["single_in_r", "adjusted_rand"] == 1
    assert study.runs.at["single_in_r", "seconds"] < study.runs.at["single_in_r", "first_seconds"]


def test_noise_and_modules_are_kept(study):
    folder = study.folder / "results/clusterings" / RINGS
    labels = load_clustering(folder / "dense_rows/0.npz").labels
    assert 0 < np.mean(labels == -1) == study.runs.at["dense_rows", "noise_share"]
    left, right = load_clustering(folder / "halves/0.npz").info["modules"]
    assert len(np.union1d(left, right)) == 400 < len(left) + len(right)


def test_a_metric_is_in_the_tables_and_the_report_and_an_edit_to_it_runs_no_method(study):
    assert study.scores.at["kmeans_on_radius", "largest"] == 0.5
    assert "largest" in (study.folder / "results/report/index.html").read_text()
    before, config = study.finished(), study.folder / "study.yaml"
    (study.folder / "other.py").write_text("def score(clustering, dataset): return len(dataset.X)")
    config.write_text(config.read_text().replace("mine:largest_share", "other:score"))
    study.run("tables")
    assert not study.rerun_since(before)
    assert set(study.table("scores").query("metric == 'largest'")["value"]) == {400}
