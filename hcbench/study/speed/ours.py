"""Our side of each case, through the public functions and with their defaults."""

import os
import re
import subprocess
import sys
import tempfile
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import hcbench as hc
from hcbench.study.runner.clock import timed
from hcbench.study.speed.case import Answer, Inputs

if TYPE_CHECKING:
    from hcbench.core.tree import Tree

_COMMAND = "import sys; from hcbench.cli.main import main; sys.exit(main())"


def _tree(clustering: "hc.Clustering") -> "Tree":
    assert clustering.tree is not None
    return clustering.tree


def linkage(inputs: Inputs, method: str = "average", metric: str = "correlation") -> "Tree":
    return _tree(hc.linkage(inputs["X"], method, metric))


def fast_linkage(inputs: Inputs) -> "Tree":
    X = inputs["X"]
    # A warm-up or a quick run is too small to reach the approximation by itself.
    options: dict[str, Any] = {"exact_below": len(X) // 10} if len(X) < 20_000 else {}
    return _tree(hc.fast_linkage(X, metric="correlation", **options))


def order(inputs: Inputs, data: str, metric: str) -> np.ndarray:
    # A tree remembers its layout; a copy makes every repeat work it out again.
    return hc.order_leaves(copy(inputs["tree"]), inputs[data], metric=metric).leaves()


def kary(inputs: Inputs, k: int, ordered: bool) -> "Tree":
    tree = _tree(hc.kary(inputs["X"], k=k))
    return hc.order_leaves(tree, inputs["X"]) if ordered else tree


def bhc_pass(inputs: Inputs) -> np.ndarray | None:
    return hc.bhc(inputs["levels"], discrete=True, scale=1.0).labels


def bhc_search(inputs: Inputs) -> np.ndarray | None:
    return hc.bhc(inputs["levels"], discrete=True).labels


def tsplit(inputs: Inputs, **options: Any) -> np.ndarray | None:
    return hc.tsplit(inputs["X"], inputs["k"], **options).labels


def happieclust(inputs: Inputs) -> Answer:
    """The figure is the share of the time that the similarity join took."""
    found, seconds = timed(hc.happieclust, inputs["X"], n_distances=inputs["n_distances"])
    return Answer(_tree(found), figure=found.info["seconds"]["join"] / seconds)


def mitree(inputs: Inputs) -> np.ndarray | None:
    return hc.mitree_k(inputs["distances"], inputs["k"], metric="precomputed", n_starts=1).labels


def graph_linkage(inputs: Inputs) -> np.ndarray | None:
    return hc.graph_linkage(inputs["X"]).labels


def find_modules(inputs: Inputs) -> np.ndarray | None:
    return hc.find_modules(inputs["X"]).labels


def purity(inputs: Inputs, shape: str) -> float:
    return hc.metrics.dendrogram_purity(copy(inputs[shape][1]), inputs["truth"])


def jdr(inputs: Inputs, shape: str) -> float:
    exact, other = map(copy, inputs[shape])
    return hc.metrics.jdr(other, exact, inputs["X"])


def conservation(inputs: Inputs, shape: str) -> float:
    return hc.metrics.subtree_conservation(*map(copy, inputs[shape]))


def enrichment(inputs: Inputs, shape: str) -> np.ndarray:
    return hc.metrics.subtree_enrichment(copy(inputs[shape]), inputs["gene_sets"]).log10_p


def start_import(inputs: Inputs) -> Answer:
    return _fresh_python("import hcbench")


def start_help(inputs: Inputs) -> Answer:
    return _fresh_python(_COMMAND, "--help")


def start_cluster(inputs: Inputs) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.tsv")
        path.write_text(inputs["text"])
        return _fresh_python(_COMMAND, "cluster", str(path), "-o", str(Path(folder, "out")))


def _fresh_python(code: str, *arguments: str) -> Answer:
    """Time a whole interpreter. Answer the number of kernels compiled, and the share of imports."""
    command = [sys.executable, "-X", "importtime", "-c", code, *arguments]
    environment = {**os.environ, "NUMBA_DEBUG_CACHE": "1"}
    done, seconds = timed(
        subprocess.run, command, env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        said = [line for line in done.stderr.splitlines() if not line.startswith("import time:")]
        raise RuntimeError(said[-1] if said else f"exit code {done.returncode}")
    microseconds = sum(map(int, re.findall(r"^import time:\s+(\d+)", done.stderr, re.MULTILINE)))
    return Answer(done.stdout.count("[cache] data saved"), seconds, np.nan, microseconds / 1e6 / seconds)
