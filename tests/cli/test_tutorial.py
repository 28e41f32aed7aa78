"""The tutorial's commands run and give what it says, and the manual has every option."""

import argparse
import re
import shlex
from contextlib import nullcontext
from pathlib import Path

import pandas as pd

from hcbench.analysis import outputs
from hcbench.analysis.folder import CORRELATIONS, FILES, MODULES
from hcbench.cli import cluster
from hcbench.cli.main import main

DOCS = Path(__file__).resolve().parents[2] / "docs"


def test_the_tutorial_gives_the_files_and_clusters_that_it_names(real_file, tmp_path, monkeypatch):
    for name in ("yeast.txt", "sgd.gaf", "go-basic.obo"):
        real_file(name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HCBENCH_OFFLINE", "1")
    # Drawing is slow, and tested apart.
    monkeypatch.setattr(outputs, "saving_figures", lambda: nullcontext(lambda _, path, dpi: path.touch()))
    page = (DOCS / "tutorial.md").read_text("utf-8")
    for command in re.findall(r"^```sh\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        program, *arguments = shlex.split(command.replace("\\\n", " "))
        assert (program, main(arguments)) == ("hcbench", 0)

    assert [path for path in re.findall(r"`(\w+/[\w.-]+)`", page) if not Path(path).is_file()] == []
    summary = pd.read_csv("tight/summary.tsv", sep="\t", dtype=str)[["size", "representative", "top_term"]]
    quoted = re.findall(r"^\| (\d+) \| (\w+) \| (.*) \|$", page, re.MULTILINE)
    assert quoted
    assert set(quoted) <= set(summary.itertuples(index=False, name=None))


def test_the_manual_names_every_option_and_output():
    cluster.add_arguments(parser := argparse.ArgumentParser("hcbench cluster", add_help=False))
    manual = (DOCS / "cluster.md").read_text("utf-8") + (DOCS / "formats.md").read_text("utf-8")
    options = re.findall(
        r"(?<![\w-])--?[a-z][a-z-]*",
        "\n".join(re.findall(r"^  (-\S+)", parser.format_help(), re.MULTILINE)[2:]),
    )
    assert len(options) > 40
    assert [word for word in (*options, *FILES, *CORRELATIONS, *MODULES) if f"`{word}" not in manual] == []
