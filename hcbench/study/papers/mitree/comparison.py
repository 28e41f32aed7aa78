"""Repeated trials of the three methods, scored by the paper's five indices and compared by its tests."""

from collections.abc import Sequence
from itertools import chain, pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.clustering import Clustering
from hcbench.core.types import Floats
from hcbench.methods.baselines import kmeans, som
from hcbench.methods.mitree import mitree_k
from hcbench.metrics import consistency, homogeneity, separation
from hcbench.study.stats.anova import duncan, one_way

MITREE, KMEANS, SOM = RIVALS = ("MITree-K, 20 starts", "K-means, 1 start", "SOM, 1 start")
ONCE, RESTARTED = "MITree-K, 1 start", "K-means, 20 starts"
METHODS = (MITREE, RESTARTED, ONCE, KMEANS, SOM)
EQUAL, AS_PUBLISHED = "equal", "as published"
#: By starts, the groups that are tested together: first for MITree-K against K-means, then for the rest.
STARTS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    EQUAL: ((MITREE, RESTARTED), (ONCE, KMEANS, SOM)),
    AS_PUBLISHED: (RIVALS, RIVALS),
}
_ROUNDING = 1e-12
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
        for method in METHODS:
            results = [_run(method, X, k, metric, seed) for seed in range(n_trials)]
            labels: list[Any] = [result.labels for result in results]
            for seed, agreement in enumerate(paired_agreement(labels)):
                within, between = homogeneity(X, labels[seed]), separation(X, labels[seed])
                scores = (agreement, within.average, within.minimum, between.average, between.maximum)
                trial = {"k": k, "method": method, "seed": seed, "rounds": results[seed].info.get("rounds")}
                rows.append(trial | dict(zip(INDICES, scores, strict=True)))
    return pd.DataFrame(rows)


def compare(trials: pd.DataFrame) -> pd.DataFrame:
    """ANOVA and Duncan's test for each number of clusters, index and way of giving starts.

    ``p`` and ``ranking`` are of all three methods, and ``pair_ranking`` of MITree-K and K-means.
    """
    rows = []
    for (k, part), (index, (_, sign)) in product(trials.groupby("k"), INDICES.items()):
        values = {method: sign * runs.dropna().to_numpy() for method, runs in part.groupby("method")[index]}
        tests = {
            group: _test({name: values[name] for name in group}) for group in set(chain(*STARTS.values()))
        }
        for starts, (pair, trio) in STARTS.items():
            (_, pair_ranking, of_pair), (p, ranking, of_trio) = tests[pair], tests[trio]
            ours, k_means, the_map = trio
            leads = min(values[a].mean() - values[b].mean() for a, b in (pair[:2], (ours, the_map)))
            rows.append(
                {
                    "k": k,
                    "measure": index,
                    "starts": starts,
                    "p": p,
                    "ranking": ranking,
                    "pair_ranking": pair_ranking,
                    "mitree_leads": leads > _ROUNDING,
                    "mitree_beats_kmeans": pair[:2] in of_pair,
                    "mitree_beats_som": (ours, the_map) in of_trio,
                    "som_beats_kmeans": (the_map, k_means) in of_trio,
                }
            )
    return pd.DataFrame(rows)


def _test(groups: dict[str, Floats]) -> tuple[float, str, set[tuple[str, str]]]:
    """The p-value, the initials from the best down with a slash at each gap, and who beats whom."""
    p, ranges = one_way(groups).p, duncan(groups)
    better = ranges.separated if p < 0.05 else set()
    marks = ["", *("/" if pair in better else "" for pair in pairwise(ranges.order))]
    return p, "".join(mark + name[0] for mark, name in zip(marks, ranges.order, strict=True)), better


def _run(method: str, X: Floats, k: int, metric: str, seed: int) -> Clustering:
    if method == SOM:
        return som(X, k, metric="correlation", seed=seed)
    starts = 20 if method in (MITREE, RESTARTED) else 1
    if method in (MITREE, ONCE):
        return mitree_k(X, k, metric=metric, seed=seed, n_starts=starts)
    return kmeans(X, k, init="random", n_init=starts, metric="correlation", seed=seed)


def paired_agreement(labels: Sequence[Any]) -> Floats:
    """The Rand index of trials 0 and 1, 2 and 3, and so on, at the first of each pair; NaN at the second.

    Its mean estimates the paper's consistency. The paper's own pairs share trials, so that a test of them
    finds differences that are not there.
    """
    rand = np.full(len(labels), np.nan)
    for first in range(0, len(labels) - 1, 2):
        rand[first] = consistency(labels[first : first + 2])
    return rand
