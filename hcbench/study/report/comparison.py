"""The report's chapter that compares variants."""

from pathlib import Path

import pandas as pd

from hcbench.plots.comparison import critical_difference_figure, differences_figure, frontier_figure
from hcbench.plots.style import save_figure
from hcbench.study.planning.metric_table import METRICS
from hcbench.study.report.blocks import Block, Heading, Image, Section, Table, Text
from hcbench.study.stats import statistics
from hcbench.study.store.records import FAILED

#: One score of partitions and one of trees get figures; the table of differences has them all.
_DRAWN = ("adjusted_rand", "dendrogram_purity")

_METHOD = (
    "The data set is the unit of evidence: seeds are averaged first. A run that failed counts as the "
    "worst score and the longest time, and a pair that was skipped is left out on both sides."
)


def section(runs: pd.DataFrame, scores: pd.DataFrame, reference_variant: str, figures_dir: Path) -> Section:
    """Compare every variant with the reference and with each other; figures go into ``figures_dir``."""
    figures_dir = Path(figures_dir)
    figures_dir.mkdir(parents=True, exist_ok=True)
    datasets = runs.drop_duplicates("dataset").set_index("dataset", drop=False)
    families = datasets["family" if "family" in datasets else "dataset"]
    times = statistics.time_matrix(runs)

    blocks: list[Block] = [Text(_METHOD), *_failures(runs)]
    differences = []
    for metric in sorted(set(scores["metric"]) & set(METRICS)):
        higher = METRICS[metric].higher_is_better
        matrix = statistics.score_matrix(runs, scores, metric, higher_is_better=higher)
        paired = statistics.paired_differences(matrix, reference_variant, families, higher_is_better=higher)
        if not paired.empty:
            differences.append(paired.assign(metric=metric))
        if metric in _DRAWN and matrix.shape[1] > 1:
            blocks.append(Heading(f"By {metric}"))
            blocks += _against_reference(paired, metric, reference_variant, figures_dir)
            blocks += _against_each_other(matrix, times, families, metric, figures_dir)
    blocks += [
        Heading(f"Every metric, against {reference_variant}"),
        _difference_table(differences, reference_variant),
    ]
    return Section("Variants compared", blocks)


def _failures(runs: pd.DataFrame) -> list[Block]:
    failed = runs[runs["status"].isin(FAILED)]
    if failed.empty:
        return []
    counts = failed.groupby(["variant", "dataset", "status"]).size().reset_index(name="runs")
    return [Table(counts, "Failed runs, which count against their variants below.")]


def _against_reference(paired: pd.DataFrame, metric: str, reference: str, folder: Path) -> list[Block]:
    if paired.empty:
        return [Text(f"The reference, {reference}, shares no data set with another variant on this metric.")]
    path = folder / f"differences_{metric}.png"
    save_figure(differences_figure(paired, metric, reference), path)
    caption = (
        f"Mean paired difference from {reference}, with a 95% bootstrap interval over data sets (none for "
        f"fewer than {statistics.FEWEST_FOR_INTERVAL}). Blue: clear after Holm's correction."
    )
    return [Image(path, caption)]


def _against_each_other(
    matrix: pd.DataFrame, times: pd.DataFrame, families: pd.Series, metric: str, folder: Path
) -> list[Block]:
    higher = METRICS[metric].higher_is_better
    block = statistics.complete_block(matrix)
    scope = (
        f"Ranks and times are taken where every variant applies. Variants: {block.shape[1]}; data sets: "
        f"{len(block)}; families of data sets: {families[block.index].nunique()}."
    )
    for what, left_out in (
        ("Variants", matrix.columns.difference(block.columns)),
        ("Data sets", matrix.index.difference(block.index)),
    ):
        if len(left_out):
            scope += f" {what} left out for that: {', '.join(left_out)}."
    blocks: list[Block] = [Text(scope)]

    ranking = statistics.friedman(block, higher_is_better=higher)
    if ranking is None:
        blocks.append(Text("Friedman's test needs at least three variants and three data sets."))
    else:
        path = folder / f"ranks_{metric}.png"
        figure = critical_difference_figure(
            ranking.ranks, ranking.groups(), ranking.critical_difference, metric
        )
        save_figure(figure, path)
        caption = (
            f"Friedman's p = {ranking.p:.2g}. A bar joins variants that Nemenyi's test at 5% cannot part."
        )
        blocks.append(Image(path, caption))

    frontier = statistics.frontier(block, times, higher_is_better=higher)
    path = folder / f"frontier_{metric}.png"
    save_figure(frontier_figure(frontier, metric), path)
    best = ", ".join(frontier.loc[frontier["on_frontier"], "variant"])
    return [*blocks, Image(path, f"Quality against time. No variant is both faster and better than: {best}.")]


def _difference_table(differences: list[pd.DataFrame], reference: str) -> Block:
    if not differences:
        return Text(f"No variant shares a score with the reference, {reference}.")
    table = pd.concat(differences, ignore_index=True)
    first = ["metric", "variant", "verdict"]
    table = table[[*first, *table.columns.drop(first)]].rename(
        columns={"datasets": "data sets", "p": "p (Holm)", "family_difference": "difference by family"}
    )
    return Table(
        table,
        f"Variant minus {reference}; low and high bound the 95% interval. Settings of one generator are "
        "alike, so the last column counts each family once: trust a verdict less where its sign differs.",
    )
