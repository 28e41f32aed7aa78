"""Quality and speed over a history of comparisons."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from hcbench.plots.style import PALETTE, new_figure

_MARKERS = "os^Dv"
_SHADES = {"regression": PALETTE[1], "cannot judge": "0.5"}


def trend_figure(history: pd.DataFrame) -> Figure:
    """Draw each variant's adjusted Rand and each probe's time, against their first entries."""
    figure, (quality, speed) = new_figure(10, 7, 2, 1, sharex=True)
    entries = history.drop_duplicates("entry")
    for ax, quantity in ((quality, "adjusted_rand"), (speed, "yardsticks")):
        lines = history[history["quantity"] == quantity].dropna(subset="value").groupby("subject", sort=False)
        for index, (subject, rows) in enumerate(lines):
            first = rows["value"].iloc[0]
            values = rows["value"] - first if ax is quality else rows["value"] / first
            marker = _MARKERS[index // len(PALETTE) % len(_MARKERS)]
            ax.plot(rows["entry"], values, marker=marker, markersize=4, linewidth=1, label=subject)
        if lines.ngroups:
            columns = 1 + (lines.ngroups - 1) // 14
            ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8, ncols=columns)
        else:
            ax.text(0.5, 0.5, "not measured", ha="center", transform=ax.transAxes)
        for entry, outcome in zip(entries["entry"], entries["outcome"], strict=True):
            if outcome in _SHADES:
                ax.axvspan(entry - 0.5, entry + 0.5, color=_SHADES[outcome], alpha=0.15, linewidth=0)
        ax.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    quality.set_ylabel("change in mean adjusted Rand")
    quality.set_title("Since the first entry. Orange band: regression. Grey band: cannot judge.", fontsize=10)
    speed.set_ylabel("time in yardsticks, over the first")
    shown = entries.iloc[:: 1 + len(entries) // 25]
    labels = shown["date"].str[:10] + " " + shown["revision"].str[:7]
    speed.set_xticks(shown["entry"], labels, rotation=60, ha="right", fontsize=8)
    return figure
