"""Draw the study's figures from its tables and stored clusterings. No method runs here."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO

from matplotlib.figure import Figure

from hcbench.core.clustering import Clustering
from hcbench.datasets import Dataset
from hcbench.io.store import load_clustering
from hcbench.plots.heatmap import heatmap
from hcbench.plots.scores import orders_side_by_side, quality_against_time, score_grid
from hcbench.plots.style import save_figure
from hcbench.study.planning.plan import Data, Study
from hcbench.study.report.results import Results
from hcbench.study.runner.answers import partition
from hcbench.study.store.records import write_json
from hcbench.study.store.stamps import Made

_MOST_ORDERS = 9


def draw_figures(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    """Write the figures, and captions.json, which lists them."""
    results, captions = Results.read(study), {}
    for name, caption, figure in (*_of_scores(results), *_of_data(study, results)):
        save_figure(figure, Path(study.paths.figures, f"{name}.png"), dpi=110)
        captions[name] = caption
    write_json(f"{study.paths.figures}/captions.json", captions)
    return Made({}, map(str, Path(study.paths.figures).iterdir()))


def _of_scores(results: Results) -> Iterator[tuple[str, str, Figure]]:
    for name in results.metrics:
        metric, (means, failed) = results.table[name], results.grid(name)
        caption = (
            f"{metric.title}: {metric.description}. Means over seeds; an empty cell was "
            "skipped or has no such score."
        )
        yield f"scores_{name}", caption, score_grid(means, metric.title, metric.higher_is_better, failed)
    if panels := dict(list(results.all_standings.items())[:12]):
        caption = (
            "Quality against time, for the variants that finished every run of a panel: the mean score and "
            "the geometric mean of the seconds. Up and left is better."
        )
        yield "quality_time", caption, quality_against_time(panels)


def _of_data(study: Study, results: Results) -> Iterator[tuple[str, str, Figure]]:
    finished = results.runs[results.runs["status"] == "ok"]
    for entry, (data, *_) in study.entries.items():
        # Always the first seed, so that nobody chooses a flattering one.
        runs = finished[(finished["dataset"] == data.name) & (finished["seed"] == data.seeds[0])]
        trees = _trees(study, data, set(runs["variant"]))
        if not trees:
            continue
        dataset = study.load(data, data.seeds[0])
        if dataset.true_order is not None:
            orders = {name: found.tree.leaves() for name, found in trees.items() if found.tree}
            caption = (
                f"{data.name}, seed {data.seeds[0]}: the rows in their true order and in "
                "each tree's leaf order."
            )
            yield (
                f"orders_{entry}",
                caption,
                orders_side_by_side(dataset.X, {"true order": dataset.true_order} | orders),
            )
        elif not data.is_seeded:
            variant, found = next(iter(trees.items()))
            caption = f"{data.name}, clustered by {variant}. {dataset.citation}"
            yield f"heatmap_{entry}", caption, _clustered(dataset, found, f"{data.name}: {variant}")


def _trees(study: Study, data: Data, finished: set[str]) -> dict[str, Clustering]:
    """The first few stored trees, those in optimal order ahead."""
    trees: dict[str, Clustering] = {}
    for variant in sorted(
        study.variants, key=lambda variant: not (variant.order or variant.params.get("order"))
    ):
        if variant.name in finished and len(trees) < _MOST_ORDERS:
            found = load_clustering(study.paths.clustering(data.name, variant.name, data.seeds[0]))
            if found.tree is not None:
                trees[variant.name] = found
    return trees


def _clustered(dataset: Dataset, found: Clustering, title: str) -> Figure:
    return heatmap(
        dataset.X,
        row_tree=found.tree,
        labels=partition(found, dataset.n_clusters),
        row_names=dataset.row_names,
        column_names=dataset.column_names,
        title=title,
    )
