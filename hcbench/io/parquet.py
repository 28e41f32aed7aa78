"""Parquet, where column types are declared and need no guessing."""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from hcbench.io.errors import check_memory, check_size, check_text, shown
from hcbench.io.headers import annotations_by_name, choose_samples, names_identifiers
from hcbench.io.layout import is_mostly_text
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
        check_memory(reading.path, 24 * n_rows * n_columns)
        _check_unpacked(file, reading)
        frame = file.read().to_pandas()
    except MemoryError:
        raise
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

    numeric = [
        j
        for j in range(len(levels), len(columns))
        if j != id_column and (_is_numeric(columns[j]) or _holds_numbers(_as_text(columns[j]), reading))
    ]
    samples = choose_samples(header, numeric, annotations_by_name(header, reading), reading)
    apart = set(range(len(columns))) - set(samples)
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


def _check_unpacked(file: Any, reading: Reading) -> None:
    """Measure text and lists a little at a time: a dictionary lets a small file repeat long ones."""
    import pyarrow as pa
    import pyarrow.compute as pc

    coded = [field.name for field in file.schema_arrow if pa.types.is_dictionary(field.type)]
    names = [f.name for f in file.schema_arrow if not pa.types.is_primitive(f.type) and f.name not in coded]
    leaves = [
        j
        for j in range(len(file.schema))
        if "BYTE_ARRAY" in file.schema.column(j).physical_type or file.schema.column(j).max_repetition_level
    ]
    chunks = [file.metadata.row_group(g).column(j) for g in range(file.num_row_groups) for j in leaves]
    check_size(reading.path, 0, 0, sum(chunk.num_values for chunk in chunks))
    check_text(reading.path, sum(chunk.total_uncompressed_size for chunk in chunks))
    longest = max((chunk.total_uncompressed_size for chunk in chunks), default=0)  # no cell is longer
    size = 0
    for column in file.read(coded).columns:
        for part in column.chunks:
            lengths = pc.binary_length(part.dictionary.cast(pa.large_string()))
            check_text(reading.path, size := size + (pc.sum(lengths.take(part.indices)).as_py() or 0))
    batch_size = int(np.clip(2**26 // (1 + longest * len(leaves)), 64, 2**16))
    for batch in file.iter_batches(batch_size, columns=names, use_threads=False) if chunks and names else ():
        check_text(reading.path, size := size + batch.nbytes)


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
