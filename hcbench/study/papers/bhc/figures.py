"""Dendrograms with merge probabilities, the search for quantiles, and the chapter's tables."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hcbench.core.tree import Tree
from hcbench.methods.bhc.cut import CUT_HEIGHT
from hcbench.plots.dendrogram import draw_dendrogram
from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Plot, Summary, Tables


def _dendrogram(ax: Axes, tables: Tables, name: str) -> pd.DataFrame:
    """Draw a tree with the probabilities at and above its clusters; return its leaves in order."""
    merges, leaves = tables[f"{name}_merges"], tables[f"{name}_leaves"]
    tree = Tree.from_merges(merges.left, merges.right, merges.height)
    n = tree.n_leaves
    parent_heights = np.append(tree.heights[tree.parents[n:-1] - n], np.inf)
    written = {
        n + int(i): _probability(merges.probability[i]) for i in np.flatnonzero(parent_heights > CUT_HEIGHT)
    }
    draw_dendrogram(ax, tree, labels=leaves.cluster.to_numpy(), node_labels=written)
    ax.axhline(CUT_HEIGHT, color=PALETTE[-1], linestyle=":", linewidth=0.8)
    return leaves.iloc[tree.leaves()]


def _probability(r: float) -> str:
    return f"{r:.2f}" if r >= 0.01 else f"{r:.0e}" if r > 1e-300 else "<1e-300"


def _galactose(tables: Tables) -> Figure:
    figure, (top, strip) = new_figure(9, 4.6, 2, 1, height_ratios=(4, 1))
    leaves = _dendrogram(top, tables, "galactose")
    kinds, row = np.unique(leaves.kind, return_inverse=True)
    strip.bar(np.arange(len(row)), 0.8, 1, row - 0.4, align="edge", color="#333333")
    strip.set(xlim=(0, len(row)), xticks=[], xlabel="genes, marked by functional class")
    strip.set_yticks(range(len(kinds)), kinds)
    return figure


def _conditions(tables: Tables) -> Figure:
    figure, (top, *bars) = new_figure(9, 6, 3, 1, height_ratios=(4, 1, 1))
    leaves = _dendrogram(top, tables, "stress")
    places = np.arange(len(leaves)) + 0.5
    for ax, measure in zip(bars, ("harmony", "disparity"), strict=True):
        ax.bar(places, leaves[measure], color=PALETTE[-1])
        ax.set(xlim=(0, len(leaves)), ylim=(0, 1), xticks=[], ylabel=f"leaf\n{measure}")
    bars[-1].set_xticks(places, leaves.kind, rotation=90, fontsize=8)
    return figure


def _quantiles(tables: Tables) -> Figure:
    figure, axes = new_figure(10, 3.3, 1, 3)
    titles = {"galactose": "Galactose", "stress": "Yeast stress, first seed", "arabidopsis": "Arabidopsis"}
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        search = tables[f"{name}_search"]
        search = search[search.seed == 0] if "seed" in search else search
        parts = search.groupby("clustered", sort=False) if "clustered" in search else [("genes", search)]
        for clustered, part in parts:
            ax.plot(100 * part["quantile"], part.log_density, marker="o", ms=3, lw=1, label=clustered)
        ax.set(title=title, xlabel="share in each outer level (%)")
        ax.legend(frameon=False)
    axes[0].set_ylabel("log evidence, relative to the best")
    return figure


def _scaling(tables: Tables) -> Figure:
    figure, (cost, fit) = new_figure(9, 3.3, 1, 2)
    for method, runs in tables["scaling"].groupby("method"):
        means = runs.groupby("n")[["seconds", "log_evidence_per_gene"]].mean()
        cost.loglog(means.seconds, marker="o", label=method)
        fit.semilogx(means.log_evidence_per_gene, marker="o")
    for ax, label in ((cost, "seconds for one tree"), (fit, "log evidence per gene\n(higher is better)")):
        ax.set(xlabel="genes", ylabel=label)
        ax.set_xticks(means.index, [f"{n:,}" for n in means.index])
        ax.set_xticks([], minor=True)
    cost.legend(frameon=False)
    return figure


def _galactose_scores(tables: Tables) -> pd.DataFrame:
    names = {"method": "Method", "clusters": "Clusters", "adjusted_rand": "Adjusted Rand", "purity": "Purity"}
    scores = tables["galactose_scores"][list(names)].rename(columns=names)
    return scores.groupby("Method", sort=False).mean().round(3).reset_index()


def _terms(tables: Tables) -> pd.DataFrame:
    terms = tables["galactose_terms"]
    columns = {
        "Cluster": terms.cluster + 1,
        "Genes": terms.cluster_size,
        "Term": terms.term + " " + terms["name"],
        "In cluster": terms.overlap,
        "In all genes": terms.term_size,
        "log10 p": terms.log10_adjusted.round(1),
    }
    return pd.DataFrame(columns)


def _stress_scores(tables: Tables) -> pd.DataFrame:
    genes, conditions = tables["stress_genes"].mean(), tables["stress_conditions"].mean()
    rows = [
        ("Dendrogram purity of the conditions", conditions.purity, conditions.rival_purity),
        ("Clusters of conditions", conditions.clusters, conditions.clusters),
        ("Clusters of genes", genes.clusters, genes.clusters),
        ("BHI of the genes, on terms of at most 5% of them", genes.bhi, genes.rival_bhi),
        ("Enriched GO terms", *(genes.terms_both + genes[["terms_only_bhc", "terms_only_rival"]])),
        ("... under this method only", genes.terms_only_bhc, genes.terms_only_rival),
    ]
    return pd.DataFrame(rows, columns=["Measure", "BHC", "Complete linkage"]).round(3)


_TREE = (
    "Numbers are posterior probabilities that a subtree is one cluster. Heights only order the merges; "
    "the dotted line is BHC's own cut."
)

SUMMARIES = (
    Summary(
        "Galactose against its four functional classes. Only linkage is told to make four.", _galactose_scores
    ),
    Summary(
        "The three most enriched GO terms of each galactose cluster, after Bonferroni's correction.", _terms
    ),
    Summary(
        "Yeast stress, means over the seeds. Linkage is cut into as many clusters as BHC finds.",
        _stress_scores,
    ),
)
PLOTS = (
    Plot("galactose", f"The galactose genes. {_TREE}", _galactose),
    Plot(
        "conditions", f"Yeast stress conditions, with disparity from complete linkage. {_TREE}", _conditions
    ),
    Plot(
        "quantiles",
        "Evidence of each discretisation tried, corrected for the widths of its bins.",
        _quantiles,
    ),
    Plot("scaling", "Exact and randomised BHC on 32 conditions, at a fixed scale and quantile.", _scaling),
)
