"""Refined TSplit and its rivals, on the twelve synthetic settings and on labelled tumours."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.types import Floats
from hcbench.datasets import Dataset, choices
from hcbench.methods.baselines.bisecting import bisecting_kmeans
from hcbench.methods.baselines.k_means import kmeans
from hcbench.methods.linkage import linkage
from hcbench.methods.tsplit import tsplit
from hcbench.metrics.partitions import adjusted_rand, linear_assignment
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import labels_of
from hcbench.study.papers.tsplit.settings import SETTINGS, draw
from hcbench.study.runner.clock import timed

REFINED, TEN_STARTS, BISECTING = "Refined TSplit", "k-means++ x 10", "BisectingKMeans"
TRUNCATED = "TSplit, no merge-back"
METHODS: dict[str, Callable[[Floats, int, int], Clustering]] = {
    REFINED: lambda X, k, seed: tsplit(X, k, refine=True),
    "TSplit": lambda X, k, seed: tsplit(X, k),
    TRUNCATED: lambda X, k, seed: tsplit(X, k, oversplit=1),
    "Ward linkage": lambda X, k, seed: linkage(X, "ward", "euclidean"),
    BISECTING: lambda X, k, seed: bisecting_kmeans(X, k, seed=seed),
    TEN_STARTS: lambda X, k, seed: kmeans(X, k, n_init=10, seed=seed),
}
RIVALS = list(METHODS)[1:]


def _run(method: str, X: Floats, data: Dataset, seed: int) -> dict[str, Any]:
    assert data.n_clusters is not None
    result, seconds = timed(METHODS[method], X, data.n_clusters, seed)
    truth, labels = np.asarray(data.labels), labels_of(result, data.n_clusters)
    scores = {score.__name__: score(truth, labels) for score in (linear_assignment, adjusted_rand)}
    return {"method": method, "seed": seed, **scores, "seconds": seconds}


def synthetic(ctx: Context) -> dict[str, pd.DataFrame]:
    """Ten draws of each setting."""
    data = draw(ctx, "10-d, 1.0", 0)
    for method in METHODS:  # keeps compilation out of the times
        _run(method, data.X, data, 0)
    rows = []
    for setting in list(SETTINGS)[:: 1 if ctx.full else 5]:
        for seed in range(10 if ctx.full else 2):
            data = draw(ctx, setting, seed)
            rows += [{"setting": setting, **_run(method, data.X, data, seed)} for method in METHODS]
    return {"synthetic": pd.DataFrame(rows)}


def cancer(ctx: Context) -> dict[str, pd.DataFrame]:
    """Each set as loaded and with standardised samples; the random methods get three seeds."""
    rows = []
    for name in choices("cancer")["name"] if ctx.full else ["golub-1999-v1", "golub-1999-v2", "khan-2001"]:
        data = ctx.load("cancer", name=name)
        for metric, X in (("euclidean", data.X), ("correlation", prepare(data.X, "correlation").unit)):
            for method in METHODS:
                for seed in range(3 if ctx.full and method in (BISECTING, TEN_STARTS) else 1):
                    keys = {"dataset": name, "study": data.study, "metric": metric}
                    rows.append(keys | _run(method, np.asarray(X), data, seed))
    return {"cancer": pd.DataFrame(rows).drop(columns="seconds")}
