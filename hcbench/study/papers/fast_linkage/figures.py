"""The chapter's figures and small tables."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Plot, Summary, Tables
from hcbench.study.papers.fast_linkage.claims import DATASETS, SCORES
from hcbench.study.papers.fast_linkage.experiments import DEFAULT, DROPPED, EXACT, FAST, HAPPIECLUST, OTHER

_COLOURS = {FAST: PALETTE[0], HAPPIECLUST: PALETTE[1], EXACT: "black"}


def _quality_against_time(t: Tables, dataset: str) -> Figure:
    runs = t[dataset]
    scores = [score for score in SCORES if score in runs]
    figure, axes = new_figure(3.8 * len(scores), 3.9, 1, len(scores), sharex=True)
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
        ax.set(xscale="log", xlabel="seconds", ylabel=SCORES[score])
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    return figure


def _growth(t: Tables) -> Figure:
    figure, (by_time, by_jdr) = new_figure(9.5, 3.9, 1, 2)
    for method, runs in t["sizes"].groupby("method", sort=False):
        by_time.plot(runs.rows, runs.seconds, "o-", color=_COLOURS[method], label=method)
        by_jdr.plot(runs.rows, runs.jdr, ".-" if method == EXACT else "o-", color=_COLOURS[method])
    seconds = t["million"].groupby("rows").seconds.median()
    by_time.plot(seconds.index[-1], seconds.iloc[-1], "o", color=_COLOURS[FAST])
    by_time.set(xscale="log", yscale="log", xlabel="rows", ylabel="seconds")
    by_jdr.set(xscale="log", xlabel="rows", ylabel="JDR")
    by_time.legend(frameon=False)
    return figure


def _quality_table(t: Tables, dataset: str) -> pd.DataFrame:
    runs = t[dataset][t[dataset].setting != OTHER]
    means = runs.groupby("method", sort=False)[
        ["seconds", *(score for score in SCORES if score in runs)]
    ].mean()
    return means.round(4).rename(columns=SCORES).reset_index()


def _size_table(t: Tables) -> pd.DataFrame:
    seconds, jdr = (
        t["sizes"].pivot(index="rows", columns="method", values=key) for key in ("seconds", "jdr")
    )
    table = {"exact linkage: seconds": seconds[EXACT].round(2)}
    for method in (FAST, HAPPIECLUST):
        table[f"{method}: speed-up"] = (seconds[EXACT] / seconds[method]).round(1)
        table[f"{method}: JDR"] = jdr[method].round(4)
    return pd.DataFrame(table).reset_index()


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
    Plot("sizes", "Time and JDR on Gaussians with 50 columns. The lone point is the million rows.", _growth),
)
SUMMARIES = (
    *(
        Summary(f"Means over seeds on {title}.", partial(_quality_table, dataset=dataset))
        for dataset, title in DATASETS.items()
    ),
    Summary("Where approximating starts to pay: speed over that of exact linkage, and JDR.", _size_table),
)
