"""``hcbench run`` from an installed package, away from the checkout."""

import shutil
import subprocess
import sys

import pytest

import hcbench
from tests.workflow.running import ROOT, TINY, Workspace

SOURCES = (
    "hcbench",
    "workflow",
    "config",
    "profiles",
    "Snakefile",
    "environment.yml",
    "pyproject.toml",
    "README.md",
    "LICENSE",
)
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_runs_the_study(route, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site-packages"
    source.mkdir()
    for name in SOURCES:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    shutil.copy(ROOT / ".gitignore", source)
    git = ["git", "-C", str(source), "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--message", "Test"]):
        subprocess.run([*git, *command], check=True)
    commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    requirement = f"git+{source.as_uri()}"
    if route == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source], check=True)
        (requirement,) = tmp_path.glob("hcbench-*.whl")
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", site, requirement], check=True)
    shutil.rmtree(source)

    study = Workspace(tmp_path / "elsewhere", site)
    study.configure(TINY)
    study.run(*(["tables"] if route == "git" else []))
    assert study.table("scores")["value"].between(0.5, 1).all()
    assert study.table("runs")["revision"].tolist() == [commit if route == "git" else hcbench.__version__]
    assert (study.folder / "results/report/index.html").exists() == (route == "wheel")
    assert (site / "bin" / "hcbench").exists()
    assert (site / "hcbench" / "py.typed").exists()
