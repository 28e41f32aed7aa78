"""From the chapter's tables to the numbers that claims are judged on: one a seed where there are seeds."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hcbench.study.papers.base import Tables
from hcbench.study.papers.happieclust.quality import DROPPED, HAPPIECLUST
from hcbench.study.papers.happieclust.timing import STAGES

Measure = Callable[[Tables], object]


def pivots_shorten(tables: Tables) -> pd.Series:
    means = tables["distance_means"].pivot(index=["dataset", "seed"], columns="n_pivots", values="mean")
    return ((means[20] < means[1]) & (means[1] < means[0])).groupby("seed").mean()


def by_distances(tables: Tables, column: str) -> pd.DataFrame:
    """Seeds by numbers of distances; the middle column is 10^6 and the last 10^7."""
    return tables["running_time"].pivot(index="seed", columns="n_distances", values=column)


def time_exponent(tables: Tables) -> pd.Series:
    seconds = by_distances(tables, "seconds")
    return np.log10(seconds.iloc[:, -1] / seconds.iloc[:, 2])


def gain_over_exact(tables: Tables) -> pd.Series:
    """At the fewest distances that reach a JDR of 0.8; no gain if none does."""
    runs = tables["running_time"]
    gain = (runs.exact_seconds / runs.seconds).where(runs.jdr >= 0.8, 0)
    return gain.groupby(runs.seed).max()


def time_ratio(slower: str, faster: str) -> Measure:
    def measure(tables: Tables) -> float:
        runs = tables["break_even"].query("dataset == 'hsmm'")
        seconds = runs.pivot(index="n", columns="variant", values="seconds")
        return (seconds[slower] / seconds[faster]).dropna().iloc[-1]

    return measure


def default_stages(tables: Tables, columns: int) -> pd.DataFrame:
    runs = tables["stages"]
    runs = runs[(runs["columns"] == columns) & (runs.n_pivots == 20) & (runs.heuristic_share == 0.5)]
    return runs[list(STAGES)].div(runs.seconds, axis=0)


def time_deviation(tables: Tables) -> float:
    runs = tables["stages"]
    medians = runs[runs["columns"] == 123].groupby(["n_pivots", "heuristic_share"]).seconds.median()
    return (medians / medians[20, 0.5] - 1).abs().max()


def _grid(tables: Tables, across: str, score: str = "jdr", query: str = "n_pivots == 20") -> pd.DataFrame:
    """A score with one parameter as columns, and the seed and the others as rows."""
    keys = [key for key in ("seed", "n_pivots", "heuristic_share", "pair_share") if key != across]
    return tables["grid"].query(query).pivot(index=keys, columns=across, values=score)


def rises_with_distances(score: str) -> Measure:
    def measure(tables: Tables) -> float:
        means = _grid(tables, "pair_share", score).groupby("heuristic_share").mean()
        return (means.diff(axis=1).iloc[:, 1:] >= 0).to_numpy().mean()

    return measure


def share_where_best(across: str, value: float, sign: int, query: str) -> Measure:
    return lambda tables: (
        ((sign * _grid(tables, across, query=query)).idxmax(axis=1) == value).groupby("seed").mean()
    )


def gap_of_even_mix(tables: Tables) -> pd.Series:
    jdr = _grid(tables, "heuristic_share")
    return (jdr.max(axis=1) - jdr[0.5]).groupby("seed").max()


def default_score(score: str, pair_share: float) -> Measure:
    return lambda tables: _grid(tables, "pair_share", score, "n_pivots == 20 and heuristic_share == 0.5")[
        pair_share
    ]


def of_changes(summary: Callable[[pd.Series], float]) -> Measure:
    return lambda tables: tables["changes"].groupby("seed").change.apply(summary)


def size_bands(tables: Tables, dataset: str, tree: str, n_pivots: int = 20) -> pd.DataFrame:
    table = tables["conservation"]
    chosen = (table.dataset == dataset) & (table.tree == tree)
    return table[chosen & (table.n_pivots == (0 if tree == DROPPED else n_pivots))]


def _mean_conservation(bands: pd.DataFrame, above: int = 0) -> pd.Series:
    bands = bands[bands.min_size > above]
    totals = bands.assign(total=bands.conservation * bands.n_subtrees).groupby("seed")
    return totals.total.sum() / totals.n_subtrees.sum()


def worst_band(dataset: str, tree: str) -> Measure:
    return lambda tables: size_bands(tables, dataset, tree).groupby("seed").conservation.min()


def lead_on_large_subtrees(dataset: str) -> Measure:
    def measure(tables: Tables) -> pd.Series:
        ours, dropped = (
            _mean_conservation(size_bands(tables, dataset, tree), 200) for tree in (HAPPIECLUST, DROPPED)
        )
        return ours - dropped

    return measure


def by_pivots(tables: Tables) -> pd.DataFrame:
    """Seeds by pivots: the mean height of the curve of Figure 8B."""
    bands = tables["conservation"].query("dataset == 'gasch' and tree == @HAPPIECLUST")
    return bands.pivot_table(index="seed", columns="n_pivots", values="conservation")
