"""A cluster proximity graph, with each cluster's profile at its node."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import leaves_list, linkage

from hcbench.core.checks import as_matrix
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.mitree.matrix import number_labels
from hcbench.methods.mitree.proximity import ProximityGraph
from hcbench.plots.style import PALETTE, new_figure

_ALONE = "#777777"
_MOST_WRITTEN = 24  # more values than this hide the edges that they stand on


def profiles_of(X: MatrixLike, labels: Any) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each cluster in each column, over the values present."""
    values = np.ma.masked_invalid(as_matrix(X))
    clusters, numbered = number_labels(labels, len(values))
    parts = [values[numbered == cluster] for cluster in range(len(clusters))]
    means = np.array([part.mean(axis=0).filled(np.nan) for part in parts])
    return means, np.array([part.std(axis=0).filled(np.nan) for part in parts])


def proximity_figure(graph: ProximityGraph, X: MatrixLike, labels: Any) -> Figure:
    """Draw the graph that ``proximity_graph(X, labels)`` gave."""
    figure, ax = new_figure(9, 9)
    draw_proximity_graph(ax, graph, *profiles_of(X, labels))
    return figure


def draw_proximity_graph(
    ax: Axes, graph: ProximityGraph, means: Floats, spreads: Floats, names: Sequence[str] | None = None
) -> None:
    """Put the clusters on a circle, similar ones side by side, so that no edge passes behind a profile.

    An edge's width shows the similarity, a frame's width the cluster's size, and its colour the
    connected group. All profiles share one scale.
    """
    k = len(graph.sizes)
    if len(means) != k:
        raise ValueError(f"the graph has {k} clusters, but there are {len(means)} profiles")
    angles = np.pi / 2 - 2 * np.pi * np.argsort(_around(graph)) / k
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    width = min(0.6, 4.4 / k)
    anchors, colours = directions * (1 - 0.7 * width), _colours(graph.components)

    for a, b in graph.edges:
        similarity = graph.similarity[a, b]
        weight = 0.6 + 6 * (similarity - graph.threshold) / (1 - graph.threshold)
        ax.plot(*anchors[[a, b]].T, color=colours[a], linewidth=weight, alpha=0.7)
        if len(graph.edges) <= _MOST_WRITTEN:
            box = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
            x, y = anchors[[a, b]].mean(axis=0)
            ax.text(x, y, f"{similarity:.2f}", fontsize=7, ha="center", va="center", bbox=box)
    ax.scatter(anchors[:, 0], anchors[:, 1], s=18, c=colours, zorder=3)

    low, high = np.nanmin(means - spreads), np.nanmax(means + spreads)
    for cluster, (x, y) in enumerate(directions):
        ax.plot(*np.array([anchors[cluster], (x, y)]).T, color=colours[cluster], linewidth=0.6)
        inset = ax.inset_axes((x - width / 2, y - 0.35 * width, width, 0.7 * width), transform=ax.transData)
        mean, spread = means[cluster], spreads[cluster]
        inset.fill_between(
            range(len(mean)), mean - spread, mean + spread, color=colours[cluster], alpha=0.25, lw=0
        )
        inset.plot(mean, color=colours[cluster], linewidth=1.2)
        inset.set(xticks=[], yticks=[], ylim=(low, high + 0.3 * ((high - low) or 1)))
        inset.spines[:].set(
            color=colours[cluster], linewidth=0.4 + 2.4 * graph.sizes[cluster] / graph.sizes.max()
        )
        name = graph.clusters[cluster] if names is None else names[cluster]
        title = f"{name} (n = {graph.sizes[cluster]})"
        inset.text(
            0.5, 0.94, title, transform=inset.transAxes, ha="center", va="top", fontsize=7, parse_math=False
        )
    reach = 1.02 + width / 2
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set_title(f"Edges: mean similarity above {graph.threshold:.2f}", fontsize=10)
    ax.set_axis_off()


def _around(graph: ProximityGraph) -> Ints:
    """Clusters in an order that keeps each connected group together."""
    k = len(graph.sizes)
    if k < 3:
        return np.arange(k)
    distances = np.maximum(1 - graph.similarity[np.triu_indices(k, 1)], 0)
    order = leaves_list(linkage(distances, "average", optimal_ordering=True))
    return order[np.argsort(graph.components[order], kind="stable")]


def _colours(components: Ints) -> list[str]:
    joined = np.flatnonzero(np.bincount(components) > 1).tolist()
    return [PALETTE[joined.index(c) % 6] if c in joined else _ALONE for c in components.tolist()]
