"""`hcbench cluster` for a matrix in memory."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.analysis import figures, outputs
from hcbench.analysis.folder import check_folder, chosen_files, replacing
from hcbench.analysis.pipeline import analyse
from hcbench.analysis.preparation import tally
from hcbench.analysis.record import describe, read_record, write_record
from hcbench.analysis.result import Analysis, Given
from hcbench.analysis.settings import Preparation, Settings
from hcbench.analysis.sparse import SparseMatrix
from hcbench.core.checks import as_floats, as_matrix, from_polars, nearest_hint
from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.plots.look import FONT_SIZE
from hcbench.plots.tracks import joined

_LISTS = ("genes", "label_genes", "average", "order_columns")
_FLAGS = re.compile(r" \(--[^)]*\)")  # where a note names the command's options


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
    _analysis: Analysis = field(repr=False)
    _title: str = field(repr=False)

    def profiles(self) -> Figure:
        """Each cluster's profile, over the columns or by ``profile_time`` and ``profile_group``."""
        return figures.draw_profiles(self._analysis, {})

    def correlations(self) -> pd.DataFrame:
        """The correlations between the prepared columns."""
        return figures.sample_correlations(self._analysis)

    def correlation_map(self) -> Figure:
        """The picture of `correlations`."""
        return figures.draw_correlations(self._analysis, self.correlations(), self._title)

    def save(
        self, folder: str | os.PathLike[str], write: Sequence[str] | None = None, *, overwrite: bool = False
    ) -> None:
        """Write the command's result folder, or only some files, such as ``["png", "tsv"]``."""
        analysis, write = self._analysis, _as_list(write)
        wanted = chosen_files(write, correlations=False, modules=analysis.settings.method == "find_modules")
        check_folder(Path(folder), wanted, overwrite)
        with replacing(Path(folder)) as place:
            notes = outputs.write_result(place, analysis, wanted, None, self._title, nullcontext)
            asked = {"settings": asdict(analysis.settings), "title": self._title, "write": write}
            write_record(place, {"asked": asked, **describe(analysis), "notes": analysis.notes + notes})
        for note in notes:
            warnings.warn(note, stacklevel=2)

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
    components: int | None = None,
    n_clusters: int | None = None,
    height: float | None = None,
    min_size: int = 1,
    cut: str = "auto",
    order: str = "auto",
    cluster_columns: bool = True,
    column_clusters: int | str | None = None,
    column_values: str = "auto",
    row_annotations: Any = None,
    column_annotations: Any = None,
    split_columns: str | None = None,
    order_columns: str | Sequence[str] | None = None,
    group_order: Mapping[str, Sequence[Any]] | None = None,
    average: str | Sequence[str] | None = None,
    genes: Iterable[str] | None = None,
    label_genes: Iterable[str] | None = None,
    min_count: float | None = None,
    profile_time: str | None = None,
    profile_group: str | None = None,
    show: str = "auto",
    limit: float | None = None,
    palette: Any = None,
    annotation_colours: Mapping[str, Any] | None = None,
    size: tuple[float, float] | None = None,
    font_size: float = FONT_SIZE,
    title: str = "",
    seed: int = 0,
    repeat: str | os.PathLike[str] | None = None,
    **preparation: Any,
) -> ClusterMap:
    """Cluster both axes of ``X`` and draw the heat map, with the defaults of ``hcbench cluster``.

    ``X`` is an array, a sparse matrix, or a pandas or polars frame. Rows that cannot be clustered
    are set aside with a warning.

    Parameters
    ----------
    method, metric, options
        A method's name or a linkage such as "ward", the distance, and the method's other arguments.
        The default is average linkage under correlation.
    components
        Compare rows, and columns, by this many principal components. The picture keeps the values.
    n_clusters, height, min_size, cut
        Where to cut; automatically by default, by the rule ``cut``. Rows of clusters below
        ``min_size`` get none.
    order : {"auto", "lean", "optimal", "quick", "none"}
        The leaf order. "auto" is optimal unless that would take minutes or too much memory;
        "lean" is the same up to 20,000 rows, and quick above.
    cluster_columns, column_clusters
        False keeps the columns' order; a number, or "auto", cuts their tree.
    column_values, show : {"auto", "values", "centred", "z-scores"}
        What the columns are clustered on, and what is coloured. Neither changes the other.
    row_annotations, column_annotations
        A table or a Series, joined by its index, with a coloured bar for each column. A polars frame
        is joined by its first column, if that holds the names.
    split_columns, order_columns, average
        Names of column annotations: to cluster within their groups, to sort by, and that replicates share.
    group_order
        For an annotation, its groups in order. An ordered categorical needs none.
    genes, label_genes
        The only rows to draw, and the only ones to name.
    min_count
        Keep the rows that reach this count in ``min_samples`` columns, by default one.
    profile_time, profile_group
        Names of column annotations for `ClusterMap.profiles`: its axis, and a line for each group.
    limit, palette
        The scale runs from ``-limit`` to ``limit``, through a colour map or a list of colours.
    annotation_colours
        Such as ``{"treatment": {"cold": "navy"}, "dose": "Greens"}``.
    size, font_size
        Of the whole figure in inches, and of its text in points.
    repeat
        The settings.json of an earlier result. Its choices take the place of the defaults.
    **preparation
        The command's other steps: ``min_present``, ``min_samples``, ``cpm``, ``log``, ``pseudocount``,
        ``min_variance``, ``top``, ``impute``, ``centre_columns``, ``centre`` and ``scale``.
    """
    arguments, defaults = dict(locals()), clustermap.__kwdefaults__ or {}
    steps = [step.name for step in fields(Preparation)]
    for name in preparation.keys() - steps:
        raise TypeError(f"clustermap has no argument {name!r}: {nearest_hint(name, [*defaults, *steps])}")
    choices = {} if repeat is None else read_record(Path(repeat))[0]
    for name, default in defaults.items():
        value = _as_list(arguments[name]) if name in _LISTS else arguments[name]
        if value is not None and (default is None or value != default):
            choices[name] = value
    matrix, title = _as_table(X), choices.get("title") or ""
    notes: list[str] = []
    analysis = analyse(
        matrix,
        Settings.of(choices | preparation),
        rows=_given(row_annotations, matrix.index, notes),
        columns=_given(column_annotations, matrix.columns, notes),
    )
    if len(unasked := analysis.excluded.query("reason != 'not in the list of genes'")):
        notes.append(f"Rows were set aside, and are listed in .excluded: {tally(unasked['reason'])}.")
    for note in (*analysis.notes, *notes):
        warnings.warn(_FLAGS.sub("", note), stacklevel=2)
    rows, columns = analysis.rows, analysis.columns
    return ClusterMap(
        figure=figures.draw_heatmap(analysis, title),
        clusters=analysis.members(),
        data=analysis.values.iloc[rows.order, columns.order],
        rows=analysis.clustering,
        columns=Clustering(
            columns.tree, columns.labels, {"order": columns.order}, list(analysis.values.columns)
        ),
        excluded=analysis.excluded,
        _analysis=analysis,
        _title=title,
    )


def _as_list(names: Any) -> list[str] | None:
    return None if names is None else [names] if isinstance(names, str) else list(map(str, names))


def _as_table(X: MatrixLike) -> pd.DataFrame | SparseMatrix:
    if hasattr(X, "tocsr"):
        from scipy.sparse import csr_array

        counts = csr_array(X, dtype=np.float64, copy=True)
        counts.sum_duplicates()
        return SparseMatrix(counts, *map(pd.RangeIndex, counts.shape))
    values, X = as_floats(X), from_polars(X)
    if values.ndim != 2:
        as_matrix(values)  # says what is wrong
    return pd.DataFrame(values, *((X.index, X.columns) if hasattr(X, "columns") else ()))


def _given(annotations: Any, index: pd.Index, notes: list[str]) -> Given:
    """Annotations of any usual kind as a table that follows `index`."""
    if annotations is None:
        return Given()
    names = list(map(str, index))
    table = annotations.to_pandas() if hasattr(annotations, "to_pandas") else annotations
    if isinstance(table, pd.Series):
        table = table.to_frame("annotation" if table.name in (None, "") else table.name)
    elif isinstance(table, Mapping) and all(map(pd.api.types.is_scalar, table.values())):
        table = pd.Series(table).to_frame("annotation")
    elif not isinstance(table, pd.DataFrame):
        table = pd.DataFrame(table if isinstance(table, Mapping) else {"annotation": table})
    if not isinstance(annotations, pd.Series | pd.DataFrame) and isinstance(table.index, pd.RangeIndex):
        first = table.iloc[:, 0]  # there is no index, so this may stand for one
        is_named = table.shape[1] > 1 and first.dtype.kind == "O" and first.map(str).isin(names).any()
        table = (
            table.set_index(table.columns[0]) if is_named else joined(table, None, len(names)).set_axis(names)
        )
    known = set(table.index.map(str))
    table = joined(table, names, len(names)).rename(columns=str)
    if absent := [name for name in names if name not in known]:
        notes.append(f"{len(absent):,} names have no annotation, such as {absent[:5]}.")
    return Given(annotations=table, bars=list(table.columns))
