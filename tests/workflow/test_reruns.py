"""What an edit reruns, tried on a copy of the project."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from hcbench.core.resources import cache_dir
from tests.workflow.running import ROOT, TINY, Workspace

FINGERPRINTS = """
import json
from hcbench.study.flow.jobs import Job, job_key
from hcbench.study.papers.experiments import experiment_key, experiment_names
from hcbench.study.planning.config import resolve_config
from hcbench.study.planning.plan import Study
variants = {"average": {"method": "linkage"}, "ordered": {"method": "kary", "order": True}}
study = Study(resolve_config({"variants": variants | dict.fromkeys(["tsplit", "bhc", "kmeans"])}))
found = {variant.name: variant.fingerprint for variant in study.variants}
found |= {kind: job_key(study, Job(kind, "gasch")) for kind in ("data", "score")}
found |= {f"paper {key}": list(map(experiment_key, experiment_names(key))) for key in ("bhc", "mitree")}
print(json.dumps(found))
"""


@pytest.fixture
def code(tmp_path):
    copy = tmp_path / "code"
    for name in ("hcbench", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / name, copy)
    return copy


def edit(path, line="EDITED = True"):
    for file in path.rglob("*.py") if path.is_dir() else [path]:
        file.write_text(f"{file.read_text()}\n{line}\n")


def fingerprints(code):
    environment = {**os.environ, "PYTHONPATH": str(code)}
    return json.loads(
        subprocess.check_output([sys.executable, "-c", FINGERPRINTS], cwd=code, env=environment)
    )


def test_an_edit_touches_only_what_uses_the_code(code):
    before = fingerprints(code)
    for folder, line, expected in [
        ("", "# a comment", set()),
        ("metrics", "EDITED = True", {"score"}),
        ("methods/tsplit", "EDITED = True", {"tsplit"}),
        ("methods/ordering", "EDITED = True", {"ordered"}),
        ("plots", "EDITED = True", set()),
    ]:
        edit(code / "hcbench" / folder, line)
        after = fingerprints(code)
        changed = {name for name in after if after[name] != before[name]}
        assert {name for name in changed if not name.startswith("paper")} == expected, folder
        before = after
    edit(code / "hcbench/methods/bhc")
    after = fingerprints(code)
    assert {name for name in after if after[name] != before[name]} == {"bhc", "paper bhc"}


def test_the_workflow_reruns_an_edited_method_and_a_new_variant_and_rescores_for_a_metric(code, tmp_path):
    study = Workspace(tmp_path / "study", code)
    variants = {"kmeans": None, "som": None}
    study.configure(TINY | {"variants": variants})
    study.run("tables")
    before = study.finished()

    edit(code / "hcbench/methods/baselines/kohonen.py")
    edit(code / "hcbench/metrics/partitions.py", "adjusted_rand = lambda truth, labels: 0.25")
    study.configure(TINY | {"variants": variants | {"added": {"method": "kmeans", "params": {"n_init": 2}}}})
    study.run("tables")
    assert study.rerun_since(before) == {"som", "added"}
    assert study.table("scores")["value"].tolist() == [0.25] * 3


def test_a_data_set_that_was_left_out_is_taken_up_later(tmp_path, real_data):
    real_data("golub")
    mirrors = os.pathsep.join(filter(None, [os.environ.get("HCBENCH_MIRRORS"), str(cache_dir() / "files")]))
    study = Workspace(tmp_path, environment={"HCBENCH_CACHE": str(tmp_path / "cache"), "HCBENCH_MIRRORS": ""})
    study.configure(TINY | {"datasets": {"golub": {"scores": ["adjusted_rand"]}}})
    assert "golub is left out" in study.run()
    assert study.table("runs")["status"].tolist() == ["skipped"]
    assert "Data sets left out" in (tmp_path / "results/report/index.html").read_text()

    study.environment["HCBENCH_MIRRORS"] = mirrors
    study.run("tables")
    assert study.table("runs")["status"].tolist() == ["ok"]


def test_a_config_mistake_stops_before_any_work(tmp_path):
    study = Workspace(tmp_path)
    study.configure(TINY | {"variants": {"mine": {"method": "tsplt"}}})
    output = study.run(check=False)
    assert "variants.mine.method" in output
    assert "'tsplit'" in output
    assert not (tmp_path / "results").exists()


def test_a_full_disk_is_named(tmp_path):
    if not os.path.exists("/dev/full"):  # noqa: PTH110
        pytest.skip("there is no /dev/full")
    study = Workspace(tmp_path)
    study.configure(TINY)
    # The first matrix that a job stores meets a device on which every write fails for lack of space.
    (tmp_path / "hook").mkdir()
    (tmp_path / "hook/sitecustomize.py").write_text(
        "import numpy\n"
        "def save(path, array):\n"
        "    with open('/dev/full', 'wb', buffering=0) as device:\n"
        "        device.write(array.tobytes())\n"
        "numpy.save = save\n"
    )
    study.environment["PYTHONPATH"] = os.pathsep.join([str(ROOT), str(tmp_path / "hook")])
    output = study.run("tables", check=False)
    assert "the disk is full" in output
    assert not list(tmp_path.glob("results/state/*/*.json"))


def test_a_key_on_the_command_line_or_in_a_later_file_replaces_the_whole_key(tmp_path):
    study = Workspace(
        tmp_path,
        environment={"HOME": str(tmp_path / "home"), "HCBENCH_CACHE": str(cache_dir())},
        results="home/out",
    )
    study.configure(TINY)
    (tmp_path / "later.yaml").write_text("datasets: {other: {source: iris, scores: []}}")
    given = ["variants={no: {method: kmeans, params: {n_clusters: 4}}}", "results=~/out", "retry_failed=true"]
    files = ["--configfile", "study.yaml", "later.yaml"]
    study.hcbench("run", "tables", *files, "--config", *given, "baseline=0426322")
    assert study.table("runs")[["dataset", "variant", "n_clusters"]].to_numpy().tolist() == [
        ["other", "no", 4]
    ]
    config = json.loads((tmp_path / "home/out/state/config.json").read_text())["config"]
    assert (config["baseline"], config["retry_failed"]) == ("0426322", True)
