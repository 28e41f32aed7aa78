"""Mean ranks, and which of them a test tells apart."""

import pandas as pd
from matplotlib.figure import Figure

from hcbench.plots.style import PALETTE, new_figure
from hcbench.plots.text import shorten

_GREY = "0.55"


def critical_difference_figure(
    ranks: pd.Series, groups: list[tuple[int, int]], critical_difference: float, metric: str
) -> Figure:
    """Draw sorted mean ranks on one axis; a thick bar joins variants that are not told apart."""
    k = len(ranks)
    per_side = (k + 1) // 2
    first_label = 0.4 * len(groups) + 1.0
    depth = first_label + per_side
    figure, ax = new_figure(10, 1.2 + 0.24 * depth)
    for position, (variant, rank) in enumerate(ranks.items()):
        left = position < per_side
        y = first_label + (position if left else k - 1 - position)
        edge = 1 if left else k
        ax.plot([rank, rank, edge], [0, y, y], color=_GREY, linewidth=0.9)
        ax.annotate(
            f"{shorten(variant)} ({rank:.1f})",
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
    title = f"Mean rank by {metric} (1 is best); critical difference {critical_difference:.1f}"
    ax.set_title(title, fontsize=10, parse_math=False)
    return figure
