"""The smoke study from end to end, in a folder whose name a shell would trip on."""

import shutil

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from sklearn.datasets import load_iris
from sklearn.metrics import adjusted_rand_score

from hcbench.io.store import load_clustering
from hcbench.methods.table import METHODS
from hcbench.study.planning.metric_table import METRICS
from tests.workflow.running import KEY, ROOT, Workspace

SMOKE = yaml.safe_load((ROOT / "config" / "smoke.yaml").read_text())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("smoke") / "my data's $HOME")
    workspace.configure(SMOKE | {"results": "results"})
    workspace.run()
    return workspace


def test_every_method_runs_and_every_pair_has_a_row(study):
    runs = study.table("runs")
    assert set(runs["status"]) == {"ok", "skipped"}
    assert set(runs.loc[runs["status"] == "ok", "method"]) >= set(METHODS) - {"wgcna", "dynamic_tree_cut"}
    assert len(runs) == runs["dataset"].nunique() * runs["variant"].nunique() * 2
    assert not runs.duplicated(KEY).any()
    assert (runs.loc[runs["status"] == "skipped", "message"] != "").all()


def test_each_result_records_its_origin(study):
    runs = study.table("runs").query("status == 'ok'")
    for column in ("revision", "versions", "cpu", "input_sha256", "code_digest"):
        assert (runs[column].str.len() > 3).all()
    assert (runs["threads"] == 1).all()
    assert (runs[["seconds", "peak_mb"]] > 0).all(axis=None)
    for name in ("runs", "scores"):
        assert (
            pq.read_schema(study.folder / f"results/tables/{name}.parquet").metadata[b"format_version"]
            == b"1"
        )


def test_scores_are_those_of_the_stored_clusterings(study):
    scores = study.table("scores")
    of_genes = {"go50", "go25", "enriched_terms", "module_score", "coverage"}
    assert set(scores["metric"]) == set(METRICS) - of_genes - {"purity_fine", "stability"}
    labels = load_clustering(study.folder / "results/clusterings/iris/ward/1.npz").tree.cut(k=3)
    value = scores.set_index([*KEY, "metric"]).at[("iris", "ward", 1, "adjusted_rand"), "value"]
    assert value == pytest.approx(adjusted_rand_score(load_iris().target, labels))


def test_a_second_run_does_nothing(study):
    assert "Nothing to be done" in study.run()
    assert ", 0 to do" in study.hcbench("plan", "--configfile", "study.yaml")


def test_one_core_gives_the_same_scores(study, tmp_path):
    alone = Workspace(tmp_path)
    variants = {"happieclust": None, "kmeans_random": {"method": "kmeans", "params": {"init": "random"}}}
    alone.configure(
        {"seeds": [1], "datasets": {"gaussians": SMOKE["datasets"]["gaussians"]}, "variants": variants}
    )
    alone.run("tables", cores=1)
    scores = alone.table("scores")
    assert set(scores["variant"]) == set(variants)
    pd.testing.assert_frame_equal(
        scores[[*KEY, "metric"]].merge(study.table("scores"))[scores.columns], scores, check_exact=True
    )


def test_truncated_files_are_named_and_made_again(study, tmp_path):
    copy = Workspace(tmp_path / "copy")
    shutil.copytree(study.folder, copy.folder)
    before = copy.finished()
    damaged = ["results/clusterings/iris/som/0.npz", "results/tables/scores.parquet"]
    for name in damaged:
        (copy.folder / name).write_bytes((copy.folder / name).read_bytes()[:100])
    output = copy.run("tables")
    assert all(f"{name} is" in output for name in damaged)
    assert copy.rerun_since(before) == {"som"}
    pd.testing.assert_frame_equal(copy.table("scores"), study.table("scores"))


def test_snakemakes_own_report_has_our_captions(study):
    study.run("--report", "snakemake.html")
    assert "quality_time_generated.png" in (study.folder / "snakemake.html").read_text()


def test_a_method_without_a_seed_runs_once_on_the_same_data(study):
    made = study.table("runs").groupby(["dataset", "variant"])["finished"].nunique()
    assert (made["iris", "ward"], made["staircase", "ward"], made["iris", "kmeans_random"]) == (1, 2, 2)
