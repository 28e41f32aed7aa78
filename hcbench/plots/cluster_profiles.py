"""A small panel for each cluster: its members' profiles and their mean."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hcbench.core.types import Floats, Ints
from hcbench.plots.colours import cluster_colour
from hcbench.plots.matrix import name_size, shorten
from hcbench.plots.style import new_figure

MOST_PANELS = 24
_MOST_LINES = 60
_MOST_NAMES = 45
_MOST_VECTOR_POINTS = 200
_WIDTH, _HEIGHT = 3.2, 1.9


def profile_plots(
    X: Floats, labels: Ints, *, column_names: Sequence[str], headings: Sequence[str], value_name: str
) -> Figure:
    """Plot the largest clusters over the columns as given; `headings` has a line for each cluster."""
    sizes = np.bincount(labels + 1)[1:]
    chosen = np.sort(np.argsort(-sizes, kind="stable")[:MOST_PANELS])
    across = min(len(chosen), 4 if len(chosen) > 9 else 3)
    down = -(-len(chosen) // across)
    x = np.arange(X.shape[1])
    names = [shorten(name, 20) for name in column_names] if len(x) <= _MOST_NAMES else []
    margin = 0.6 + 0.06 * max(map(len, names), default=0)
    figure, axes = new_figure(
        max(_WIDTH * across, 5.0), _HEIGHT * down + margin, down, across, sharey=True, squeeze=False
    )
    reach = []  # of each panel without its wildest values, which would flatten all the means
    for place, (ax, cluster) in enumerate(zip(axes.flat, chosen.tolist(), strict=False)):
        members = X[labels == cluster]
        sample = members[np.random.default_rng(0).permutation(len(members))[:_MOST_LINES]]
        lines = [np.column_stack([x, row]) for row in sample]
        faint = LineCollection(lines, colors=cluster_colour(cluster), linewidths=0.5, alpha=0.3)
        # Each rasterised artist costs a canvas of the whole figure, which pays only for long lines.
        faint.set_rasterized(len(x) > _MOST_VECTOR_POINTS)
        ax.add_collection(faint)
        mean = np.ma.masked_invalid(members).mean(axis=0)
        ax.plot(x, mean, color="black", linewidth=1.1)
        reach += [*np.nanpercentile(sample, [0.5, 99.5]), mean.min(), mean.max()]
        ax.set_title(headings[cluster], fontsize=8, loc="left", parse_math=False)
        ax.tick_params(axis="y", labelsize=7)
        ax.set_xticks([])
        if names and place + across >= len(chosen):
            ax.set_xticks(x, names, rotation=90, fontsize=min(7, name_size(len(x), 2.8)), parse_math=False)
    if spare := 0.1 * np.ptp(reach):
        axes[0, 0].set_ylim(min(reach) - spare, max(reach) + spare)
    for ax in axes.flat[len(chosen) :]:
        ax.remove()
    caption = f"Columns as in the heat map. Black: the mean. Colour: up to {_MOST_LINES} members."
    if len(chosen) < len(sizes):
        caption += f" The {len(chosen)} largest of {len(sizes):,} clusters."
    figure.supxlabel(caption, fontsize=8)
    figure.supylabel(value_name, fontsize=9, parse_math=False)
    return figure
