"""Quality, time and memory over a history of commits or comparisons."""

from itertools import cycle, product

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hcbench.plots.style import PALETTE, new_figure

_PANELS = {
    "Change in mean\nadjusted Rand": ("adjusted_rand",),
    "Time, over the first": ("time", "yardsticks"),
    "Memory, over the first": ("memory",),
}
_MARKS = {"worse": "X", "better": "o"}
_MOST_NAMED = 10


def trend_figure(history: pd.DataFrame) -> Figure:
    """A line for each variant and probe. Those with a step have a colour, a name and a mark."""
    figure, axes = new_figure(10, 8, len(_PANELS), 1, sharex=True)
    entries = history.drop_duplicates("entry")
    for ax, (label, quantities) in zip(axes, _PANELS.items(), strict=True):
        _draw_lines(
            ax, history[history["quantity"].isin(quantities)].dropna(subset="value"), ax is not axes[0]
        )
        ax.set_ylabel(label)
        for entry in entries.loc[entries["outcome"] == "cannot judge", "entry"]:
            ax.axvspan(entry - 0.1, entry + 0.1, color="0.92", linewidth=0, zorder=0)
    axes[0].set_title(
        "A cross marks a step for the worse, a dot one for the better, a grey band a doubt.", fontsize=10
    )
    shown = entries.iloc[:: 1 + len(entries) // 25]
    labels = shown["date"].str[:10] + " " + shown["revision"].str[:7]
    axes[-1].set_xticks(shown["entry"], labels, rotation=40, ha="right", fontsize=8)
    return figure


def _draw_lines(ax: Axes, rows: pd.DataFrame, as_ratio: bool) -> None:
    if rows.empty:
        ax.text(0.5, 0.5, "not measured", ha="center", transform=ax.transAxes)
        ax.set_yticks([])
        return
    looks, named = cycle(product(("-", "--", ":"), PALETTE[:-1])), []
    for (_, subject), line in rows.groupby(["quantity", "subject"], sort=False):
        first = line["value"].iloc[0]
        values = line["value"] / first if as_ratio else line["value"] - first
        if not line["step"].any():
            ax.plot(line["entry"], values, color="0.7", marker=".", markersize=3, linewidth=0.7, zorder=1)
            continue
        style, colour = next(looks)
        named += ax.plot(line["entry"], values, style, color=colour, linewidth=1.3, label=subject)
        for step, mark in _MARKS.items():
            at = line["step"] == step
            ax.plot(line["entry"][at], values[at], mark, color=colour, markersize=7)
    handles = [*named[:_MOST_NAMED], Line2D([], [], color="0.7", linewidth=0.7)]
    names = [*(str(line.get_label()) for line in handles[:-1]), "no step"]
    legend = ax.legend(handles, names, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)
    for text in legend.get_texts():
        text.set_parse_math(False)
    if as_ratio:
        ax.set_yscale("log")
        low, high = ax.get_ylim()
        ax.set_ylim(min(low, 0.75), max(high, 1.33))
        ax.yaxis.set_major_locator(LogLocator(2, (1, 1.2, 1.6) if high / low < 4 else (1,)))
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.2g}x"))
        ax.yaxis.set_minor_formatter(NullFormatter())
    else:
        low, high = ax.get_ylim()
        ax.set_ylim(min(low, -0.02), max(high, 0.02))
