"""The chapter's figures and small tables."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Plot, Summary, Tables
from hcbench.study.papers.common import DROPPED, ONE_DROPPED
from hcbench.study.papers.fast_linkage.claims import DATASETS, SCORES
from hcbench.study.papers.fast_linkage.experiments import DEFAULT, EXACT, FAST, HAPPIECLUST, OTHER
from hcbench.study.papers.measures import JDR_IS_BLIND

_COLOURS = {FAST: PALETTE[0], HAPPIECLUST: PALETTE[1], EXACT: "black"}


def _quality_against_time(t: Tables, dataset: str) -> Figure:
    runs = t[dataset]
    scores = [score for score in SCORES if score in runs]
    figure, axes = new_figure(3.3 * len(scores), 4.1, 1, len(scores), sharex=True)
    chosen = runs[runs.setting != OTHER].groupby("method").mean(numeric_only=True)
    for ax, score in zip(axes, scores, strict=True):
        for method, on_curve in ((FAST, (DEFAULT, OTHER)), (HAPPIECLUST, (OTHER,))):
            curve = runs[(runs.method == method) & runs.setting.isin(on_curve)].groupby("knob")
            ax.plot(curve.seconds.median(), curve[score].mean(), ".-", color=_COLOURS[method], label=method)
        for method, marker in ((FAST, "o"), (HAPPIECLUST, "o"), (EXACT, "^")):
            style = {"color": _COLOURS[method], "fillstyle": "none", "markersize": 10}
            label = EXACT if method == EXACT else None
            ax.plot(chosen.seconds[method], chosen[score][method], marker, label=label, **style)
        ax.axhline(chosen[score][DROPPED], color="grey", linestyle="--", label=DROPPED)
        ax.axhline(chosen[score][ONE_DROPPED], color="grey", linestyle=":", label=ONE_DROPPED)
        ax.set(xscale="log", xlabel="seconds", ylabel=SCORES[score])
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    return figure


def _growth(t: Tables) -> Figure:
    figure, (by_time, by_jdr, by_cut) = new_figure(11.5, 3.7, 1, 3)
    for method, runs in t["sizes"].groupby("method", sort=False):
        by_time.plot(runs.rows, runs.seconds, "o-", color=_COLOURS[method], label=method)
        for ax, score in ((by_jdr, "jdr"), (by_cut, "cut_agreement")):
            ax.plot(runs.rows, runs[score], ".-" if method == EXACT else "o-", color=_COLOURS[method])
    seconds = t["million"].groupby("rows").seconds.median()
    by_time.plot(seconds.index[-1], seconds.iloc[-1], "o", color=_COLOURS[FAST])
    by_time.set(xscale="log", yscale="log", xlabel="rows", ylabel="seconds")
    by_jdr.set(xscale="log", xlabel="rows", ylabel="JDR")
    by_cut.set(xscale="log", xlabel="rows", ylabel="agreement of 45 clusters")
    by_time.legend(frameon=False)
    return figure


def _quality_table(t: Tables, dataset: str) -> pd.DataFrame:
    runs = t[dataset][t[dataset].setting != OTHER]
    means = runs.groupby("method", sort=False)[
        ["seconds", *(score for score in SCORES if score in runs)]
    ].mean()
    return means.round(4).rename(columns=SCORES).reset_index()


def _size_table(t: Tables) -> pd.DataFrame:
    sizes = t["sizes"].pivot(index="rows", columns="method")
    seconds = sizes["seconds"]
    table = {"exact linkage: seconds": seconds[EXACT].round(2)}
    for method in (FAST, HAPPIECLUST):
        table[f"{method}: speed-up"] = (seconds[EXACT] / seconds[method]).round(1)
        table[f"{method}: JDR"] = sizes["jdr", method].round(4)
        table[f"{method}: agreement"] = sizes["cut_agreement", method].round(3)
    return pd.DataFrame(table).reset_index()


def _million_table(t: Tables) -> pd.DataFrame:
    runs = t["million"].groupby("rows").median()
    exact = (EXACT, runs.sample_rows.iloc[0], runs.sample_adjusted_rand.iloc[0], 1.0)
    rows = [exact, *((FAST, run.Index, run.adjusted_rand, run.cut_agreement) for run in runs.itertuples())]
    columns = [
        "method",
        "rows",
        "adjusted Rand with the truth",
        "agreement with the exact tree of the sample",
    ]
    return pd.DataFrame(rows, columns=columns).astype({"rows": int}).round(3)


PLOTS = (
    *(
        Plot(
            dataset,
            f"Quality against time on {title}, for effort 1 to 32 and for 8 to 256 "
            "distances a row. Rings mark "
            "the runs that the claims compare: the default effort, and HappieClust in at least as much time.",
            partial(_quality_against_time, dataset=dataset),
        )
        for dataset, title in DATASETS.items()
    ),
    Plot(
        "sizes", "Time and quality on Gaussians with 50 columns. The lone point is the million rows.", _growth
    ),
)
SUMMARIES = (
    *(
        Summary(f"Means over seeds on {title}. {JDR_IS_BLIND}", partial(_quality_table, dataset=dataset))
        for dataset, title in DATASETS.items()
    ),
    Summary(
        "Where approximating starts to pay: speed over that of exact linkage, JDR, and the agreement "
        "of 45 clusters with the exact tree's. Generated clusters are easier to agree on than real ones.",
        _size_table,
    ),
    Summary(
        "Quality where no exact tree can be made: the 45 clusters of the Gaussians, beside those of exact "
        "linkage on a sample of the rows. No real data of this size were tested.",
        _million_table,
    ),
)
