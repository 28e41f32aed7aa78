"""Rows of cells to a `Table`, in one pass. All text formats and xlsx end here."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from operator import itemgetter

import numpy as np
import pandas as pd

from hcbench.core.types import Floats
from hcbench.io.blocks import parse_block
from hcbench.io.delimited import BLOCK, Row, Unsplit, look_ahead
from hcbench.io.errors import check_memory, check_size, check_text, shown
from hcbench.io.layout import Layout, is_comment, is_mostly_text, trimmed
from hcbench.io.levels import CLUSTER_ROWS
from hcbench.io.numbers import NumberReader, is_text
from hcbench.io.rows import HTSEQ_TOTALS
from hcbench.io.table import Reading, Table, annotation_frame

_LEAST_BLOCK = 2000  # values; fewer are read sooner one by one


def first_rows(rows: Iterator[Row], reading: Reading) -> tuple[list[Row], Iterator[Row]]:
    """A sample of the rows, and all of them again."""
    sample, rows = look_ahead(rows, 1000, 100_000, lambda row: len(row[1]))
    if not sample:
        raise reading.problem("the file is empty")
    check_size(reading.path, 0, max(len(cells) for _, cells in sample) - 1)
    return sample, rows


def read_grid(rows: Iterator[Row], layout: Layout, reading: Reading, format: str) -> Table:
    """Read the values. `rows` starts with the `layout.n_leading` rows that precede them."""
    body = _Body(layout, reading, islice(rows, layout.n_leading, None))
    if not body.lines:
        raise reading.problem("there are no rows of values")
    body.check_text_columns()
    if _ends_as_htseq(body.ids):
        format = "htseq-count"
    elif layout.doubt:
        raise layout.doubt

    values = body.values[: len(body.ids)]
    kept = _without_padding(values, layout, reading, body.lines)
    columns = [layout.values[k] for k in kept]
    id_name = layout.header[layout.id_column] if layout.id_column is not None and layout.has_header else ""
    frame = pd.DataFrame(
        values if len(kept) == len(layout.values) else values[:, kept],
        pd.Index(body.ids, name=id_name or None),
        [layout.header[j] for j in columns],
        copy=False,
    )

    row_weights = column_weights = None
    of_rows, of_columns = [], []
    for j, cells in body.annotations.items():
        if layout.header[j] == "GWEIGHT":
            row_weights = body.weights(
                [(cell, line, j) for cell, line in zip(cells, body.lines, strict=False)]
            )
        else:
            of_rows.append((layout.header[j] or f"column {j + 1}", cells))
    for line, cells in body.annotation_rows:
        found = [cells[j] if j < len(cells) else "" for j in columns]
        if cells[0].strip() == "EWEIGHT":
            column_weights = body.weights([(cell, line, j) for cell, j in zip(found, columns, strict=True)])
        else:
            of_columns.append((layout.row_names.get(line) or cells[0].strip() or f"line {line}", found))
    row_annotations = annotation_frame(frame.index, of_rows)
    column_annotations = annotation_frame(frame.columns, of_columns)
    return Table(frame, row_annotations, column_annotations, format, row_weights, column_weights)


class _Body:
    """The rows below the header, collected column by column."""

    def __init__(self, layout: Layout, reading: Reading, rows: Iterator[Row]) -> None:
        self._layout, self._reading = layout, reading
        self.ids: list[str] = []
        self.lines = array("q")
        self.values = np.empty((layout.n_expected, len(layout.values)))
        self.annotations: dict[int, list[str]] = {j: [] for j in layout.annotations}
        self.annotation_rows = list(layout.annotation_rows)
        sample, rows = look_ahead(rows, 1000, 100_000, lambda row: len(row[1]))
        self._numbers = NumberReader(
            reading,
            ((line, j + 1, cells[j]) for line, cells in sample for j in layout.values if j < len(cells)),
        )
        self._value_cells = _picker(layout.values)
        self._delimiter = reading.delimiter or "\t"
        self._waiting: list[str] = []  # the last rows as lines, with a NUL for each delimiter within a cell
        self._n_waiting = self._n_kept = 0  # characters
        # Once it has freed a large piece, glibc reuses the blocks' memory, which spares page faults.
        np.empty(32 * BLOCK, np.uint8)
        reading.wants_lines = True
        try:
            for line, cells in rows:
                if isinstance(cells, Unsplit):
                    self._add(line, cells)
                elif cells[0].strip() in CLUSTER_ROWS[1:]:
                    self.annotation_rows.append((line, cells))
                elif not is_comment(cells):
                    self._add(line, [self._as_line(cells)])
        finally:
            reading.wants_lines = False
        self._parse_waiting()

    def _as_line(self, cells: list[str]) -> str:
        text = self._delimiter.join(cells)
        if text.count(self._delimiter) < len(cells):
            return text
        return self._delimiter.join([cell.replace(self._delimiter, "\0") for cell in cells])

    def _restored(self, cells: list[str]) -> list[str]:
        return [cell.replace("\0", self._delimiter) for cell in cells]

    def _add(self, line: int, lines: list[str]) -> None:
        self.lines.extend(range(line, line + len(lines)))
        self._waiting += lines
        self._n_waiting += sum(map(len, lines))
        if self._n_waiting > BLOCK:
            self._parse_waiting()

    def _parse_waiting(self) -> None:
        layout, path = self._layout, self._reading.path
        lines, self._waiting, self._n_waiting = self._waiting, [], 0
        count = len(lines) * len(layout.values)
        check_size(path, len(self.lines), len(layout.values))
        if len(self.lines) > len(self.values):
            n_rows = len(self.lines) * 5 // 4
            check_memory(path, 8 * (n_rows - len(self.values)) * len(layout.values))
            self.values.resize((n_rows, len(layout.values)), refcheck=False)
        place = self.values[len(self.ids) : len(self.lines)]

        wanted = layout.annotations + ([] if layout.id_column is None else [layout.id_column])
        parsed = None
        if count >= _LEAST_BLOCK:
            gaps, mark = list(self._numbers.gaps), self._numbers.mark
            parsed = parse_block(
                lines, self._delimiter, len(layout.header), layout.values, wanted, gaps, mark
            )
        if parsed:
            place[:] = parsed[0]
            texts = list(map(self._restored, parsed[1]))
        else:
            values = array("d")
            rows = [
                self._read_line(*line, values)
                for line in zip(self.lines[len(self.ids) :], lines, strict=True)
            ]
            place[:] = np.reshape(values, place.shape)
            texts = [[cells[j] for cells in rows] for j in wanted]
        self._n_kept += sum(sum(map(len, cells)) for cells in texts)
        check_text(path, self._n_kept)
        for j, cells in zip(layout.annotations, texts, strict=False):
            self.annotations[j] += cells
        numbers = range(len(self.ids) + 1, len(self.lines) + 1)
        self.ids += map(str, numbers) if layout.id_column is None else map(str.strip, texts[-1])

    def _read_line(self, line: int, text: str, values: array[float]) -> list[str]:
        """Append the values of a line, and give its cells."""
        layout, width, cells = self._layout, len(self._layout.header), text.split(self._delimiter)
        if "\0" in text:
            cells = self._restored(cells)
        if layout.least_fields is not None and len(cells) >= layout.least_fields:
            cells += [""] * (width - len(cells))
        if len(cells) != width and (len(cells) < width or len(trimmed(cells)) > width):
            cause = (
                "a field is lacking, or the file is cut short" if len(cells) < width else "a field is extra"
            )
            count = len(cells) if len(cells) < width else len(trimmed(cells))
            place = line, min(count, width) + 1
            raise self._reading.problem(f"{count} field(s) where {width} were expected: {cause}", *place)
        if not self._numbers.extend(values, self._value_cells(cells)):
            values.extend(self._parse(cells[j], line, j) for j in layout.values)
        return cells

    def _parse(self, cell: str, line: int, j: int) -> float:
        return self._numbers.parse(cell, line, f"{j + 1} ({shown(self._layout.header[j])})")

    def check_text_columns(self) -> None:
        """A column that began with text but goes on with numbers is a sample with bad cells."""
        for j in self._layout.text_columns:
            cells = self.annotations[j]
            if not is_mostly_text(cells, self._reading):
                i = next(i for i, cell in enumerate(cells) if is_text(cell, self._reading))
                self._parse(cells[i], self.lines[i], j)

    def weights(self, places: list[tuple[str, int, int]]) -> Floats:
        """Read (cell, line, column) as weights; an empty one is 1."""
        weights = np.array([self._parse(*place) if place[0].strip() else 1.0 for place in places])
        for k in np.flatnonzero(~np.isfinite(weights) | (weights < 0)):
            cell, line, j = places[k]
            raise self._reading.problem(
                f"a weight must be a number from 0 up, not {shown(cell)}", line, j + 1
            )
        return weights


def _picker(columns: list[int]) -> Callable[[list[str]], Sequence[str]]:
    is_block = columns[-1] - columns[0] + 1 == len(columns)
    return itemgetter(slice(columns[0], columns[-1] + 1)) if is_block else itemgetter(*columns)


def _ends_as_htseq(ids: list[str]) -> bool:
    last = [name.removeprefix("__") in HTSEQ_TOTALS for name in ids[1:][-2:]]
    return (
        bool(last) and last[-1] and (ids[-1].startswith("__") or last == [True, True])
    )  # "ambiguous" may be a name


def _without_padding(values: Floats, layout: Layout, reading: Reading, lines: Sequence[int]) -> list[int]:
    """Positions of the value columns, less those that have neither a name nor a value."""
    kept = []
    for k, j in enumerate(layout.values):
        if layout.has_header and layout.header[j]:
            kept.append(k)
        elif (present := ~np.isnan(values[:, k])).any():
            if layout.has_header:
                raise reading.problem(
                    "this column has values but no name", lines[int(present.argmax())], j + 1
                )
            kept.append(k)
    return kept
