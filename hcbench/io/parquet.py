"""Parquet, where column types are declared and need no guessing."""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from hcbench.core.memory import require_memory
from hcbench.io.errors import check_size, shown
from hcbench.io.layout import annotations_by_name, is_mostly_text, names_identifiers
from hcbench.io.numbers import NumberReader, looks_numeric
from hcbench.io.table import Reading, Table, annotation_frame

MAGIC = b"PAR1"


def read_parquet(stream: BinaryIO, reading: Reading) -> Table:
    """Read numeric columns as samples. Identifiers are pandas' index, or the first column of text."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(stream)
        n_rows, n_columns = file.metadata.num_rows, file.metadata.num_columns
        check_size(reading.path, n_rows, n_columns - 1)
        require_memory(24 * n_rows * n_columns, f"reading {reading.path}", "Keep fewer rows or columns")
        frame = file.read().to_pandas()
    except (pa.ArrowException, OSError, UnicodeError, KeyError) as error:
        raise reading.problem(f"the Parquet file is cut short or damaged ({error})") from None
    if frame.empty:
        raise reading.problem("there are no rows of values")

    # pandas stores the row numbers of a filtered frame as an index without a name.
    is_indexed = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    numbering = frame.index
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)] if is_indexed else []
    columns = [*levels, *(column for _, column in frame.items())]
    header = ["" if column.name is None else str(column.name) for column in columns]
    texts = [j for j, column in enumerate(columns) if not _is_numeric(column)]
    if is_indexed or (names_identifiers(header[0]) and not pd.api.types.is_float_dtype(columns[0])):
        id_column: int | None = 0
    else:
        id_column = next(iter(texts), None)
    if id_column is None:
        reading.notes.append("no column holds identifiers, so rows are named by their index")
        index = pd.Index(_as_text(numbering))
    else:
        index = pd.Index(_as_text(columns[id_column]), name=header[id_column] or None)

    apart = annotations_by_name(header, reading) | set(range(len(levels)))
    apart |= {j for j in texts if not _holds_numbers(_as_text(columns[j]), reading)}
    samples = [j for j in range(len(columns)) if j not in apart and j != id_column]
    if not samples:
        raise reading.problem("no column holds numbers")
    values = np.empty((len(index), len(samples)))
    for k, j in enumerate(samples):
        values[:, k] = _as_numbers(columns[j], j, reading)
    matrix = pd.DataFrame(values, index, [header[j] for j in samples], copy=False)
    annotations = [(header[j], _as_text(columns[j])) for j in sorted(apart - {id_column})]
    return Table(
        matrix, annotation_frame(index, annotations), annotation_frame(matrix.columns, []), "Parquet"
    )


def _is_numeric(column: Any) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _as_text(column: Any) -> list[str]:
    return [
        "" if is_gap else str(cell) for cell, is_gap in zip(column.tolist(), pd.isna(column), strict=True)
    ]


def _holds_numbers(cells: list[str], reading: Reading) -> bool:
    """A sample with one bad cell, or with none at all, is often stored as text."""
    return not any(cells) or (any(map(looks_numeric, cells)) and not is_mostly_text(cells, reading))


def _as_numbers(column: Any, j: int, reading: Reading) -> Any:
    if _is_numeric(column):
        return column.to_numpy(np.float64, na_value=np.nan)
    cells = list(enumerate(_as_text(column), 1))
    numbers = NumberReader(reading, ((row, j + 1, cell) for row, cell in cells[:1000]))
    place = f"{j + 1} ({shown(str(column.name))})"
    return [numbers.parse(cell, row, place) for row, cell in cells]
