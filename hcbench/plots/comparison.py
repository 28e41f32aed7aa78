"""Figures that compare variants: paired differences, mean ranks, quality against time."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.plots.style import PALETTE, new_figure

_GREY = "0.55"


def differences_figure(table: pd.DataFrame, metric: str, reference: str) -> Figure:
    """Draw each variant's mean difference from the reference, with its interval."""
    table = table.sort_values("difference")
    figure, ax = new_figure(7, 1.3 + 0.26 * len(table))
    rows = np.arange(len(table))
    clear = table["verdict"].isin(["better", "worse"])
    colours = [PALETTE[0] if is_clear else _GREY for is_clear in clear]
    ax.axvline(0, color="black", linewidth=0.8)
    ax.hlines(rows, table["low"], table["high"], colors=colours, linewidth=2)
    ax.scatter(table["difference"], rows, c=colours, zorder=3)
    names = [f"{row.variant} ({row.datasets})" for row in table.itertuples()]
    ax.set_yticks(rows, names, parse_math=False)
    ax.set_ylim(-0.6, len(table) - 0.4)
    ax.set_xlabel(f"{metric}: variant minus {reference}", parse_math=False)
    ax.set_ylabel("variant (data sets)")
    return figure


def critical_difference_figure(
    ranks: pd.Series, groups: list[tuple[int, int]], critical_difference: float, metric: str
) -> Figure:
    """Draw sorted mean ranks on one axis; a thick bar joins variants that are not told apart."""
    k = len(ranks)
    per_side = (k + 1) // 2
    first_label = 0.4 * len(groups) + 1.0
    depth = first_label + per_side
    figure, ax = new_figure(8, 1.2 + 0.24 * depth)
    for position, (variant, rank) in enumerate(ranks.items()):
        left = position < per_side
        y = first_label + (position if left else k - 1 - position)
        edge = 1 if left else k
        ax.plot([rank, rank, edge], [0, y, y], color=_GREY, linewidth=0.9)
        ax.annotate(
            f"{variant} ({rank:.1f})",
            (edge, y),
            xytext=(-4 if left else 4, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
            parse_math=False,
        )
    for level, (first, last) in enumerate(groups):
        span = [ranks.iloc[first], ranks.iloc[last]]
        ax.plot(span, [0.45 + 0.4 * level] * 2, color=PALETTE[0], linewidth=3.5, clip_on=False)
    ax.set(xlim=(1, k), ylim=(depth - 0.5, 0), yticks=[])
    ax.set_xticks(range(1, k + 1, 1 + k // 16))
    ax.xaxis.tick_top()
    ax.grid(False)
    for side, spine in ax.spines.items():
        spine.set_visible(side == "top")
    ax.set_title(f"Mean rank by {metric} (1 is best); critical difference {critical_difference:.1f}")
    return figure


def frontier_figure(table: pd.DataFrame, metric: str) -> Figure:
    """Draw quality against time. Points are numbered, since names would overlap."""
    figure, ax = new_figure(8.5, max(4.0, 0.8 + 0.19 * len(table)))
    best = table[table["on_frontier"]]
    ax.step(best["seconds"], best["quality"], where="post", color=PALETTE[0], linewidth=1)
    for number, row in enumerate(table.to_dict("records"), start=1):
        colour = PALETTE[0] if row["on_frontier"] else _GREY
        point = row["seconds"], row["quality"]
        ax.scatter(*point, color=colour, s=28, zorder=3, label=f"{number}  {row['variant']}")
        ax.annotate(str(number), point, xytext=(4, 3), textcoords="offset points", fontsize=8)
    ax.set(xscale="log", xlabel="seconds (geometric mean)", ylabel=f"mean {metric}")
    legend = ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure
