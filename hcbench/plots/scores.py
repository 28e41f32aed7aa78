"""Figures of the study's scores."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.core.types import Floats, Ints
from hcbench.plots.matrix import draw_matrix
from hcbench.plots.style import PALETTE, new_figure

_MOST_PRINTED_CELLS = 900
_LONGEST_LEGEND = 40


def score_grid(means: pd.DataFrame, title: str, higher_is_better: bool, failed: pd.DataFrame) -> Figure:
    """Variants (rows) by data sets; a cell where a run ``failed`` says so instead of showing a mean."""
    n_rows, n_columns = means.shape
    longest = max(map(len, means.columns))
    figure, ax = new_figure(min(24, 3.6 + 0.52 * n_columns), min(30, 0.9 + 0.045 * longest + 0.27 * n_rows))
    values = means.mask(failed).to_numpy(dtype=float)
    # A cost has no common scale, so it is shaded by its ratio to the column's best.
    shade = values if higher_is_better else (means.min() / means.mask(failed)).to_numpy(dtype=float) ** 4
    ax.imshow(shade, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    if values.size <= _MOST_PRINTED_CELLS:
        for (row, column), value in np.ndenumerate(values):
            text = "" if np.isnan(value) else f"{value:.2f}" if abs(value) < 100 else f"{value:.0f}"
            colour = "white" if shade[row, column] > 0.72 else "black"
            if failed.iat[row, column]:
                text, colour = "failed", PALETTE[1]
            ax.text(column, row, text, ha="center", va="center", fontsize=7.5, color=colour)
    rows, columns = (range(0, count, math.ceil(count / 100)) for count in means.shape)
    ax.set_yticks(rows, means.index[rows], fontsize=9, parse_math=False)
    ax.set_xticks(columns, means.columns[columns], rotation=40, ha="right", fontsize=8, parse_math=False)
    ax.set_title(title, loc="left")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return figure


def quality_against_time(panels: dict[str, pd.DataFrame]) -> Figure:
    """One panel a title. Each frame has ``seconds`` and ``quality``, and variants as its index."""
    columns = min(3, len(panels))
    rows = math.ceil(len(panels) / columns)
    variants = sorted({name for panel in panels.values() for name in panel.index})
    height = max(3.6 * rows, 0.5 + 0.19 * min(len(variants), _LONGEST_LEGEND))
    figure, axes = new_figure(4 * columns + 2.2, height, rows, columns, squeeze=False)
    markers = "osD^vPX*"
    handles = {}
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=False):
        for name, point in panel.iterrows():
            shape, colour = divmod(variants.index(name), len(PALETTE))
            style = {"marker": markers[shape % len(markers)], "color": PALETTE[colour]}
            handles[name] = ax.scatter(point["seconds"], point["quality"], s=42, alpha=0.85, **style)
        ax.set(xscale="log", xlabel="seconds a run", ylabel=panel.attrs["metric"])
        decades = np.log10([panel["seconds"].min() / 1.2, panel["seconds"].max() * 1.2])
        ax.set_xlim(10 ** np.floor(decades[0]), 10 ** np.ceil(decades[1]))
        ax.tick_params(axis="x", which="minor", labelbottom=False)
        ax.set_title(title, loc="left", parse_math=False)
        ax.grid(alpha=0.25)
    for ax in axes.flat[len(panels) :]:
        ax.set_visible(False)
    if len(variants) <= _LONGEST_LEGEND:
        figure.legend(
            [handles[name] for name in variants],
            variants,
            loc="outside right upper",
            frameon=False,
            fontsize=8.5,
        )
    return figure


def orders_side_by_side(X: Floats, orders: dict[str, Ints]) -> Figure:
    """The same matrix in several row orders, each under its title."""
    columns = min(5, len(orders))
    rows = math.ceil(len(orders) / columns)
    figure, axes = new_figure(2.3 * columns + 0.8, 2.6 * rows, rows, columns, squeeze=False)
    for ax, (title, order) in zip(axes.flat, orders.items(), strict=False):
        image = draw_matrix(ax, X, row_order=order)
        ax.set_title(title, fontsize=9, parse_math=False)
    for ax in axes.flat[len(orders) :]:
        ax.set_visible(False)
    figure.colorbar(image, ax=axes, shrink=0.6, label="value (grey: missing)")
    return figure
