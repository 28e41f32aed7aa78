"""A user's own study under the gate, in a repository of its own, from commit to commit."""

import os
import subprocess
import sys

import pytest

from hcbench.study.store.tables import read_table, write_table
from tests.workflow.running import ROOT, Workspace

GOOD = "import numpy as np\ndef split(X):\n    return (X[:, 0] > 5).astype(int)\n"
WORSE = GOOD.replace("> 5", "> 2")
GREEDY = GOOD.replace("    return", "    held = np.ones(10**6)\n    return")
STUDY = {
    "seeds": [0],
    "datasets": {"mine": {"source": "file", "params": {"path": "data.tsv", "labels": "labels.tsv"}}},
    "variants": {"mine": {"import": "my_method:split"}},
}
GATE = [sys.executable, "-m", "hcbench.study.regression"]


class Project(Workspace):
    def shell(self, *command):
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False
        )

    def git(self, *arguments):
        done = self.shell("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.strip()

    def write(self, method):
        (self.folder / "my_method.py").write_text(method)

    def commit(self, method, title):
        self.write(method)
        self.git("add", "my_method.py")
        self.git("commit", "-m", title)
        return self.git("rev-parse", "HEAD")

    def gate(self, *arguments):
        done = self.shell(*GATE, *arguments, "--configfile", "study.yaml")
        return done.returncode, done.stdout + done.stderr


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path / "my project")
    project.configure(STUDY)
    # The data are not committed, as is usual.
    rows = "".join(f"r{i}\t{i}\t{20 + i % 3}\t{i * i % 7}\n" for i in range(12))
    (project.folder / "data.tsv").write_text("id\ta\tb\tc\n" + rows)
    (project.folder / "labels.tsv").write_text(
        "id\tclass\n" + "".join(f"r{i}\t{'xy'[i > 5]}\n" for i in range(12))
    )
    project.git("init")
    return project


def test_the_gate_judges_the_users_study_and_says_what_it_could_not(project):
    project.write(GOOD)
    assert "the target `baseline` makes one" in project.gate("quality")[1]
    project.run("baseline")
    assert not (project.folder / "results/baseline/tables").exists()
    code, text = project.gate("check")
    assert code == 2 and "speed and memory: were not judged" in text and "scores" in text

    project.write("def split(X):\n    raise ValueError('broken')\n")
    assert "mine: now fails on mine: ValueError: broken" in project.run("quality_gate", check=False)

    # The baseline was made before any commit, so its code is that of the commit which brings it.
    project.git("add", "results/baseline")
    project.commit(GOOD, "first")
    project.write(GREEDY)
    # As if another processor had rounded its way to other scores.
    scores = read_table(stored := project.folder / "results/baseline/own/tables/scores.parquet")
    write_table(scores.assign(value=scores["value"] + 0.1), stored, scores.attrs | {"cpu": "another"})
    project.git("commit", "--amend", "--no-edit", "results/baseline")
    code, text = project.gate("check")
    assert code == 1 and "worse        mine: needs" in text and "which brought the baseline" in text
    assert "the baseline's code was run here" in text and "adjusted_rand" not in text


def test_a_history_marks_the_step_and_a_bisection_names_it(project):
    first = project.commit(GOOD, "first")
    project.commit(GOOD + "# a comment\n", "second")
    culprit = project.commit(WORSE, "<b>third</b>")
    code, text = project.gate("history", f"{first}..", "--quality-only")
    assert code == 0, text
    history = read_table(project.folder / "results/baseline/own/history.parquet")
    rows = history.query("quantity == 'adjusted_rand'")
    # Of 66 pairs, 30 share a class, 39 a cluster and 21 both.
    rand = (21 - 30 * 39 / 66) / ((30 + 39) / 2 - 30 * 39 / 66)
    assert rows["value"].tolist() == pytest.approx([0, 0, rand - 1])
    assert rows["step"].tolist() == ["", "", "worse"] and rows["revision"].iloc[-1] == culprit
    assert "Running" not in project.gate("history", f"{first}..", "--quality-only")[1]

    project.run()
    page = (project.folder / "results/report/index.html").read_text()
    assert culprit[:7] in page and "&lt;b&gt;third" in page and "adjusted_rand 1.000" in page

    last = project.commit(WORSE + "# a comment\n", "fourth")
    project.git("bisect", "start", "--no-checkout", last, first)
    found = project.git(
        "bisect", "run", *GATE, "bisect", first, "--quality-only", "--configfile", "study.yaml"
    )
    assert f"{culprit} is the first bad commit" in found


def test_a_method_that_the_revision_lacks_is_not_compared_with_itself(project):
    project.write(GOOD)
    project.git("add", "study.yaml")
    project.git("commit", "-m", "the config alone")
    code, text = project.gate("quality", "--baseline", "HEAD")
    assert code == 2 and "does not hold my_method.py" in text
    (project.folder / "my_method.py").unlink()
    (outside := project.folder.parent / "elsewhere.py").write_text(GOOD)
    (project.folder / "my_method.py").symlink_to(outside)
    code, text = project.gate("quality", "--baseline", "HEAD")
    assert code == 2 and "is outside the repository" in text
