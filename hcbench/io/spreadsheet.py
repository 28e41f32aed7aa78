"""Tables for people who will open them in a spreadsheet."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from hcbench.io.atomic import atomic_path
from hcbench.io.errors import StrPath

XLSX_ROWS, XLSX_COLUMNS, XLSX_CHARACTERS = 1_048_576, 16_384, 32_767  # Excel's limits

_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"[-+]?\d++\.?\d*+(?:[eE][-+]?\d++)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_tsv(path: StrPath, frame: pd.DataFrame) -> None:
    """Write a table, without its index, so that a spreadsheet runs none of its text as a formula.

    Text that starts with ``=``, ``+``, ``-`` or ``@`` and is no number gets a ``'`` in front. Tabs and
    line breaks become spaces, so a row is always one line. Missing values are empty. Nothing in a TSV
    stops Excel from making SEPT2 a date: `write_xlsx` does.
    """
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as out:
        out.writelines("\t".join(map(_tsv_cell, row)) + "\n" for row in _rows(frame))


def write_xlsx(path: StrPath, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write tables, without their index, as the sheets of a workbook in which text stays text."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        if value is None or (isinstance(value, int | float) and math.isfinite(value)):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", str(value))[:XLSX_CHARACTERS])
        text.data_type, text.number_format = "s", "@"
        return text

    for title, frame in sheets.items():
        if len(frame) >= XLSX_ROWS or frame.shape[1] > XLSX_COLUMNS:
            raise ValueError(f"a table of shape {frame.shape} is too large for the Excel sheet {title!r}")
    book = Workbook(write_only=True)
    for title, frame in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in _rows(frame):
            sheet.append([cell(sheet, value) for value in row])
    with atomic_path(path) as temporary:
        book.save(temporary)


def _rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    yield list(map(str, frame.columns))
    yield from frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def _tsv_cell(value: Any) -> str:
    if value is None or isinstance(value, int | float):
        return "" if value is None else str(value)
    text = re.sub(r"[\t\r\n]+", " ", str(value))
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
