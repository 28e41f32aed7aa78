"""Draw a binary or k-ary tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from hcbench.core.checks import check_choice
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats, Ints
from hcbench.plots.colours import cluster_colour
from hcbench.plots.text import printable

_INK = "#333333"
_LINES_PER_INCH = 45  # closer lines run together into a black mass
_ELBOWS_PER_STROKE = 31  # Matplotlib simplifies a path of 128 points or more


def node_coordinates(
    tree: Tree, edges: Floats | None = None, shown: Bools | None = None
) -> tuple[Floats, Floats]:
    """Place every node: along the leaves, midway between its outer children; and its height.

    `edges` holds where each display position begins, by default 0, 1, 2, ... Of the children of a
    node only those count that are `shown`, which one at least must be.
    """
    n = tree.n_leaves
    starts = tree.starts[:n]
    along = ((starts if edges is None else edges[starts]) + 0.5).tolist()
    places = np.arange(len(tree.children)) if shown is None else np.flatnonzero(shown[tree.children])
    bounds = np.searchsorted(places, tree.offsets)
    first, last = tree.children[places[bounds[:-1]]], tree.children[places[bounds[1:] - 1]]
    for a, b in zip(first.tolist(), last.tolist(), strict=True):
        along.append((along[a] + along[b]) / 2)
    return np.array(along), np.concatenate([np.full(n, tree.heights.min(initial=0.0)), tree.heights])


def _with_room(tree: Tree, smallest: float) -> Bools:
    """Which nodes to show: of the twigs narrower than `smallest`, one for each such stretch of leaves."""
    parents = tree.parents[:-1]
    shown = np.append((tree.sizes[:-1] >= smallest) | (tree.sizes[parents] < smallest), True)
    twigs = np.flatnonzero(~shown)
    twigs = twigs[np.argsort(-parents[twigs], kind="stable")]  # the nearest to the root first
    stretch = (tree.starts[twigs] + tree.sizes[twigs] / 2) // smallest
    shown[twigs[np.unique(stretch, return_index=True)[1]]] = True
    is_bare = np.add.reduceat(shown[tree.children], tree.offsets[:-1], dtype=np.int64) == 0
    shown[tree.children[tree.offsets[:-1][is_bare]]] = True
    return shown


def node_clusters(tree: Tree, labels: Ints) -> Ints:
    """The label that all leaves of each node share, or -1."""
    shown = labels[tree.leaves()]
    run = np.concatenate([[0], np.cumsum(shown[1:] != shown[:-1])])
    pure = run[tree.starts] == run[tree.starts + tree.sizes - 1]
    return np.where(pure, shown[tree.starts], -1)


def draw_dendrogram(
    ax: Axes,
    tree: Tree,
    *,
    side: str = "top",
    labels: Ints | None = None,
    marked: Iterable[int] | None = None,
    node_labels: Mapping[int, str] | None = None,
    leaf_names: Sequence[str] | None = None,
    height_axis: bool = False,
    edges: Floats | None = None,
    colour_of: Callable[[int], str] = cluster_colour,
    root: bool = True,
) -> None:
    """Draw `tree` on `ax`, the leaf at display position i spanning [i, i + 1].

    A subtree too narrow to make out at the size of `ax` is drawn as a single line, and of such
    lines that would touch, only one.

    Parameters
    ----------
    side : {"top", "left"}
        Where the root is. On the left, the first leaf is at the top, as in a heat map.
    labels : array, optional
        Cluster of each row; colours the branches that lie within one cluster.
    marked : iterable of int, optional
        Nodes that get a dot.
    node_labels : mapping, optional
        Text to write beside nodes.
    leaf_names : sequence of str, optional
        Name of each row.
    height_axis : bool
        Show the scale of heights.
    edges : array, optional
        Where each display position begins, when a heat map leaves gaps between clusters.
    colour_of : callable
        The colour of a label.
    root : bool
        False leaves the root out, where it only holds separate trees together.
    """
    check_choice("side", side, ("top", "left"))
    top, n = side == "top", tree.n_leaves
    box = ax.get_window_extent()
    inches = (box.width if top else box.height) / ax.figure.dpi
    smallest = 0 if leaf_names is not None else n / (inches * _LINES_PER_INCH)
    shown = _with_room(tree, smallest) if smallest > 1 else np.ones(tree.n_nodes, dtype=bool)
    along, height = node_coordinates(tree, edges, shown)
    points = np.column_stack([along, height] if top else [height, along])

    # An elbow for each child: from the parent along its bar, then toward the leaves.
    parent = np.repeat(np.arange(n, tree.n_nodes), np.diff(tree.offsets))
    drawn = (tree.sizes[parent] >= smallest) & shown[tree.children] & (root | (parent < tree.n_nodes - 1))
    parent, child = parent[drawn], tree.children[drawn]
    end = np.where(tree.sizes[child] >= smallest, height[child], height[0])
    elbows = np.stack(
        [
            np.column_stack([along[parent], along[child], along[child]]),
            np.column_stack([height[parent], height[parent], end]),
        ],
        axis=-1,
    )
    cluster = np.full(tree.n_nodes, -1) if labels is None else node_clusters(tree, np.asarray(labels))
    strokes = _strokes(elbows if top else elbows[..., ::-1], cluster[parent])
    ax.add_collection(
        LineCollection(
            [stroke for _, stroke in strokes],
            colors=[colour_of(label) if label >= 0 else _INK for label, _ in strokes],
            linewidths=float(np.clip(9 * inches / n, 0.45, 1.0)),
            capstyle="projecting",
            clip_on=False,
        )
    )
    if marked is not None:
        dots = points[np.fromiter(marked, dtype=np.int64)]
        ax.scatter(dots[:, 0], dots[:, 1], s=14, color="#D55E00", linewidths=0, zorder=3, clip_on=False)
    for node, text in (node_labels or {}).items():
        ax.annotate(
            text, points[node], xytext=(1.5 if top else -1.5, 1.5), textcoords="offset points",
            ha="left" if top else "right", va="bottom", fontsize=6, parse_math=False,
            bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.4},
        )  # fmt: skip

    low, extent = height[0], n if edges is None else edges[-1] + 1
    high = low + 1.03 * ((height.max() - low) or 1.0)
    if top:
        ax.set(xlim=(0, extent), ylim=(low, high))
    else:
        ax.set(xlim=(high, low), ylim=(extent, 0))
    _dress(ax, top, along[:n], leaf_names, height_axis)


def _strokes(elbows: Floats, labels: Ints) -> list[tuple[int, Floats]]:
    """Elbows of one label joined by NaN, which lifts the pen, since it is paths that take time to draw.

    Those without a label lie nearer the root, and come last.
    """
    lifted = np.concatenate([elbows, np.full((len(elbows), 1, 2), np.nan)], axis=1)
    return [
        (label, own[start : start + _ELBOWS_PER_STROKE].reshape(-1, 2)[:-1])
        for label in np.unique(labels)[::-1].tolist()
        for own in [lifted[labels == label]]
        for start in range(0, len(own), _ELBOWS_PER_STROKE)
    ]


def _dress(ax: Axes, top: bool, leaves: Floats, names: Sequence[str] | None, height_axis: bool) -> None:
    leaf_axis, scale = (ax.xaxis, ax.yaxis) if top else (ax.yaxis, ax.xaxis)
    ax.grid(False)
    ax.patch.set_visible(False)
    for where, spine in ax.spines.items():
        spine.set_visible(height_axis and where == ("left" if top else "bottom"))
    if not height_axis:
        scale.set_ticks([])
    if names is None:
        leaf_axis.set_ticks([])
        return
    if not top:
        ax.yaxis.tick_right()
    leaf_axis.set_ticks(leaves, list(map(printable, names)), rotation=90 * top, fontsize=7, parse_math=False)
    leaf_axis.set_tick_params(length=0)
