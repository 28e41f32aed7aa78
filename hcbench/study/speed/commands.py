"""The contenders that are whole processes, timed from their start to their exit."""

import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hcbench.core.parallel import n_threads
from hcbench.core.tree import Tree
from hcbench.io.store import load_clustering
from hcbench.study.runner.clock import processor_seconds, timed
from hcbench.study.runner.supervisor import THREAD_VARIABLES
from hcbench.study.speed.case import Answer, Inputs

_COMMAND = "import sys; from hcbench.cli.main import main; sys.exit(main())"
_SEABORN = """
import sys, numpy, pandas, seaborn
grid = seaborn.clustermap(pandas.read_csv(sys.argv[1], sep="\\t", index_col=0), metric="correlation")
grid.savefig(sys.argv[2] + "/heatmap.png")
numpy.save(sys.argv[2] + "/linkage.npy", grid.dendrogram_row.linkage)
"""


@dataclass(frozen=True)
class Result:
    """What `hcbench cluster` left in its folder, and how many kernels it compiled."""

    files: frozenset[str]
    tree: Tree
    columns: tuple[str, ...]
    compiled: int


def cluster(inputs: Inputs, *options: str, cached: bool = True) -> Answer:
    """The figure is the processor time."""
    with tempfile.TemporaryDirectory() as folder:
        out, cache = Path(folder, "out"), {} if cached else {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
        run = _python("-c", _COMMAND, "cluster", inputs["path"], "-o", out, *options, **cache)
        files = frozenset(path.name for path in out.iterdir() if path.stat().st_size)
        tree = load_clustering(out / "clustering.npz").tree
        columns = tuple(line.split("\t")[0] for line in (out / "columns.tsv").read_text().splitlines()[1:])
    assert tree is not None
    return replace(run, value=Result(files, tree, columns, _compiled(run)))


def cluster_cells(inputs: Inputs) -> Answer:
    """A small warm-up would not reach every kernel, so a run that had to compile is made again."""
    options = "--cpm", "--log", "--top", str(inputs["top"])
    run = cluster(inputs, *options)
    return cluster(inputs, *options) if run.value.compiled else run


def seaborn_clustermap(inputs: Inputs) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        run = _python("-c", _SEABORN, inputs["path"], folder, MPLBACKEND="Agg")
        return replace(run, value=np.load(Path(folder, "linkage.npy")))


def start_import(inputs: Inputs) -> Answer:
    return _start("import hcbench")


def start_help(inputs: Inputs) -> Answer:
    return _start(_COMMAND, "--help")


def start_cluster(inputs: Inputs) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        return _start(_COMMAND, "cluster", inputs["path"], "-o", Path(folder, "out"))


def _start(code: str, *arguments: str | Path) -> Answer:
    """Answer the number of kernels compiled. The figure is the share of imports."""
    run = _python("-X", "importtime", "-c", code, *arguments)
    microseconds = sum(map(int, re.findall(r"^import time:\s+(\d+)", run.value.stderr, re.MULTILINE)))
    return replace(run, value=_compiled(run), figure=microseconds / 1e6 / (run.seconds or np.nan))


def _compiled(run: Answer) -> int:
    return run.value.stdout.count("[cache] data saved")


def _python(*arguments: str | Path, **variables: str) -> Answer:
    """Answer the ended interpreter. The figure is its processor time."""
    threads = dict.fromkeys(THREAD_VARIABLES, str(n_threads()))
    environment = {**os.environ, **threads, "NUMBA_DEBUG_CACHE": "1", **variables}
    before = processor_seconds()
    done, seconds = timed(
        subprocess.run, [sys.executable, *arguments], env=environment, capture_output=True, text=True
    )
    if done.returncode:
        said = [line for line in done.stderr.splitlines() if not line.startswith("import time:")]
        raise RuntimeError(said[-1] if said else f"exit code {done.returncode}")
    return Answer(done, seconds, np.nan, processor_seconds() - before)
