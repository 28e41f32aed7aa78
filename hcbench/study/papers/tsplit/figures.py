"""The paper's figures and tables, from our results."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from hcbench.core.tree import Tree
from hcbench.plots.dendrogram import draw_dendrogram
from hcbench.plots.heatmap import heatmap
from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Plot, Summary, Tables
from hcbench.study.papers.measures import means_by
from hcbench.study.papers.tsplit.published import PUBLISHED
from hcbench.study.papers.tsplit.settings import METHODS, SETTINGS

_AXES = {"subsampling": "share of rows kept", "noise": "noise, as a share of the data's spread"}


def _tree(merges: pd.DataFrame) -> Tree:
    return Tree.from_linkage(merges[["left", "right", "height", "size"]].to_numpy())


def _accuracy(t: Tables) -> Figure:
    figure, axes = new_figure(10, 4.4, 1, 4, sharex=True, sharey=True)
    draws = t["accuracy"].groupby(["method", "setting", "seed"]).linear_assignment.mean()
    rows = np.arange(len(SETTINGS))
    for ax, method in zip(axes, METHODS, strict=True):
        ours = draws[method].unstack().loc[list(SETTINGS)]
        ax.hlines(rows, ours.min(axis=1), ours.max(axis=1), color=PALETTE[0], label="range of our draws")
        ax.plot(ours.mean(axis=1), rows, "o", color=PALETTE[0], label="our mean")
        ax.plot(PUBLISHED["linear_assignment"][method], rows, "x", color=PALETTE[1], label="paper")
        ax.set(title=method, xlabel="linear assignment")
        ax.grid(axis="y", alpha=0.25)
    axes[0].set_yticks(rows, list(SETTINGS))
    axes[0].set(ylabel="dimensions, ratio", ylim=(len(rows) - 0.5, -0.5))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def _consistency(t: Tables) -> Figure:
    figure, axes = new_figure(9, 3.9, 1, 2)
    for ax, (kind, label) in zip(axes, _AXES.items(), strict=True):
        table = t["consistency"]
        upper = table[table.kind == kind].pivot_table("agreement", "level", "other_level")
        square = upper.combine_first(upper.T)
        image = ax.imshow(square, vmin=min(0.8, table.agreement.min()), vmax=1, cmap="Blues")
        for (i, j), value in np.ndenumerate(square.to_numpy()):
            ax.text(
                j, i, f"{value:.3f}", ha="center", va="center", c="w" if image.norm(value) > 0.55 else "k"
            )
        ticks = [f"{level:.0%}" for level in square.index]
        ax.set_xticks(range(4), ticks)
        ax.set_yticks(range(4), ticks)
        ax.set(title=kind.title(), xlabel=label)
    figure.colorbar(image, ax=axes, label="linear assignment between trials")
    return figure


def _against_truth(t: Tables) -> Figure:
    figure, axes = new_figure(9, 3.6, 1, 2, sharey=True)
    table = t["against_truth"]
    for ax, (kind, label) in zip(axes, _AXES.items(), strict=True):
        curves = table[table.kind == kind].pivot_table("linear_assignment", "level", "ratio")
        # Sizes fall so that curves which coincide all stay in view.
        for ratio, size in zip(curves, (12, 8, 4, 4, 4), strict=True):
            ax.plot(curves[ratio], "o-", markersize=size, label=str(ratio))
        ax.axhline(0.2, color=PALETTE[-1], linestyle=":", label="chance")
        ax.set(xlabel=label, xticks=curves.index, ylim=(0, 1.05))
    axes[0].set_ylabel("linear assignment to the truth")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside right center", title="ratio", frameon=False
    )
    return figure


def _fitness(t: Tables) -> Figure:
    figure = Figure(figsize=(11, 6.5), layout="constrained")
    levels = figure.subfigures(4, 1, squeeze=False)[:, 0]
    axes = [ax for depth in range(4) for ax in np.ravel(levels[depth].subplots(1, 2**depth))]
    for node, ax in enumerate(axes, 1):
        curve = t["fitness"][t["fitness"].node == node]
        if curve.empty:
            ax.set_axis_off()
            continue
        ax.plot(curve.left, curve.fitness, color=PALETTE[0])
        ax.axvline(curve.left[curve.fitness.idxmax()], color=PALETTE[1])
        ax.set_ylim(bottom=0)
        ax.tick_params(labelsize=7)
        ax.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("points left of the cut", fontsize=10)
    figure.supylabel("between-class distance", fontsize=10)
    return figure


def _histogram(t: Tables) -> Figure:
    figure, axes = new_figure(11, 3.5, 1, 3, sharey=True)
    for ax, (setting, bars) in zip(axes, t["histogram"].groupby("setting"), strict=True):
        ax.stairs(bars.n, 10 ** np.append(bars.lo, bars.hi.iloc[-1]), fill=True, color=PALETTE[5])
        gaps = t["estimates"][(t["estimates"].setting == setting) & (t["estimates"].seed == 0)]
        for gap, colour in zip(gaps.itertuples(), PALETTE[1:], strict=False):
            ax.axvline(gap.distance, color=colour, label=f"{gap.n_clusters} clusters")
        ax.set(title=setting, xscale="log", yscale="log", xlabel="between-class distance", ylim=(0.7, 1e4))
        ax.legend(loc="upper left", frameon=False)
    axes[0].set_ylabel("splits")
    return figure


def _times(t: Tables, table: str, lines: str) -> Figure:
    figure, ax = new_figure(5.5, 3.8)
    seconds = t[table].pivot_table("seconds", "n", lines)
    for name in seconds:
        ax.loglog(seconds[name], "o-", label=str(name))
    ax.set_xticks(seconds.index, [f"{n:,}" for n in seconds.index])
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set(xlabel="points", ylabel="seconds")
    ax.legend(title=lines, frameon=False)
    return figure


def _small_trees(t: Tables) -> Figure:
    figure, axes = new_figure(10, 3.8, 1, 2)
    for ax, (method, merges) in zip(axes, t["small_trees"].groupby("method", sort=False), strict=True):
        tree = _tree(merges)
        depth = tree.depths.max()
        draw_dendrogram(
            ax, Tree(tree.n_leaves, tree.offsets, tree.children, depth - tree.depths[tree.n_leaves :])
        )
        ax.set_title(f"{method}: depth {depth}")
    top = max(ax.get_ylim()[1] for ax in axes)
    for ax in axes:
        ax.set_ylim(top=top)
    return figure


def _yeast(t: Tables) -> Figure:
    genes, bands = _tree(t["gene_tree"]), t["bands"]
    return heatmap(
        bands.to_numpy()[genes.cut(len(bands))],
        row_tree=genes,
        column_tree=_tree(t["array_tree"]),
        column_names=list(bands.columns),
        value_name="log2 ratio",
    )


def _beside_published(t: Tables, score: str) -> pd.DataFrame:
    ours = t["accuracy"].pivot_table(score, "setting", "method").loc[list(SETTINGS)]
    sources = {"paper": PUBLISHED[score], "ours": ours}
    columns = {f"{m}, {name}": table[m] for m in METHODS for name, table in sources.items()}
    return _with_mean(pd.DataFrame(columns))


def _with_mean(table: pd.DataFrame) -> pd.DataFrame:
    table.loc["mean"] = table.mean()
    return table.round(3).rename_axis(index="setting", columns=None).reset_index()


PLOTS = (
    Plot("accuracy", "Table 1: our scores on several draws beside the paper's on one.", _accuracy),
    Plot("consistency", "Figure 7: agreement between trials on perturbed data (10-d, 0.5).", _consistency),
    Plot(
        "against_truth", "Figure 8: accuracy on five Gaussians under the same perturbations.", _against_truth
    ),
    Plot(
        "fitness",
        "Figure 9: the fitness of every cut in the first four levels of a tree, and the cut chosen. "
        "A sharp peak means well separated halves.",
        _fitness,
    ),
    Plot(
        "histogram",
        "Figures 1 and 3: split distances of full trees, and the two gaps found. The truth is 45 and 15.",
        _histogram,
    ),
    Plot("scaling", "Figure 10: time on one thread.", partial(_times, table="scaling", lines="method")),
    Plot(
        "threads", "Figure 12: TSplit's time by threads.", partial(_times, table="threads", lines="threads")
    ),
    Plot("small_trees", "Figure 11: two trees of the same 99 genes, one step down a level.", _small_trees),
    Plot(
        "yeast",
        "Figures 13 and 14: Eisen's genes and arrays in TSplit's own order. Genes are shown by the means "
        "of 250 subtrees, and gaps were filled with means.",
        _yeast,
    ),
)

SUMMARIES = (
    Summary("Table 1: linear assignment.", partial(_beside_published, score="linear_assignment")),
    Summary("Table 2: NMI, over the entropy of the truth.", partial(_beside_published, score="nmi")),
    Summary(
        "Means over the twelve settings, with the symmetric NMI.", lambda t: means_by(t["accuracy"], "method")
    ),
    Summary(
        "Linear assignment of TSplit's alternatives. The last four are distances for merging back; "
        "Ward's is not in the paper.",
        lambda t: _with_mean(
            t["variants"].pivot_table("linear_assignment", "setting", "variant", sort=False)
        ),
    ),
    Summary(
        "Clusters read from the split distances, and the accuracy of stopping at that gap.",
        lambda t: means_by(t["estimates"].drop(columns=["distance", "ratio"]), "setting", "level"),
    ),
    Summary(
        "The arrays behind the first splits of Eisen's genes.",
        lambda t: t["first_splits"].set_axis(["depth", "genes", "arrays used", "largest loadings"], axis=1),
    ),
    Summary(
        "Supervised TSplit on Golub's samples, tested on those left out.",
        lambda t: means_by(t["supervised"], "training", "classes", "projection"),
    ),
)
