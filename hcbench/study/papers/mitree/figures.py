"""The paper's Tables 1 and 2 and Figures 5 to 7, from our tables."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.methods.mitree import ProximityGraph
from hcbench.plots.proximity import draw_proximity_graph
from hcbench.plots.style import PALETTE, new_figure
from hcbench.study.papers.base import Plot, Summary, Tables
from hcbench.study.papers.mitree.claims import COURSES, NAMES, TABLE_2, across_k
from hcbench.study.papers.mitree.comparison import INDICES, RESTARTED, RIVALS


def _table_1(tables: Tables) -> pd.DataFrame:
    table = tables["golub_accuracy"].rename(columns={"task": "Classes", "k": "K", "of": "Samples"})
    wide = table.pivot_table("right", ["Classes", "K", "Samples"], "genes", sort=False)
    return wide.round(1).rename_axis(columns=None).reset_index()


def _table_2(name: str, tables: Tables) -> pd.DataFrame:
    trials, tests = tables[f"{name}_trials"], tables[f"{name}_tests"].set_index("measure")
    rows = []
    for position, (index, (title, _)) in enumerate(INDICES.items()):
        row = {"Index": title}
        for method, values in trials.groupby("method", sort=False)[index]:
            published = f" ({TABLE_2[name][method][position]:.3f})" if method in RIVALS else ""
            row[method] = f"{values.mean():.3f} ± {values.std():.3f}{published}"
        rows.append(row | {"ANOVA p": f"{tests.p[index]:.2g}", "Duncan": tests.ranking[index]})
    return pd.DataFrame(rows)


def _repeated(tables: Tables) -> pd.DataFrame:
    return pd.DataFrame(
        {"Index": title}
        | {NAMES[name]: f"{across_k(tables[f'{name}_trials'], index):.2g}" for name in COURSES}
        for index, (title, _) in INDICES.items()
    )


def _against_k(indices: Sequence[str], tables: Tables) -> Figure:
    figure, axes = new_figure(9, 0.5 + 2.7 * len(indices), len(indices), 2, squeeze=False)
    for line, index in zip(axes, indices, strict=True):
        title, sign = INDICES[index]
        for ax, name in zip(line, COURSES, strict=True):
            trials, tests = tables[f"{name}_trials"], tables[f"{name}_tests"].query(f"measure == '{index}'")
            for place, (method, marker) in enumerate(zip((*RIVALS, RESTARTED), "os^s", strict=True)):
                by_k = trials[trials.method == method].groupby("k")[index].agg(["mean", "std"])
                style = {"color": PALETTE[-1], "linestyle": ":"} if method == RESTARTED else {}
                x = by_k.index + 0.012 * np.ptp(by_k.index) * (place - 1.5)
                ax.errorbar(x, by_k["mean"], by_k["std"], marker=marker, ms=4, lw=1, label=method, **style)
            ax.set_xticks(
                tests.k, [f"{k}\n{ranking}" for k, ranking in zip(tests.k, tests.ranking, strict=True)]
            )
            if index == indices[0]:
                ax.set_title(NAMES[name])
            if index == indices[-1]:
                ax.set_xlabel("number of clusters, and ranking")
        line[0].set_ylabel(f"{title}\n({'higher' if sign > 0 else 'lower'} is better)")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    return figure


def _graph(name: str, inches: float, tables: Tables) -> Figure:
    nodes = tables[name]
    means, spreads, similarity = (
        nodes.filter(like=f"{part}_").to_numpy() for part in ("mean", "sd", "similarity")
    )
    graph = ProximityGraph(nodes.cluster.to_numpy(), nodes.n.to_numpy(), similarity, nodes.threshold.iloc[0])
    figure, ax = new_figure(inches, inches)
    draw_proximity_graph(ax, graph, means, spreads)
    return figure


_RANKING = (
    "The ranking puts the best first (M: MITree-K, K: K-means, S: SOM), with a slash where ANOVA and "
    "Duncan's test separate neighbours."
)

SUMMARIES = (
    Summary(
        "Table 1. Leukaemia samples placed rightly (mean over the trials), by choice of genes.", _table_1
    ),
    Summary(
        "The incision index, which MITree-K maximises, of the known classes and of "
        "the clusters that it finds "
        "on the 50 chosen genes. An index of 1 is no better than chance.",
        lambda tables: tables["golub_indices"].round(3),
    ),
    *(
        Summary(
            f"Table 2, {NAMES[name].lower()}. Mean ± SD over the trials (published mean). {_RANKING}",
            partial(_table_2, name),
        )
        for name in TABLE_2
    ),
    Summary(
        "P-values of the three methods' difference by repeated-measures ANOVA over the numbers of clusters. "
        "Trials are compared with each other for consistency, so its p-values are "
        "too small, as in the paper.",
        _repeated,
    ),
)
PLOTS = (
    Plot(
        "consistency",
        f"Figure 5. Rand index between trials, mean ± SD. {_RANKING}",
        partial(_against_k, ["C"]),
    ),
    Plot(
        "quality",
        f"Figure 6. Homogeneity and separation, mean ± SD. {_RANKING}",
        partial(_against_k, list(INDICES)[1:]),
    ),
    Plot(
        "proximity",
        "Figure 7. Twenty clusters of the yeast cell cycle (mean ± SD over two cycles), joined above the "
        "permutation threshold. Thicker edges are more similar, thicker frames larger.",
        partial(_graph, "graph_top", 9),
    ),
    Plot(
        "proximity_parts",
        "Figure 7, second level. The five parts of the largest cluster, at the same threshold.",
        partial(_graph, "graph_parts", 5.5),
    ),
)
