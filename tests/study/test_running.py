"""One run in the worker, and its scores, without the workflow around them."""

import numpy as np
import pytest

from hcbench import datasets
from hcbench.core import memory
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.io.store import load_clustering
from hcbench.study.config import typed
from hcbench.study.runner.supervisor import Supervisor
from hcbench.study.scores import Scorer

LINKAGE = "hcbench.methods.linkage:linkage"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    X = np.vstack([np.random.default_rng(0).normal(size=(20, 5)), np.ones(5)])
    np.save(folder / "X.npy", X)
    (folder / "drawing.py").write_text(
        "import numpy\ndef draw(X): return numpy.random.randint(5, size=len(X))"
    )
    task = {"matrix": str(folder / "X.npy"), "rows": 21, "store": str(folder / "found.npz"), "n_clusters": 2}
    task |= {"params": {}, "order": False, "seed": 0, "metric": "correlation"}
    with (
        (folder / "log").open("w") as log,
        Supervisor(60, 4000, log) as supervisor,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("PYTHONPATH", str(folder), prepend=":")

        def outcome(target, **settings):
            found = supervisor.run(task | {"target": target, **settings})
            return found | ({"found": load_clustering(task["store"])} if found["status"] == "ok" else {})

        yield outcome


def test_ordering_uses_the_variants_own_options(run):
    assert "row 20" in run(LINKAGE, order=True)["traceback"]
    assert run(LINKAGE, order=True, params={"undefined": "unrelated"})["status"] == "ok"


def test_a_data_sets_metric_that_does_not_suit_is_skipped_but_a_variants_is_an_error(run):
    assert run(LINKAGE, params={"method": "ward"})["status"] == "skipped"
    assert run(LINKAGE, params={"method": "ward", "metric": "cosine"})["status"] == "error"
    assert run("hcbench.methods.baselines.scipy_tree:scipy_linkage", metric="kendall")["status"] == "skipped"


def test_the_seed_reaches_a_method_that_draws_from_the_global_state(run):
    first, again, other = (run("drawing:draw", seed=seed)["found"].labels.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_a_score_that_cannot_be_computed_is_undefined_and_the_others_stand(monkeypatch, caplog):
    data = datasets.load("gaussians", n_points=4500)
    order = np.argsort(data.labels)
    tree = Tree.from_edges(4500, order[:-1], order[1:], 1.0 * (np.diff(data.labels[order]) > 0))
    monkeypatch.setattr(memory, "available_memory", lambda: 1e8)
    scores = Scorer(data, ["adjusted_rand", "jdr"])(Clustering(tree))
    assert scores["adjusted_rand"] == 1
    assert np.isnan(scores["jdr"])
    assert "jdr is left undefined" in caplog.text


def test_values_after_config_get_their_types():
    given = {"a": {"params": {"k": "3", "refine": "true", "buffer": "null", "path": "a: [b"}, "seeds": ["1"]}}
    assert typed(given) == {
        "a": {"params": {"k": 3, "refine": True, "buffer": None, "path": "a: [b"}, "seeds": [1]}
    }
