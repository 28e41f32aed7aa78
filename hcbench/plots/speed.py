"""Time against size, on logarithmic axes."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator, StrMethodFormatter

from hcbench.plots.style import PALETTE, new_figure


def growth_figure(panels: list[tuple[str, str, pd.DataFrame]]) -> Figure:
    """Draw a panel for each (title, unit of size, timings), three to a row."""
    columns = min(3, len(panels))
    rows = -(-len(panels) // columns)
    figure, axes = new_figure(3.9 * columns, 3.6 * rows, rows, columns, squeeze=False)
    for ax, (title, unit, timings) in zip(axes.flat, panels, strict=False):
        _draw(ax, timings)
        ax.set_title(textwrap.fill(title, 44), fontsize=9)
        ax.set(xlabel=unit, ylabel="seconds")
    for ax in axes.flat[len(panels) :]:
        ax.set_axis_off()
    return figure


def _draw(ax: Axes, timings: pd.DataFrame) -> None:
    most = timings["threads"].max()
    for index, (name, rows) in enumerate(timings.groupby("contender", sort=False)):
        colour = PALETTE[index % len(PALETTE)]
        line = rows[rows["threads"] == most].groupby("size")["seconds"].median()
        style = "o-" if rows["ours"].any() else "s--"
        ax.loglog(line.index, line, style, color=colour, markersize=4, label=str(name))
        single = rows[rows["threads"] < most].groupby("size")["seconds"].median()
        ax.loglog(single.index, single, style[0], color=colour, markerfacecolor="none", markersize=7)
    sizes = sorted(timings["size"].unique())
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.xaxis.set_minor_locator(NullLocator())
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, high / 12), high)
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,), numticks=12))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.grid(color="0.92")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.24), ncols=2, frameon=False, fontsize=8)
