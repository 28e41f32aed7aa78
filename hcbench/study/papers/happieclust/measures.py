"""From the chapter's tables to the numbers that claims are judged on: one a seed where there are seeds."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hcbench.study.papers.base import Measure, Tables
from hcbench.study.papers.common import DROPPED
from hcbench.study.papers.happieclust.common import SHARE
from hcbench.study.papers.happieclust.quality import HAPPIECLUST
from hcbench.study.papers.happieclust.timing import STAGES


def pivots_shorten(tables: Tables) -> pd.Series:
    means = tables["distance_means"].pivot(index=["dataset", "seed"], columns="n_pivots", values="mean")
    return ((means[20] < means[1]) & (means[1] < means[0])).groupby("seed").mean()


def by_distances(tables: Tables, column: str) -> pd.DataFrame:
    """Seeds by numbers of distances; the middle column is 10^6 and the last 10^7."""
    return tables["running_time"].pivot(index="seed", columns="n_distances", values=column)


def time_exponent(tables: Tables) -> pd.Series:
    seconds = by_distances(tables, "seconds")
    return np.log10(seconds.iloc[:, -1] / seconds.iloc[:, 2])


def share_of_join(tables: Tables) -> pd.Series:
    return by_distances(tables, "join").sum(axis=1) / by_distances(tables, "seconds").sum(axis=1)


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


def time_deviation(tables: Tables, *, relative: bool) -> pd.Series:
    """The largest departure of another setting's time from the default's."""
    runs = tables["stages"][tables["stages"]["columns"] == 123]
    seconds = runs.pivot(index="seed", columns=["n_pivots", "heuristic_share"], values="seconds")
    default = seconds[20, 0.5]
    return seconds.sub(default, axis=0).abs().max(axis=1) / (default if relative else 1)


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


def carried(score: str, a_gene: int, reading: str) -> Measure:
    return lambda tables: tables["carried"].query(f"a_gene == {a_gene} and reading == '{reading}'")[score]


def of_changes(summary: Callable[[pd.Series], float], reading: str) -> Measure:
    return lambda t: t["changes"].query(f"reading == '{reading}'").groupby("seed").change.apply(summary)


def of_narrow_term(expression: str, reading: str) -> Measure:
    return lambda tables: tables["narrow_term"].query(f"reading == '{reading}'").eval(expression)


def size_bands(tables: Tables, dataset: str, tree: str) -> pd.DataFrame:
    """``tree`` may be a reading, which stands for HappieClust's tree under it."""
    table = tables["conservation"]
    chosen = (table.dataset == dataset) & (table.tree == HAPPIECLUST.get(tree, tree))
    return table[chosen & table.n_pivots.isin([0, 20])]


def _mean_conservation(bands: pd.DataFrame, above: int = 0) -> pd.Series:
    bands = bands[bands.min_size > above]
    totals = bands.assign(total=bands.conservation * bands.n_subtrees).groupby("seed")
    return totals.total.sum() / totals.n_subtrees.sum()


def worst_band(dataset: str, tree: str) -> Measure:
    return lambda tables: size_bands(tables, dataset, tree).groupby("seed").conservation.min()


def band_from(size: int, reading: str) -> Measure:
    return lambda tables: size_bands(tables, "gasch", reading).query(f"min_size == {size}").conservation


def lead_on_large_subtrees(dataset: str, reading: str) -> Measure:
    def measure(tables: Tables) -> pd.Series:
        ours, dropped = (
            _mean_conservation(size_bands(tables, dataset, tree), 200) for tree in (reading, DROPPED)
        )
        return ours - dropped

    return measure


def by_pivots(tables: Tables) -> pd.DataFrame:
    """Seeds by pivots: the mean height of the curve of Figure 8B."""
    bands = tables["conservation"].query(f"dataset == 'gasch' and tree == '{HAPPIECLUST[SHARE]}'")
    return bands.pivot_table(index="seed", columns="n_pivots", values="conservation")
