"""No change leaves a stale table. benchmarks/freshness.py runs a hundred such sequences."""

import os
import shutil
import time

import pytest

from tests.workflow.changes import sequences
from tests.workflow.running import ROOT, Workspace

DATA = {"blobs": {"import": "blobs:draw", "scores": []}}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "blobs.py").write_text("import numpy\ndef draw(): return numpy.eye(6), [0, 0, 0, 1, 1, 1]")
    workspace = Workspace(tmp_path)
    workspace.configure({"seeds": [0], "datasets": DATA, "variants": {"mine": {"import": "mine:f"}}})
    return workspace


def counts(study):
    return study.table("runs")["n_clusters"].tolist()


def test_random_sequences_of_changes_end_in_the_tables_of_a_fresh_folder(tmp_path):
    assert len(list(sequences(tmp_path, [0, 6, 8]))) == 3


def test_an_upgraded_library_and_a_module_on_a_changed_path_are_seen(study):
    site, hidden = study.folder / "site-packages", study.folder / "hidden"

    def install(version):
        shutil.rmtree(site, ignore_errors=True)
        (site / f"behind-{version}.dist-info").mkdir(parents=True)
        (site / f"behind-{version}.dist-info/RECORD").write_text("behind.py,sha256=x,1\n")
        (site / "behind.py").write_text(f"COUNT = {version}")

    hidden.mkdir()
    (hidden / "late.py").write_text("MORE = 0")
    (study.folder / "mine.py").write_text(
        "import sys, behind\n"
        "def f(X):\n    sys.path.append('hidden')\n    import late\n"
        "    return [row % (behind.COUNT + late.MORE) for row in range(6)]"
    )
    study.environment = {"PYTHONPATH": os.pathsep.join([str(ROOT), str(site)])}
    for version in (2, 3):
        install(version)
        study.run("tables")
        assert counts(study) == [version]
        assert f'"behind": "{version}"' in study.table("runs")["versions"][0]
    (hidden / "late.py").write_text("MORE = +1")
    study.run("tables")
    assert counts(study) == [4]


def test_an_edit_that_is_undone_during_a_run_leaves_no_result(study):
    source = study.folder / "mine.py"
    original = (
        "import pathlib, time\ndef f(X):\n    pathlib.Path('began').touch()\n"
        "    while not pathlib.Path('go').exists(): time.sleep(0.02)\n    return [0] * 6"
    )
    source.write_text(original)
    process = study.start("tables")
    while not (study.folder / "began").exists():
        assert process.poll() is None
        time.sleep(0.02)
    for text in ("edited", original):
        source.write_text(text)
    (study.folder / "go").touch()
    assert process.wait() != 0
    assert (
        "mine.py was changed while the study ran"
        in (study.folder / "results/logs/runs/mine-f.0.log").read_text()
    )
    assert not list(study.folder.glob("results/clusterings/*/*/*.json"))


def test_deleted_or_forced_runs_and_other_threads_are_timed_again(study):
    (study.folder / "mine.py").write_text("def f(X): return [0] * 6")
    study.run("tables", "--config", "threads=2", cores=1)
    assert study.table("runs")["threads"].tolist() == [1]
    for first, then in ((None, ()), ("--delete-all-output", ()), (None, ("--forcerun", "cluster"))):
        before = study.finished()
        if first:
            study.run("tables", first)
        study.run("tables", *then, "--config", "threads=2")
        assert study.rerun_since(before) == {"mine"}
        assert study.table("runs")["threads"].tolist() == [2]


def test_work_that_a_method_keeps_from_another_seed_is_timed_again(study):
    (study.folder / "mine.py").write_text(
        "import functools, time\nwork = functools.cache(time.sleep)\ndef f(X): return work(1) or [0] * 6"
    )
    study.run("tables", "--config", "seeds=[0, 1]")
    assert (study.table("runs")["seconds"] >= 1).tolist() == [True, True]
