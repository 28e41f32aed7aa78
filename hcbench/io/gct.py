"""GCT 1.2 and 1.3."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from hcbench.io.delimited import Row, Unsplit
from hcbench.io.errors import check_memory, check_size, shown
from hcbench.io.grid import read_grid
from hcbench.io.headers import annotations_by_name
from hcbench.io.layout import Layout, is_comment, trimmed
from hcbench.io.table import Reading, Table

_NO_ANNOTATION = "-666"  # the Connectivity Map's spelling of missing


def _up_to(count: int, rows: Iterator[Row]) -> Iterator[Row]:
    """Rows until at least `count` have come."""
    for row in rows:
        yield row
        count -= len(row[1]) if isinstance(row[1], Unsplit) else not is_comment(row[1])
        if count <= 0:
            return


def read_gct(rows: Iterator[Row], reading: Reading) -> Table:
    """Read a file that starts with its version, holding it to the counts in its second line."""
    top = list(islice(rows, 3))
    version = top[0][1][0].strip().lstrip("#")
    if version not in ("1.2", "1.3"):
        raise reading.problem(f"GCT version {shown(version)} is not known; 1.2 and 1.3 are", top[0][0])
    if len(top) < 3:
        raise reading.problem("the file ends before its header", top[-1][0])
    (counts_line, cells), (header_line, header) = top[1], top[2]
    counts, header = " ".join(cells).split(), trimmed(header)
    n_counts = 2 if version == "1.2" else 4
    if len(counts) != n_counts or not all(count.isdecimal() and len(count) < 20 for count in counts):
        raise reading.problem(f"GCT {version} has {n_counts} whole numbers here", counts_line)
    n_rows, n_columns, n_of_rows, n_of_columns = [*map(int, counts), 1, 0][:4]
    check_size(reading.path, max(n_rows, n_of_columns), n_columns)
    check_memory(reading.path, 9 * n_rows * n_columns)
    if len(header) != 1 + n_of_rows + n_columns or not n_columns:
        cause = f"{len(header) - 1 - n_of_rows} sample names, but line {counts_line} promises {n_columns}"
        raise reading.problem(cause, header_line)

    annotations_by_name(header, reading)  # only to check the option
    values = [j for j in range(1 + n_of_rows, len(header)) if header[j] not in reading.annotations]
    if not values:
        raise reading.problem("the option 'annotations' leaves no sample")
    annotations = sorted(set(range(1, len(header))) - set(values))
    layout = Layout(
        header, 0, annotations, values, 0, list(islice(rows, n_of_columns)), n_expected=n_rows + 1
    )
    table = read_grid(_up_to(n_rows + 1, rows), layout, reading, f"GCT {version}")
    if len(table.values) > n_rows:
        raise reading.problem(
            f"{n_rows:,} rows are promised here, which is the limit, but more follow", counts_line
        )
    if len(table.values) != n_rows:
        raise reading.problem(
            f"{n_rows:,} rows are promised here, but {len(table.values):,} follow", counts_line
        )
    return replace(
        table,
        row_annotations=table.row_annotations.mask(table.row_annotations == _NO_ANNOTATION),
        column_annotations=table.column_annotations.mask(table.column_annotations == _NO_ANNOTATION),
    )
