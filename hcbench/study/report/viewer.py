"""What the page's script needs to draw a data set: a sample of its rows, their classes and their clusters."""

import base64
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from hcbench.core.genesets import GeneSets
from hcbench.core.types import Floats, Ints
from hcbench.datasets import Dataset
from hcbench.datasets.components import principal_components
from hcbench.study.report.blocks import Block, Cell, Heading, Panel, Section, Table, Text, counted
from hcbench.study.report.board import metrics_of
from hcbench.study.report.results import TASKS, Results

MOST_ROWS = 500
_MODULE_SIZE = 40
#: A byte a row. The last value is for rows without a class or a cluster.
_NONE = 255


def section(results: Results) -> Section:
    blocks: list[Block] = []
    for task in results.tasks:
        sets = results.sets[results.sets["task"] == task]
        columns = {
            "Data set": [Cell(results.set_titles[name], opens=name) for name in sets.index],
            "Study": sets["study"],
            "Rows": sets["rows"],
            "Columns": sets["columns"],
            "Rows with a class": [count or None for count in sets["labelled_rows"].tolist()],
            "Labels": sets["label_quality"],
            "Half": sets["half"],
            "Warnings": sets["notes"],
        }
        blocks.append(Panel([Heading(TASKS[task]), Table(pd.DataFrame(columns, sets.index))], task))
    text = "Click a data set to see its classes beside each method's clusters, with all the scores."
    return Section("Data sets", [Text(text), *blocks] if blocks else [])


def view(
    results: Results, name: str, dataset: Dataset, seed: int, partitions: dict[str, Ints]
) -> dict[str, Any]:
    """``partitions`` are the clusters that the variants found with this seed."""
    n, facts = len(dataset.X), results.sets.loc[name]
    metrics, methods = _scores(results, name)
    groups, classes, heading = dataset.labels, dataset.extra.get("classes", ()), "Known classes"
    rows, drawn = (
        np.random.default_rng(0).permutation(n),
        f"{MOST_ROWS} of the rows" if n > MOST_ROWS else "all rows",
    )
    if groups is None and dataset.modules is not None and (dataset.modules.sizes <= _MODULE_SIZE).any():
        groups, classes = _some_modules(dataset.modules)
        heading, drawn = (
            f"The largest known modules of up to {_MODULE_SIZE} genes",
            "the genes of some known modules",
        )
        rows = rows[groups[rows] >= 0]
    elif groups is None:
        first = next((variant for variant in methods if variant in partitions), None)
        groups, classes = partitions[first] if first else np.full(n, -1), ()
        heading = "No known classes" + (f"; rows are grouped as by {results.titles[first]}" if first else "")
    elif (groups >= 0).sum() < MOST_ROWS:  # or the few that have a class would be lost
        rows = rows[np.argsort(groups[rows] < 0, kind="stable")]
    rows = np.sort(rows[:MOST_ROWS])
    for variant in methods.keys() & partitions:
        labels = partitions[variant]
        methods[variant] |= {
            "labels": _packed(_matched(labels, groups)[rows]),
            "clusters": len(np.unique(labels[labels >= 0])),
        }
    about = f"{n:,} rows and {counted(dataset.X.shape[1], 'column')}"
    if 0 < facts["labelled_rows"] < n:
        about += f"; only the {facts['labelled_rows']:,} rows that have a class are scored"
    return {
        "title": results.set_titles[name],
        "about": f"{about}. The pictures show {drawn}, with seed {seed}; scores are means over seeds.",
        "notes": facts["notes"],
        "citation": dataset.citation,
        "heading": heading,
        "classes": [str(each) for each in classes][:_NONE],
        "groups": _packed(groups[rows]),
        "axes": "The first two principal components" if dataset.X.shape[1] > 2 else "The data's own columns",
        "points": [base64.b64encode(axis.tobytes()).decode() for axis in _plane(dataset, rows).T],
        "metrics": metrics,
        "methods": list(methods.values()),
    }


def _some_modules(modules: GeneSets) -> tuple[Ints, list[str]]:
    """As classes. Larger modules would fill the picture; a gene in several goes to the smallest."""
    small = np.flatnonzero(modules.sizes <= _MODULE_SIZE)
    chosen = small[np.argsort(-modules.sizes[small], kind="stable")[: MOST_ROWS // _MODULE_SIZE]]
    groups = np.full(len(modules.genes), -1)
    for number, members in enumerate(modules.membership[chosen].toarray()):
        groups[members] = number
    return groups, [modules.terms[index] for index in chosen]


def _scores(results: Results, name: str) -> tuple[list[str], dict[str, dict[str, Any]]]:
    """The titles of a data set's scores, and each variant's row: the best first, by who set the count."""
    order = dict.fromkeys([*metrics_of(results, results.sets.at[name, "task"]), *results.matrices])
    rows = {
        metric: results.matrices[metric].loc[name]
        for metric in order
        if name in results.matrices[metric].index
    }
    table = pd.DataFrame(rows, results.counts.loc[name].dropna().index)
    for metric in list(rows)[:1]:
        table = table.sort_values(metric, ascending=not results.study.metrics[metric].higher_is_better)
    failed = results.failures[results.failures["dataset"] == name].groupby("variant")["status"].first()
    counts, seconds = results.counts.loc[name], np.exp(results.measures["log_seconds"].loc[name])
    methods = {
        variant: {
            "title": results.titles[variant],
            "own": counts[variant] == "own",
            "failed": failed.get(variant, ""),
            "seconds": None if variant in failed else float(f"{seconds[variant]:.2g}"),
            "scores": [round(value, 3) if np.isfinite(value) else None for value in values],
        }
        for variant, values in zip(table.index, table.to_numpy(float).tolist(), strict=True)
    }
    titles = [results.study.metrics[metric].title for metric in rows]
    return titles, dict(sorted(methods.items(), key=lambda item: item[1]["own"]))


def _matched(labels: Ints, groups: Ints) -> Ints:
    """Renumber clusters so that each takes the number, and so the colour, of the class that it matches."""
    found, inverse, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    n_groups, both = int(groups.max()) + 1, (labels >= 0) & (groups >= 0)
    numbers = n_groups + np.argsort(np.argsort(-sizes, kind="stable"))
    if len(found) * n_groups <= 1e6:
        shared = np.zeros((len(found), n_groups))
        np.add.at(shared, (inverse[both], groups[both]), 1)
        clusters, classes = linear_sum_assignment(shared, maximize=True)
        is_real = shared[clusters, classes] > 0
        numbers[clusters[is_real]] = classes[is_real]
    return np.where(labels < 0, -1, numbers[inverse])


def _packed(labels: Ints) -> str:
    return base64.b64encode(np.where(labels < 0, _NONE, labels % _NONE).astype(np.uint8).tobytes()).decode()


def _plane(dataset: Dataset, rows: Ints) -> Floats:
    """Two coordinates from 0 to 255 for each row."""
    X: Any = np.ma.masked_invalid(dataset.X[rows])
    if X.shape[1] > 2 and "correlation" in dataset.metric:
        X = (X - X.mean(axis=1, keepdims=True)) / X.std(axis=1, keepdims=True)
    X = (X - X.mean(axis=0)).filled(0.0)
    if X.shape[1] > 2 and np.ptp(X, axis=0).any():
        X = np.asarray(principal_components(X, 2))
    X = np.c_[X, np.zeros(len(X))][:, :2]
    spans = np.ptp(X, axis=0)
    return np.asarray((X - X.min(axis=0)) / np.where(spans > 0, spans, 1) * 255).round().astype(np.uint8)
