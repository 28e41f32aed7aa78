"""Repeated trials of the three methods, scored by the paper's five indices and compared by its tests."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.clustering import Clustering
from hcbench.core.types import Floats
from hcbench.methods.baselines import kmeans, som
from hcbench.methods.mitree import mitree_k
from hcbench.metrics import consistency, homogeneity, separation
from hcbench.study.stats.anova import duncan, one_way

MITREE, KMEANS, SOM, RESTARTED = "MITree-K", "K-means", "SOM", "K-means, 20 starts"
RIVALS = (MITREE, KMEANS, SOM)
#: Each index with its name, and 1 if higher is better.
INDICES = {
    "C": ("consistency", 1),
    "H_avg": ("average homogeneity", 1),
    "H_min": ("minimum homogeneity", 1),
    "T_avg": ("average separation", -1),
    "T_max": ("maximum separation", -1),
}


def run_trials(X: Floats, ks: Sequence[int], metric: str, n_trials: int) -> pd.DataFrame:
    """A row for each number of clusters, method and seed."""
    rows: list[dict[str, Any]] = []
    for k in ks:
        for method in (*RIVALS, RESTARTED):
            results = [_run(method, X, k, metric, seed) for seed in range(n_trials)]
            labels: list[Any] = [result.labels for result in results]
            for seed, agreement in enumerate(_agreement(labels)):
                within, between = homogeneity(X, labels[seed]), separation(X, labels[seed])
                scores = (agreement, within.average, within.minimum, between.average, between.maximum)
                trial = {"k": k, "method": method, "seed": seed, "rounds": results[seed].info.get("rounds")}
                rows.append(trial | dict(zip(INDICES, scores, strict=True)))
    return pd.DataFrame(rows)


def compare(trials: pd.DataFrame) -> pd.DataFrame:
    """ANOVA and Duncan's test for each number of clusters and index; ``ranking`` has the best first."""
    rows = []
    for k, part in trials.groupby("k"):
        for index, (_, sign) in INDICES.items():
            groups = {method: sign * part.loc[part.method == method, index].to_numpy() for method in RIVALS}
            p, ranges = one_way(groups).p, duncan(groups)
            better = ranges.separated if p < 0.05 else set()
            marks = ["", *("/" if pair in better else "" for pair in pairwise(ranges.order))]
            rows.append(
                {
                    "k": k,
                    "measure": index,
                    "p": p,
                    "ranking": "".join(
                        mark + name[0] for mark, name in zip(marks, ranges.order, strict=True)
                    ),
                    "mitree_beats_kmeans": (MITREE, KMEANS) in better,
                    "mitree_beats_som": (MITREE, SOM) in better,
                    "som_beats_kmeans": (SOM, KMEANS) in better,
                }
            )
    return pd.DataFrame(rows)


def _run(method: str, X: Floats, k: int, metric: str, seed: int) -> Clustering:
    if method == MITREE:
        return mitree_k(X, k, metric=metric, seed=seed)
    if method == SOM:
        return som(X, k, metric="correlation", seed=seed)
    return kmeans(
        X, k, init="random", n_init=20 if method == RESTARTED else 1, metric="correlation", seed=seed
    )


def _agreement(labels: list[Any]) -> Floats:
    """Each trial's mean Rand index with the others. The mean of these is the paper's consistency."""
    rand = np.zeros((len(labels), len(labels)))
    for a, b in combinations(range(len(labels)), 2):
        rand[a, b] = rand[b, a] = consistency([labels[a], labels[b]])
    return rand.sum(axis=1) / (len(labels) - 1)
