"""A user's methods and data, and the ways in which a method can fail."""

import numpy as np
import pandas as pd
import pytest

from tests.workflow.running import Workspace

GOOD = """
import time
import numpy as np

def by_sign(X, column=0):
    return X[:, column] > 0

def brief_peak(X):
    np.ones(50_000_000)
    return by_sign(X)
"""
BAD = """
import ctypes, pathlib, time
import numpy as np

def raises(X):
    if not pathlib.Path("mended").exists():
        raise RuntimeError("<script>alert(1)</script>")
    return X[:, 0] > 0

def hangs(X):
    time.sleep(1000)

def crashes(X):
    ctypes.string_at(0)

def hoards(X):
    kept = np.ones(120_000_000)
    time.sleep(1000)

def misanswers(X):
    return [0, 1]
"""
FAULTS = {
    "raises": "error",
    "crashes": "error",
    "hoards": "memory",
    "misanswers": "error",
}
CONFIG = {
    "seeds": [0],
    "memory_mb": 900,
    "datasets": {
        "mine": {
            "source": "file",
            "params": {"path": "my genes.csv", "labels": "classes.csv", "gene_sets": "sets.gmt"},
        }
    },
    "variants": {
        "sign": {"import": "good:by_sign", "grid": {"column": [0, 1]}},
        "peak": {"import": "good:brief_peak"},
        "estimator": {"import": "sklearn.cluster:AgglomerativeClustering"},
        "absent": {"import": "no_such_package:cluster", "optional": True},
        **{name: {"import": f"bad:{name}"} for name in FAULTS},
    },
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("own"))
    folder, names, classes = workspace.folder, [f"g{row}" for row in range(80)], np.arange(80) % 2
    X = np.random.default_rng(0).normal(0, 0.3, (80, 6)) + np.outer(2 * classes - 1, [3, 0, -3, 2, -2, 1])
    pd.DataFrame(X, pd.Index(names, name="gene"), list("abcdef")).to_csv(folder / "my genes.csv")
    pd.DataFrame({"gene": names, "class": np.array(["up", "down"])[classes]})[::-1].to_csv(
        folder / "classes.csv", index=False
    )
    (folder / "sets.gmt").write_text("\t".join(["even", "", *names[::2]]) + "\n")
    (folder / "good.py").write_text(GOOD)
    (folder / "bad.py").write_text(BAD)
    workspace.configure(CONFIG)
    workspace.run()
    workspace.runs, workspace.scores = workspace.table("runs").set_index("variant"), workspace.table("scores")
    workspace.page = (folder / "results/report/index.html").read_text()
    return workspace


def test_functions_and_estimators_are_scored_on_a_users_files(study):
    scores = study.scores.set_index(["variant", "metric"])["value"]
    for variant in ("sign[column=0]", "estimator"):
        assert scores[variant, "adjusted_rand"] == scores[variant, "go25"] == scores[variant, "go50"] == 1
    assert scores["sign[column=1]", "adjusted_rand"] < 0.1
    assert scores["sign[column=1]", "go25"] == 0


def test_each_fault_is_a_row_and_the_others_finish(study):
    assert study.runs.loc[list(FAULTS), "status"].to_dict() == FAULTS
    assert "Segmentation fault" in study.runs.at["crashes", "message"]
    assert study.runs.loc["absent", ["status", "message"]].tolist() == [
        "skipped",
        "no_such_package is not installed",
    ]
    assert (study.runs["status"] == "ok").sum() == 4


def test_failures_show_in_the_report_as_text(study):
    assert "Failed runs" in study.page
    assert "&lt;script&gt;alert(1)" in study.page
    assert "<script>alert(1)" not in study.page


def test_a_brief_peak_of_memory_is_seen(study):
    assert study.runs.at["peak", "added_mb"] == pytest.approx(400, abs=20)
    assert study.runs.at["sign[column=0]", "added_mb"] < 20


def test_failures_are_retried_when_asked_and_only_they(study):
    before = study.finished()
    (study.folder / "mended").touch()
    assert "Nothing to be done" in study.run("tables")
    variants = {name: CONFIG["variants"][name] for name in ("sign", "raises")}
    study.configure(CONFIG | {"variants": variants, "retry_failed": True})
    study.run("tables")
    assert study.rerun_since(before) == {"raises"}
    assert set(study.table("runs")["status"]) == {"ok"}


def test_a_study_whose_runs_all_fail_fails_each_time_and_keeps_its_tables(study):
    hanging = {"results": "hung", "variants": {"hangs": {"import": "bad:hangs"}}, "timeout_seconds": 0.2}
    study.configure(CONFIG | hanging)
    for _ in range(2):
        assert "no run finished, and 1 failed" in study.run("tables", check=False)
    assert pd.read_parquet(study.folder / "hung/tables/runs.parquet")["status"].tolist() == ["timeout"]


def test_any_failure_fails_the_study_when_asked(study):
    variants = {name: CONFIG["variants"][name] for name in ("sign", "misanswers")}
    study.configure(CONFIG | {"variants": variants, "fail_on_error": True})
    assert "1 failed, the first being misanswers on mine" in study.run("tables", check=False)
