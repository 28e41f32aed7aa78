"""Figures and small tables of the chapter."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hcbench.core.tree import Tree
from hcbench.plots.colours import cluster_colour
from hcbench.plots.dendrogram import draw_dendrogram
from hcbench.plots.matrix import draw_matrix
from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.barjoseph.claims import shared_complexes
from hcbench.study.papers.barjoseph.staircase import BINARY, EIGHT, FIXED, FOUR, LEVELS, UNORDERED
from hcbench.study.papers.base import Plot, Summary, Tables
from hcbench.study.papers.measures import means_by
from hcbench.study.papers.verdicts import mean_interval


def _pictures(tables: Tables) -> Figure:
    figure, axes = new_figure(10, 2.9, 1, 4)
    pictures = tables["staircase_pictures"]
    for ax, order in zip(axes, ("as generated", UNORDERED, BINARY, FOUR), strict=True):
        image = draw_matrix(ax, pictures[pictures["order"] == order].drop(columns="order"), limit=1)
        ax.set(title=f"{order}, ordered" if order in (BINARY, FOUR) else order, xlabel="time")
    axes[0].set_ylabel("genes")
    figure.colorbar(image, ax=axes, ticks=[-1, 0, 1], label="expression")
    return figure


def _recovery(tables: Tables) -> Figure:
    figure, (left, right) = new_figure(10, 3.8, 1, 2, sharey=True)
    draws, place = tables["staircase"], np.arange(len(LEVELS))
    for index, variant in enumerate((BINARY, FOUR, FIXED, EIGHT, UNORDERED)):
        panels = [(left, draws[variant]), (right, draws[variant] - draws[BINARY])]
        for ax, values in panels[: 1 if variant in (BINARY, UNORDERED) else 2]:
            mean, _, high = np.transpose(
                [mean_interval(values[draws["level"] == level].to_numpy()) for level in LEVELS]
            )
            style = {"fmt": "o", "markersize": 4, "color": PALETTE[index], "label": variant}
            ax.errorbar(mean, place + 0.13 * (index - 2), xerr=high - mean, **style)
    left.set(
        yticks=place, yticklabels=list(LEVELS), xlabel="share of adjacent leaves that are true neighbours"
    )
    left.invert_yaxis()
    right.axvline(0, color=PALETTE[0], linewidth=0.8)
    right.set_xlabel("gain on the ordered binary tree, same draws")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    return figure


def _dendrogram(tables: Tables) -> Figure:
    nodes = tables["dendrogram"]
    n = len(nodes) - (nodes["parent"].nunique() - 1)
    groups = nodes[:-1].sort_values("start").groupby("parent").groups
    tree = Tree.from_children(n, [list(groups[node]) for node in range(n, len(nodes))], nodes["height"][n:])
    labels, names = pd.factorize(nodes["complex"][:n])
    figure, (ax, strip) = new_figure(10, 4.4, 2, 1, height_ratios=[20, 1])
    draw_dendrogram(ax, tree, marked=n + np.flatnonzero(np.diff(tree.offsets) < 4), height_axis=True)
    ax.set_ylabel("1 - correlation")
    strip.bar(tree.starts[:n], 1, width=0.9, align="edge", color=[cluster_colour(label) for label in labels])
    strip.set_xlim(ax.get_xlim())
    strip.set_axis_off()
    handles = [Patch(color=cluster_colour(label), label=name) for label, name in enumerate(names)]
    dots = ax.collections[-1].get_facecolor()[0]
    dot = Line2D([], [], linestyle="", marker="o", color=dots, label="fewer than four children")
    figure.legend(handles=[*handles, dot], loc="outside lower center", ncols=3, frameon=False)
    return figure


def _permutations(tables: Tables) -> Figure:
    figure, axes = new_figure(10, 3.2, 1, 3)
    panels = {
        "share_below_k": "share of nodes with under 4 children",
        "significant": "significant clusters",
        "agreement": "adjusted Rand between seeds",
    }
    for ax, (column, label) in zip(axes, panels.items(), strict=True):
        for r, runs in tables["permutations"].groupby("r"):
            ax.plot(runs["alpha"], runs[column], "o-", markersize=4, label=f"r = {r}")
        ax.set(
            xlabel="alpha",
            ylabel=label,
            ylim=(0, 1.1 * ax.get_ylim()[1] if column == "significant" else 1.03),
        )
    axes[0].legend(frameon=False)
    return figure


def _times(tables: Tables) -> Figure:
    figure, (left, right) = new_figure(10, 3.6, 1, 2)
    for search, runs in tables["search"].groupby("search"):
        left.loglog(runs.groupby("n")["seconds"].median(), "o-", label=search)
    for (version, k), runs in tables["ordering"].groupby(["version", "k"]):
        label = f"k = {k}" + (", no shortcuts" if version == "plain" else "")
        right.loglog(runs["n"], runs["seconds"], "o--" if version == "plain" else "o-", label=label)
    for ax, title, table in ((left, "Construction, k = 3", "search"), (right, "Optimal order", "ordering")):
        sizes = tables[table]["n"].unique()
        ax.set(title=title, xlabel="genes", ylabel="seconds on one thread")
        ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
        ax.set_xticks([], minor=True)
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _table_1(tables: Tables) -> pd.DataFrame:
    both = shared_complexes(tables).groupby("term")
    medians = both.median().sort_values("log10_p_2")
    table = pd.DataFrame({"genes": medians["term_size"].astype(int)})
    for k, name in ((2, "binary"), (4, "4-ary")):
        table[f"{name}: in complex"] = medians[f"overlap_{k}"]
        table[f"{name}: cluster size"] = medians[f"cluster_size_{k}"]
        table[f"{name}: log10 p"] = medians[f"log10_p_{k}"].round(1)
    return table.assign(seeds=both.size()).rename_axis("complex").reset_index()


PLOTS = (
    Plot(
        "staircase",
        "The first draw of the 30 genes, as in the paper's Figure 5. Gaps are grey. "
        "The genes form a cycle, so a right order may start anywhere and run either way.",
        _pictures,
    ),
    Plot(
        "recovery",
        "True neighbours in the leaf order of the 30 genes: means over draws with 95% intervals. "
        "The top level is the paper's.",
        _recovery,
    ),
    Plot(
        "dendrogram",
        "The ordered 4-ary tree of the genes of four complexes in Eisen's matrix, marked as in the paper's "
        "Figure 6. A dot shows where the permutation test stopped a merge, or the clusters ran out.",
        _dendrogram,
    ),
    Plot(
        "permutations",
        "The effect of the permutation test's alpha and r on the 4-ary tree of the MIPS genes, and on its "
        "clusters at a similarity of 0.3. One changed merge alters later ones, so seeds agree only in part.",
        _permutations,
    ),
    Plot("times", "Time on random genes of Eisen's matrix, distances given, k fixed.", _times),
)
SUMMARIES = (
    Summary(
        "The paper's Table 1 with single MIPS complexes: those significant in both trees, with medians over "
        "the seeds in which they were.",
        _table_1,
    ),
    Summary(
        "Clusters of the MIPS genes by threshold and k: means over seeds.",
        lambda t: means_by(t["complex_counts"].sort_values(["threshold", "k"]), "threshold", "k"),
    ),
    Summary(
        "Four readings of the threshold of 0.3: Pearson's or the uncentred correlation (cosine), averaged "
        "among a node's leaves or its children. The claims use Pearson's among leaves, as the text has it; "
        "the others were tried afterwards. The paper has 36 and 35 clusters.",
        lambda t: means_by(t["readings"], "metric", "among", "k"),
    ),
)
