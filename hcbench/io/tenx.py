"""Matrix Market files, and the folders in which Cell Ranger and its peers give them names."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from hcbench.core.types import Floats
from hcbench.io.errors import StrPath, check_memory, check_size, check_text, listed, problem, shown
from hcbench.io.h5ad import as_frame, check_shape
from hcbench.io.table import Reading, Table, annotation_frame
from hcbench.io.text import Line, read_lines

BANNER = "%%matrixmarket"

_MATRIX = re.compile(r"(.*?)(matrix|counts?)?\.mtx(\.gz|\.bz2|\.xz)?", re.I)
_NAMES = {"rows": "features|genes", "columns": "barcodes|cells"}
_BLOCK = 200_000  # lines


def files_of(path: StrPath) -> list[Path]:
    """The files that are read for a matrix: itself, and for a Matrix Market file those with its names."""
    matrix = matrix_in(path) if Path(path).is_dir() else Path(path)
    return [matrix, *filter(None, (_beside(matrix, kind) for kind in _NAMES))]


def matrix_in(folder: StrPath) -> Path:
    found = sorted(
        file for file in Path(folder).iterdir() if _MATRIX.fullmatch(file.name) and file.name[0] != "."
    )
    if not found:
        raise problem(folder, "this is a folder, and it holds no matrix.mtx as a 10x folder does")
    if len(found) > 1:
        raise problem(
            folder, f"this folder holds several matrices; give one of {listed([f.name for f in found])}"
        )
    return found[0]


def _beside(matrix: Path, kind: str) -> Path | None:
    """GEO puts the same prefix before all three names."""
    if not (name := _MATRIX.fullmatch(matrix.name)):
        return None
    wanted = re.compile(rf"{re.escape(name[1])}[._-]?({_NAMES[kind]})\.(tsv|txt)(\.gz|\.bz2|\.xz)?", re.I)
    return min((file for file in matrix.parent.iterdir() if wanted.fullmatch(file.name)), default=None)


def read_matrix_market(lines: Iterator[Line], reading: Reading) -> Table:
    """Read a general matrix of real or whole numbers, with the names that lie beside it."""
    from scipy import sparse

    filled = (line for line in lines if line[1].strip())
    number, banner = next(filled)
    if not (
        kind := re.fullmatch(
            r"\S+ matrix (coordinate|array) (integer|real|double) general",
            " ".join(banner.lower().split()[:9]),
        )
    ):
        raise reading.problem("only a general matrix of real or whole numbers can be read", number)
    is_sparse = kind[1] == "coordinate"
    number, text = next((line for line in filled if line[1].lstrip()[0] != "%"), (number, ""))
    if not re.fullmatch(r"\s+".join([r"\d{1,18}"] * (2 + is_sparse)), text.strip(), re.A):
        raise reading.problem(
            "expected the numbers of rows and columns" + ", and of entries" * is_sparse, number
        )
    n_rows, n_columns, *count = map(int, text.split())
    n_entries = count[0] if count else n_rows * n_columns
    check_shape(reading, n_rows, n_columns, is_sparse=is_sparse)
    check_size(reading.path, n_rows, n_columns, n_entries)
    check_memory(reading.path, 64 * n_entries)

    entries = _entries(filled, n_entries, 3 if is_sparse else 1, reading)
    if len(entries) != n_entries:
        found = (
            "more follow"
            if len(entries) > n_entries
            else f"{len(entries):,} follow; the file may be cut short"
        )
        raise reading.problem(f"{n_entries:,} entries are promised here, but {found}", number)
    if is_sparse:
        places = entries[:, :2]
        if (
            wrong := ~((places >= 1) & (places <= (n_rows, n_columns)) & (places == np.rint(places))).all(
                axis=1
            )
        ).any():
            row, column = places[wrong.argmax()]
            raise reading.problem(
                f"the entry at {row:g}, {column:g} lies outside the matrix; places count from 1"
            )
        matrix = sparse.csc_array((entries[:, 2], tuple(places.T.astype(np.int32) - 1)), (n_rows, n_columns))
        if matrix.nnz < n_entries:
            reading.notes.append(f"{n_entries - matrix.nnz:,} entries repeat a place, and were added up")
    else:
        matrix = sparse.csc_array(entries.reshape(n_columns, n_rows).T)
    del entries

    genes, cells = (_names(_beside(Path(reading.path), kind), reading) for kind in _NAMES)
    if genes and cells and (len(cells), len(genes)) == matrix.shape != (len(genes), len(cells)):
        matrix = matrix.T
        reading.notes.append("the matrix has cells as rows, and was transposed")
    of_rows, of_columns = (
        _facts(genes, matrix.shape[0], "rows", reading),
        _facts(cells, matrix.shape[1], "columns", reading),
    )
    reading.sparse &= is_sparse
    return Table(as_frame(matrix, of_rows, of_columns, reading), of_rows, of_columns, "Matrix Market")


def _entries(lines: Iterator[Line], most: int, width: int, reading: Reading) -> Floats:
    blocks: list[Floats] = [np.empty((0, width))]
    count = 0
    while count <= most and (block := list(islice(lines, _BLOCK))):
        if (numbers := _numbers("\n".join(text for _, text in block), width)) is None:
            number, text = next((line for line in block if _numbers(line[1], width) is None), block[0])
            raise reading.problem(f"expected {width} number(s), not {shown(text)}", number)
        blocks.append(numbers)
        count += len(numbers)
    return np.concatenate(blocks)


def _numbers(text: str, width: int) -> Floats | None:
    try:
        numbers = np.loadtxt(io.StringIO(text), ndmin=2, comments=None)
    except ValueError:
        return None
    return numbers if numbers.shape[1] == width else None


def _names(path: Path | None, reading: Reading) -> list[list[str]]:
    records: list[list[str]] = []
    size = 0
    for _, text in read_lines(path, reading.notes, reading.encoding) if path else ():
        if text.strip():
            records.append([cell.strip().strip('"') for cell in text.split("\t", 3)[:3]])
            check_size(str(path), len(records), 0)
            check_text(str(path), size := size + len(text))
    return records


def _facts(records: list[list[str]], count: int, kind: str, reading: Reading) -> pd.DataFrame:
    file = _NAMES[kind].partition("|")[0] + ".tsv"
    if not records:
        reading.notes.append(f"no {file} lies beside the matrix, so {kind} are named by their number")
        records = [[str(i + 1)] for i in range(count)]
    if len(records) != count:
        raise reading.problem(f"it has {count:,} {kind}, but the {file} beside it has {len(records):,} lines")
    titles = ["symbol", "feature_type"][: min(map(len, records)) - 1] if kind == "rows" else []
    index = pd.Index([record[0] for record in records])
    return annotation_frame(index, [(title, [r[j] for r in records]) for j, title in enumerate(titles, 1)])
