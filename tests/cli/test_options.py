"""Which files are written, repeating a run, and the command as a guest of a shell."""

import json
import os
import signal
import subprocess
import sys
from io import BytesIO, TextIOWrapper
from pathlib import Path

import pandas as pd
import pytest

from tests.analysis.planted import planted
from tests.cli.test_cluster import cluster, table
from tests.cli.test_cluster import here as here


def listing(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def record(folder):
    return json.loads(Path(folder, "settings.json").read_text())


@pytest.mark.parametrize(
    ("options", "files"),
    [
        ("--write png,clusters.tsv", "clusters.tsv heatmap.png profiles.png"),
        ("--write columns --write gtr", "clustered.atr clustered.cdt clustered.gtr columns.nwk columns.tsv"),
        ("--write pdf --correlations", "correlations.pdf heatmap.pdf profiles.pdf"),
        ("--write correlations.tsv", "correlations.tsv"),
    ],
)
def test_only_the_chosen_files_are_written(here, options, files):
    assert cluster("data.csv", "-o", "out", *options.split()) == 0
    assert listing("out") == sorted(record("out")["written"]) == [*files.split(), "settings.json"]


def test_a_rarer_file_is_replaced_only_if_the_earlier_run_wrote_it(here):
    assert cluster("data.csv", "-o", "out", "--write", "correlations.tsv") == 0
    (here / "out/eigengenes.tsv").write_text("mine")
    assert cluster("data.csv", "-o", "out", "--write", "clusters", "--overwrite") == 0
    assert listing("out") == ["clusters.tsv", "eigengenes.tsv", "settings.json"]


def test_a_run_is_repeated_from_elsewhere_with_changes_and_notices_a_changed_input(here, monkeypatch):
    pd.DataFrame({"kind": list("pq" * 5)}, planted().columns).to_csv("sheet.csv", index_label="sample")
    (here / "list.txt").write_text("\ufeff" + "".join(f"{name}\t1.5\r\n" for name in planted().index[:30]))
    options = (
        "--samples sheet.csv --split-columns kind --group-order kind=q,p --colour kind=p:tab:red "
        "--colour kind=q:blue --genes list.txt --label-genes a1,b2 --method kary --set k=3 --height 0.5 "
        "--missing 9 --scale --size 6 5 --write tsv,html,cdt"
    )
    assert cluster("data.csv", "-o", "out", *options.split()) == 0
    assert table("out/columns.tsv")["group"].tolist() == list("qqqqqppppp")
    assert len(table("out/clusters.tsv")) == 30
    assert '["p", "#D62728"]' in (here / "out/heatmap.html").read_text()
    (here / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert cluster("--repeat", "../out/settings.json", "-o", "same") == 0
    assert listing("same") == listing("../out")
    for name in set(listing("same")) - {"settings.json"}:
        assert Path("same", name).read_bytes() == Path("../out", name).read_bytes()
    assert record("same")["notes"] == record("../out")["notes"]

    (planted() + 1).to_csv("../data.csv")
    assert cluster("--repeat", "same", "-o", "other", "-k", 5, "--method", "ward") == 0
    assert table("other/clusters.tsv")["cluster"].max() == 5
    assert "checksum" in record("other")["notes"][0]


def test_a_record_of_the_first_release_is_repeated_by_its_rules(here):
    asked = {"files": {"matrix": "data.csv", "reader_options": {}}, "settings": {"preparation": {"top": 30}}}
    Path("old.json").write_text(json.dumps({"format_version": 1, "asked": asked | {"folder": "first"}}))
    assert cluster("--repeat", "old.json", "-o", "out", "--write", "clusters") == 0
    assert record("out")["rows"]["count"] == 30
    assert "silhouette" in record("out")["rows"]["cut"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "give a FILE"),
        ("--repeat data.csv", "is not the settings.json"),
        ("settings.json", "--repeat"),
        ("data.csv --write jpg", "kind of file"),
        ("data.csv --genes absent.txt", "absent.txt"),
        ("data.csv --split-columns kind", "sample sheet"),
        ("data.csv --columns t*", "'t*'"),
    ],
)
def test_a_wrong_option_is_named_and_leaves_nothing(here, capsys, arguments, words):
    assert cluster("-o", "out", *arguments.split()) == 2
    assert words in capsys.readouterr().err
    assert not (here / "out").exists()


def test_the_summary_names_the_samples_on_a_terminal_that_lacks_their_letters(here, monkeypatch):
    planted().rename(columns={"s9": "Δ9"}).to_csv("δεδομένα.csv")
    monkeypatch.setattr(sys, "stdout", TextIOWrapper(screen := BytesIO(), "cp1252"))
    assert cluster("δεδομένα.csv", "-o", "out", "--write", "clusters") == 0
    assert rb"s0, s1, s2, s3, s4, s5, s6, s7, s8, \u03949" in screen.getvalue()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM to catch")
@pytest.mark.parametrize("earlier", [True, False])
def test_termination_while_writing_leaves_things_as_they_were(tmp_path, earlier):
    if earlier:
        (tmp_path / "out").mkdir()
        (tmp_path / "out/clusters.tsv").write_text("earlier")
    before = sorted(tmp_path.rglob("*"))
    program = (
        "import pathlib, signal, sys; from hcbench.analysis.folder import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as place:\n"
        "    (place / 'heatmap.png').touch(); signal.raise_signal(signal.SIGTERM)"
    )
    assert subprocess.run([sys.executable, "-c", program, tmp_path / "out"]).returncode == -signal.SIGTERM
    assert sorted(tmp_path.rglob("*")) == before
