"""A heat map as one HTML file, to zoom, search and list subtrees without a network."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment

from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.plots.colours import CATEGORIES, MISSING, value_scale
from hcbench.plots.dendrogram import node_clusters, node_coordinates
from hcbench.plots.look import Look
from hcbench.plots.matrix import Layout
from hcbench.plots.text import shorten_all
from hcbench.plots.tracks import Bars

MOST_CELLS = 25_000_000  # a page of about 70 MB, which a browser still opens
_LONGEST_COLUMN = 16  # characters that fit under the cells; the pointer shows the whole name


def interactive_page(
    X: pd.DataFrame,
    *,
    labels: Ints,
    row_order: Ints,
    column_order: Ints,
    row_tree: Tree | None = None,
    column_tree: Tree | None = None,
    descriptions: Sequence[str] | None = None,
    row_annotations: pd.DataFrame | None = None,
    column_annotations: pd.DataFrame | None = None,
    cluster_notes: Mapping[int, Sequence[str]] | None = None,
    limit: float | None = None,
    value_name: str = "value",
    title: str = "",
    look: Look | None = None,
) -> str:
    """Return the page. The arguments are those of `heatmap`, and:

    Parameters
    ----------
    descriptions : sequence of str, optional
        Shown after each row's name, and searched with it.
    cluster_notes : mapping, optional
        Lines to show when a cluster is chosen, such as its enriched terms.
    """
    values = X.to_numpy(dtype=np.float64)
    row_names, column_names = list(map(str, X.index)), list(map(str, X.columns))
    rows = Layout.of(len(row_names), row_order).order
    columns = Layout.of(len(column_names), column_order).order
    look = look or Look()
    cmap, norm = value_scale(values, limit, look.palette)
    low, high = (float(end) for end in norm.inverse(np.array([0.0, 1.0])))
    bars = Bars(look.annotation_colours)
    above = bars.tracks(column_annotations, column_names, len(columns))
    beside = bars.tracks(row_annotations, row_names, len(rows))
    tracks = [
        [
            {
                "name": track.name,
                "colours": [track.shades[code] for code in track.codes[order].tolist()],
                "texts": [track.texts[code] for code in track.codes[order].tolist()],
                "legend": track.legend,
            }
            for track in group
        ]
        for group, order in ((beside, rows), (above, columns))
    ]
    unit = max(abs(low), abs(high))
    data = {
        "rows": [row_names[i] for i in rows],
        "descriptions": None if descriptions is None else [descriptions[i] for i in rows],
        "columns": [column_names[j] for j in columns],
        "shortColumns": shorten_all((column_names[j] for j in columns), _LONGEST_COLUMN),
        "labels": labels[rows].tolist(),
        "notes": {str(label): list(lines) for label, lines in (cluster_notes or {}).items()},
        "rowTree": _tree(row_tree, labels),
        "columnTree": _tree(column_tree, None),
        "rowTracks": tracks[0],
        "columnTracks": tracks[1],
        "cells": _half_floats(values[np.ix_(rows, columns)] / unit),
        "unit": unit,
        "low": low,
        "high": high,
        "ramp": cmap(np.linspace(0, 1, 255), bytes=True)[:, :3].tolist(),
        "missing": MISSING,
        "palette": CATEGORIES,
        "valueName": value_name,
    }
    here = files(__name__)
    template = Environment(autoescape=True).from_string((here / "page.html").read_text("utf-8"))
    return template.render(title=title, data=data, script=(here / "page.js").read_text("utf-8"))


def _half_floats(values: Floats) -> str:
    """Three significant digits in two bytes a cell."""
    largest = float(np.finfo(np.float16).max)
    return base64.b64encode(values.clip(-largest, largest).astype("<f2").tobytes()).decode("ascii")


def _tree(tree: Tree | None, labels: Ints | None) -> dict[str, Any] | None:
    if tree is None:
        return None
    along, height = node_coordinates(tree)
    parents = tree.parents.copy()
    parents[-1] = -1
    return {
        "leaves": tree.leaves().tolist(),
        "parent": parents.tolist(),
        "start": tree.starts.tolist(),
        "size": tree.sizes.tolist(),
        "along": along.round(2).tolist(),
        "height": ((height - height[0]) / (np.ptp(height) or 1.0)).round(4).tolist(),
        "cluster": None if labels is None else node_clusters(tree, labels).tolist(),
    }
