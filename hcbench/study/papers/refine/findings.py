"""The targets set for refined TSplit, with their figures and tables."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Claim, Plot, Summary, Tables, target
from hcbench.study.papers.refine.experiments import METHODS, REFINED, RIVALS, TEN_STARTS, TRUNCATED

_LA = "linear_assignment"


def _by(table: pd.DataFrame, key: str, value: str = _LA) -> pd.DataFrame:
    return table.pivot_table(value, key, "method", sort=False)[list(METHODS)]


def _tumours(t: Tables) -> pd.DataFrame:
    return _by(t["cancer"][t["cancer"].metric == "euclidean"], "dataset")


def _studies(t: Tables) -> pd.DataFrame:
    """Scores by study. Its sets share their samples, so they count once."""
    keys = ["metric", "method", "study"]
    sets = t["cancer"].groupby([*keys, "dataset"], sort=False)[[_LA, "adjusted_rand"]].mean()
    return sets.groupby(keys, sort=False).mean()


def _synthetic_lead(t: Tables, rival: str) -> pd.Series:
    scores = _by(t["synthetic"], "seed")
    return scores[REFINED] - scores[rival]


def _cancer_lead(t: Tables, rival: str) -> pd.Series:
    scores = _studies(t).xs("euclidean", level="metric")[_LA].unstack("method")
    return scores[REFINED] - scores[rival]


def _largest_deficit(t: Tables) -> float:
    scores = _by(t["synthetic"], "setting")
    return (scores[RIVALS].max(axis=1) - scores[REFINED]).max()


def _largest_time_ratio(t: Tables) -> float:
    seconds = _by(t["synthetic"], "setting", "seconds")
    return (seconds[REFINED] / seconds[TEN_STARTS]).max()


def _leads(data: str, lead: Callable[..., pd.Series], rivals: Iterable[str]) -> list[Claim]:
    quantity = "Lead over {} in mean linear assignment on the {}"
    return [
        target(quantity.format(rival, data), "at least", 0, partial(lead, rival=rival)) for rival in rivals
    ]


_OTHERS = [rival for rival in RIVALS if rival != TRUNCATED]
CLAIMS = (
    *_leads("twelve settings", _synthetic_lead, _OTHERS),
    target("Largest deficit to the best rival in any setting", "at most", 0.02, _largest_deficit),
    target("Time over that of ten k-means++ starts, in the worst setting", "at most", 1, _largest_time_ratio),
    *_leads("cancer studies", _cancer_lead, [*_OTHERS, TRUNCATED]),
    *_leads("twelve settings", _synthetic_lead, [TRUNCATED]),
)


def _dots(scores: pd.DataFrame, what: str) -> Figure:
    figure, ax = new_figure(8, 1.6 + 0.22 * len(scores))
    rows = np.arange(len(scores))
    ax.plot(scores[REFINED], rows, "o", markersize=10, fillstyle="none", color="k", label=REFINED)
    for rival, marker, colour in zip(RIVALS, "sD^vx", PALETTE, strict=False):
        ax.plot(scores[rival], rows, marker, markersize=5, color=colour, label=rival)
    ax.set_yticks(rows, scores.index, fontsize=8)
    ax.set(xlabel="linear assignment", ylabel=what, ylim=(len(rows) - 0.4, -0.6))
    ax.grid(axis="y", alpha=0.25)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=8)
    return figure


def _settings_table(t: Tables) -> pd.DataFrame:
    scores = _by(t["synthetic"], "setting")
    scores.loc["mean"] = scores.mean()
    scores.loc["mean seconds"] = t["synthetic"].groupby("method").seconds.mean()
    return scores.round(3).rename_axis(columns=None).reset_index()


def _cancer_table(t: Tables) -> pd.DataFrame:
    studies = _studies(t)
    studies["rank"] = studies[_LA].round(12).groupby(["metric", "study"]).rank(ascending=False)
    means = studies.groupby(["metric", "method"], sort=False).mean().round(3)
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
        "Means over the cancer studies. Under correlation every method sees standardised samples.",
        _cancer_table,
    ),
)
