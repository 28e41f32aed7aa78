"""The pictures of an analysis."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.analysis.result import Analysis
from hcbench.plots.cluster_profiles import profile_plots
from hcbench.plots.heatmap import heatmap
from hcbench.plots.matrix import shorten
from hcbench.plots.page import interactive_page

_MOST_SUPPORTS = 30  # values written on the dendrogram


@dataclass(frozen=True)
class Decoration:
    """Text and bars for the rows and columns that were kept."""

    title: str = ""
    descriptions: Sequence[str] | None = None
    row_bars: pd.DataFrame | None = None
    column_bars: pd.DataFrame | None = None


def draw_heatmap(analysis: Analysis, decoration: Decoration) -> Figure:
    names, row_bars = [str(name) for name in analysis.values.index], decoration.row_bars
    if decoration.descriptions is not None:
        names = [
            text if text.startswith(name) else f"{name} {text}".strip()
            for name, text in zip(names, decoration.descriptions, strict=True)
        ]
        row_bars = None if row_bars is None else row_bars.set_axis(names)
    return heatmap(
        analysis.shown,
        row_tree=analysis.rows.tree,
        column_tree=analysis.columns.tree,
        row_order=analysis.rows.order,
        column_order=analysis.columns.order,
        labels=analysis.labels,
        column_labels=analysis.columns.labels,
        row_names=names,
        row_annotations=row_bars,
        column_annotations=decoration.column_bars,
        node_labels=_support_by_node(analysis),
        limit=analysis.limit,
        value_name=analysis.value_name,
        title=decoration.title,
    )


def _support_by_node(analysis: Analysis) -> dict[int, str]:
    """Support, as text for the node of each cluster that is large enough to have room for it."""
    tree, texts = analysis.rows.tree, {}
    if tree is None or analysis.support is None:
        return {}
    shown, sizes = analysis.labels[analysis.rows.order], np.bincount(analysis.labels + 1)[1:]
    for cluster in np.flatnonzero(sizes >= max(2, tree.n_leaves / (2 * _MOST_SUPPORTS))).tolist():
        for node in np.flatnonzero(
            (tree.starts == np.argmax(shown == cluster)) & (tree.sizes == sizes[cluster])
        ):
            texts[int(node)] = f"{analysis.support[cluster]:.2f}"
    return texts


def draw_profiles(analysis: Analysis, terms: Mapping[int, Sequence[str]]) -> Figure:
    headings = [
        f"Cluster {cluster + 1}: {size:,} {'rows' if size > 1 else 'row'}"
        + "".join(f"\n{_wrapped(term)}" for term in terms.get(cluster, [])[:1])
        for cluster, size in enumerate(analysis.clusters()["size"])
    ]
    shown = analysis.shown.iloc[:, analysis.columns.order]
    return profile_plots(
        shown.to_numpy(),
        analysis.labels,
        column_names=list(shown.columns),
        headings=headings,
        value_name=analysis.value_name,
    )


def _wrapped(term: str) -> str:
    return textwrap.fill(shorten(term, 120).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"), 48)


def draw_page(analysis: Analysis, decoration: Decoration, terms: Mapping[int, Sequence[str]]) -> str:
    notes = {}
    for cluster, row in enumerate(analysis.representatives.tolist()):
        notes[cluster] = [f"Representative: {analysis.values.index[row]}"]
        if analysis.support is not None and not np.isnan(analysis.support[cluster]):
            notes[cluster].append(f"Bootstrap support: {analysis.support[cluster]:.2f}")
        notes[cluster] += terms.get(cluster, [])
    return interactive_page(
        analysis.shown,
        labels=analysis.labels,
        row_order=analysis.rows.order,
        column_order=analysis.columns.order,
        row_tree=analysis.rows.tree,
        column_tree=analysis.columns.tree,
        descriptions=decoration.descriptions,
        row_annotations=decoration.row_bars,
        column_annotations=decoration.column_bars,
        cluster_notes=notes,
        limit=analysis.limit,
        value_name=analysis.value_name,
        title=decoration.title,
    )
