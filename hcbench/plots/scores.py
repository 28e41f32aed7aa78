"""Figures of the study's scores."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from hcbench.core.types import Floats, Ints
from hcbench.plots.matrix import draw_matrix
from hcbench.plots.style import PALETTE, new_figure
from hcbench.plots.text import shorten, shorten_all, widest

_NAME_SIZE = 8.5
_DOT = 4.5  # points that a name keeps clear around a mark


def quality_against_time(points: pd.DataFrame, score: str, title: str) -> Figure:
    """Each point has its name, the index, beside it. Those that are ``own`` are open and orange.

    The other columns are ``seconds`` and ``quality``.
    """
    figure, ax = new_figure(*((9.5, 5.8) if len(points) > 8 else (6.5, 3.6)))
    colours = np.where(points["own"], PALETTE[1], PALETTE[0]).tolist()
    faces = np.where(points["own"], "white", colours).tolist()
    ax.scatter(points["seconds"], points["quality"], s=34, c=faces, edgecolors=colours, lw=1.4, zorder=3)
    ax.set(xscale="log", xlabel="time for one run")
    ax.set_ylabel(shorten(score), parse_math=False)
    ax.set_title(title, loc="left", parse_math=False)
    ax.set_xlim(points["seconds"].min() / 4, points["seconds"].max() * 6)
    ax.margins(y=0.12)
    ax.xaxis.set_major_formatter(lambda value, _: f"{value * 1000:g} ms" if value < 1 else f"{value:g} s")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(color="0.93")
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # the names are placed for this layout
    _name_points(ax, points[["seconds", "quality"]].to_numpy(float), shorten_all(points.index), colours)
    return figure


def _name_points(ax: Axes, points: Floats, names: list[str], colours: list[str]) -> None:
    """The most crowded first, each name takes the nearest free place, with a line if that is far."""
    scale = 72 / ax.figure.dpi
    marks, frame = ax.transData.transform(points) * scale, np.array(ax.bbox.extents) * scale
    taken = np.c_[marks - _DOT, marks + _DOT]
    angles = np.radians([0, 180, 90, 270, *(angle for angle in range(15, 360, 15) if angle % 90)])
    reach = np.repeat(np.arange(_DOT + 1, 130, 5), len(angles))
    ways = np.resize(np.c_[np.cos(angles), np.sin(angles)], (len(reach), 2))
    crowding = (np.abs(marks[:, None] - marks) < [70, 18]).all(axis=2).sum(axis=1)
    for index in np.argsort(-crowding, kind="stable"):
        half = np.array([72 * widest([names[index]], _NAME_SIZE) + 2, _NAME_SIZE + 2]) / 2
        ends = reach[:, None] * ways
        centres = marks[index] + ends + half * np.sign(ways.round(6))
        boxes = np.c_[centres - half, centres + half]
        lines = marks[index] + ends[:, None] * np.linspace(0, 1, 14)[1:, None]
        others = np.delete(taken, index, axis=0)
        crossed = (lines[:, :, None] > others[:, :2]) & (lines[:, :, None] < others[:, 2:])
        shared = np.minimum(boxes[:, None, 2:], taken[:, 2:]) - np.maximum(boxes[:, None, :2], taken[:, :2])
        is_outside = (boxes[:, :2] < frame[:2]).any(axis=1) | (boxes[:, 2:] > frame[2:]).any(axis=1)
        clashes = (shared > 0).all(axis=2).sum(axis=1) + 3 * is_outside
        best = np.argmin(1000 * clashes + 25 * crossed.all(axis=3).any(axis=1).sum(axis=1) + reach)
        taken = np.r_[taken, boxes[best : best + 1]]
        place, end = ax.transData.inverted().transform([centres[best] / scale, lines[best, -1] / scale])
        style: dict[str, Any] = {
            "fontsize": _NAME_SIZE,
            "color": colours[index],
            "ha": "center",
            "va": "center",
        }
        ax.text(place[0], place[1], names[index], parse_math=False, **style)
        if reach[best] > _DOT + 1:
            ax.plot(*np.c_[points[index], end], color="0.6", lw=0.6, scalex=False, scaley=False)
            taken = np.r_[taken, np.c_[lines[best] - 0.5, lines[best] + 0.5][1:-1:2]]


def orders_side_by_side(X: Floats, orders: dict[str, Ints]) -> Figure:
    """The same matrix in several row orders, each under its title."""
    columns = min(5, len(orders))
    rows = math.ceil(len(orders) / columns)
    figure, axes = new_figure(2.3 * columns + 0.8, 2.6 * rows, rows, columns, squeeze=False)
    for ax, (title, order) in zip(axes.flat, orders.items(), strict=False):
        image = draw_matrix(ax, X, row_order=order)
        ax.set_title(shorten(title, 34), fontsize=8, parse_math=False)
    for ax in axes.flat[len(orders) :]:
        ax.set_visible(False)
    figure.colorbar(image, ax=axes, shrink=0.6, label="value (grey: missing)")
    return figure
