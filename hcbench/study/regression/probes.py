"""What the speed gate times, and the calls by which a worker times it in any revision of the code.

So a probe uses only public names. Stored timings are compared by name: to change a probe, rename it, and
raise VERSION if the yardstick changes.
"""

import gc
import importlib
import math
import os
import sys
import tracemalloc
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hcbench.study.runner import clock

VERSION = 1
ROUNDS = 27
# What a process holds wavers by tens of megabytes, with the allocator's mood.
_RESIDENT_NOISE_MB = 40

Job = Callable[[], object]


class Probe(NamedTuple):
    """One of ours, or with a ``task`` a run of a user's study."""

    name: str
    threads: int = 1
    task: dict[str, Any] | None = None


class Code(NamedTuple):
    """A version of the project: the folder to work in, and the folders that come first for imports."""

    folder: str
    imports: tuple[str, ...] = ()
    #: Of a revision: the folder that it was copied to, and the present code's folders that it must not see.
    root: str = ""
    hidden: tuple[str, ...] = ()


class _Inputs:
    def __init__(self) -> None:
        from scipy.cluster import hierarchy

        rng = np.random.default_rng(0)
        self.X = X = _clusters(rng, 6000, 30)
        self.gappy = np.where(rng.random((900, 30)) < 0.03, np.nan, X[:900])
        self.levels = np.digitize(X[:500], [-0.6, 0.6])
        self.tree = hierarchy.linkage(X[:900], "average", "correlation")
        self.square, self.long = rng.standard_normal((300, 300)), rng.standard_normal(200_000)
        self.wide, self.tall = _clusters(rng, 6000, 100), _clusters(rng, 60_000, 20)
        self.large_tree = hierarchy.linkage(X[:2500], "ward")


def _clusters(rng: np.random.Generator, n: int, d: int) -> NDArray[np.float64]:
    return rng.standard_normal((20, d))[np.arange(n) % 20] + rng.standard_normal((n, d))


def _tree_scores(hc: Any, given: _Inputs) -> None:
    tree, X = hc.Tree.from_linkage(given.large_tree), given.X[:2500]
    hc.metrics.dendrogram_purity(tree, np.arange(2500) % 20)
    hc.metrics.subtree_conservation(tree, tree)
    hc.metrics.jdr(tree, tree, X[:, :8], metric="euclidean")


#: On one thread, some tens of milliseconds each.
_SMALL: dict[str, Callable[[Any, _Inputs], object]] = {
    "linkage, average": lambda hc, given: hc.linkage(given.X[:2000]),
    "linkage, ward": lambda hc, given: hc.linkage(given.X[:2000], "ward", "euclidean"),
    "linkage, single": lambda hc, given: hc.linkage(given.X[:2000], "single", "euclidean"),
    "linkage, centroid": lambda hc, given: hc.linkage(given.X[:1200], "centroid", "euclidean"),
    "linkage, complete with gaps": lambda hc, given: hc.linkage(given.gappy, "complete"),
    "order_leaves": lambda hc, given: hc.order_leaves(hc.Tree.from_linkage(given.tree), given.X[:900]),
    "kary": lambda hc, given: hc.kary(given.X[:300]),
    "tsplit": lambda hc, given: hc.tsplit(given.X[:3000], 20),
    "happieclust": lambda hc, given: hc.happieclust(given.X[:2000], n_distances=30_000),
    "fast_linkage": lambda hc, given: hc.fast_linkage(given.X[:1500], exact_below=150),
    "bhc": lambda hc, given: hc.bhc(given.levels, discrete=True, scale=1.0),
    "mitree_k": lambda hc, given: hc.mitree_k(given.X[:1200], 20, n_starts=5),
    "graph_linkage": lambda hc, given: hc.graph_linkage(given.X[:1000], 20),
    "find_modules": lambda hc, given: hc.find_modules(given.X[:120]),
    "tree scores": _tree_scores,
}
#: On two threads, some tenths of a second each.
_LARGE: dict[str, Callable[[Any, _Inputs], object]] = {
    "linkage, average, large": lambda hc, given: hc.linkage(given.wide),
    "linkage, complete, large": lambda hc, given: hc.linkage(given.wide[:3500], "complete", "euclidean"),
    "order_leaves, large": lambda hc, given: hc.order_leaves(
        hc.Tree.from_linkage(given.large_tree), given.X[:2500]
    ),
    "tsplit, large": lambda hc, given: hc.tsplit(given.tall, 20, buffer=None),
}
PROBES = [*map(Probe, _SMALL), *(Probe(name, 2) for name in _LARGE)]

_inputs = cache(_Inputs)


def _yardstick() -> None:
    """Equal parts of four kinds of code, none of it ours: a busy host slows each by another factor."""
    from scipy.cluster import hierarchy

    given = _inputs()
    hierarchy.linkage(given.X[:450], "average", "correlation")
    for _ in range(3):
        given.square @ given.square
    for _ in range(2):
        np.sort(given.long)
    for _ in range(1000):
        np.abs(given.long[:2000] - 1).argmin()


@cache
def _enter(code: Code) -> Any:
    """Import the hcbench of ``code`` in place of the worker's own, but for this module and its clock."""
    for name in set(sys.modules) - {__name__, clock.__name__}:
        if name.partition(".")[0] == "hcbench":
            del sys.modules[name]
    sys.path[:] = [*code.imports, *(path for path in sys.path if os.path.realpath(path) not in code.hidden)]
    return importlib.import_module("hcbench")


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (so that its copy of BLAS is seen)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _job(code: Code, probe: Probe) -> Job:
    hc = _enter(code)
    import numba

    os.chdir(code.folder)
    numba.set_num_threads(probe.threads)
    _thread_pools().limit(limits=probe.threads)
    if probe.task is None:
        return partial((_SMALL | _LARGE)[probe.name], hc, _inputs())
    return importlib.import_module("hcbench.study.runner.calls").ready_call(probe.task)


def warm_up(code: Code, probe: Probe) -> None:
    """Compile, or load from the cache."""
    _job(code, probe)()
    gc.collect()
    gc.freeze()  # or a collection would walk all that was just loaded, inside a timed call


def seconds(code: Code, probe: Probe, turn: int) -> float:
    """Cores differ in speed, and a process stays on its own; so both sides start a turn on the same."""
    job = _job(code, probe)
    if sys.platform == "linux":
        allowed = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, [allowed[turn % len(allowed)]])
        os.sched_setaffinity(0, allowed)
    return clock.undisturbed_seconds(job)


def megabytes(code: Code, probe: Probe) -> float:
    """The peak of what Python, NumPy and numba allocate; or of all memory, if that is clearly more."""
    job, before = _job(code, probe), clock.reset_peak()
    tracemalloc.start()
    try:
        job()
        return max(tracemalloc.get_traced_memory()[1] / 1e6, clock.peak_mb() - before - _RESIDENT_NOISE_MB)
    finally:
        tracemalloc.stop()


def beside_yardstick(code: Code) -> list[dict[str, Any]]:
    """Timings to store, for a comparison in which the other side's code cannot be run."""
    return time_rounds(_yardstick, {name: _job(code, Probe(name)) for name in _SMALL})


def time_rounds(yardstick: Job, probes: dict[str, Job], rounds: int = ROUNDS) -> list[dict[str, Any]]:
    """Each probe's seconds beside the mean of the yardstick's just before and just after it."""
    rows: list[dict[str, Any]] = []
    working = {}
    for name, probe in probes.items():
        try:
            probe()  # compiles, or loads from the cache
            working[name] = probe
        except Exception as error:
            message = f"{type(error).__name__}: {error}"
            rows.append({"probe": name, "seconds": math.nan, "yardstick": math.nan, "message": message})
    yardstick()
    gc.collect()
    before = clock.timed(yardstick)[1]
    for _ in range(rounds):
        for name, probe in working.items():
            seconds, after = clock.timed(probe)[1], clock.timed(yardstick)[1]
            rows.append({"probe": name, "seconds": seconds, "yardstick": (before + after) / 2, "message": ""})
            before = after
    return [{**row, "version": VERSION} for row in rows]
