"""A clustered heat map with dendrograms, cluster splits, annotation bars and legends.

The panels are placed in inches: bars and text keep their size, and the figure grows to hold them.
If its size is given, the cells take what is left.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba_array
from matplotlib.figure import Figure

from hcbench.core.checks import as_matrix
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.plots.colours import CATEGORIES, cluster_colour
from hcbench.plots.dendrogram import draw_dendrogram
from hcbench.plots.image import Cells
from hcbench.plots.legends import Legends
from hcbench.plots.levels import levels_of
from hcbench.plots.look import FONT_SIZE, Look
from hcbench.plots.matrix import Layout, draw_cells, draw_matrix, write_names
from hcbench.plots.sheet import Sheet
from hcbench.plots.text import name_size, shorten, shorten_all, widest
from hcbench.plots.tracks import Bars, Track

__all__ = ["draw_matrix", "heatmap"]

MOST_ROW_NAMES = 150
MOST_COLUMN_NAMES = 200
_SMALLEST_NAME = 4.0  # points
_MARGIN, _PAD = 0.15, 0.03
_ROW_TREE, _COLUMN_TREE = 1.3, 0.8
_BAR, _CLUSTER_BAR, _HEADING = 0.13, 0.2, 0.2  # at the usual font size
_LEADER = 0.3  # the line from a row to its name
_LEAST_CELLS = 0.4
_NUMBER, _MOST_NUMBERS = 0.08, 100  # room for a cluster's number, and how many are written
_MOST_RUNS = 1500  # lines of a bar; finer ones fall between the pixels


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
    column_groups: pd.Series | None = None,
    named_rows: Sequence[int] | None = None,
    look: Look | None = None,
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
    column_groups : Series, optional
        Each column's group. Groups are set apart and headed, and each has its own part of the tree.
    named_rows : sequence of int, optional
        The only rows to name, each with a line to its place.
    look : Look, optional
        The palette, the bars' colours, the size and the font size.
    """
    values, look = as_matrix(X, gaps=True), look or Look()
    n, d = values.shape
    frame = X if isinstance(X, pd.DataFrame) else None
    row_text = _names(row_names, None if frame is None else frame.index, n)
    column_text = _names(column_names, None if frame is None else frame.columns, d)
    bars = Bars(look.annotation_colours)
    above = bars.tracks(column_annotations, column_text, d)
    beside = bars.tracks(row_annotations, row_text, n)
    groups, headings = (column_labels, []) if column_groups is None else levels_of(column_groups)
    if row_text is not None and named_rows is not None:
        row_text = [row_text[row] for row in named_rows]
    down = _Side(n, row_text, beside, row_tree is not None, labels is not None, named_rows is not None)
    across = _Side(d, column_text, above, column_tree is not None, column_labels is not None)
    heading = shorten(title or "", 200)
    at = _arrange(down, across, look, value_name, heading, bool(headings))
    left, top, width, height = at.left, at.top, at.width, at.height
    rows = Layout.of(n, row_order if row_tree is None else row_tree.leaves(), labels, height)
    columns = Layout.of(d, column_order if column_tree is None else column_tree.leaves(), groups, width)
    font, unit = look.font_size, look.font_size / FONT_SIZE
    bar, cluster_bar = _BAR * unit, _CLUSTER_BAR * unit
    sheet = Sheet(*at.size, font)

    main = sheet.axes(left, top, width, height, "cells")
    image = draw_cells(main, values, rows, columns, limit, look.palette)
    main.yaxis.tick_right()
    main.yaxis.set_label_position("right")
    if named_rows is not None and at.row_names:
        _point_at(sheet, at, at.row_names, rows, named_rows)
    elif at.row_names:
        write_names(main.yaxis, at.row_names, rows, name_size(n, height, font), 0)
    else:
        main.set_ylabel(_count(rows, height, "rows"), fontsize=font)
    if at.column_names:
        write_names(main.xaxis, at.column_names, columns, name_size(d, width, font), 90)
    else:
        main.set_xlabel(_count(columns, width, "columns"), fontsize=font)

    x = left
    for track in beside:
        x -= bar + _PAD
        _draw_bar(sheet.axes(x, top, bar, height, track.name), track.codes, track.shades, rows, True)
        sheet.text(x + bar / 2, top + height + _PAD, shorten(track.name), rotation=90, va="top", ha="center")
    if labels is not None:
        x -= cluster_bar + _PAD
        ax = sheet.axes(x, top, cluster_bar, height, "clusters")
        _draw_clusters(ax, labels, cluster_colour, rows, height, unit, True)
    if row_tree is not None:
        draw_dendrogram(
            sheet.axes(_MARGIN, top, x - _PAD - _MARGIN, height, "row tree"), row_tree,
            side="left", labels=labels, marked=marked, node_labels=node_labels, edges=rows.edges,
        )  # fmt: skip
    y = top
    for track in reversed(above):
        y -= bar + _PAD
        _draw_bar(sheet.axes(left, y, width, bar, track.name), track.codes, track.shades, columns, False)
        sheet.text(left + width + _PAD, y + bar / 2, shorten(track.name))
    own = [] if column_labels is None else bars.supply.take(len(CATEGORIES))

    def column_colour(label: int) -> str:
        return own[label % len(own)] if label >= 0 else cluster_colour(label)

    if column_labels is not None:
        y -= cluster_bar + _PAD
        ax = sheet.axes(left, y, width, cluster_bar, "column clusters")
        _draw_clusters(ax, column_labels, column_colour, columns, width, unit, False)
    if headings:
        y -= _HEADING * unit
        _head_groups(sheet, at, y + _HEADING * unit / 2, np.asarray(groups), headings, columns)
    if column_tree is not None:
        draw_dendrogram(
            sheet.axes(left, y - _PAD - at.column_tree, width, at.column_tree, "column tree"), column_tree,
            labels=column_labels, edges=columns.edges, colour_of=column_colour, root=len(columns.blocks) == 1
            or not headings,
        )  # fmt: skip

    sample = values[:: max(1, n // 1000)]
    whole = not np.nan_to_num(sample % 1).any()
    at.legends.draw(sheet, image, at.legend_left, top, gaps=bool(np.isnan(values).any()), whole=whole)
    if heading:
        size = 11 * unit * min(1, (sheet.width - 2 * _MARGIN) / widest([heading], 11 * unit))
        sheet.text(_MARGIN, _MARGIN + 0.08 * unit, heading, fontsize=size)
    return sheet.figure


@dataclass(frozen=True)
class _Side:
    """What goes with the rows, or the columns."""

    n: int
    names: list[str] | None
    tracks: list[Track]
    has_tree: bool
    has_clusters: bool
    is_pointed_at: bool = False  # only chosen ones are named

    def bars(self, unit: float) -> float:
        return (_BAR * unit + _PAD) * len(self.tracks) + (_CLUSTER_BAR * unit + _PAD) * self.has_clusters

    def written(self, most: float) -> list[str]:
        fits = self.names is not None and (self.is_pointed_at or self.n <= most)
        return shorten_all(self.names or ()) if fits else []

    def margin(self, names: list[str], inches: float, font: float, other: _Side) -> float:
        """Room for the names, and for those of the other side's bars."""
        own = widest(names, name_size(len(names) or 1, inches, font)) + _LEADER * self.is_pointed_at
        return max(own, widest([shorten(track.name) for track in other.tracks], font), 0.025 * font)


@dataclass(frozen=True)
class _Places:
    """Where the cells lie, and what has room around them."""

    size: tuple[float, float]
    left: float
    top: float
    width: float
    height: float
    column_tree: float
    row_names: list[str]
    column_names: list[str]
    legend_left: float
    legends: Legends


def _arrange(down: _Side, across: _Side, look: Look, value_name: str, title: str, headed: bool) -> _Places:
    font, unit = look.font_size, look.font_size / FONT_SIZE
    row_tree, column_tree = _ROW_TREE, _COLUMN_TREE
    if look.size is not None:
        row_tree, column_tree = min(row_tree, look.size[0] / 7), min(column_tree, look.size[1] / 9)
    left = _MARGIN + row_tree * down.has_tree + down.bars(unit) + _PAD
    top = _MARGIN + 0.3 * unit * bool(title) + column_tree * across.has_tree + across.bars(unit) + _PAD
    top += _HEADING * unit * headed
    tracks, apart, foot = across.tracks + down.tracks, 0.25 * unit, _MARGIN + 0.05

    if look.size is None:
        rows, columns = down.written(MOST_ROW_NAMES), across.written(MOST_COLUMN_NAMES)
        width = max(float(np.clip(0.13 * unit * across.n, 2.5, 7.0)), 0.068 * unit * len(columns))
        height = max(float(np.clip(0.13 * unit * down.n, 2.0, 8.0)), min(0.09 * unit * len(rows), 50))
        if down.n == across.n and down.names == across.names is not None:  # the same things both ways
            width = height = max(width, height)
        right, below = down.margin(rows, height, font, across), across.margin(columns, width, font, down)
        legends = Legends.of(tracks, value_name, max(height + below, 5.0 * unit), font)
        size = (
            max(left + width + right + apart + legends.width, _MARGIN + widest([title], 11 * unit)) + _MARGIN,
            top + max(height + below, legends.height) + foot,
        )
    else:
        size = float(look.size[0]), float(look.size[1])
        legends = Legends.of(tracks, value_name, size[1] - top - foot, font)
        room_across, room_down = size[0] - left - apart - legends.width - _MARGIN, size[1] - top - foot
        # Names take room from the cells, which makes the names smaller; so this is enough for them.
        per_inch = 0.9 * 72 / min(font, _SMALLEST_NAME)
        rows, columns = (
            down.written(per_inch * 0.85 * room_down),
            across.written(per_inch * 0.85 * room_across),
        )
        right = down.margin(rows, room_down, font, across)
        width, height = room_across - right, room_down - across.margin(columns, room_across, font, down)
        if min(width, height) < _LEAST_CELLS:
            raise ValueError(
                f"{size[0]:g} x {size[1]:g} inches leave no room for the cells beside the names and legends; "
                "choose a larger size, a smaller font or fewer bars"
            )
    return _Places(
        size, left, top, width, height, column_tree, rows, columns, left + width + right + apart, legends
    )


def _names(given: Iterable[object] | None, own: Iterable[object] | None, n: int) -> list[str] | None:
    source = own if given is None else given
    if source is None:
        return None
    names = [str(name) for name in source]
    if len(names) != n:
        raise ValueError(f"{len(names)} names for {n} rows or columns.")
    return names


def _count(layout: Layout, inches: float, what: str) -> str:
    size = layout.per_cell(inches)
    return f"{len(layout.order):,} {what}" + (f", each line the mean of {size}" if size > 1 else "")


def spread(wanted: Floats, step: float, length: float) -> Floats:
    """The places nearest to the ascending `wanted` that are `step` apart, within 0 to `length`."""
    offsets = step * np.arange(len(wanted))
    pools: list[list[float]] = []  # of neighbours that touch, which move as one
    for place in (wanted - offsets).tolist():
        pools.append([place])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    starts = np.repeat([np.mean(pool) for pool in pools], list(map(len, pools)))
    return starts.clip(step / 2, length - offsets[-1] - step / 2) + offsets


def _point_at(sheet: Sheet, at: _Places, names: list[str], rows: Layout, chosen: Sequence[int]) -> None:
    true = (rows.edges[np.argsort(rows.order)[np.asarray(chosen)]] + 0.5) / rows.length * at.height
    order = np.argsort(true)
    size = name_size(len(names), at.height, sheet.font_size)
    ys = at.top + spread(true[order], min(1.25 * size / 72, at.height / len(names)), at.height)
    x = at.left + at.width + _LEADER * np.array([0.03, 0.2, 0.75, 0.9, np.nan])
    lines = np.column_stack([at.top + true[order]] * 2 + [ys] * 3)
    sheet.line(np.tile(x, len(names)), lines.ravel(), color="#333333", linewidth=0.5)
    for place, y in zip(order.tolist(), ys.tolist(), strict=True):
        sheet.text(at.left + at.width + _LEADER, y, names[place], fontsize=size, va="center_baseline")


def _head_groups(
    sheet: Sheet, at: _Places, y: float, groups: Ints, names: list[str], columns: Layout
) -> None:
    """Name each block of columns that has room for it; the legend has them all."""
    names = [*shorten_all(names), "not given"]
    for lo, hi in columns.blocks if len(columns.blocks) > 1 else ():
        start, end = np.array(columns.span(lo, hi)) / columns.length * at.width
        name = names[groups[columns.order[lo]]]
        size = sheet.font_size * min(1, (end - start) / (widest([name], sheet.font_size) or 1))
        if size >= min(sheet.font_size, _SMALLEST_NAME):
            sheet.text(at.left + (start + end) / 2, y, name, ha="center", fontsize=size)


def _draw_bar(ax: Axes, codes: Ints, shades: Sequence[str], layout: Layout, upright: bool) -> None:
    distinct, places = np.unique(shades, return_inverse=True)
    colours = (255 * to_rgba_array(distinct.tolist())).round().astype(np.uint8)[places]
    stride = max(1, len(codes) // _MOST_RUNS)
    for lo, hi in layout.blocks:
        start, end = layout.span(lo, hi)
        shown = colours[codes[layout.order[lo:hi:stride]]]
        extent = (0, 1, end, start) if upright else (start, end, 1, 0)
        Cells(ax, shown[:, None] if upright else shown[None], extent)
    if upright:
        ax.set(xlim=(0, 1), ylim=(layout.length, 0))
    else:
        ax.set(xlim=(0, layout.length), ylim=(1, 0))
    ax.set_axis_off()


def _draw_clusters(
    ax: Axes, labels: Ints, colour_of: Callable[[int], str], layout: Layout, inches: float, unit: float,
    upright: bool,
) -> None:  # fmt: skip
    found, codes = np.unique(labels, return_inverse=True)
    _draw_bar(ax, codes, list(map(colour_of, found.tolist())), layout, upright)
    shown = np.asarray(labels)[layout.order]
    bounds = [0, *(np.flatnonzero(np.diff(shown)) + 1).tolist(), len(shown)]
    room = _NUMBER * unit / inches * layout.length
    taken: list[float] = []
    numbered: set[int] = set()
    for lo, hi in sorted(pairwise(bounds), key=lambda run: run[0] - run[1])[:_MOST_NUMBERS]:
        start, end = layout.span(lo, hi)
        middle, is_thin, colour = (start + end) / 2, end - start < room, colour_of(shown[lo])
        # A thin block gets its number on a tag, if blocks are set apart and no larger one is in the way.
        if shown[lo] < 0 or (is_thin and (len(layout.blocks) == 1 or shown[lo] in numbered)):
            continue
        if is_thin and any(abs(middle - other) < room for other in taken):
            continue
        taken.append(middle)
        numbered.add(shown[lo])
        x, y = (0.5, middle) if upright else (middle, 0.5)
        ax.text(
            x, y, str(shown[lo] + 1),
            ha="center", va="center_baseline", fontsize=6.5 * unit,
            color="white" if np.dot(to_rgb(colour), (0.3, 0.59, 0.11)) < 0.56 else "black",
            bbox={"facecolor": colour, "linewidth": 0, "pad": 0.3} if is_thin else None,
        )  # fmt: skip
