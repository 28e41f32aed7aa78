"""HappieClust (Kull and Vilo 2008): linkage on a chosen sample of the distances."""

import math
import numbers
import time
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice, check_fraction, check_int
from hcbench.core.clustering import Clustering
from hcbench.core.distances import Rows, prepare
from hcbench.core.memory import available_memory, require_memory
from hcbench.core.tree import Tree
from hcbench.core.types import Ints, MatrixLike
from hcbench.methods.happieclust import pairs
from hcbench.methods.happieclust.agglomerate import LINKAGES, agglomerate
from hcbench.methods.happieclust.budget import best_within

_BYTES_PER_DISTANCE = 64
_BYTES_PER_PIVOT_DISTANCE = 32
_MOST_DISTANCES = 2**30 - 1  # the graph counts both ends of an edge in 32 bits
_STAGES = ("prepare", "pivots", "join", "random_pairs", "distances", "agglomeration")


def happieclust(
    X: MatrixLike,
    method: str = "average",
    metric: str = "correlation",
    n_distances: int | None = None,
    seed: int = 0,
    *,
    seconds: float | None = None,
    n_pivots: int = 20,
    heuristic_share: float = 0.5,
    undefined: str = "raise",
    weights: ArrayLike | None = None,
) -> Clustering:
    """Approximate agglomerative clustering from some of the pairwise distances.

    Parameters
    ----------
    X : array-like or DataFrame
        Rows to cluster; NaN means missing.
    method : {"average", "single", "complete"}
        Two clusters are as far apart as the mean, least or greatest of their known distances.
    metric, undefined, weights
        As for `hcbench.linkage`.
    n_distances : int, optional
        How many distances to compute; n (n - 1) / 2 or more gives the exact tree. By default
        5 n log2(n), and at least 100,000.
    seed : int
        Chooses the pivots and the random pairs.
    seconds : float, optional
        A time budget in place of `n_distances`. The result then depends on the machine; passing
        ``info["n_distances"]`` with the same seed repeats it.
    n_pivots : int
        Two rows are taken to be similar if their distances to each of these random rows are.
    heuristic_share : float
        About this share of the distances goes to such pairs, and the rest to random ones.

    Returns
    -------
    Clustering
        A binary tree. `info` has ``n_distances``, ``n_heuristic`` (how many the pivots chose),
        ``epsilon``, ``n_components`` (above 1, the top merges are random) and ``seconds`` by stage.
    """
    check_choice("method", method, LINKAGES)
    check_int("seed", seed, 0)
    check_int("n_pivots", n_pivots, 0)
    check_fraction("heuristic_share", heuristic_share)
    if n_distances is not None:
        n_distances = check_int("n_distances", n_distances, 0)
    if seconds is not None:
        if n_distances is not None:
            raise ValueError("give either n_distances or seconds, not both")
        if isinstance(seconds, bool) or not isinstance(seconds, numbers.Real) or not 0 < seconds < math.inf:
            raise ValueError(f"seconds must be a positive number, not {seconds!r}")
        _load_kernels()

    watch = _Stopwatch()
    rows = prepare(X, metric, undefined=undefined, weights=weights)
    rows.pairs([0], [0])  # standardises the rows, which is no part of a later stage or of a trial
    watch.book("prepare")
    total = rows.n * (rows.n - 1) // 2

    def run(count: int) -> Clustering:
        return _cluster(rows, method, count, n_pivots, heuristic_share, seed, watch)

    if seconds is not None:
        most = min(total, _MOST_DISTANCES, available_memory() // (2 * _BYTES_PER_DISTANCE))
        least = min(most, math.ceil(rows.n * math.log(rows.n)))  # enough for a connected graph
        result = best_within(run, least, most, lambda: seconds - watch.elapsed())
    elif n_distances is None:
        result = run(min(total, max(100_000, math.ceil(5 * rows.n * math.log2(rows.n)))))
    else:
        result = run(min(total, n_distances))
    return replace(result, info={**result.info, "seconds": watch.stages})


class _Stopwatch:
    def __init__(self) -> None:
        self.stages = dict.fromkeys(_STAGES, 0.0)
        self._start = self._last = time.perf_counter()

    def book(self, stage: str) -> None:
        """Add the time since the last booking to a stage."""
        now = time.perf_counter()
        self.stages[stage] += now - self._last
        self._last = now

    def elapsed(self) -> float:
        return time.perf_counter() - self._start


@cache
def _load_kernels() -> None:
    """Compile or load everything on a toy, lest that be taken for the cost of a distance."""
    happieclust(np.random.default_rng(0).random((30, 3)), n_distances=100)


def _cluster(
    rows: Rows, method: str, count: int, n_pivots: int, share: float, seed: int, watch: _Stopwatch
) -> Clustering:
    n, rng = rows.n, np.random.default_rng(seed)
    require_memory(
        _BYTES_PER_DISTANCE * count,
        f"HappieClust with {count:,} distances",
        "Lower n_distances, or use fast_linkage",
    )
    check_int("n_distances", count, 0, _MOST_DISTANCES)

    chosen: Ints = np.empty(0, np.int64)
    epsilon, wanted = 0.0, round(share * count)
    if n_pivots and wanted and count < n * (n - 1) // 2:
        need = _BYTES_PER_PIVOT_DISTANCE * n * min(n_pivots, n)
        require_memory(need, f"HappieClust with {n_pivots:,} pivots", "Lower n_pivots")
        points = pairs.pivot_distances(rows, n_pivots, rng)
        epsilon = pairs.estimate_epsilon(points, wanted, rng)
        watch.book("pivots")
        chosen = pairs.similar_pairs(points, epsilon, count)
        watch.book("join")
    i, j = pairs.ends_of(pairs.add_random_pairs(chosen, n, count, rng), n)
    watch.book("random_pairs")
    distances = rows.pairs(i, j)
    watch.book("distances")
    first, second, heights, remaining = agglomerate(n, i, j, distances, method)
    more_first, more_second = _random_merges(remaining, rng)
    top = np.full(len(more_first), max(distances.max(initial=0), heights.max(initial=0)))
    tree = Tree.from_edges(n, np.r_[first, more_first], np.r_[second, more_second], np.r_[heights, top])
    watch.book("agglomeration")
    info = {
        "n_distances": count,
        "n_heuristic": len(chosen),
        "epsilon": epsilon,
        "n_components": len(remaining),
    }
    return Clustering(tree=tree, info=info, names=rows.names)


def _random_merges(clusters: Ints, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Join two random clusters at a time: in a shuffled line, each in turn joins any one after it."""
    line = rng.permutation(clusters)
    return line[:-1], line[rng.integers(np.arange(1, len(line)), len(line))]
