"""`hcbench cluster` for a matrix in memory."""

import warnings
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from hcbench.analysis.figures import Decoration, draw_heatmap
from hcbench.analysis.pipeline import analyse
from hcbench.analysis.preparation import tally
from hcbench.analysis.settings import Settings
from hcbench.core.checks import as_floats, as_matrix
from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike


@dataclass(frozen=True, eq=False)
class ClusterMap:
    """A clustered heat map and what it shows.

    Attributes
    ----------
    figure
        The picture; save it with ``figure.savefig``.
    clusters
        ``id``, ``cluster`` (from 1, as drawn; 0 is none) and ``representative``, in display order.
    data
        The clustered values, with rows and columns in display order.
    rows, columns
        Trees, labels (from 0) and names of the rows and columns that were kept, in input order.
    excluded
        ``id`` and ``reason`` of the rows that were set aside.
    """

    figure: Figure
    clusters: pd.DataFrame
    data: pd.DataFrame
    rows: Clustering
    columns: Clustering
    excluded: pd.DataFrame

    def __repr__(self) -> str:
        return f"<ClusterMap of {len(self.data):,} rows in {self.clusters['cluster'].max()} clusters>"

    def _repr_png_(self) -> bytes:
        """Lets a notebook show the picture."""
        from io import BytesIO

        self.figure.savefig(picture := BytesIO(), format="png", dpi=130)
        return picture.getvalue()


def clustermap(
    X: MatrixLike,
    *,
    method: str | None = None,
    metric: str | None = None,
    options: dict[str, Any] | None = None,
    n_clusters: int | None = None,
    height: float | None = None,
    min_size: int = 1,
    order: str = "auto",
    cluster_columns: bool = True,
    column_clusters: int | None = None,
    row_annotations: pd.DataFrame | None = None,
    column_annotations: pd.DataFrame | None = None,
    show: str = "auto",
    limit: float | None = None,
    title: str = "",
    seed: int = 0,
) -> ClusterMap:
    """Cluster both axes of ``X`` and draw the heat map, with the defaults of ``hcbench cluster``.

    Rows that cannot be clustered are set aside with a warning.

    Parameters
    ----------
    method, metric, options
        A method's name or a linkage such as "ward", the distance, and the method's other arguments.
        The default is average linkage under correlation.
    n_clusters, height, min_size
        Where to cut; automatically by default. Rows of clusters below ``min_size`` get none.
    order : {"auto", "optimal", "quick", "none"}
        The leaf order. "auto" is optimal unless that would take minutes.
    cluster_columns, column_clusters
        False keeps the columns' order; a number cuts their tree.
    row_annotations, column_annotations
        A coloured bar for each column of these tables, which are joined by their index.
    show : {"auto", "values", "centred", "z-scores"}
        What is coloured. It does not change the clustering.
    limit
        The colour scale runs from ``-limit`` to ``limit``.
    """
    values = as_floats(X)
    if values.ndim != 2:
        as_matrix(values)  # says what is wrong
    frame = pd.DataFrame(values, *((X.index, X.columns) if hasattr(X, "columns") else ()))
    settings = Settings(
        method=method,
        metric=metric,
        options=options or {},
        seed=seed,
        n_clusters=n_clusters,
        height=height,
        min_size=min_size,
        order=order,
        cluster_columns=cluster_columns,
        column_clusters=column_clusters,
        show=show,
        limit=limit,
    )
    analysis = analyse(frame, settings)
    notes = list(analysis.notes)
    if len(analysis.excluded):
        notes.append(
            f"Rows were set aside, and are listed in .excluded: {tally(analysis.excluded['reason'])}."
        )
    for table, names in (
        (row_annotations, analysis.values.index),
        (column_annotations, analysis.values.columns),
    ):
        if table is not None and len(absent := names[~names.map(str).isin(table.index.map(str))]):
            notes.append(f"{len(absent):,} names have no annotation, such as {list(absent[:5])}.")
    for note in notes:
        warnings.warn(note, stacklevel=2)
    rows, columns = analysis.rows, analysis.columns
    return ClusterMap(
        figure=draw_heatmap(analysis, Decoration(title, None, row_annotations, column_annotations)),
        clusters=analysis.members(),
        data=analysis.values.iloc[rows.order, columns.order],
        rows=analysis.clustering,
        columns=Clustering(
            columns.tree, columns.labels, {"order": columns.order}, list(analysis.values.columns)
        ),
        excluded=analysis.excluded,
    )
