"""A small panel for each cluster: its profile over the columns, or by time and group.

The panels are lines and text on one sheet, since an Axes for each would take most of a run.
What is drawn does not grow with the rows or the columns.
"""

import textwrap
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from hcbench.core.types import Floats, Ints
from hcbench.plots.colours import OTHER, cluster_colour
from hcbench.plots.levels import levels_of, quantities
from hcbench.plots.look import FONT_SIZE
from hcbench.plots.matrix import average_rows
from hcbench.plots.sheet import Sheet
from hcbench.plots.text import name_size, number_text, shorten, shorten_all, widest

MOST_PANELS = 24
_MOST_LINES, _MOST_POINTS = 40, 200
_MOST_NAMES = 45
_BAND_MEMBERS = 300
_WIDTH, _HEIGHT = 2.7, 1.45  # of a panel at the usual font size


@dataclass
class _Panel:
    """What one panel shows, with x from 0 to 1."""

    lines: list[tuple[Floats, Floats, dict[str, Any]]] = field(default_factory=list)
    members: tuple[Floats, Floats] | None = None  # x, and a row for each faint line
    band: tuple[Floats, Floats, Floats] | None = None
    reach: list[float] = field(default_factory=list)  # without wild values, which would flatten all the means


def profile_plots(
    X: Floats,
    labels: Ints,
    *,
    column_names: Sequence[str],
    headings: Sequence[str],
    value_name: str,
    font_size: float = FONT_SIZE,
) -> Figure:
    """Plot the largest clusters over the columns as given; `headings` has one for each cluster."""
    d = X.shape[1]
    pooled = -(-d // _MOST_POINTS)
    panels = {cluster: _over_columns(X[labels == cluster], cluster, pooled) for cluster in _largest(labels)}
    ticks = list(zip(_fractions(np.arange(d)), shorten_all(column_names, 24), strict=True))
    caption = "Columns as in the heat map" + (f", {pooled} averaged for each point" if pooled > 1 else "")
    members = "the middle 80% of the members" if d > _MOST_NAMES else f"up to {_MOST_LINES} members"
    caption += f". Black: the mean. Colour: {members}."
    return _draw(panels, headings, ticks if d <= _MOST_NAMES else [], value_name, caption, [], font_size)


def course_plots(
    X: Floats,
    labels: Ints,
    *,
    times: pd.Series,
    groups: pd.Series | None,
    colours: Mapping[str, str],
    headings: Sequence[str],
    value_name: str,
    font_size: float = FONT_SIZE,
) -> Figure:
    """Plot each cluster's mean against the columns' `times`, with a line for each of their `groups`.

    Times that are numbers, with or without a unit, are drawn to scale. Others are evenly spaced.
    """
    when, names = levels_of(times)
    measured = quantities(names)
    if measured is not None and (np.diff(measured[0]) <= 0).any():  # a categorical's own order
        measured = None
    places = _fractions(np.arange(len(names)) if measured is None else measured[0])
    which, kinds = (np.zeros(len(when), dtype=int), [""]) if groups is None else levels_of(groups)
    panels = {}
    for cluster in _largest(labels):
        means, panel = _mean(X[labels == cluster]), _Panel()
        for kind, name in enumerate(kinds):
            used = (which == kind) & (when >= 0) & ~np.isnan(means)
            colour = cluster_colour(cluster) if groups is None else colours.get(name, OTHER)
            course = pd.Series(means[used]).groupby(when[used]).mean()
            dots = np.flatnonzero(used)[:: max(1, used.sum() // _MOST_POINTS)]
            marks = {"linestyle": "", "marker": "o", "markersize": 3, "markeredgewidth": 0, "alpha": 0.6}
            panel.lines.append((places[when[dots]], means[dots], {"color": colour} | marks))
            panel.lines.append((places[course.index], course.to_numpy(), {"color": colour, "linewidth": 1.4}))
            panel.reach += [*means[dots], *course]
        panels[cluster] = panel
    ticks = list(zip(places, shorten_all(names, 24), strict=True))
    if measured is not None:  # no tick that would run into the one before
        apart, spaced = 1.2 * widest(names, 7) / _WIDTH, ticks[:1]
        for tick in ticks[1:]:
            spaced += [tick] * bool(tick[0] - spaced[-1][0] >= min(apart, 0.045))
        ticks = spaced
    caption = f"Across: {shorten(times.name)}. Dots: the cluster's mean in each column. Lines: their means."
    if absent := int(((when < 0) | (which < 0)).sum()):
        caption += f" Left out for want of a label: {absent:,} of the columns."
    legend = [] if groups is None else [(name, colours[name]) for name in kinds if name in colours]
    return _draw(
        panels, headings, ticks[:: -(-len(ticks) // _MOST_NAMES)], value_name, caption, legend, font_size
    )


def _largest(labels: Ints) -> list[int]:
    return sorted(np.argsort(-np.bincount(labels + 1)[1:], kind="stable")[:MOST_PANELS].tolist())


def _fractions(x: np.ndarray) -> Floats:
    return 0.04 + 0.92 * (x - x.min()) / np.ptp(x) if np.ptp(x) else np.full(len(x), 0.5)


def _mean(members: Floats) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a column without values rightly gives NaN
        return np.nanmean(members, axis=0)


def _over_columns(members: Floats, cluster: int, pooled: int) -> _Panel:
    is_long = members.shape[1] > _MOST_NAMES
    chosen = np.random.default_rng(0).permutation(len(members))[: _BAND_MEMBERS if is_long else _MOST_LINES]
    mean, sample = (
        average_rows(_mean(members)[:, None], pooled)[:, 0],
        average_rows(members[chosen].T, pooled).T,
    )
    x = _fractions(np.arange(len(mean)))
    panel = _Panel([(x, mean, {"color": "black", "linewidth": 0.8 if is_long else 1.1})], reach=list(mean))
    if is_long:
        low, high = pd.DataFrame(sample).quantile([0.1, 0.9]).to_numpy()
        known = ~np.isnan(low)
        panel.band, sample = (x[known], low[known], high[known]), np.array([low, high])
    else:
        panel.members = x, sample
    if (present := sample[~np.isnan(sample)]).size:
        panel.reach += list(np.percentile(present, [0.5, 99.5]))
    return panel


def _draw(
    panels: dict[int, _Panel],
    headings: Sequence[str],
    ticks: list[tuple[float, str]],
    value_name: str,
    caption: str,
    legend: list[tuple[str, str]],
    font: float,
) -> Figure:
    unit, small = font / FONT_SIZE, 7 / 8 * font
    width, height, line = _WIDTH * unit, _HEIGHT * unit, 1.25 * font / 72
    across = min(len(panels), 4 if len(panels) > 9 else 2 if len(panels) == 4 else 3)
    down = -(-len(panels) // across)
    reach = np.array(
        [value for panel in panels.values() for value in panel.reach if np.isfinite(value)] or [0]
    )
    low, high = np.array([reach.min(), reach.max()]) + np.array([-0.1, 0.1]) * (np.ptp(reach) or 1)
    levels = [y for y in MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= y <= high]
    texts, tick_size = [text for _, text in ticks], name_size(len(ticks) or 1, width, small)
    halves = np.array([widest([text], tick_size) for text in texts]) / 2
    is_level = (halves[1:] + halves[:-1] + 0.03 < width * np.diff([x for x, _ in ticks])).all()
    names = 0.1 * unit + (line if is_level else widest(texts, tick_size))
    left, head = 0.4 * unit + widest(map(number_text, levels), small), 0.12 * unit
    head += line * max(headings[cluster].count("\n") + 1 for cluster in panels)
    right = left + across * (width + 0.2 * unit)
    if len(panels) < len(headings):
        caption += f" The {len(panels)} largest of {len(headings):,} clusters."
    caption = textwrap.fill(caption, int(14.5 * right / unit))
    keys = shorten_all(name for name, _ in legend)
    # A panel that ends its column has names below it, which need room if another row follows.
    bottom = 0.05 + down * (head + height + 0.08 * unit) + names
    sheet = Sheet(
        right + (0.3 * unit + widest(keys, font) if legend else 0),
        max(bottom + line * (caption.count("\n") + 2), head + 1.1 * line * (len(keys) + 1)),
        font,
    )
    frames: list[Any] = []
    for place, (cluster, panel) in enumerate(panels.items()):
        x0 = left + place % across * (width + 0.2 * unit)
        y0 = 0.05 + head + place // across * (head + height + 0.08 * unit)
        y1 = y0 + height
        _draw_panel(sheet, panel, cluster_colour(cluster), (x0, y0, width, height), low, high)
        sheet.text(x0, y0 - 0.04 * unit, headings[cluster], va="bottom")
        frames += [(x0, y0), (x0, y1), (x0 + width, y1), (np.nan, np.nan)]
        for level in levels:
            y = y1 - (level - low) / (high - low) * height
            frames += [(x0 - 0.04, y), (x0, y), (np.nan, np.nan)]
            if place % across == 0:
                sheet.text(x0 - 0.06, y, number_text(level), ha="right", fontsize=small)
        for fraction, text in ticks:
            x = x0 + fraction * width
            frames += [(x, y1), (x, y1 + 0.03), (np.nan, np.nan)]
            if place + across >= len(panels):
                turn = 0 if is_level else 90
                sheet.text(x, y1 + 0.06, text, ha="center", va="top", rotation=turn, fontsize=tick_size)
    sheet.line(*np.transpose(frames), color="black", linewidth=0.6)
    sheet.text(0.15 * unit, (head + bottom - names) / 2, shorten(value_name), rotation=90, ha="center")
    sheet.text(0.1 * unit, bottom + 0.3 * line, caption, va="top")
    for place, (key, (_, colour)) in enumerate(zip(keys, legend, strict=True)):
        sheet.swatch(right, head + 1.1 * line * (place + 1), key, colour)
    return sheet.figure


def _draw_panel(
    sheet: Sheet, panel: _Panel, colour: str, box: tuple[float, float, float, float], low: float, high: float
) -> None:
    x0, y0, width, height = box

    def inches(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return x0 + x * width, y0 + (high - y) / (high - low) * height

    def points(x: Floats, y: Floats) -> Floats:
        across, down = inches(x, y)
        return np.column_stack([across / sheet.width, 1 - down / sheet.height])

    if panel.members is not None:
        x, rows = panel.members
        faint = LineCollection([points(x, row) for row in rows], colors=colour, linewidths=0.5, alpha=0.35)
        sheet.add(faint, box)
    if panel.band is not None and len(panel.band[0]):
        x, bottom, top = panel.band
        outline = points(np.append(x, x[::-1]), np.append(bottom, top[::-1]))
        sheet.add(Polygon(outline, facecolor=colour, alpha=0.45, linewidth=0), box)
    for x, y, style in panel.lines:
        sheet.line(*inches(x, y), **style)
