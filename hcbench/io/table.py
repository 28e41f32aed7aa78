"""What every matrix reader takes and gives."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hcbench.core.types import Bools, Floats
from hcbench.io.errors import FormatError, StrPath, listed, problem, shown

if TYPE_CHECKING:
    from scipy.sparse import csc_array

CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")  # XML cannot hold these


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A matrix, with all else that its file holds.

    Attributes
    ----------
    values : DataFrame of float64
        NaN means missing. Identifiers are text as in the file, and may repeat. The columns are sparse
        only if that was asked for, and the file is sparse.
    row_annotations, column_annotations : DataFrame of str
        One row for each row, or each column, of `values`, in the same order; NaN where empty.
    row_weights, column_weights : ndarray or None
        Cluster 3.0's GWEIGHT and EWEIGHT.
    format : str
        The format's name, for people to read.
    notes : tuple of str
        What was skipped, set apart or assumed. Show them to the user.
    """

    values: pd.DataFrame
    row_annotations: pd.DataFrame
    column_annotations: pd.DataFrame
    format: str
    row_weights: Floats | None = None
    column_weights: Floats | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Table({self.format}, {self.values.shape[0]} x {self.values.shape[1]})"

    @property
    def is_sparse(self) -> bool:
        """Whether `values` has sparse columns, which leave out the zeros."""
        return isinstance(self.values.iloc[:, 0].dtype, pd.SparseDtype)

    def to_scipy(self) -> csc_array:
        """The values as SciPy's sparse array, which is far quicker to work on than sparse columns."""
        from scipy.sparse import csc_array

        if not self.is_sparse:
            return csc_array(self.values.to_numpy())
        columns = [column.array for _, column in self.values.items()]
        data = np.concatenate([column.sp_values for column in columns])
        rows = np.concatenate([column.sp_index.indices for column in columns])
        starts = np.cumsum([0, *(column.sp_index.npoints for column in columns)])
        return csc_array((data, rows, starts), self.values.shape)


def sparse_frame(matrix: Any, index: pd.Index, columns: pd.Index) -> pd.DataFrame:
    """A frame of sparse columns in which what is not stored is 0."""
    matrix = matrix.tocsc().astype(np.float64, copy=False)
    matrix.sum_duplicates()
    frame = pd.DataFrame.sparse.from_spmatrix(matrix, index, columns)
    if frame.iloc[:, 0].dtype.fill_value == 0:
        return frame
    # pandas 3.0 takes what is not stored to be missing.
    arrays = (column.array for _, column in frame.items())
    mended = {j: pd.arrays.SparseArray(a.sp_values, a.sp_index, fill_value=0.0) for j, a in enumerate(arrays)}
    return pd.DataFrame(mended, index).set_axis(columns, axis=1)


def with_rows(table: Table, keep: Bools) -> Table:
    weights = None if table.row_weights is None else table.row_weights[keep]
    if table.is_sparse:
        values = sparse_frame(table.to_scipy()[keep], table.values.index[keep], table.values.columns)
    else:
        values = table.values.loc[keep]
    return replace(table, values=values, row_annotations=table.row_annotations.loc[keep], row_weights=weights)


def with_columns(table: Table, keep: Bools) -> Table:
    weights = None if table.column_weights is None else table.column_weights[keep]
    values, facts = table.values.loc[:, keep], table.column_annotations.loc[keep]
    return replace(table, values=values, column_annotations=facts, column_weights=weights)


@dataclass
class Reading:
    """One reading of one file: the user's options, and the notes so far."""

    path: StrPath
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    annotations: Collection[str] = ()
    missing: Collection[str] = ()
    sheet: str | None = None
    columns: Sequence[str] = ()
    layer: str | None = None
    sparse: bool = False
    keep_rows: bool = False
    has_chosen: bool = False  # the reader itself has applied `columns`
    wants_lines: bool = False  # see hcbench.io.delimited.Unsplit
    notes: list[str] = field(default_factory=list)
    caveat: str = ""  # a choice made for the user that may be behind any later error

    def problem(self, cause: str, line: int | None = None, column: int | str | None = None) -> FormatError:
        return problem(self.path, cause + f" ({self.caveat})" * bool(self.caveat), line, column)

    def chosen(self, names: Sequence[str]) -> Bools:
        """Which of `names` the option `columns` asks for. Each of its patterns must match."""
        keep = np.zeros(len(names), bool)
        for pattern in self.columns:
            matches = [name == pattern or fnmatchcase(name, pattern) for name in names]
            if not any(matches):
                cause = f"{shown(pattern)} in the option 'columns' matches no column of numbers"
                raise self.problem(f"{cause}; there are {listed(list(names), 12)}")
            keep |= matches
        return keep


def annotation_frame(index: pd.Index, columns: Iterable[tuple[str, Sequence[str | None]]]) -> pd.DataFrame:
    """Columns of text as a DataFrame. Empty cells become NaN, and repeated names get a number."""
    content: dict[str, list[str | float]] = {}
    repeats: dict[str, int] = {}
    for name, cells in columns:
        unique = name = CONTROL.sub(" ", name)
        if CONTROL.search("".join(filter(None, cells))):
            cells = [CONTROL.sub(" ", cell or "") for cell in cells]
        while unique in content:
            repeats[name] = repeats.get(name, 1) + 1
            unique = f"{name} ({repeats[name]})"
        content[unique] = [(cell or "").strip() or float("nan") for cell in cells]
    return pd.DataFrame(content, index=range(len(index)), dtype=object).set_axis(index)
