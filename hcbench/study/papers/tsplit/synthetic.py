"""Experiments on the hierarchical Gaussians: accuracy, stability, and the inside of a split."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.types import Floats, Ints
from hcbench.methods.baselines.k_means import kmeans
from hcbench.methods.linkage import linkage
from hcbench.methods.tsplit import bisect, estimate_clusters, tsplit
from hcbench.metrics.partitions import linear_assignment, nmi, symmetric_nmi
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import labels_of
from hcbench.study.papers.tsplit.settings import (
    AVERAGE,
    KMEANS,
    N_CLUSTERS,
    SETTINGS,
    TAVAZOIE,
    TSPLIT,
    draw,
)

SUBSAMPLING, NOISE = "subsampling", "noise"
LEVELS = {SUBSAMPLING: (0.6, 0.7, 0.8, 0.9), NOISE: (0.01, 0.05, 0.1, 0.2)}
VARIANTS: dict[str, dict[str, Any]] = {
    "default": {},
    "best feature": {"projection": "feature"},
    "no buffer": {"buffer": None},
    "no merge-back": {"oversplit": 1},
    **{name.title(): {"merge": name} for name in ("euclidean", "mahalanobis", "bhattacharyya", "ward")},
}


def accuracy(ctx: Context) -> dict[str, pd.DataFrame]:
    """Tables 1 and 2, on several draws of each setting."""
    rows = []
    for setting in SETTINGS:
        for seed in range(5 if ctx.full else 1):
            data = draw(ctx, setting, seed)
            starts = range(5 if ctx.full else 1)
            runs = [(KMEANS, kmeans(data.X, N_CLUSTERS, init="random", seed=start)) for start in starts]
            runs.append((TAVAZOIE, kmeans(data.X, N_CLUSTERS, init="tavazoie")))
            runs.append((AVERAGE, linkage(data.X, "average", "euclidean")))
            runs.append((TSPLIT, tsplit(data.X, N_CLUSTERS)))
            truth = np.asarray(data.labels)
            for method, result in runs:
                labels = labels_of(result, N_CLUSTERS)
                scores = {f.__name__: f(truth, labels) for f in (linear_assignment, nmi, symmetric_nmi)}
                rows.append({"setting": setting, "seed": seed, "method": method, **scores})
    return {"accuracy": pd.DataFrame(rows)}


def variants(ctx: Context) -> dict[str, pd.DataFrame]:
    """The alternatives that the paper describes but does not score."""
    rows = []
    for setting in list(SETTINGS)[:: 1 if ctx.full else 6]:
        for seed in range(2 if ctx.full else 1):
            data = draw(ctx, setting, seed)
            for name, options in VARIANTS.items():
                labels = labels_of(tsplit(data.X, N_CLUSTERS, **options), N_CLUSTERS)
                rows.append((setting, seed, name, linear_assignment(np.asarray(data.labels), labels)))
    return {"variants": pd.DataFrame(rows, columns=["setting", "seed", "variant", "linear_assignment"])}


def _trials(X: Floats, k: int, kind: str, trials: int, seed: int) -> Iterator[tuple[float, Ints]]:
    """Each level with the labels of each of its trials; -1 for a row left out."""
    rng = np.random.default_rng([seed, len(kind)])
    for level in np.repeat(LEVELS[kind], trials).tolist():
        labels = np.full(len(X), -1)
        if kind == SUBSAMPLING:
            rows = np.sort(rng.choice(len(X), round(level * len(X)), replace=False))
            labels[rows] = labels_of(tsplit(X[rows], k), k)
        else:
            labels[:] = labels_of(tsplit(X + level * X.std() * rng.standard_normal(X.shape), k), k)
        yield level, labels


def _agreement(first: Ints, second: Ints) -> float:
    shared = (first >= 0) & (second >= 0)
    return linear_assignment(first[shared], second[shared])


def consistency(ctx: Context) -> dict[str, pd.DataFrame]:
    """Figure 7: agreement between all pairs of different trials, on their common rows."""
    rows, spreads = [], []
    for seed in range(3 if ctx.full else 1):
        data = draw(ctx, "10-d, 0.5", seed)
        spreads.append((seed, data.extra["spreads"].mean() / data.X.std()))
        for kind in LEVELS:
            runs = _trials(data.X, N_CLUSTERS, kind, 10 if ctx.full else 2, seed)
            rows += [(seed, kind, p, q, _agreement(a, b)) for (p, a), (q, b) in combinations(runs, 2)]
    keys = ["seed", "kind", "level", "other_level"]
    return {
        "consistency": pd.DataFrame(rows, columns=[*keys, "agreement"]).groupby(keys, as_index=False).mean(),
        "spread": pd.DataFrame(spreads, columns=["seed", "cluster_over_overall"]),
    }


def against_truth(ctx: Context) -> dict[str, pd.DataFrame]:
    """Figure 8, on five Gaussians. The paper gives no size; we take 1,500 points in ten dimensions."""
    rows = []
    for seed in range(3 if ctx.full else 1):
        for ratio in (0.1, 0.3, 0.5, 1.0, 2.0):
            size = 1500 if ctx.full else 100
            data = ctx.load("gaussians", seed=seed, n_points=size, dimensions=10, ratio=ratio, branching=[5])
            for kind in LEVELS:
                for level, labels in _trials(data.X, 5, kind, 10 if ctx.full else 1, seed):
                    rows.append((seed, ratio, kind, level, _agreement(np.asarray(data.labels), labels)))
    keys = ["seed", "ratio", "kind", "level"]
    table = pd.DataFrame(rows, columns=[*keys, "linear_assignment"])
    return {"against_truth": table.groupby(keys, as_index=False).mean()}


def fitness(ctx: Context) -> dict[str, pd.DataFrame]:
    """Figure 9: the between-class distance of every cut, in the first four levels."""
    nodes = [(1, draw(ctx, "30-d, 0.1 to 1.0", 0, 30_000).X)]
    curves = []
    for node, X in nodes:
        if node >= 16 or len(X) < 2:
            continue
        split = bisect(X)
        nodes += [(2 * node, X[~split.right]), (2 * node + 1, X[split.right])]
        cuts = np.union1d(np.linspace(0, len(X) - 2, 120).astype(int), [split.fitness.argmax()])
        curves.append(pd.DataFrame({"node": node, "left": cuts + 1, "fitness": split.fitness[cuts]}))
    return {"fitness": pd.concat(curves, ignore_index=True)}


def histogram(ctx: Context) -> dict[str, pd.DataFrame]:
    """Figures 1 to 4: the number of clusters from the split distances, at two levels."""
    rows, bars = [], []
    for setting in ("10-d, 0.1", "10-d, 0.3", "10-d, 0.5"):
        for seed in range(5 if ctx.full else 1):
            data = draw(ctx, setting, seed)
            distances = tsplit(data.X).info["split_distances"]
            gaps = estimate_clusters(distances, levels=2)
            truths = {"fine": np.asarray(data.labels), "coarse": data.extra["top_labels"]}
            for (level, truth), gap in zip(truths.items(), gaps[::-1], strict=False):
                labels = labels_of(tsplit(data.X, min_distance=gap.distance), gap.n_clusters)
                rows.append((setting, seed, level, *gap, linear_assignment(truth, labels)))
            if seed == 0:
                counts, edges = np.histogram(np.log10(distances), 70)
                bars.append(
                    pd.DataFrame({"setting": setting, "lo": edges[:-1], "hi": edges[1:], "n": counts})
                )
    columns = ["setting", "seed", "level", "n_clusters", "distance", "ratio", "linear_assignment"]
    return {"estimates": pd.DataFrame(rows, columns=columns), "histogram": pd.concat(bars, ignore_index=True)}
