"""The targets set for refined TSplit, with their figures and tables."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Claim, Plot, Summary, Tables
from hcbench.study.papers.refine.experiments import METHODS, REFINED, RIVALS, TEN_STARTS

_LA = "linear_assignment"
_LEVEL = "The interval includes zero: the lead on synthetic data does not carry over to these small sets."


def _by(table: pd.DataFrame, key: str, value: str = _LA) -> pd.DataFrame:
    return table.pivot_table(value, key, "method", sort=False)[list(METHODS)]


def _tumours(t: Tables) -> pd.DataFrame:
    return _by(t["cancer"][t["cancer"].metric == "euclidean"], "dataset")


def _synthetic_lead(t: Tables, rival: str) -> pd.Series:
    scores = _by(t["synthetic"], "seed")
    return scores[REFINED] - scores[rival]


def _cancer_lead(t: Tables, rival: str) -> pd.Series:
    # Versions of one study share their samples, so they count once.
    scores = _tumours(t).groupby(lambda name: name.split("-")[0]).mean()
    return scores[REFINED] - scores[rival]


def _largest_deficit(t: Tables) -> float:
    scores = _by(t["synthetic"], "setting")
    return (scores[RIVALS].max(axis=1) - scores[REFINED]).max()


def _largest_time_ratio(t: Tables) -> float:
    seconds = _by(t["synthetic"], "setting", "seconds")
    return (seconds[REFINED] / seconds[TEN_STARTS]).max()


CLAIMS = (
    *(
        Claim(
            f"Lead over {rival} in mean linear assignment on the twelve settings",
            "Target",
            0,
            sense="at least",
            measure=partial(_synthetic_lead, rival=rival),
        )
        for rival in RIVALS
    ),
    Claim("Largest deficit to the best rival in any setting", "Target", 0.02, 0, "at most", _largest_deficit),
    Claim(
        "Time over that of ten k-means++ starts, in the worst setting",
        "Target",
        1,
        0,
        "at most",
        _largest_time_ratio,
    ),
    *(
        Claim(
            f"Lead over {rival} in mean linear assignment on the cancer studies",
            "Check on real data",
            0,
            sense="at least",
            measure=partial(_cancer_lead, rival=rival),
            comment="" if rival == "TSplit" else _LEVEL,
        )
        for rival in RIVALS
    ),
)


def _dots(scores: pd.DataFrame, what: str) -> Figure:
    figure, ax = new_figure(8, 1.6 + 0.22 * len(scores))
    rows = np.arange(len(scores))
    ax.plot(scores[REFINED], rows, "o", markersize=10, fillstyle="none", color="k", label=REFINED)
    for rival, marker, colour in zip(RIVALS, "s^vx", PALETTE, strict=False):
        ax.plot(scores[rival], rows, marker, markersize=5, color=colour, label=rival)
    ax.set_yticks(rows, scores.index, fontsize=8)
    ax.set(xlabel="linear assignment", ylabel=what, ylim=(len(rows) - 0.4, -0.6))
    ax.grid(axis="y", alpha=0.25)
    figure.legend(loc="outside upper center", ncols=5, frameon=False, fontsize=8)
    return figure


def _settings_table(t: Tables) -> pd.DataFrame:
    scores = _by(t["synthetic"], "setting")
    scores.loc["mean"] = scores.mean()
    scores.loc["mean seconds"] = t["synthetic"].groupby("method").seconds.mean()
    return scores.round(3).rename_axis(columns=None).reset_index()


def _cancer_table(t: Tables) -> pd.DataFrame:
    sets = t["cancer"].drop(columns="seed").groupby(["metric", "method", "dataset"], sort=False).mean()
    sets["rank"] = sets[_LA].round(12).groupby(["metric", "dataset"]).rank(ascending=False)
    means = sets.groupby(["metric", "method"], sort=False).mean().round(3)
    return means.set_axis(["linear assignment", "adjusted Rand", "mean rank"], axis=1).reset_index()


PLOTS = (
    Plot(
        "synthetic",
        "Mean accuracy in each of TSplit's twelve settings.",
        lambda t: _dots(_by(t["synthetic"], "setting"), "dimensions, ratio"),
    ),
    Plot(
        "cancer",
        "Accuracy on the labelled cancer sets under Euclidean distance, given the number of classes.",
        lambda t: _dots(_tumours(t).sort_values(REFINED, ascending=False), "data set"),
    ),
)
SUMMARIES = (
    Summary("Linear assignment on the synthetic settings.", _settings_table),
    Summary(
        "Means over the cancer sets. Under correlation every method sees standardised samples.", _cancer_table
    ),
)
