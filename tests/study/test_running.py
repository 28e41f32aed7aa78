"""One run in the worker, and its scores, without the workflow around them."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from hcbench import datasets
from hcbench.core import memory
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.study.runner import calls
from hcbench.study.runner.answers import as_clustering
from hcbench.study.runner.batches import attempt, still_stands
from hcbench.study.runner.supervisor import Supervisor
from hcbench.study.scoring.scorer import Scorer

LINKAGE = "hcbench.methods.linkage:linkage"
STUDY = SimpleNamespace(limits={"timeout_seconds": 600, "memory_mb": 4000}, config={"retry_failed": False})
METHODS = """
import os, subprocess, sys, time
import numpy as np

def draw(X): return np.random.randint(5, size=len(X))
def options(X, **options): return np.arange(len(X)) % options.get("groups", 1)
def required(X, k): return np.arange(len(X)) % k
def neighbours(X, k=7): return np.arange(len(X)) % k

kept = []
def caches(X):
    import colorsys
    if not kept:
        kept.append(time.sleep(1))
    return draw(X)

def has_a_child(X):
    subprocess.run([sys.executable, "-c", "b'x' * 400_000_000"], check=True)
    return draw(X)

def wanders(X):
    os.chdir("/")
    raise RuntimeError("lost")
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    np.save(folder / "X.npy", np.vstack([np.random.default_rng(0).normal(size=(20, 5)), np.ones(5)]))
    (folder / "mine.py").write_text(METHODS)
    task = {"matrix": "X.npy", "n_clusters": 2, "n_clusters_as": None, "command": [], "resamples": 0}
    task |= {"params": {}, "order": False, "seed": 0, "metric": "correlation"}
    with (
        (folder / "log").open("w") as log,
        Supervisor(**STUDY.limits, log=log) as supervisor,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.chdir(folder)
        patch.syspath_prepend(folder)

        def outcome(target, **settings):
            found, record, _ = attempt(
                STUDY, supervisor, calls.cluster, task | {"target": target, **settings}
            )
            return record | {"found": found}

        yield outcome


def test_ordering_uses_the_variants_own_options(run):
    assert "row 20" in run(LINKAGE, order=True)["message"]
    assert run(LINKAGE, order=True, params={"undefined": "unrelated"})["status"] == "ok"


def test_a_data_sets_metric_that_does_not_suit_is_skipped_but_a_variants_is_an_error(run):
    assert run(LINKAGE, params={"method": "ward"})["status"] == "skipped"
    assert run(LINKAGE, params={"method": "ward", "metric": "cosine"})["status"] == "error"
    assert run("hcbench.methods.baselines.scipy_tree:scipy_linkage", metric="kendall")["status"] == "skipped"


def test_the_seed_reaches_a_method_that_draws_from_the_global_state(run):
    first, again, other = (run("mine:draw", seed=seed)["found"].labels.tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("target", "name", "expected"),
    [
        ("mine:options", None, ("own", 1)),
        ("mine:options", "groups", ("given", 2)),
        ("mine:required", None, ("given", 2)),
        ("mine:neighbours", None, ("own", 7)),
    ],
)
def test_the_count_goes_by_its_usual_or_its_mapped_name(run, target, name, expected):
    found = run(target, n_clusters_as=name)
    assert (found["count"], found["n_clusters"]) == expected


def test_kept_work_and_a_childs_memory_are_counted(run):
    found = run("mine:caches")
    assert found["first_seconds"] >= found["seconds"] >= 1
    for _ in range(2):
        assert run("mine:has_a_child")["added_mb"] > 400
    assert run("mine:draw")["added_mb"] < 20


def test_a_method_that_changes_the_folder_harms_no_other(run):
    assert run("mine:wanders")["message"] == "RuntimeError: lost"
    assert run("mine:draw")["status"] == "ok"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("write('labels.txt', 'b\\n-1\\n' * 10 + 'a')", [1, -1] * 10 + [0]),
        ("write('modules.txt', '1 2\\n2 3')", [0, 0, 1] + [-1] * 18),
        ("write('labels.txt', 'NA\\n' * 21)", "row 0 has the label nan"),
        ("write('modules.txt', '0 1')", "row numbers from 1 to 21"),
        ("sys.exit('no licence')", "ended with code 1: no licence"),
        ("pass", "wrote none of labels.txt"),
    ],
)
def test_a_commands_answers_are_read_and_checked(run, script, expected):
    start = "import sys, pathlib\ndef write(name, text): pathlib.Path(sys.argv[1], name).write_text(text)\n"
    found = run("hcbench.core.command:run_command", command=[sys.executable, "-c", start + script])
    assert (
        expected in found["message"]
        if isinstance(expected, str)
        else found["found"].labels.tolist() == expected
    )


def test_stability_is_one_for_a_fixed_rule_and_about_zero_for_chance(run):
    data = datasets.Dataset("", np.zeros((21, 1)), list("a" * 21), ["a"], "euclidean")
    steady = run("hcbench.core.command:run_command", resamples=2, command=[sys.executable, "-c", BY_SIGN])
    assert Scorer(data)(steady["found"], ["stability"]) == {"stability": 1}
    assert abs(Scorer(data)(run("mine:draw", resamples=20)["found"], ["stability"])["stability"]) < 0.1


BY_SIGN = """
import sys, pathlib
folder = pathlib.Path(sys.argv[1])
(folder / "labels.txt").write_text("\\n".join(str(line[0] == "-") for line in (folder / "matrix.tsv").open()))
"""


def test_a_run_above_a_lowered_limit_does_not_stand():
    record = {
        "status": "ok",
        "seconds": 5,
        "peak_mb": 5000,
        "limits": {"timeout_seconds": 9, "memory_mb": 8000},
    }
    assert not still_stands(STUDY, record)
    assert still_stands(STUDY, record | {"peak_mb": 3000})


@pytest.mark.parametrize("labels", [[0, np.nan, 1], [0, 0.5, 1], ["a", None, "b"], [0, np.inf, 1]])
def test_labels_that_are_missing_or_fractions_are_errors(labels):
    with pytest.raises(ValueError, match="row 1 has the label"):
        as_clustering(labels, 3)


def test_noise_is_scored_as_single_rows():
    data = datasets.load("iris")
    found = as_clustering(data.labels - 1.0, 150)
    expected = adjusted_rand_score(data.labels, np.r_[2 + np.arange(50), data.labels[50:] - 1])
    assert Scorer(data)(found, ["adjusted_rand"]) == {"adjusted_rand": pytest.approx(expected)}
    assert expected < 0.8


def test_modules_come_as_lists_or_as_a_boolean_matrix():
    for answer in ([[0, 1], {1, 3}], np.array([[1, 0], [1, 1], [0, 0], [0, 1]], bool)):
        found = as_clustering(answer, 4)
        assert [rows.tolist() for rows in found.info["modules"]] == [[0, 1], [1, 3]]
        assert found.labels.tolist() == [0, 0, -1, 1]
    with pytest.raises(ValueError, match="row numbers from 0 to 3"):
        as_clustering([[0, 4]], 4)


def test_a_score_that_cannot_be_computed_is_undefined_and_the_others_stand(monkeypatch, caplog):
    data = datasets.load("gaussians", n_points=6000)
    order = np.argsort(data.labels)
    tree = Tree.from_edges(6000, order[:-1], order[1:], 1.0 * (np.diff(data.labels[order]) > 0))
    monkeypatch.setattr(memory, "available_memory", lambda: 1e8)
    scores = Scorer(data)(Clustering(tree), ["adjusted_rand", "jdr"])
    assert scores["adjusted_rand"] == 1
    assert np.isnan(scores["jdr"])
    assert "jdr is left undefined" in caplog.text
