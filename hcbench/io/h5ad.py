"""AnnData's h5ad files, as written since anndata 0.7.

They are read with h5py alone: anndata itself would hold back the version of pandas.
"""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from scipy import sparse

from hcbench.core.memory import require_memory
from hcbench.core.types import Floats
from hcbench.io.errors import FormatError, check_size
from hcbench.io.table import Reading, Table, annotation_frame

MAGIC = b"\x89HDF\r\n\x1a\n"


def read_h5ad(stream: BinaryIO, reading: Reading) -> Table:
    """Read ``X``, turned so that genes are the rows as in every other format."""
    try:
        import h5py
    except ImportError:
        raise reading.problem("h5ad files need the extra 'h5ad': pip install h5py") from None

    try:
        with h5py.File(stream, "r") as file:
            if "X" not in file or not all(
                key in file and "_index" in file[key].attrs for key in ("obs", "var")
            ):
                raise reading.problem(
                    "this HDF5 file lacks the X, obs and var that anndata 0.7 or later writes"
                )
            values = _genes_by_cells(file["X"], reading)
            genes, cells = _facts(file["var"]), _facts(file["obs"])
        frame = pd.DataFrame(values, genes.index, cells.index, copy=False)
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # HDF5 reports damage in many types
        raise reading.problem(f"the h5ad file is damaged ({type(error).__name__}: {error})") from None
    if frame.empty:
        raise reading.problem("there are no rows of values")
    reading.notes.append("X was transposed: genes (var) are the rows, and cells (obs) the columns")
    return Table(frame, genes, cells, "h5ad")


def _is_array(element: Any) -> bool:
    return hasattr(element, "dtype")  # otherwise it is a group of arrays


def _genes_by_cells(X: Any, reading: Reading) -> Floats:
    n_cells, n_genes = map(int, X.shape if _is_array(X) else X.attrs["shape"])
    check_size(reading.path, n_genes, n_cells)
    require_memory(16 * n_genes * n_cells, f"reading {reading.path}", "Keep fewer genes or cells")
    if _is_array(X):
        return np.ascontiguousarray(X[()].T, np.float64)
    layout = {"csr_matrix": sparse.csr_array, "csc_matrix": sparse.csc_array}[X.attrs["encoding-type"]]
    matrix = layout((X["data"][()], X["indices"][()], X["indptr"][()]), (n_cells, n_genes), np.float64)
    matrix.check_format(full_check=True)  # toarray trusts the indices
    return matrix.T.toarray(order="C")


def _facts(group: Any) -> pd.DataFrame:
    index = pd.Index(_as_text(group[group.attrs["_index"]]))
    names = list(map(str, group.attrs.get("column-order", ())))
    return annotation_frame(index, [(name, _as_text(group[name])) for name in names])


def _as_text(column: Any) -> list[str]:
    if not _is_array(column) and "mask" in column:
        gaps = column["mask"][()]
        return ["" if gap else text for text, gap in zip(_as_text(column["values"]), gaps, strict=True)]
    if not _is_array(column):
        return _categories(column["codes"], column["categories"])
    if "categories" in column.attrs:  # anndata 0.7
        return _categories(column, column.file[column.attrs["categories"]])
    cells = column[()].tolist()
    return [cell.decode() if isinstance(cell, bytes) else "" if cell != cell else str(cell) for cell in cells]


def _categories(codes: Any, categories: Any) -> list[str]:
    names = [*_as_text(categories), ""]  # the code -1 means missing
    return [names[code] for code in codes[()].tolist()]
