"""AnnData's h5ad files, as written since anndata 0.7, and Cell Ranger's HDF5 matrices.

They are read with h5py alone: anndata itself would hold back the version of pandas.
"""

from __future__ import annotations

import math
import re
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from hcbench.io import errors
from hcbench.io.errors import FormatError, check_memory, check_size, check_text, listed, shown
from hcbench.io.table import Reading, Table, annotation_frame, sparse_frame

MAGIC = b"\x89HDF\r\n\x1a\n"

_CELL_TYPE = re.compile(r"cell.?(type|class|state|ontology)(?!.*id$)|annotation|(^|[\W_])ident$", re.I)
_MOST_GROUPS = 100


def read_h5ad(stream: BinaryIO, reading: Reading) -> Table:
    """Read ``X`` or a layer, turned so that genes are the rows as in every other format."""
    try:
        import h5py
    except ImportError:
        raise reading.problem("h5ad files need the extra 'h5ad': pip install h5py") from None

    try:
        with h5py.File(stream, "r") as file:
            return (_read_cell_ranger if "matrix/barcodes" in file else _read_anndata)(file, reading)
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # HDF5 reports damage in many types
        raise reading.problem(f"the h5ad file is damaged ({type(error).__name__}: {error})") from None


def _read_anndata(file: Any, reading: Reading) -> Table:
    if not all(key in file and "_index" in file[key].attrs for key in ("obs", "var")):
        raise reading.problem("this HDF5 file lacks the obs and var that anndata 0.7 or later writes")
    place = _choose_layer(file, reading)
    X = file[place]
    n_cells, n_genes = map(int, X.shape if _is_array(X) else X.attrs["shape"])
    check_shape(reading, n_genes, n_cells, is_sparse=not _is_array(X))
    genes = _facts(file["raw/var" if place == "raw/X" else "var"], n_genes, reading)
    cells = _groups_first(_facts(file["obs"], n_cells, reading))
    if _is_array(X):
        values = np.ascontiguousarray(_array(X, n_cells * n_genes, reading).T, np.float64)
        frame = pd.DataFrame(values, genes.index, cells.index, copy=False)
    else:
        is_by_cell = {"csr_matrix": True, "csc_matrix": False}[X.attrs["encoding-type"]]
        frame = as_frame(_compressed(X, n_genes, n_cells, is_by_cell, reading), genes, cells, reading)
    reading.notes.append(f"{place} was transposed: genes (var) are the rows, and cells (obs) the columns")
    return Table(frame, genes, cells, "h5ad")


def _read_cell_ranger(file: Any, reading: Reading) -> Table:
    group = file["matrix"]
    n_genes, n_cells = map(int, _array(group["shape"], 2, reading))
    check_shape(reading, n_genes, n_cells, is_sparse=True)
    ids, symbols, kinds = (
        _as_text(group["features"][key], n_genes, reading) for key in ("id", "name", "feature_type")
    )
    genes = annotation_frame(pd.Index(ids), [("symbol", symbols), ("feature_type", kinds)])
    cells = annotation_frame(pd.Index(_as_text(group["barcodes"], n_cells, reading)), [])
    frame = as_frame(_compressed(group, n_genes, n_cells, True, reading), genes, cells, reading)
    return Table(frame, genes, cells, "10x HDF5")


def check_shape(reading: Reading, n_genes: int, n_cells: int, *, is_sparse: bool) -> None:
    """Refuse a declared shape that is empty or cannot be held."""
    if n_genes < 1 or n_cells < 1:
        raise reading.problem("there are no rows of values")
    if is_sparse and reading.sparse:
        check_size(reading.path, n_genes, n_cells, 0)
        check_memory(reading.path, 1500 * n_cells)  # pandas' objects for each column
    else:
        check_size(reading.path, n_genes, n_cells)
        check_memory(reading.path, 16 * n_genes * n_cells)


def as_frame(matrix: Any, genes: pd.DataFrame, cells: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """SciPy's sparse matrix as a frame, which is dense unless the option `sparse` is set."""
    if reading.sparse:
        return sparse_frame(matrix, genes.index, cells.index)
    return pd.DataFrame(matrix.toarray(order="C"), genes.index, cells.index, copy=False)


def _choose_layer(file: Any, reading: Reading) -> str:
    places = {"X": "X"} | {name: f"layers/{name}" for name in file.get("layers", ())}
    places.setdefault("raw", "raw/X")
    # anndata stores an X of None as an array without a shape.
    places = {name: at for name, at in places.items() if at in file and getattr(file[at], "shape", True)}
    if not places:
        raise reading.problem("the file has neither X nor a layer")
    if reading.layer is not None:
        if reading.layer not in places:
            raise reading.problem(
                f"there is no layer {shown(reading.layer)}, only {listed(list(places), 12)}"
            )
        return places[reading.layer]
    first, *others = places
    if first != "X" and others:
        raise reading.problem(f"there is no X; set the option 'layer' to one of {listed(list(places), 12)}")
    if first != "X":
        reading.notes.append(f"there is no X, so the only layer, {shown(first)}, was read")
    elif others:
        reading.notes.append(f"X was read; the option 'layer' can choose {listed(others, 12)}")
    return places[first]


def _is_array(element: Any) -> bool:
    return hasattr(element, "dtype")  # otherwise it is a group of arrays


def _array(dataset: Any, most: int, reading: Reading) -> Any:
    """Read an array, which may declare any size in a small file, if it has at most `most` entries."""
    if dataset.size > most:
        cause = f"{dataset.name} has {dataset.size:,} entries, and the limit for this matrix is {most:,}"
        raise reading.problem(cause)
    n_bytes = dataset.dtype.itemsize * max(dataset.size, math.prod(dataset.chunks or ()))
    if dataset.dtype.kind not in "biuf":
        check_text(reading.path, n_bytes)
    check_memory(reading.path, 2 * n_bytes)
    return dataset[()]


def _compressed(group: Any, n_genes: int, n_cells: int, is_by_cell: bool, reading: Reading) -> Any:
    from scipy import sparse

    n_stored = min(group["data"].size, n_genes * n_cells)
    check_size(reading.path, n_genes, n_cells, n_stored)
    check_memory(reading.path, 24 * n_stored)
    data, indices = (_array(group[key], n_stored, reading) for key in ("data", "indices"))
    starts = _array(group["indptr"], max(n_genes, n_cells) + 1, reading)
    layout = sparse.csc_array if is_by_cell else sparse.csr_array
    matrix = layout((data, indices, starts), (n_genes, n_cells), np.float64)
    matrix.check_format(full_check=True)  # SciPy's routines trust the indices
    return matrix


def _facts(group: Any, count: int, reading: Reading) -> pd.DataFrame:
    index = pd.Index(_as_text(group[group.attrs["_index"]], count, reading))
    if len(index) != count:
        raise reading.problem(f"{group.name} has {len(index):,} names, where the matrix has {count:,}")
    names = list(map(str, group.attrs.get("column-order", ())))
    check_memory(reading.path, 80 * count * len(names))
    return annotation_frame(index, [(name, _as_text(group[name], count, reading)) for name in names])


def _groups_first(facts: pd.DataFrame) -> pd.DataFrame:
    """Cell types, then named groups, then numbered ones such as clusters, then measures of quality."""

    def rank(name: str) -> int:
        levels = facts[name].dropna().unique()
        if not 1 < len(levels) <= min(_MOST_GROUPS, max(len(facts) // 2, 2)):
            return 4
        if not all(re.fullmatch(r"[-+.\de]+|True|False", level) for level in levels):
            return 0 if _CELL_TYPE.search(name) else 1
        is_measure = re.match(r"n_|n[A-Z]|total|pct|percent|log1p", name) or any("." in v for v in levels)
        return 3 if is_measure else 2

    return facts[sorted(facts, key=rank)]


def _as_text(column: Any, most: int, reading: Reading) -> list[str]:
    if not _is_array(column) and "mask" in column:
        texts, gaps = _as_text(column["values"], most, reading), _array(column["mask"], most, reading)
        return ["" if gap else text for text, gap in zip(texts, gaps, strict=True)]
    if not _is_array(column):
        codes, categories = column["codes"], column["categories"]
    elif "categories" in column.attrs:  # anndata 0.7
        codes, categories = column, column.file[column.attrs["categories"]]
    else:
        cells = _array(column, most, reading).tolist()
        return [c.decode() if isinstance(c, bytes) else "" if c != c else str(c) for c in cells]
    names = [*_as_text(categories, errors.MAX_ROWS, reading), ""]  # the code -1 means missing
    return [names[code] for code in _array(codes, most, reading).tolist()]
