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
from hcbench.study.papers.mitree.comparison import (
    AS_PUBLISHED,
    EQUAL,
    INDICES,
    METHODS,
    MITREE,
    RESTARTED,
    RIVALS,
    STARTS,
)


def _table_1(tables: Tables) -> pd.DataFrame:
    table = tables["golub_accuracy"].rename(columns={"task": "Classes", "k": "K", "of": "Samples"})
    wide = table.pivot_table("right", ["Classes", "K", "Samples"], "genes", sort=False)
    return wide.round(1).rename_axis(columns=None).reset_index()


def _table_2(name: str, tables: Tables) -> pd.DataFrame:
    trials, tests = tables[f"{name}_trials"], tables[f"{name}_tests"].set_index(["starts", "measure"])
    rows = []
    for position, (index, (title, _)) in enumerate(INDICES.items()):
        row = {"Index": title}
        for method, values in trials.groupby("method", sort=False)[index]:
            published = f" ({TABLE_2[name][method][position]:.3f})" if method in RIVALS else ""
            row[method] = f"{values.mean():.3f} ± {values.std():.3f}{published}"
        rankings = {
            "At 20 starts": tests.pair_ranking[EQUAL, index],
            "At 1 start": tests.ranking[EQUAL, index],
            "Only MITree-K restarts": tests.ranking[AS_PUBLISHED, index],
        }
        rows.append(row | rankings)
    return pd.DataFrame(rows)


def _repeated(tables: Tables) -> pd.DataFrame:
    return pd.DataFrame(
        {"Index": title}
        | {
            f"{NAMES[name]}, starts {starts}": f"{across_k(tables[f'{name}_trials'], index, starts):.2g}"
            for name in COURSES
            for starts in STARTS
        }
        for index, (title, _) in INDICES.items()
    )


def _against_k(indices: Sequence[str], tables: Tables) -> Figure:
    figure, axes = new_figure(9, 0.7 + 2.9 * len(indices), len(indices), 2, squeeze=False)
    for line, index in zip(axes, indices, strict=True):
        title, sign = INDICES[index]
        for ax, name in zip(line, COURSES, strict=True):
            trials, tests = (
                tables[f"{name}_trials"],
                tables[f"{name}_tests"].query(f"measure == '{index}' and starts == '{EQUAL}'"),
            )
            for place, (method, marker) in enumerate(zip(METHODS, "osos^", strict=True)):
                by_k = trials[trials.method == method].groupby("k")[index].agg(["mean", "std"])
                style = {"color": PALETTE["os^".index(marker)]}
                style |= {} if method in (MITREE, RESTARTED) else {"linestyle": ":", "fillstyle": "none"}
                x = by_k.index + 0.012 * np.ptp(by_k.index) * (place - 2)
                ax.errorbar(x, by_k["mean"], by_k["std"], marker=marker, ms=4, lw=1, label=method, **style)
            ax.set_xticks(tests.k, [f"{t.k}\n{t.pair_ranking}\n{t.ranking}" for t in tests.itertuples()])
            if index == indices[0]:
                ax.set_title(NAMES[name])
            if index == indices[-1]:
                ax.set_xlabel("number of clusters; ranking at 20 starts, and at 1")
        line[0].set_ylabel(f"{title}\n({'higher' if sign > 0 else 'lower'} is better)")
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=5,
        fontsize=9,
        frameon=False,
    )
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
        "Equal starts are one each.",
        _repeated,
    ),
)
PLOTS = (
    Plot(
        "consistency",
        f"Figure 5. Rand index in disjoint pairs of trials, mean ± SD. {_RANKING}",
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
