"""Draw the study's figures from its tables and stored clusterings. No method runs here."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.core.clustering import Clustering
from hcbench.datasets import Dataset
from hcbench.io.store import load_clustering
from hcbench.plots.comparison import critical_difference_figure
from hcbench.plots.heatmap import MOST_ROW_NAMES, heatmap
from hcbench.plots.look import Look
from hcbench.plots.scores import orders_side_by_side, quality_against_time
from hcbench.plots.style import save_figure
from hcbench.study.planning.plan import Study
from hcbench.study.report.blocks import Image
from hcbench.study.report.board import Board, boards, metrics_of
from hcbench.study.report.results import REAL, TASKS, Results
from hcbench.study.report.viewer import view
from hcbench.study.runner.answers import partition
from hcbench.study.stats import statistics
from hcbench.study.store.records import read_json, write_json
from hcbench.study.store.stamps import Made

Drawn = Iterator[tuple[str, str, Figure]]

_MOST_ORDERS = 9
_MOST_HEAT_MAPS = 3
_MOST_SPLITS = 12
_MOST_NAMED_POINTS = 45


def draw_figures(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    """Write the figures; captions.json, which lists them; and views.json, from which the page draws."""
    results, folder = Results.read(study), Path(study.paths.figures)
    captions: dict[str, str] = {}
    views: dict[str, Any] = {}
    for source in (_of_scores(results), _of_data(results, views)):
        for stem, caption, figure in source:
            save_figure(figure, folder / f"{stem}.png", dpi=100)
            captions[stem] = caption
    write_json(str(folder / "captions.json"), {"figures": list(captions.items())})
    write_json(str(folder / "views.json"), views)
    names = ["captions.json", "views.json", *(f"{stem}.png" for stem in captions)]
    return Made({}, [str(folder / name) for name in names])


def stored_figures(study: Study) -> dict[str, Image]:
    folder = Path(study.paths.figures)
    captions = read_json(str(folder / "captions.json"))["figures"]
    return {stem: Image(folder / f"{stem}.png", caption) for stem, caption in captions}


def _of_scores(results: Results) -> Drawn:
    for task in results.tasks:
        for metric in metrics_of(results, task)[:1]:
            found = boards(results, task, metric)
            yield from _quality_time([board for board in found if len(board.sets) == board.all_sets])
            yield from _ranks(found[0])


def _quality_time(found: list[Board]) -> Drawn:
    tables = [board.ranked.assign(own=board.kind == "own") for board in found]
    points = pd.concat(tables).dropna(subset="seconds") if tables else pd.DataFrame()
    if len(points) < 3:
        return
    board, higher = found[0], found[0].metric.higher_is_better
    points = points.sort_values("mean", ascending=not higher).head(_MOST_NAMED_POINTS)
    points = points.rename(index=board.results.titles, columns={"mean": "quality"})
    caption = f"Score against time: {'up' if higher else 'down'} and left is better."
    if board.measure("preparation_seconds").notna().any(axis=None):
        caption += " The time to prepare the data is left out."
    if points["own"].any():
        caption += " Open orange points chose their own number of clusters."
    if len(points) < sum(map(len, tables)):
        caption += f" Only the best {len(points)} are shown."
    rivals = points[points["own"] == points["own"].min()]
    gain = rivals["quality"].to_numpy() * (1 if higher else -1)
    best = rivals.index[statistics.undominated(gain, rivals["seconds"].to_numpy())]
    caption += f" {board.title}, no method is both quicker and better than: {'; '.join(best)}."
    yield (
        f"quality_time_{board.task}",
        caption,
        quality_against_time(points, board.metric.title, TASKS[board.task]),
    )


def _ranks(board: Board) -> Drawn:
    block = statistics.by_study(board.matrix[board.ranked.index], board.sets["study"])
    if ranking := statistics.friedman(block, higher_is_better=board.metric.higher_is_better):
        ranks = ranking.ranks.rename(board.results.titles)
        caption = (
            f"{board.title}: ranks within each of {len(block)} studies. Friedman's p = {ranking.p:.2g}. "
            "A bar joins methods that Nemenyi's test at 5% cannot tell apart."
        )
        figure = critical_difference_figure(
            ranks, ranking.groups(), ranking.critical_difference, board.metric.name_in_text
        )
        yield f"ranks_{board.task}", caption, figure


def _of_data(results: Results, views: dict[str, Any]) -> Drawn:
    """Load each data set once, for its view and for any figure of it."""
    study, finished = results.study, results.runs[results.runs["status"] == "ok"]
    tasks = results.sets["task"]
    # A heat map is of most use for the user's data, and then for genes.
    mapped = next((task for task in ("own", "genes", *REAL) if task in results.tasks), None)
    maps_left = _MOST_HEAT_MAPS if mapped == "own" else 1
    for data in (data for data in study.data if data.name in results.sets.index):
        seed, title = (
            data.seeds[0],
            results.set_titles[data.name],
        )  # the first, so that none is picked to flatter
        names = finished.loc[(finished["dataset"] == data.name) & (finished["seed"] == seed), "variant"]
        found = {name: load_clustering(study.paths.clustering(data.name, name, seed)) for name in names}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the runs have recorded them
            dataset = study.load(data, seed)
        cuts = {name: partition(each, dataset.n_clusters) for name, each in found.items()}
        views[data.name] = view(
            results, data.name, dataset, seed, {k: v for k, v in cuts.items() if v is not None}
        )

        by_order = sorted(found, key=lambda name: not results.variants[name].order)
        trees = {results.titles[name]: found[name] for name in by_order if found[name].tree is not None}
        if not trees or data is not study.entries[data.entry][0]:
            continue
        if dataset.true_order is not None:
            orders = {
                name: each.tree.leaves() for name, each in list(trees.items())[:_MOST_ORDERS] if each.tree
            }
            caption = f"{title}, seed {seed}: the rows in their true order and in some trees' leaf order."
            yield (
                f"orders_{data.entry}",
                caption,
                orders_side_by_side(dataset.X, {"True order": dataset.true_order} | orders),
            )
        elif tasks[data.name] == mapped and maps_left:
            maps_left -= 1
            variant, tree = next(iter(trees.items()))
            yield (
                f"heatmap_{data.entry}",
                f"{title}, clustered by {variant}. {dataset.citation}",
                _clustered(dataset, tree, title),
            )


def _clustered(dataset: Dataset, found: Clustering, title: str) -> Figure:
    X, name = np.ma.masked_invalid(dataset.X), "value"
    if "correlation" in dataset.metric:  # as the distance sees the rows
        X, name = (X - X.mean(axis=1, keepdims=True)) / X.std(axis=1, keepdims=True), "row z-score"
    labels = partition(found, dataset.n_clusters)
    return heatmap(
        X.filled(np.nan),
        row_tree=found.tree,
        labels=labels if labels is not None and labels.max() < _MOST_SPLITS else None,
        row_names=dataset.row_names,
        column_names=dataset.column_names if X.shape[1] <= 60 else None,
        value_name=name,
        title=title,
        look=Look(size=(10, 6)) if len(X) > MOST_ROW_NAMES else None,
    )
