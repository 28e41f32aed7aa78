"""The pictures of an analysis."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.analysis import fitting
from hcbench.analysis.result import Analysis, Axis
from hcbench.core.distances import prepare
from hcbench.plots.cluster_profiles import course_plots, profile_plots
from hcbench.plots.heatmap import heatmap
from hcbench.plots.page import interactive_page
from hcbench.plots.text import printable, shorten
from hcbench.plots.tracks import Bars

_MOST_SUPPORTS = 30  # values written on the dendrogram
MOST_CORRELATED = 5000  # columns


def draw_heatmap(analysis: Analysis, title: str) -> Figure:
    rows, columns, settings = analysis.rows, analysis.columns, analysis.settings
    names = [str(name) for name in analysis.values.index]
    if rows.given.descriptions is not None:
        symbols = {str(name).casefold() for name in settings.label_genes or ()}
        names = [
            text if text.startswith(name) or text.casefold() in symbols else f"{name} {text}".strip()
            for name, text in zip(names, rows.given.descriptions, strict=True)
        ]
    return heatmap(
        analysis.shown,
        row_tree=rows.tree,
        column_tree=columns.tree,
        row_order=rows.order,
        column_order=columns.order,
        labels=analysis.labels,
        column_labels=columns.labels,
        row_names=names,
        row_annotations=_bars(rows, names),
        column_annotations=_bars(columns, analysis.values.columns),
        node_labels=_support_by_node(analysis),
        limit=settings.limit,
        value_name=analysis.value_name,
        title=title,
        column_groups=None
        if settings.split_columns is None
        else columns.given.annotation(settings.split_columns),
        named_rows=analysis.named_rows,
        look=settings.look,
    )


def _bars(axis: Axis, names: Sequence[object], *more: str) -> pd.DataFrame | None:
    table = axis.given.annotations
    return None if table is None else table[list(dict.fromkeys([*axis.given.bars, *more]))].set_axis(names)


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
    settings, columns = analysis.settings, analysis.columns
    headings = [
        f"Cluster {cluster + 1}: {size:,} {'rows' if size > 1 else 'row'}"
        + "".join(f"\n{_wrapped(term)}" for term in terms.get(cluster, [])[:1])
        for cluster, size in enumerate(analysis.clusters()["size"])
    ]
    across = settings.profile_time or settings.profile_group
    if across is None:
        return profile_plots(
            analysis.shown.to_numpy()[:, columns.order],
            analysis.labels,
            column_names=list(analysis.shown.columns[columns.order]),
            headings=headings,
            value_name=analysis.value_name,
            font_size=settings.look.font_size,
        )
    groups, colours = None, {}
    if settings.profile_time and (group := settings.profile_group):  # in the colours of its bar
        table = _bars(columns, analysis.values.columns, group)
        tracks = Bars(settings.look.annotation_colours).tracks(table, None, len(columns.order))
        (track,) = (track for track in tracks if track.name == group)
        groups, colours = columns.given.annotation(group), dict(zip(track.texts, track.shades, strict=True))
    return course_plots(
        analysis.shown.to_numpy(),
        analysis.labels,
        times=columns.given.annotation(across),
        groups=groups,
        colours=colours,
        headings=headings,
        value_name=analysis.value_name,
        font_size=settings.look.font_size,
    )


def _wrapped(term: str) -> str:
    return textwrap.fill(shorten(term, 120).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"), 46)


def sample_correlations(analysis: Analysis) -> pd.DataFrame:
    """Between the prepared columns, over the rows that both have; NaN where there is none."""
    names = analysis.values.columns
    if not 2 <= len(names) <= MOST_CORRELATED:
        raise ValueError(f"correlations are drawn for 2 to {MOST_CORRELATED:,} columns, not {len(names):,}")
    values, metric = analysis.values.to_numpy(), _correlation(analysis)
    if np.isnan(values).any():
        return analysis.values.corr("pearson" if metric == "correlation" else metric, min_periods=3)
    found = 1 - prepare(values.T, metric, undefined="unrelated").square()
    flat = np.ptp(values, axis=0) == 0
    return pd.DataFrame(np.where(flat | flat[:, None], np.nan, found), names, names)


def _correlation(analysis: Analysis) -> str:
    return "spearman" if analysis.rows.record["metric"] == "spearman" else "correlation"


def draw_correlations(analysis: Analysis, correlations: pd.DataFrame, title: str) -> Figure:
    """The columns against each other, in the order of their own average linkage."""
    distances = (1 - correlations.fillna(0).to_numpy()).clip(0) * (1 - np.eye(len(correlations)))
    rows = prepare((distances + distances.T) / 2, "precomputed")
    tree = fitting.average_linkage(rows, 0)[0].fit(rows.X).tree
    assert tree is not None
    tree, _ = fitting.put_in_order(tree, rows, fitting.choose_order(tree, rows, "auto")[0], insist=False)
    return heatmap(
        correlations,
        row_tree=tree,
        column_tree=tree,
        column_annotations=_bars(analysis.columns, correlations.columns),
        value_name="Spearman's rho" if _correlation(analysis) == "spearman" else "Pearson's r",
        title=title,
        look=replace(analysis.settings.look, size=None),
    )


def draw_page(analysis: Analysis, title: str, terms: Mapping[int, Sequence[str]]) -> str:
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
        descriptions=analysis.rows.given.descriptions,
        row_annotations=_bars(analysis.rows, analysis.values.index),
        column_annotations=_bars(analysis.columns, analysis.values.columns),
        cluster_notes=notes,
        limit=analysis.settings.limit,
        value_name=analysis.value_name,
        title=printable(title),
        look=analysis.settings.look,
    )
