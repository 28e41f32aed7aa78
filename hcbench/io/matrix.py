"""Read an expression matrix, telling its format by its content."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hcbench.io import gct, geo, h5ad, parquet, tenx, xlsx
from hcbench.io.delimited import DELIMITERS, Row, look_ahead, split_rows
from hcbench.io.errors import StrPath, check_memory, check_size, listed
from hcbench.io.grid import first_rows, read_grid
from hcbench.io.layout import Layout, find_layout
from hcbench.io.long import widened
from hcbench.io.rows import oddities, without_control_characters, without_other_rows
from hcbench.io.table import Reading, Table, sparse_frame, with_columns
from hcbench.io.text import Line, check_unpacked, open_bytes, packed_position, read_lines
from hcbench.io.unlike import judge_columns

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DECLARED = ("GCT", "GEO", "h5ad", "10x", "Matrix Market")
_FEATURE_COUNTS = ["Geneid", "Chr", "Start", "End", "Strand", "Length"]


def read_matrix(path: StrPath, **options: Any) -> pd.DataFrame:
    """Read a matrix as a DataFrame of floats, with its identifiers as they are in the file.

    This is ``read_table(path, **options).values``; see `hcbench.io.read_table` for the options,
    and for the annotations and weights. Its notes, if any, become one warning.
    """
    table = read_table(path, **options)
    if table.notes:
        warnings.warn(f"{path}: {'; '.join(table.notes)}", stacklevel=2)
    return table.values


def read_table(
    path: StrPath,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    id_column: str | None = None,
    annotations: Collection[str] = (),
    missing: Collection[str] = (),
    sheet: str | None = None,
    columns: str | Collection[str] | None = None,
    layer: str | None = None,
    sparse: bool = False,
    keep_rows: bool = False,
) -> Table:
    """Read a matrix with its annotations and weights.

    Takes delimited text, xlsx, Parquet, h5ad, Cluster 3.0 input, PCL, CDT, GCT, GEO series matrix and
    SOFT, featureCounts, htseq-count, long tables, Matrix Market and 10x folders, compressed or not.
    The options settle what a file leaves open.

    Parameters
    ----------
    delimiter : str, optional
        One character, or ``"tab"``. A space stands for any run of blanks.
    decimal : {".", ","}, optional
    encoding : str, optional
        Such as ``"cp1250"``, for text that is neither UTF-8 nor marked.
    header : bool, optional
        Whether the first row names the columns.
    id_column : str, optional
        The name of the column that identifies the rows, such as that of gene symbols. Where it is
        empty, a row keeps the file's usual identifier.
    annotations : list of str
        The names of further columns that are no samples.
    missing : list of str
        Further spellings of a missing value. A number such as ``"0"`` matches however it is written.
    sheet : str, optional
        The name of a workbook's sheet; by default the first.
    columns : str or list of str, optional
        Names or shell-style patterns, such as ``"LFQ intensity *"``, of the columns that are samples.
    layer : str, optional
        The layer of an h5ad file to read in place of ``X``; ``"raw"`` is ``raw.X``.
    sparse : bool
        Keep a sparse file sparse: `Table.values` then has sparse columns, and `Table.to_scipy` gives
        SciPy's array. Other files are dense in any case.
    keep_rows : bool
        Keep the rows that are no genes: counters' totals, decoys, and rows that describe samples in numbers.

    Raises
    ------
    FormatError
        A ValueError, if the file is wrong, ambiguous or too large. It names line, column and cause.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    if header not in (None, True, False):
        raise ValueError(f"header must be True or False, not {header!r}")
    reading = Reading(
        path,
        checked_delimiter(delimiter),
        decimal,
        encoding,
        header,
        _texts(annotations),
        _texts(missing),
        sheet,
        sorted(_texts(() if columns is None else columns)),
        layer,
        sparse,
        keep_rows,
    )
    if Path(path).is_dir():
        reading.path = tenx.matrix_in(path)
    try:
        table = _read(reading) if id_column is None else _read_named_by(id_column, reading)
    except MemoryError as error:
        raise MemoryError(f"{path} does not fit within the limit on memory. {error}".strip()) from None
    table = without_control_characters(table, reading)
    return replace(table, notes=tuple(dict.fromkeys([*reading.notes, *oddities(table)])))


def checked_delimiter(delimiter: str | None) -> str | None:
    """The option as one character."""
    delimiter = "\t" if delimiter in ("tab", "\\t") else delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f"delimiter must be 'tab' or one character other than a quote, not {delimiter!r}")
    return delimiter


def _texts(option: Any) -> set[str]:
    return set(map(str, [option] if isinstance(option, str | int | float) else option))


def _read(reading: Reading) -> Table:
    table = _read_format(reading)
    if reading.layer is not None and table.format != "h5ad":
        raise reading.problem("the option 'layer' is for h5ad files, and this is none")
    # Where the format itself says which columns are samples, they are not doubted.
    is_free_form = not table.format.startswith(_DECLARED)
    if reading.columns and not reading.has_chosen:
        table = with_columns(table, reading.chosen(list(table.values.columns)))
    for spelling in reading.missing:
        with suppress(ValueError):
            table = _masked(table, float(spelling.replace(",", ".")))
    table = without_other_rows(table, reading)
    if not is_free_form:
        return table
    if (wide := widened(table, reading)) is not table:
        return without_other_rows(wide, reading)
    _note_annotations(table, reading)
    return judge_columns(table, reading, may_set_apart=not reading.columns)


def _masked(table: Table, number: float) -> Table:
    frame = table.values
    if not table.is_sparse:
        return replace(table, values=frame.mask(frame == number))
    matrix = table.to_scipy()
    if number == 0:  # nothing is left to leave out
        check_memory(table.format, 24 * frame.size)
        return _masked(replace(table, values=pd.DataFrame(matrix.toarray(), frame.index, frame.columns)), 0)
    matrix.data[matrix.data == number] = np.nan
    return replace(table, values=sparse_frame(matrix, frame.index, frame.columns))


def _note_annotations(table: Table, reading: Reading) -> None:
    for what, frame in (("columns", table.row_annotations), ("rows", table.column_annotations)):
        if names := [name for name in frame if name not in ("GID", "NAME", "AID")]:
            reading.notes.append(f"these {what} were read as annotations, not values: {listed(names, 12)}")


def _read_format(reading: Reading) -> Table:
    with open_bytes(reading.path) as stream:
        start = stream.read(8)
        stream.seek(0)
        if start.startswith(xlsx.MAGIC):
            with closing(xlsx.sheet_rows(stream, reading)) as rows:
                return _read_rows(rows, reading, is_text=False)
        if start.startswith(parquet.MAGIC) and not start.decode("latin-1").replace("\t", "").isprintable():
            return parquet.read_parquet(stream, reading)
        if start.startswith(h5ad.MAGIC):
            return h5ad.read_h5ad(stream, reading)
        if start.startswith(_OLD_EXCEL):
            raise reading.problem("this is an old or password-protected Excel file; save it as plain xlsx")
    with closing(read_lines(reading.path, reading.notes, reading.encoding)) as lines:
        return _read_text(lines, reading)


def _read_named_by(name: str, reading: Reading) -> Table:
    table = _read(reading)
    values, texts = table.values, table.row_annotations
    if name == values.index.name:
        return table
    if name in values.columns:  # whole numbers, such as Entrez identifiers: read them again as text
        reading.annotations, reading.notes = {*reading.annotations, name}, []
        table = _read(reading)
        values, texts = table.values, table.row_annotations
    if name not in texts:
        others = [str(column) for column in (values.index.name, *texts) if column]
        raise reading.problem(f"the option 'id_column' names no column of text; there are: {listed(others)}")
    former = values.index.to_numpy(dtype=object)
    index = pd.Index(np.where(texts[name].isna(), former, texts[name]).tolist(), name=name)
    texts = texts.drop(columns=name).assign(**{str(values.index.name or "identifier"): former})
    return replace(table, values=values.set_axis(index), row_annotations=texts.set_axis(index))


def _read_text(lines: Iterator[Line], reading: Reading) -> Table:
    first, lines = look_ahead(lines, 20, 0, lambda _: 0)
    opening = next((text.lstrip('" ') for _, text in first if text.strip()), "")
    if opening.lower().startswith(tenx.BANNER):
        return tenx.read_matrix_market(lines, reading)
    is_soft = re.match(r"\^[A-Za-z]+ *=", opening)
    if not is_soft and not opening.lower().startswith(("!series_", "!sample_")):
        return _read_rows(split_rows(lines, reading), reading, is_text=True)
    reading.delimiter, reading.decimal = reading.delimiter or "\t", reading.decimal or "."
    return (geo.read_soft if is_soft else geo.read_series_matrix)(split_rows(lines, reading), reading)


def _read_rows(rows: Iterator[Row], reading: Reading, *, is_text: bool) -> Table:
    sample, rows = first_rows(rows, reading)
    if re.fullmatch(r"#\d\.\d", "".join(sample[0][1]).strip()):
        return gct.read_gct(rows, reading)
    layout = find_layout(sample, reading)
    if is_text:
        layout.n_expected = _count_rows(layout, reading)
    return read_grid(rows, layout, reading, _format_name(layout, reading) if is_text else "xlsx")


def _count_rows(layout: Layout, reading: Reading) -> int:
    """Count lines, which is far quicker than reading them, to refuse a file early."""
    n_rows = -layout.n_leading
    with open_bytes(reading.path) as stream:
        while block := stream.read(2**18):
            n_rows += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            check_unpacked(reading.path, stream.tell(), packed_position(stream))
            check_size(reading.path, n_rows, len(layout.values))
    check_memory(reading.path, 9 * n_rows * len(layout.values))
    return max(n_rows + 1, 0)


def _format_name(layout: Layout, reading: Reading) -> str:
    keywords = {cells[0].strip() for _, cells in layout.annotation_rows} | set(layout.header)
    if layout.header[:6] == _FEATURE_COUNTS:
        return "featureCounts"
    if keywords & {"GID", "AID"}:
        return "CDT"
    if keywords & {"GWEIGHT", "EWEIGHT"}:
        return "PCL"
    return DELIMITERS.get(str(reading.delimiter), "delimited text")
