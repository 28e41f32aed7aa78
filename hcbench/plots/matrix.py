"""The coloured cells of a heat map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.image import AxesImage

from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.plots.colours import value_scale
from hcbench.plots.image import Cells
from hcbench.plots.text import name_size, shorten_all

_CELLS_PER_INCH = 125  # below any saved resolution, so that no cell falls between two pixels
_MOST_BLOCKS = 60
_GAP = 0.045  # inches


@dataclass(frozen=True)
class Layout:
    """The rows, or the columns, of a heat map as displayed."""

    order: Ints
    blocks: list[tuple[int, int]]  # ranges of display positions, with gaps between them
    edges: Floats  # where each display position begins

    @classmethod
    def of(cls, n: int, order: Ints | None = None, labels: Ints | None = None, inches: float = 8.0) -> Layout:
        """Lay out `n` items along a panel; without an order, those of one cluster are brought together."""
        if labels is not None and len(labels) != n:
            raise ValueError(f"{len(labels)} labels for {n} rows or columns.")
        if order is None:
            order = np.arange(n) if labels is None else np.argsort(labels, kind="stable")
        order = np.asarray(order)
        if not np.array_equal(np.sort(order), np.arange(n)):
            raise ValueError(f"The order or tree must hold each of the {n} rows or columns once.")
        splits: Ints = np.empty(0, dtype=np.int64)
        if labels is not None:
            splits = _splits(np.asarray(labels)[order])
        if len(splits) >= _MOST_BLOCKS:
            splits = splits[:0]
        gap = n * min(_GAP / inches, 0.1 / max(len(splits), 1))
        edges = np.arange(n) + gap * np.searchsorted(splits, np.arange(n), side="right")
        bounds = [0, *splits.tolist(), n]
        return cls(order, list(pairwise(bounds)), edges)

    @property
    def length(self) -> float:
        return float(self.edges[-1] + 1)

    def span(self, lo: int, hi: int) -> tuple[float, float]:
        """Where the display positions lo to hi - 1 begin and end."""
        return float(self.edges[lo]), float(self.edges[hi - 1] + 1)

    def per_cell(self, inches: float) -> int:
        """How many items share a drawn cell in a panel of this length."""
        return int(np.ceil(self.length / (inches * _CELLS_PER_INCH)))


def _splits(shown: Ints) -> Ints:
    """Where a cluster's longest run begins or ends. Its strays, and rows in no cluster, get no gaps."""
    bounds = np.concatenate([[0], np.flatnonzero(np.diff(shown)) + 1, [len(shown)]])
    by_length = np.argsort(-np.diff(bounds), kind="stable")
    found, first = np.unique(shown[bounds[by_length]], return_index=True)
    runs = by_length[first[found >= 0]]
    return np.setdiff1d([bounds[runs], bounds[runs + 1]], [0, len(shown)])


def average_rows(X: Floats, size: int) -> Floats:
    """Average about `size` adjacent rows at a time; a cell is missing if most of its values are."""
    if size <= 1:
        return X
    bounds = np.linspace(0, len(X), max(1, len(X) // size) + 1).round().astype(np.int64)
    known = ~np.isnan(X)
    counts = np.add.reduceat(known, bounds[:-1], dtype=np.int64)
    sums = np.add.reduceat(np.where(known, X, 0.0), bounds[:-1])
    return np.where(2 * counts >= np.diff(bounds)[:, None], sums / np.maximum(counts, 1), np.nan)


def _inches(ax: Axes) -> tuple[float, float]:
    box = ax.get_window_extent()
    return box.width / ax.figure.dpi, box.height / ax.figure.dpi


def draw_cells(
    ax: Axes, X: Floats, rows: Layout, columns: Layout, limit: float | None, palette: Any = None
) -> AxesImage:
    """Draw one image for each block of rows and columns, and return the last."""
    cmap, norm = value_scale(X, limit, palette)
    width, height = _inches(ax)
    for top, bottom in rows.blocks:
        band = average_rows(X[rows.order[top:bottom]], rows.per_cell(height))
        for left, right in columns.blocks:
            cells = average_rows(band[:, columns.order[left:right]].T, columns.per_cell(width)).T
            y0, y1 = rows.span(top, bottom)
            image = Cells(ax, cells, (*columns.span(left, right), y1, y0), cmap=cmap, norm=norm)
    ax.set(xlim=(0, columns.length), ylim=(rows.length, 0), xticks=[], yticks=[])
    ax.grid(False)
    ax.spines[:].set_visible(False)
    return image


def write_names(axis: Axis, names: Sequence[str], layout: Layout, size: float, turn: int) -> None:
    """Name each row or column along `axis`."""
    axis.set_ticks(
        layout.edges + 0.5,
        [names[i] for i in layout.order],
        fontsize=size,
        rotation=turn,
        parse_math=False,
    )
    axis.set_tick_params(length=0, pad=2)


def draw_matrix(
    ax: Axes,
    X: MatrixLike,
    *,
    row_order: Ints | None = None,
    column_order: Ints | None = None,
    labels: Ints | None = None,
    limit: float | None = None,
    row_names: Sequence[str] | None = None,
    column_names: Sequence[str] | None = None,
) -> AxesImage:
    """Draw a bare heat map, averaging adjacent rows where they outnumber the pixels.

    Parameters
    ----------
    row_order, column_order : array, optional
        Indices in display order, such as ``tree.leaves()``.
    labels : array, optional
        Cluster of each row; a gap is left between clusters.
    limit : float, optional
        The scale runs from ``-limit`` to ``limit``. By default it covers 98% of the cells.
    row_names, column_names : sequence of str, optional
        In the order of `X`.

    Returns
    -------
    AxesImage
        To hand to ``figure.colorbar``.
    """
    values = np.asarray(X, dtype=np.float64)
    rows = Layout.of(values.shape[0], row_order, labels)
    columns = Layout.of(values.shape[1], column_order)
    image = draw_cells(ax, values, rows, columns, limit)
    width, height = _inches(ax)
    if row_names is not None:
        ax.yaxis.tick_right()
        write_names(ax.yaxis, shorten_all(row_names), rows, name_size(len(row_names), height), 0)
    if column_names is not None:
        write_names(ax.xaxis, shorten_all(column_names), columns, name_size(len(column_names), width), 90)
    return image
