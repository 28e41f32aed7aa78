"""The chapter's figures and small tables, made from its tables."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter

from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Tables
from hcbench.study.papers.common import DROPPED
from hcbench.study.papers.happieclust.common import PER_GENE, SHARE
from hcbench.study.papers.happieclust.quality import HAPPIECLUST, RANDOM
from hcbench.study.papers.happieclust.timing import APPROXIMATE, EXACT, SCIPY
from hcbench.study.papers.measures import AGREEMENT, means_by

_TITLES = {"gasch": "Gasch", "hsmm": "HSMM", "gaussians": "Gaussians, 50 columns"}
_SCORES = {"jdr": "JDR", "cut_agreement": "agreement", "go50": "GO50", "go25": "GO25"}


def distance_histograms(tables: Tables) -> Figure:
    figure, axes = new_figure(9, 3.4, 1, 2)
    for ax, (name, curves) in zip(axes, tables["distance_histograms"].groupby("dataset"), strict=True):
        for n_pivots, label in ((0, "at random"), (1, "by 1 pivot"), (20, "by 20 pivots")):
            curve = curves[curves.n_pivots == n_pivots]
            ax.plot(curve.distance, curve.density, label=label)
        ax.set(title=_TITLES[name], xlabel="correlation distance", ylabel="density", ylim=0)
    axes[-1].legend(title="pairs chosen", frameon=False)
    return figure


def running_time(tables: Tables) -> Figure:
    figure, (by_stage, quality, cuts) = new_figure(12, 4.5, 1, 3)
    runs, budgets = tables["running_time"].groupby("n_distances").median(), tables["budgets"]
    by_stage.plot(runs.index, runs.seconds, "o-", color="black", label="total")
    for stage, label in (
        ("agglomeration", "agglomeration"),
        ("distances", "distances"),
        ("join", "similarity join"),
    ):
        by_stage.plot(runs.index, runs[stage], "o-", label=label)
    exact = runs.exact_seconds.iloc[0]
    by_stage.axhline(exact, color="grey", linestyle="--", label="exact linkage")
    by_stage.set(xscale="log", yscale="log", xlabel="distances", ylabel="seconds")
    quality.plot(runs.seconds, runs.jdr, "o-", label="number of distances given")
    quality.plot(budgets.seconds, budgets.jdr, "x", label="time budget given")
    quality.plot(exact, 1, "^", color="black", label="exact linkage")
    quality.axhline(runs.random_jdr.iloc[0], color="grey", linestyle=":", label="random tree")
    quality.set(xlabel="seconds", ylabel="JDR", xlim=0)
    cuts.plot(runs.seconds, runs.cut_agreement, "o-", budgets.seconds, budgets.cut_agreement, "x")
    cuts.plot(exact, 1, "^", color="black")
    cuts.set(xlabel="seconds", ylabel=AGREEMENT, xlim=0)
    for ax in (by_stage, quality):
        ax.legend(frameon=False, fontsize=9, ncols=2, loc="lower left", bbox_to_anchor=(0, 1))
    return figure


def break_even(tables: Tables) -> Figure:
    figure, axes = new_figure(10, 4, 1, 2)
    for ax, (name, runs) in zip(axes, tables["break_even"].groupby("dataset", sort=False), strict=True):
        for variant in (APPROXIMATE, EXACT, SCIPY):
            if len(curve := runs[runs.variant == variant]):
                ax.plot(curve.n, curve.seconds, "o-", label=variant)
        for run in runs[runs.variant == APPROXIMATE].itertuples():
            text = f"{run.jdr:.2f}\n{run.cut_agreement:.2f}"
            label = ax.annotate(text, (run.n, run.seconds), (5, -22), textcoords="offset points")
            label.set(color=PALETTE[0], fontsize=9)
        ax.set(title=_TITLES[name], xscale="log", yscale="log", xlabel="rows", ylabel="seconds")
        ax.margins(0.15)
        ax.set_xticks(runs.n.unique(), [f"{n:,}" for n in runs.n.unique()])
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.legend(frameon=False)
    return figure


def parameter_grid(tables: Tables) -> Figure:
    means = tables["grid"].groupby(["n_pivots", "heuristic_share", "pair_share"]).mean()
    pivot_counts = means.index.unique("n_pivots")
    figure, axes = new_figure(10, 10.5, len(_SCORES), len(pivot_counts), sharex=True, sharey=True)
    for row, (score, title) in zip(axes, _SCORES.items(), strict=True):
        low = means[score].min()
        for ax, n_pivots in zip(row, pivot_counts, strict=True):
            cells = means.loc[n_pivots, score].unstack()
            image = ax.imshow(cells, origin="lower", aspect="auto", vmin=low, vmax=1)
            for (y, x), value in np.ndenumerate(cells):
                ink = "black" if value > (low + 1) / 2 else "white"
                ax.text(x, y, f"{value:.2f}", ha="center", va="center", fontsize=8, color=ink)
            ax.set_xticks(range(cells.shape[1]), [f"{100 * share:g}%" for share in cells.columns])
            ax.set_yticks(range(cells.shape[0]), [f"{share:g}" for share in cells.index])
            ax.set_title(f"{title}, {n_pivots} pivots", fontsize=10)
        figure.colorbar(image, ax=row, label=title)
    figure.supxlabel("distances computed, as a share of all pairs", fontsize=11)
    figure.supylabel("share chosen by the heuristic", fontsize=11)
    return figure


def enrichment_changes(tables: Tables) -> Figure:
    figure, (curves, histogram) = new_figure(10, 3.8, 1, 2)
    default = tables["grid"].query("n_pivots == 20 and heuristic_share == 0.5").groupby("pair_share").mean()
    for score in ("go50", "go25"):
        curves.plot(default.index, default[score], "o-", label=_SCORES[score])
    curves.set(
        xlabel="distances computed, as a share of all pairs", ylabel="share of highly enriched terms", xlim=0
    )
    curves.legend(frameon=False)
    changes = tables["changes"][tables["changes"].reading == PER_GENE]
    weights = np.full(len(changes), 1 / changes.seed.nunique())
    histogram.hist(changes.change.clip(upper=1), np.linspace(-1, 1, 41), weights=weights, edgecolor="white")
    for limit, label in ((-0.5, "GO50"), (-0.25, "GO25")):
        histogram.axvline(limit, color="grey", linestyle="--")
        histogram.text(limit, 1.01, label, ha="center", transform=histogram.get_xaxis_transform())
    histogram.set(xlabel="change of -log p from the exact tree", ylabel="terms in a run")
    for axis in (curves.xaxis, curves.yaxis, histogram.xaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def conservation(tables: Tables) -> Figure:
    figure, axes = new_figure(12, 4.8, 1, 3, sharey=True)
    table = tables["conservation"]
    for ax, name in zip(axes, ("gasch", "hsmm"), strict=False):
        bands = table[(table.dataset == name) & table.n_pivots.isin([0, 20])]
        for tree, colour in zip((*HAPPIECLUST.values(), DROPPED, RANDOM), PALETTE, strict=False):
            _draw_bands(ax, bands[bands.tree == tree], tree, colour)
        ax.set_title(_TITLES[name])
    by_pivots = table[(table.dataset == "gasch") & (table.tree == HAPPIECLUST[SHARE])].groupby("n_pivots")
    for (n_pivots, bands), shade in zip(by_pivots, np.linspace(0.9, 0, by_pivots.ngroups), strict=True):
        _draw_bands(axes[2], bands, str(n_pivots), colormaps["viridis"](shade))
    axes[2].set_title("Gasch, by number of pivots")
    axes[2].legend(frameon=False, ncols=4, loc="upper left", fontsize=9, columnspacing=1)
    axes[0].set(ylabel="mean conservation", ylim=(0, 1))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw_bands(ax: Axes, bands: pd.DataFrame, label: str, colour: object) -> None:
    means = bands.groupby(["min_size", "max_size"]).conservation.mean()
    ax.plot(means.to_numpy(), "o-", markersize=4, label=label, color=colour)
    names = [f"{low}-{high}" if low < high else str(low) for low, high in means.index]
    ax.set_xticks(range(len(names)), names, rotation=45, ha="right")
    ax.set_xlabel("leaves in the exact subtree")


def cuts(tables: Tables) -> pd.DataFrame:
    runs = tables["cuts"].query("n_pivots in (0, 20)").drop(columns="n_pivots")
    runs = runs.assign(dataset=runs.dataset.map(_TITLES))
    return means_by(runs, "dataset", "tree").set_axis(["data", "tree", "JDR", AGREEMENT], axis=1)


def break_even_sizes(tables: Tables) -> pd.DataFrame:
    """For each data set and exact rival, the size from which HappieClust stays the faster."""
    rows = []
    for name, runs in tables["break_even"].groupby("dataset", sort=False):
        seconds = runs.pivot(index="n", columns="variant", values="seconds")
        for rival in [variant for variant in (EXACT, SCIPY) if variant in seconds]:
            gain = (seconds[rival] / seconds[APPROXIMATE]).dropna()
            sizes, behind = gain.index.to_numpy(), np.flatnonzero(gain <= 1)
            if len(behind) == 0:
                pays = f"below {sizes[0]:,}"
            elif behind[-1] == len(sizes) - 1:
                pays = f"not up to {sizes[-1]:,}"
            else:
                around = slice(behind[-1], behind[-1] + 2)
                crossing = np.exp(np.interp(0, np.log(gain.iloc[around]), np.log(sizes[around])))
                pays = f"about {float(f'{crossing:.2g}'):,.0f}"
            largest = runs[(runs.variant == APPROXIMATE) & (runs.n == sizes[-1])]
            rows.append(
                {
                    "data": _TITLES[name],
                    "exact rival": rival,
                    "rows from which it pays": pays,
                    "largest size": sizes[-1],
                    "speed-up there": round(gain.iloc[-1], 1),
                    "JDR there": round(largest.jdr.item(), 3),
                    f"{AGREEMENT} there": round(largest.cut_agreement.item(), 3),
                }
            )
    return pd.DataFrame(rows)
