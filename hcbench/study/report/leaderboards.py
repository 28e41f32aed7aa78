"""The report's opening: a leaderboard for each task, and all that a reader must know to trust it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hcbench.study.report.blocks import (
    Block,
    Cautions,
    Cell,
    Heading,
    Image,
    Panel,
    Section,
    Table,
    Text,
    counted,
    listed,
    memory_text,
    score_text,
    seconds_text,
)
from hcbench.study.report.board import ABSOLUTE, Board, boards, metrics_of
from hcbench.study.report.results import TASKS, TUNED, Results

_BESIDE = (
    "coverage",
    "enriched_terms",
    "dendrogram_purity",
    "purity_coarse",
    "purity_fine",
    "neighbour_recovery",
    "stability",
)
_OF_GENES = ("module_score", "enriched_terms")
_MOSTLY = 0.9
_COLUMNS = (
    "Each study counts once in a mean and in its 95% interval. A failed run counts as the worst score. A "
    "method that did not run on every data set is not ranked: its gap to the leader is taken on the sets "
    "that it has. Time is that of a typical run, and memory the most that a run added."
)


def section(results: Results, figures: dict[str, Image]) -> Section:
    runs = results.runs
    counts = [
        len(results.tried) - len(results.failures),
        len(results.failures),
        len(runs) - len(results.tried),
    ]
    text = (
        f"This study ran {counted(results.tried['variant'].nunique(), 'method')} on "
        f"{counted(len(results.sets), 'data set')}. "
        "Runs: {:,} finished, {:,} failed and {:,} skipped.".format(*counts)
    )
    blocks: list[Block] = [Text(text), *_left_out(results)]
    if len(results.tasks) > 1:
        blocks.append(Panel([overview(results)], "all", "main"))
    for task in results.tasks:
        metrics = metrics_of(results, task)
        blocks.append(Panel([Heading(TASKS[task]), *_cautions(results, task, metrics)], task))
        for metric in metrics:
            found = list(_leaderboard(results, task, metric, metric == metrics[0]))
            if metric == metrics[0] and (figure := figures.get(f"quality_time_{task}")):
                found.append(figure)
            blocks.append(Panel(found, task, metric, metric == metrics[0]))
    return Section("Leaderboards", [*blocks, Text(_COLUMNS)])


def overview(results: Results, tasks: tuple[str, ...] = tuple(TASKS)) -> Table:
    """The head of each main leaderboard."""
    rows = []
    for task in (task for task in results.tasks if task in tasks):
        for board in (each for name in metrics_of(results, task)[:1] for each in boards(results, task, name)):
            first, *rest = (row for _, row in board.ranked.head(2).iterrows())
            given = "customary" if board.is_customary else "known"
            silver = ", silver labels" * bool((board.sets["label_quality"] == "silver").all())
            nexts = [Cell(results.titles[row.name], note=score_text(row["mean"])) for row in rest]
            rows.append(
                {
                    "Task": Cell(TASKS[task], note=board.basis + silver),
                    "Number of clusters": {"given": given, "own": "its own", "tree": ""}[board.kind],
                    "Leader": results.titles[board.leader],
                    "Score (95% interval)": Cell(
                        score_text(first["mean"]), first["mean"], interval_text(first)
                    ),
                    "By": board.metric.name_in_text,
                    "Time": Cell(seconds_text(first["seconds"]), first["seconds"]),
                    "Next": next(iter(nexts), ""),
                    "Clear lead?": board.clarity,
                }
            )
    return Table(pd.DataFrame(rows))


def interval_text(row: Any, sign: str = "") -> str:
    return (
        f"{score_text(row['low'], sign)} to {score_text(row['high'], sign)}" if pd.notna(row["low"]) else ""
    )


def estimate_title(title: str, table: pd.DataFrame) -> str:
    return f"{title} (95% interval)" if table["low"].notna().any() else title


def estimate_cells(table: pd.DataFrame, sign: str = "") -> pd.Series:
    """Each ``mean`` with a bar from its ``low`` to its ``high``, all on one scale."""
    ends = table[["low", "mean", "high"]].to_numpy(float)
    ends = np.c_[np.zeros(len(ends)), np.where(np.isnan(ends), ends[:, 1:2], ends)]
    shares = (ends - np.nanmin(ends)) / (np.nanmax(ends) - np.nanmin(ends) or 1)
    cells = [
        Cell(score_text(row["mean"], sign), row["mean"], interval_text(row, sign), bar=tuple(bar))
        if pd.notna(row["mean"])
        else Cell("")
        for row, bar in zip(table.to_dict("records"), shares, strict=True)
    ]
    return pd.Series(cells, table.index, dtype=object)


def cells(values: pd.Series, text: Any = score_text) -> pd.Series:
    return values.dropna().map(lambda value: Cell(text(value), value))


def _leaderboard(results: Results, task: str, name: str, is_main: bool) -> Iterator[Block]:
    found, metric = boards(results, task, name), results.study.metrics[name]
    widest = max(found, key=lambda board: len(board.sets))
    meaning = f" ({metric.description})" if metric.description else ""
    chance = results.means(results.matrix(name, task).filter(results.of_methods("random")))
    text = f"The score is {metric.name_in_text}{meaning}. {widest.evidence()}"
    yield Text(text + "".join(f" Random labels score {score_text(value)}." for value in chance[:1]))
    beside = [*_BESIDE, *results.study.own_metrics] if is_main else ["coverage"] * (name in _OF_GENES)
    for board in found:
        yield Text(f"{board.title}: {board.sentence()}", is_key=True)
        yield _table(board, [other for other in beside if other != name])


def _table(board: Board, beside: list[str]) -> Table:
    results, table, total = board.results, board.table, len(board.sets)
    ranks = board.ranked["mean"].round(3).rank(method="min", ascending=not board.metric.higher_is_better)
    preparing = (
        board.typical("preparation_seconds").dropna().map(lambda time: f"+{seconds_text(time)} to prepare")
    )
    gaps, times = {}, {}
    for name, row in table.to_dict("index").items():
        notes = ["clear"] * (row["verdict"] in ("better", "worse"))
        notes += [f"ran on {row['datasets']} of {total} sets"] * (not row["ranked"])
        gaps[name] = Cell(score_text(row["gap"], "+"), row["gap"], ", ".join(notes))
        times[name] = Cell(seconds_text(row["seconds"]), row["seconds"], preparing.get(name, ""))
    columns = {
        "Rank": cells(ranks, "{:.0f}".format),
        "Method": table.index.to_series().map(results.method_cell),
        estimate_title(board.metric.title, table): estimate_cells(table),
        "Gap to leader": pd.Series(gaps),
        "Time": pd.Series(times),
        "Memory": cells(board.measure("added_mb").max(), memory_text),
    }
    others = {results.study.metrics[name].title: board.beside(name) for name in beside}
    others = {title: matrix for title, matrix in others.items() if not matrix.empty}
    if board.kind == "own":
        columns["Clusters (median)"] = cells(board.measure("n_clusters").median(), "{:,.0f}".format)
    if board.kind != "tree" and "Coverage" not in others:
        noise = board.typical("noise_share")
        columns["Rows left out"] = cells(noise[noise > 0], "{:.1%}".format)
    columns |= {f"{kind.capitalize()} labels": cells(means) for kind, means in board.by_labels().items()}
    columns |= {title: cells(results.means(matrix)) for title, matrix in others.items()}
    elsewhere = [
        f'"{title}" rests on {listed(map(results.set_titles.__getitem__, matrix.index), 2)}.'
        for title, matrix in others.items()
        if set(matrix.index) != set(board.sets.index) and columns[title].index.isin(table.index).any()
    ]
    return Table(pd.DataFrame(columns, table.index), " ".join(elsewhere))


def _left_out(results: Results) -> Iterator[Block]:
    runs = results.runs
    absent = runs[runs["message"].str.startswith("the data set is unavailable")].drop_duplicates("dataset")
    items = [f"{results.set_titles[row.dataset]}: {row.message}" for row in absent.itertuples()]
    if items:
        yield Cautions(["Data sets left out, which a later run takes up:", *items])


def _cautions(results: Results, task: str, metrics: list[str]) -> Iterator[Block]:
    items = []
    sets = results.sets[results.sets["task"] == task]
    for name, facts in sets.iterrows():
        title, scored, rows = results.set_titles[str(name)], facts["labelled_rows"], facts["rows"]
        if 0 < scored < rows * (1 if task == "own" else _MOSTLY):
            items.append(f"{title}: only {scored:,} of its {rows:,} rows have a known class and are scored.")
        items += [f"{title}: {note}" for note in facts["notes"].splitlines()]
    if not set(metrics) & set(ABSOLUTE):
        items.append(
            "No score here holds the methods against known classes or gene sets, so none says which is right."
        )
    failed = results.failures[results.failures["task"] == task]
    for name, runs in failed.groupby("variant", sort=False):
        items.append(
            f"{results.titles[str(name)]} failed in {counted(len(runs), 'run')}, which counts against it: "
            f"{runs['message'].iloc[0]:.200}"
        )
    tried = results.tried[(results.tried["task"] == task) & (results.tried["half"] == "development")]
    if tuned := [
        results.titles[name] for name in results.of_methods(*TUNED) if name in set(tried["variant"])
    ]:
        items.append(
            f'Data of the development half count here, and may flatter {listed(tuned)}: see "Development and '
            'test".'
        )
    if items:
        yield Cautions(items)
