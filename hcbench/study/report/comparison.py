"""The chapters that look closer: at a reference, at unseen data, at published results, at exact linkage."""

from collections.abc import Iterator

import pandas as pd

from hcbench.datasets import Unavailable
from hcbench.study.planning.metric_table import RELATIVE
from hcbench.study.report.blocks import (
    Block,
    Bullets,
    Heading,
    Image,
    Panel,
    Section,
    Table,
    Text,
    counted,
    score_text,
)
from hcbench.study.report.board import Board, boards, metrics_of
from hcbench.study.report.leaderboards import cells, estimate_cells, estimate_title, interval_text
from hcbench.study.report.results import TASKS, TUNED, Results
from hcbench.study.stats import statistics

_HALVES = ("development", "test")
_COUNTS = {"given": "given", "cut": "given", "own": "its own"}


def against_reference(results: Results, figures: dict[str, Image]) -> Section:
    reference = results.study.reference
    blocks: list[Block] = []
    for task in results.tasks:
        metrics = metrics_of(results, task)
        for metric in metrics:
            if table := _differences(results, task, metric, reference):
                ranks = [
                    image
                    for name, image in figures.items()
                    if (name, metric) == (f"ranks_{task}", metrics[0])
                ]
                blocks.append(
                    Panel([Heading(TASKS[task]), table, *ranks], task, metric, metric == metrics[0])
                )
    text = (
        f"Each method minus {results.titles[reference]}, on the data sets that both ran on. Each study "
        f"counts once. A verdict needs {statistics.FEWEST_FOR_TEST} studies and is corrected for the number "
        "of methods, which the intervals are not."
    )
    return Section("Methods compared", [Text(text), *blocks] if blocks else [])


def _differences(results: Results, task: str, name: str, reference: str) -> Table | None:
    matrix, metric = results.matrix(name, task), results.study.metrics[name]
    if reference not in matrix:
        return None
    higher = metric.higher_is_better
    table = statistics.paired_differences(matrix, reference, results.sets["study"], higher_is_better=higher)
    if table.empty:
        return None
    table = table.sort_values("mean", ascending=not higher)
    columns = {
        "Method": table.index.map(results.titles),
        "Number of clusters": _counts(results, matrix),
        estimate_title("Difference", table): estimate_cells(table, "+"),
        "Verdict": table["verdict"],
        "p (Holm)": table["p"],
        "Studies won": table["wins"],
        "Studies lost": table["losses"],
        "Studies": table["studies"],
        "Data sets": table["datasets"],
    }
    return Table(pd.DataFrame(columns, table.index), f"By {metric.name_in_text}.")


def _counts(results: Results, matrix: pd.DataFrame) -> pd.Series:
    return results.counts.reindex_like(matrix).bfill().iloc[0].map(_COUNTS)


def halves(results: Results) -> Section:
    blocks: list[Block] = []
    tuned = results.of_methods(*TUNED)
    for task in results.tasks:
        metrics = metrics_of(results, task)
        shown = [name for name in metrics if name in (metrics[0], "dendrogram_purity", "enriched_terms")]
        found = [board for name in shown for board in boards(results, task, name)]
        lines = [line for board in found for name in tuned if (line := _by_half(board, name, tuned))]
        if lines:
            table = _table_of_halves(results, task, shown)
            blocks.append(Panel([Heading(TASKS[task]), Bullets(lines), table], task))
    text = (
        "The studies were divided into two halves before the defaults of our graph linkage and gene modules "
        "were tuned. They were tuned on the development half, so the test half is the fair measure of them, "
        "with one exception: the gene modules were changed once after their score on B. subtilis was seen."
    )
    return Section("Development and test", [Text(text), *blocks] if blocks else [])


def _by_half(board: Board, name: str, tuned: list[str]) -> str:
    """A tuned variant against the best of the other methods in each half."""
    results, parts = board.results, []
    for half in _HALVES if name in board.ranked.index else ():
        matrix = board.matrix[board.sets["half"] == half]
        means = results.means(matrix)
        rivals = means.drop([*tuned, *results.of_methods("random")], errors="ignore")
        if matrix.empty or rivals.empty:
            continue
        rival = board.best_of(rivals)
        gap = statistics.estimates((matrix[name] - matrix[rival]).to_frame(), board.sets["study"]).iloc[0]
        interval = f"; 95% interval of the difference {interval_text(gap, '+')}" * bool(gap["studies"] > 1)
        parts.append(
            f"In {half}, {score_text(means[name])} against {score_text(means[rival])} for the best rival, "
            f"{results.titles[rival]} ({counted(int(gap['studies']), 'study', 'studies')}{interval})."
        )
    if parts and not (board.sets["half"] == "test").any():
        parts.append("No data set of the test half has this score.")
    return " ".join([f"{results.titles[name]}, by {board.metric.name_in_text}.", *parts]) if parts else ""


def _table_of_halves(results: Results, task: str, metrics: list[str]) -> Table:
    means = {}
    for name in metrics:
        matrix = results.matrix(name, task)
        for half in _HALVES:
            part = matrix[results.sets.loc[matrix.index, "half"] == half]
            means[f"{results.study.metrics[name].title}, {half}"] = results.means(part)
    table = pd.DataFrame(means).dropna(how="all").dropna(axis=1, how="all")
    table = table.assign(count=_counts(results, results.matrix(metrics[0], task)))
    table = table.sort_values(["count", *table.columns[:1]], ascending=[True, False])
    columns = {"Method": table.index.map(results.titles), "Number of clusters": table.pop("count")}
    return Table(pd.DataFrame(columns | {name: cells(values) for name, values in table.items()}, table.index))


def published(results: Results) -> Section:
    """CellBench's own pipelines beside ours, where its data were run."""
    title, matrix = "Beside CellBench's pipelines", results.matrix("adjusted_rand", "cells")
    ran = [
        data
        for data in results.study.data
        if data.source.startswith("cellbench_") and data.name in matrix.index
    ]
    if not ran:
        return Section(title)
    from hcbench.datasets.published import cellbench_pipelines

    try:
        theirs = cellbench_pipelines(results.study.sources)
    except (Unavailable, ImportError) as error:
        return Section(title, [Text(f"The published results are left out: {error}")])
    sources = pd.Series({data.name: data.source for data in ran})
    ours = statistics.by_study(matrix.loc[sources.index].dropna(axis=1), sources).T
    counts = _counts(results, matrix.loc[sources.index])[ours.index]
    theirs = theirs.groupby(["pipeline", "dataset"])["adjusted_rand"].mean().unstack()[ours.columns]
    table = pd.concat(
        [
            theirs.assign(Method=theirs.index, source="published", count=_COUNTS["own"]),
            ours.assign(Method=ours.index.map(results.titles), source="this study", count=counts),
        ],
        ignore_index=True,
    )
    table["mean"] = table[ours.columns].mean(axis=1)
    table = table.sort_values(["count", "mean"], ascending=False)
    names = {data.source: data.about["title"].partition(" (CellBench)")[0] for data in ran} | {"mean": "Mean"}
    columns = {"Method": table["Method"], "From": table["source"], "Number of clusters": table["count"]}
    caption = (
        "Adjusted Rand index, beside the results of Tian et al. (2019). Their pipelines chose their own "
        "number of clusters, so only our rows that did so are like for like. They prepared the data in "
        "their own way, and scored the three plates of the five cell lines apart: we show the mean of "
        "those, and pool the plates ourselves. Our rows are means over the recipes that were run. The best "
        "of all their combinations is picked for each data set with hindsight. All of this is one study, so "
        "there is no interval."
    )
    frame = pd.DataFrame(columns | {title: cells(table[name]) for name, title in names.items()}, table.index)
    return Section(title, [Text(caption), Table(frame)])


def likeness(results: Results) -> Iterator[tuple[str, str, dict[str, float]]]:
    """Each task and approximation, with its relative scores and exact linkage's own ``stability`` there."""
    exact = [
        name
        for name in results.of_methods("linkage")
        if results.variants[name].params in ({}, {"method": "average"})
    ]
    for task in results.tasks:
        matrices = {name: results.matrix(name, task) for name in RELATIVE}
        steady = results.means(results.matrix("stability", task).filter(exact[:1]))
        for variant in results.approximations:
            scores = {
                name: results.means(matrix[[variant]].dropna())[variant]
                for name, matrix in matrices.items()
                if variant in matrix
            }
            if scores:
                yield task, variant, scores | ({"stability": steady.iloc[0]} if len(steady) else {})


def approximations(results: Results) -> Section:
    titles = {name: results.study.metrics[name].title for name in RELATIVE}
    titles["stability"] = "Stability of exact linkage"
    rows = [
        {"Task": TASKS[task], "Method": results.titles[variant]}
        | dict(cells(pd.Series(scores).rename(titles)))
        for task, variant, scores in likeness(results)
    ]
    text = (
        "These scores say how closely a method follows exact average linkage, which scores 1, and not "
        "whether it is right. So they judge only the methods that stand in for it. A joining distance ratio "
        "near 1 does not mean that the clusters are the same: cut agreement measures that. Exact linkage "
        "itself changes when a fifth of the rows are left out, as its stability shows."
    )
    frame = pd.DataFrame(rows, columns=["Task", "Method", *titles.values()])
    return Section("Approximations of average linkage", [Text(text), Table(frame)] if rows else [])
