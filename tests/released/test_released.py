"""What worked with a release still works, and what it stored still opens.

Each folder here holds what the commit of its name wrote. Never write them again.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hcbench as hc
from hcbench.cli.main import main
from hcbench.study.planning.reading import parse_yaml
from hcbench.study.planning.validation import checked_study
from hcbench.study.store.tables import read_table
from tests.released import surface
from tests.workflow.running import KEY, Workspace

RELEASE = Path(__file__).with_name("aa20f21")
SURFACE = json.loads((RELEASE / "surface.json").read_text())


def test_every_call_still_binds():
    now = surface.signatures()
    for name, before in SURFACE["signatures"].items():
        bare = [parameter.strip("*=") for parameter in now[name]]
        for place, parameter in enumerate(before):
            at = bare.index(parameter.strip("*="))
            assert parameter.startswith("*") or (at == place and not now[name][at].startswith("*")), name
            assert now[name][at].endswith("=") or not parameter.endswith("="), name
        required = {parameter.strip("*") for parameter in now[name] if not parameter.endswith("=")}
        assert required <= {parameter.strip("*") for parameter in before}, name


def test_every_flag_config_key_and_data_set_is_still_there():
    assert set(SURFACE["names"]) <= set(surface.names())


@pytest.mark.parametrize("page", SURFACE["python"])
def test_the_manuals_programs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for block in SURFACE["python"][page]:
        exec(block, namespace)
    assert len(namespace) > 1


@pytest.mark.parametrize("page", SURFACE["yaml"])
def test_the_manuals_configs_are_accepted(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "my_module.py").write_text("def my_function(X, radius): pass")
    for name in ("expression.tsv", "classes.tsv", "pathways.gmt"):
        (tmp_path / name).touch()
    for block in SURFACE["yaml"][page]:
        assert checked_study(parse_yaml(block, page)).batches


def test_the_manuals_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng, columns = np.random.default_rng(0), list("abcdef")
    counts = rng.poisson(rng.uniform(5, 500, (3, 6))[np.arange(30) % 3])
    pd.DataFrame(counts, [f"g{row}" for row in range(30)], columns).to_csv("counts.txt", sep="\t")
    pd.DataFrame({"group": list("xxxyyy")}, columns).to_csv("sheet.csv", index_label="sample")
    first = "counts.txt -o first --cpm --log --top 2000 --samples sheet.csv --method kary --set k=4"
    second = "first/clustered.cdt -o second --tree first/clustered.gtr --column-tree first/clustered.atr"
    assert [main(["cluster", *command.split()]) for command in (first, second)] == [0, 0]
    assert len(hc.io.load_clustering("second/clustering.npz").labels) == 30


def test_its_tables_and_clusterings_open_whole():
    for path in RELEASE.rglob("*.parquet"):
        pd.testing.assert_frame_equal(read_table(path), pd.read_parquet(path))
    data = hc.datasets.load("gaussians", n_points=60, dimensions=10, branching=[2, 2])
    scores = read_table(RELEASE / "stored/tables/scores.parquet").query("metric == 'adjusted_rand'")
    assert len(scores) == 5
    for variant, value in zip(scores["variant"], scores["value"], strict=True):
        found = hc.io.load_clustering(RELEASE / f"stored/clusterings/gaussians/{variant}/0.npz")
        labels = found.tree.cut(4, nearest=True) if found.labels is None else found.labels
        assert hc.metrics.adjusted_rand(data.labels, labels) == pytest.approx(value)


def test_its_results_folder_is_taken_over_with_the_same_scores(tmp_path):
    shutil.copytree(RELEASE / "stored", tmp_path / "results")
    shutil.copy(RELEASE / "study.yaml", tmp_path)
    study = Workspace(tmp_path)
    before = study.table("scores").set_index([*KEY, "metric"])["value"]
    study.run()
    after = study.table("scores").set_index([*KEY, "metric"])["value"]
    pd.testing.assert_series_equal(after[before.index], before)
    assert set(study.table("runs")) >= set(read_table(RELEASE / "stored/tables/runs.parquet"))
    assert "has changed since some of these times" in (tmp_path / "results/report/index.html").read_text()
    assert main(["compare", str(RELEASE / "stored"), str(tmp_path / "results"), "--quality-only"]) == 0


def test_its_baseline_still_judges(tmp_path):
    shutil.copytree(RELEASE / "baseline", tmp_path / "new")
    assert main(["compare", str(RELEASE / "baseline"), str(tmp_path / "new")]) == 0
    scores = pd.read_parquet(path := tmp_path / "new/tables/scores.parquet")
    scores.assign(value=scores["value"] - 0.1).to_parquet(path)
    assert main(["compare", str(RELEASE / "baseline"), str(tmp_path / "new")]) == 1


@pytest.mark.parametrize(
    ("command", "expected"),
    [(["speed", str(RELEASE / "stored"), "--markdown"], "| "), (["regression", "--help"], "quality")],
)
def test_its_module_commands_run(command, expected):
    module = [sys.executable, "-m", f"hcbench.study.{command[0]}"]
    assert expected in subprocess.check_output([*module, *command[1:]], text=True, cwd=RELEASE.parents[2])
