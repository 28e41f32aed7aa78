"""A clustered heat map with dendrograms, cluster splits, annotation bars and legends.

The panels are placed in inches: bars and text keep their size, and the figure grows to hold them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from hcbench.core.checks import as_matrix
from hcbench.core.tree import Tree
from hcbench.core.types import Ints, MatrixLike
from hcbench.plots.colours import MISSING, Track, annotation_tracks, cluster_colour, number_text
from hcbench.plots.dendrogram import draw_dendrogram
from hcbench.plots.matrix import Layout, draw_cells, draw_matrix, name_size, shorten, write_names

__all__ = ["draw_matrix", "heatmap"]

MOST_ROW_NAMES = 150
MOST_COLUMN_NAMES = 200
_MARGIN, _PAD = 0.15, 0.03
_ROW_TREE, _COLUMN_TREE = 1.3, 0.8
_BAR, _CLUSTER_BAR = 0.13, 0.2
_LINE = 0.15  # of a legend
_COLOUR_BAR = 1.3
_FONT = 8
_NUMBER, _MOST_NUMBERS = 0.08, 100  # room for a cluster's number, and how many are written


def heatmap(
    X: MatrixLike,
    *,
    row_tree: Tree | None = None,
    column_tree: Tree | None = None,
    row_order: Ints | None = None,
    column_order: Ints | None = None,
    labels: Ints | None = None,
    column_labels: Ints | None = None,
    row_names: Sequence[str] | None = None,
    column_names: Sequence[str] | None = None,
    row_annotations: pd.DataFrame | None = None,
    column_annotations: pd.DataFrame | None = None,
    marked: Iterable[int] | None = None,
    node_labels: Mapping[int, str] | None = None,
    limit: float | None = None,
    value_name: str = "value",
    title: str | None = None,
) -> Figure:
    """Draw `X` as it is given: nothing is clustered, scaled or reordered here.

    Parameters
    ----------
    row_tree, column_tree : Tree, optional
        Drawn beside the matrix, which follows their leaves.
    row_order, column_order : array, optional
        Indices in display order, for an axis without a tree.
    labels, column_labels : array, optional
        Cluster of each row or column, from 0; shown as split, coloured blocks numbered from 1.
    row_names, column_names : sequence of str, optional
        By default those of a DataFrame. Written for up to 150 rows and 200 columns.
    row_annotations, column_annotations : DataFrame, optional
        A bar and a legend for each column. The index is joined to the names.
    marked, node_labels : optional
        Nodes of `row_tree` that get a dot, and text to write beside its nodes.
    limit : float, optional
        The scale runs from ``-limit`` to ``limit``. By default it covers 98% of the cells.
    value_name, title : str, optional
        Headings of the colour bar and of the figure.
    """
    values = as_matrix(X, gaps=True)
    n, d = values.shape
    frame = X if isinstance(X, pd.DataFrame) else None
    row_text = _names(row_names, None if frame is None else frame.index, n)
    column_text = _names(column_names, None if frame is None else frame.columns, d)
    rows = Layout.of(n, row_order if row_tree is None else row_tree.leaves(), labels)
    columns = Layout.of(d, column_order if column_tree is None else column_tree.leaves(), column_labels)
    above = annotation_tracks(column_annotations, column_text, d)
    beside = annotation_tracks(row_annotations, row_text, n, first=len(above))
    row_text = row_text if n <= MOST_ROW_NAMES else None
    column_text = column_text if d <= MOST_COLUMN_NAMES else None

    width = float(np.clip(0.13 * d, 2.5, 7.0))
    height = float(np.clip(0.13 * n, 2.0, 8.0))
    width = max(width, 0.068 * d) if column_text else width
    height = max(height, 0.09 * n) if row_text else height
    left = _MARGIN + _ROW_TREE * (row_tree is not None) + (_BAR + _PAD) * len(beside) + _PAD
    left += (_CLUSTER_BAR + _PAD) * (labels is not None)
    top = _MARGIN + 0.3 * bool(title) + _COLUMN_TREE * (column_tree is not None) + _PAD
    top += (_BAR + _PAD) * len(above) + (_CLUSTER_BAR + _PAD) * (column_labels is not None)
    right = max(_widest(row_text, name_size(n, height)), _widest([t.name for t in above]), 0.2)
    below = max(_widest(column_text, name_size(d, width)), _widest([t.name for t in beside]), 0.2)
    has_gaps = bool(np.isnan(values).any())
    legend_left = left + width + right + 0.25
    legends, legend_right, legend_bottom = _place_legends(
        above + beside, value_name, legend_left, top, height + below
    )
    page = _Page(
        max(legend_right, _MARGIN + _widest([title or ""], 11, 200)) + _MARGIN,
        max(top + height + below, legend_bottom) + _MARGIN + 0.05,
    )

    main = page.axes(left, top, width, height, "cells")
    image = draw_cells(main, values, rows, columns, limit)
    main.yaxis.tick_right()
    main.yaxis.set_label_position("right")
    if row_text:
        write_names(main.yaxis, row_text, rows, height, 0)
    else:
        main.set_ylabel(_count(rows, height, "rows"), fontsize=_FONT)
    if column_text:
        write_names(main.xaxis, column_text, columns, width, 90)
    else:
        main.set_xlabel(_count(columns, width, "columns"), fontsize=_FONT)

    x = left
    for track in beside:
        x -= _BAR + _PAD
        _draw_bar(page.axes(x, top, _BAR, height, track.name), track.colours, rows, upright=True)
        page.text(x + _BAR / 2, top + height + _PAD, shorten(track.name), rotation=90, va="top", ha="center")
    if labels is not None:
        x -= _CLUSTER_BAR + _PAD
        _draw_clusters(
            page.axes(x, top, _CLUSTER_BAR, height, "clusters"), labels, rows, height, upright=True
        )
    if row_tree is not None:
        draw_dendrogram(
            page.axes(x - _PAD - _ROW_TREE, top, _ROW_TREE, height, "row tree"), row_tree,
            side="left", labels=labels, marked=marked, node_labels=node_labels, edges=rows.edges,
        )  # fmt: skip
    y = top
    for track in reversed(above):
        y -= _BAR + _PAD
        _draw_bar(page.axes(left, y, width, _BAR, track.name), track.colours, columns, upright=False)
        page.text(left + width + _PAD, y + _BAR / 2, shorten(track.name))
    if column_labels is not None:
        y -= _CLUSTER_BAR + _PAD
        ax = page.axes(left, y, width, _CLUSTER_BAR, "column clusters")
        _draw_clusters(ax, column_labels, columns, width, upright=False)
    if column_tree is not None:
        ax = page.axes(left, y - _PAD - _COLUMN_TREE, width, _COLUMN_TREE, "column tree")
        draw_dendrogram(ax, column_tree, labels=column_labels, edges=columns.edges)

    _draw_scale(page, image, legend_left, top, value_name, has_gaps)
    for track, x, y in legends:
        page.text(x, y, shorten(track.name), weight="bold")
        for line, (text, colour) in enumerate(track.legend, start=1):
            page.swatch(x, y + line * _LINE, text, colour)
    if title:
        page.text(_MARGIN, _MARGIN + 0.08, title, fontsize=11)
    return page.figure


class _Page:
    """A figure addressed in inches from its top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure(figsize=(width, height), dpi=200, facecolor="white")
        self.figure.set_layout_engine("none")
        self.width, self.height = width, height

    def _box(self, x: float, y: float, w: float, h: float) -> tuple[float, float, float, float]:
        return x / self.width, 1 - (y + h) / self.height, w / self.width, h / self.height

    def axes(self, x: float, y: float, w: float, h: float, label: str) -> Axes:
        return self.figure.add_axes(self._box(x, y, w, h), label=label)

    def text(self, x: float, y: float, text: str, **style: object) -> None:
        artist = self.figure.text(*self._box(x, y, 0, 0)[:2], text, parse_math=False)
        artist.update({"fontsize": _FONT, "va": "center", **style})

    def swatch(self, x: float, y: float, text: str, colour: str) -> None:
        x0, y0, w, h = self._box(x, y - 0.055, 0.11, 0.11)
        self.figure.add_artist(Rectangle((x0, y0), w, h, facecolor=colour, linewidth=0))
        self.text(x + 0.17, y, shorten(text))


def _names(given: Iterable[object] | None, own: Iterable[object] | None, n: int) -> list[str] | None:
    source = own if given is None else given
    if source is None:
        return None
    names = [str(name) for name in source]
    if len(names) != n:
        raise ValueError(f"{len(names)} names for {n} rows or columns.")
    return names


def _widest(texts: Sequence[str] | None, size: float = _FONT, longest: int = 40) -> float:
    """Inches that the widest of the texts takes."""
    font = FontProperties(size=size)
    measure = text_to_path.get_text_width_height_descent
    return 1.03 * max((measure(shorten(t, longest), font, False)[0] for t in texts or ()), default=0) / 72


def _count(layout: Layout, inches: float, what: str) -> str:
    size = layout.per_cell(inches)
    return f"{len(layout.order):,} {what}" + (f", each line the mean of {size}" if size > 1 else "")


def _place_legends(
    tracks: list[Track], value_name: str, x: float, top: float, room: float
) -> tuple[list[tuple[Track, float, float]], float, float]:
    """Stack the legends under the colour bar, in more columns if need be; and their far corner."""
    y = bottom = top + _COLOUR_BAR + 0.75
    right = x + max(0.75, 1.15 * _widest([value_name]))
    placed: list[tuple[Track, float, float]] = []
    for track in tracks:
        need = _LINE * (len(track.legend) + 1.7)
        if placed and y + need > top + max(room, 5.0):
            x, y = right + 0.2, top + 0.05
        placed.append((track, x, y))
        y += need
        entries = 0.17 + _widest([text for text, _ in track.legend])
        right, bottom = max(right, x + entries, x + 1.15 * _widest([track.name])), max(bottom, y)
    return placed, right, bottom


def _draw_scale(page: _Page, image: AxesImage, x: float, y: float, name: str, gaps: bool) -> None:
    page.text(x, y + 0.05, shorten(name), weight="bold")
    ax = page.axes(x, y + 0.18, 0.13, _COLOUR_BAR, "scale")
    bar = page.figure.colorbar(image, cax=ax, extend="both")
    ticks = np.linspace(*image.get_clim(), 5)
    bar.set_ticks(ticks.tolist(), labels=list(map(number_text, ticks.tolist())))
    ax.tick_params(labelsize=_FONT, length=2, width=0.4)
    ax.spines["outline"].set_linewidth(0.4)
    if gaps:
        page.swatch(x, y + _COLOUR_BAR + 0.38, "missing", MISSING)


def _draw_bar(ax: Axes, colours: Sequence[str], layout: Layout, *, upright: bool) -> None:
    distinct, codes = np.unique(colours, return_inverse=True)
    shown = to_rgba_array(distinct.tolist())[codes[layout.order]]
    for lo, hi in layout.blocks:
        start, end = layout.span(lo, hi)
        ax.imshow(
            shown[lo:hi, None] if upright else shown[None, lo:hi],
            extent=(0, 1, end, start) if upright else (start, end, 1, 0),
            aspect="auto", interpolation="nearest", origin="upper",
        )  # fmt: skip
    if upright:
        ax.set(xlim=(0, 1), ylim=(layout.length, 0))
    else:
        ax.set(xlim=(0, layout.length), ylim=(1, 0))
    ax.set_axis_off()


def _draw_clusters(ax: Axes, labels: Ints, layout: Layout, inches: float, *, upright: bool) -> None:
    labels = np.asarray(labels)
    _draw_bar(ax, [cluster_colour(label) for label in labels.tolist()], layout, upright=upright)
    shown = labels[layout.order]
    bounds = [0, *(np.flatnonzero(np.diff(shown)) + 1).tolist(), len(shown)]
    room = _NUMBER / inches * layout.length
    taken: list[float] = []
    for lo, hi in sorted(pairwise(bounds), key=lambda run: run[0] - run[1])[:_MOST_NUMBERS]:
        start, end = layout.span(lo, hi)
        middle, is_thin, colour = (start + end) / 2, end - start < room, cluster_colour(shown[lo])
        # A thin block gets its number on a tag, if blocks are set apart and no larger one is in the way.
        if shown[lo] < 0 or (is_thin and len(layout.blocks) == 1):
            continue
        if is_thin and any(abs(middle - other) < room for other in taken):
            continue
        taken.append(middle)
        x, y = (0.5, middle) if upright else (middle, 0.5)
        ax.text(
            x, y, str(shown[lo] + 1),
            ha="center", va="center_baseline", fontsize=6.5,
            color="white" if np.dot(to_rgb(colour), (0.3, 0.59, 0.11)) < 0.56 else "black",
            bbox={"facecolor": colour, "linewidth": 0, "pad": 0.3} if is_thin else None,
        )  # fmt: skip
