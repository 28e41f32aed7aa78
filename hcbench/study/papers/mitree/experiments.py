"""The paper's experiments: two labelled sets, two time courses, and the proximity graphs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.types import Bools, Floats
from hcbench.methods.mitree import incision_index, mitree_k, proximity_graph
from hcbench.metrics import linear_assignment
from hcbench.plots.proximity import profiles_of
from hcbench.study.papers.base import Context
from hcbench.study.papers.mitree.comparison import compare, run_trials

SUPERVISED = "50 chosen with the training labels"
PUBLISHED_THRESHOLD = 0.25


def _n_trials(ctx: Context) -> int:
    return 30 if ctx.full else 4


def _comparison(name: str, trials: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {f"{name}_trials": trials, f"{name}_tests": compare(trials)}


def _partitions(ctx: Context, X: Floats, k: int) -> Iterator[tuple[int, Any]]:
    return ((seed, mitree_k(X, k, seed=seed).labels) for seed in range(_n_trials(ctx)))


def _matched(truth: Any, labels: Any) -> int:
    """Rows that are right when clusters and classes are paired one to one."""
    return round(linear_assignment(truth, labels) * len(labels))


def _in_majority(truth: Any, labels: Any) -> int:
    """Rows that are right when each cluster stands for its commonest class."""
    return int(pd.crosstab(labels, truth).max(axis=1).sum())


def iris(ctx: Context) -> dict[str, pd.DataFrame]:
    data = ctx.load("iris")
    species = np.asarray(data.labels)
    rows = [
        {"k": k, "seed": seed, "right": _matched(truth, labels)}
        for k, truth in ((2, np.minimum(species, 1)), (3, species))
        for seed, labels in _partitions(ctx, data.X, k)
    ]
    trials = run_trials(data.X, [3], "squared_correlation", _n_trials(ctx))
    return {"iris_accuracy": pd.DataFrame(rows)} | _comparison("iris", trials)


def _gene_choices(X: Floats, aml: Bools, train: Bools) -> dict[str, Floats]:
    """Golub's 25 markers of each class by signal to noise, and a filter that sees no labels."""
    logs = np.log10(np.clip(X, 100, 16000))
    first, second = logs[train & aml], logs[train & ~aml]
    noise = first.std(axis=0, ddof=1) + second.std(axis=0, ddof=1)
    signal = np.where(np.ptp(logs[train], axis=0) > 0, first.mean(axis=0) - second.mean(axis=0), 0)
    ranked = np.argsort(signal / np.maximum(noise, 1e-12), kind="stable")
    markers = np.concatenate([ranked[:25], ranked[-25:]])
    return {
        SUPERVISED: X[:, markers],
        "the same, as logarithms": logs[:, markers],
        "50 most variable, no labels": X[:, np.argsort(-logs.var(axis=0), kind="stable")[:50]],
    }


def golub(ctx: Context) -> dict[str, pd.DataFrame]:
    data = ctx.load("golub_raw")
    disease, train, lineage = np.asarray(data.labels), data.extra["train"], data.extra["lineage"]
    everyone = np.ones(len(train), bool)
    tasks = (
        ("training or test set", 2, everyone, train.astype(int), _matched),
        ("ALL or AML", 2, everyone, disease, _matched),
        ("ALL or AML", 3, everyone, disease, _in_majority),
        ("ALL or AML", 4, everyone, disease, _in_majority),
        ("disease and set", 4, everyone, 2 * disease + train, _matched),
        ("B-ALL, T-ALL or AML (training set)", 3, train, lineage, _matched),
    )
    choices = _gene_choices(data.X, disease == 1, train)
    rows = [
        {
            "genes": genes,
            "task": task,
            "k": k,
            "seed": seed,
            "right": count(truth[use], labels),
            "of": use.sum(),
        }
        for genes, X in choices.items()
        for task, k, use, truth, count in tasks
        for seed, labels in _partitions(ctx, X[use], k)
    ]
    X = choices[SUPERVISED]
    indices = [
        {
            "Classes": task,
            "K": k,
            "Index of the classes": incision_index(X[use], truth[use]),
            "Index of the clusters found": mitree_k(X[use], k).info["incision_index"],
        }
        for task, k, use, truth, count in tasks
        if count is _matched
    ]
    trials = run_trials(X, [4], "squared_correlation", _n_trials(ctx))
    tables = {"golub_accuracy": pd.DataFrame(rows), "golub_indices": pd.DataFrame(indices)}
    return tables | _comparison("golub", trials)


def _time_course(ctx: Context, name: str) -> dict[str, pd.DataFrame]:
    """Under plain correlation: homogeneity is signed, so it punishes a cluster of opposite profiles."""
    X = ctx.load(name).X
    X, ks = (X, [10, 20, 30, 40, 50]) if ctx.full else (X[::8], [2, 3])
    return _comparison(name, run_trials(X, ks, "correlation", _n_trials(ctx)))


def cho(ctx: Context) -> dict[str, pd.DataFrame]:
    return _time_course(ctx, "cho")


def iyer(ctx: Context) -> dict[str, pd.DataFrame]:
    return _time_course(ctx, "iyer")


def graph(ctx: Context) -> dict[str, pd.DataFrame]:
    """Twenty clusters of the cell cycle with their graph; for the first seed, the largest one's parts too."""
    X = ctx.load("cho").X[:: 1 if ctx.full else 4]
    rows, drawn = [], []
    for seed in range(10 if ctx.full else 1):
        top, fine = mitree_k(X, [20, 5], metric="correlation", seed=seed).info["levels"].T
        tested = proximity_graph(X, top, metric="correlation", seed=seed)
        published = proximity_graph(X, top, metric="correlation", threshold=PUBLISHED_THRESHOLD)
        groups = np.bincount(published.components)
        counts = {"graphs": np.sum(groups > 1), "alone": np.sum(groups == 1), "edges": len(published.edges)}
        rows.append({"seed": seed, "threshold": tested.threshold} | counts)
        if seed == 0:
            parent = np.argmax(tested.sizes)
            inside = top == parent
            drawn = [
                _nodes(X, top, "", tested.threshold),
                _nodes(X[inside], fine[inside], f"{parent + 1}.", tested.threshold),
            ]
    return {"graph_seeds": pd.DataFrame(rows), "graph_top": drawn[0], "graph_parts": drawn[1]}


def _nodes(X: Floats, labels: Any, prefix: str, threshold: float) -> pd.DataFrame:
    """All that the figure needs of a graph, a row for each cluster."""
    found = proximity_graph(X, labels, metric="correlation", threshold=threshold)
    names = [f"{prefix}{number + 1}" for number in range(len(found.sizes))]
    blocks = zip(("mean", "sd", "similarity"), (*profiles_of(X, labels), found.similarity), strict=True)
    head = pd.DataFrame({"cluster": names, "n": found.sizes, "threshold": threshold})
    return pd.concat([head, *(pd.DataFrame(block).add_prefix(f"{name}_") for name, block in blocks)], axis=1)
