"""Excel workbooks as rows of cells, so that they are read by the same rules as text."""

from __future__ import annotations

import datetime
import warnings
import zipfile
from collections.abc import Generator
from typing import Any, BinaryIO

from hcbench.io import errors
from hcbench.io.delimited import Row
from hcbench.io.errors import FormatError, listed, shown
from hcbench.io.table import Reading

MAGIC = b"PK\x03\x04"


def sheet_rows(stream: BinaryIO, reading: Reading) -> Generator[Row, None, None]:
    """The non-empty rows of the chosen sheet, or else of the first visible one."""
    try:
        book = _open_workbook(stream, reading)
        try:
            yield from _rows(_choose_sheet(book, reading), reading)
        finally:
            book.close()
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML layers raise
        raise reading.problem(f"the workbook is damaged ({type(error).__name__}: {error})") from None


def _open_workbook(stream: BinaryIO, reading: Reading) -> Any:
    import openpyxl

    with zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise reading.problem("this is a zip archive but no xlsx workbook; unpack it, or save it as xlsx")
        if sum(member.file_size for member in archive.infolist()) > errors.MAX_BYTES:
            raise reading.problem(f"unpacked, the workbook exceeds the limit of {errors.MAX_BYTES:,} bytes")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which do not matter here
        return openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)


def _choose_sheet(book: Any, reading: Reading) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if reading.sheet is not None:
        if reading.sheet not in sheets:
            raise reading.problem(
                f"there is no sheet {shown(str(reading.sheet))}, only {listed(list(sheets))}"
            )
        return sheets[reading.sheet]
    visible = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"] or list(sheets)
    if len(visible) > 1:
        reading.caveat = (
            f"the sheet {shown(visible[0])} was read; the option 'sheet' can choose {listed(visible[1:])}"
        )
        reading.notes.append(reading.caveat)
    return sheets[visible[0]]


def _rows(sheet: Any, reading: Reading) -> Generator[Row, None, None]:
    sheet.reset_dimensions()  # some programs state a wrong extent, which would cut the table short
    width, has_dates = 0, False
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        errors.check_size(reading.path, line, 0)
        cells = ["" if value is None else str(value) for value in values]
        for j, value in enumerate(values):
            if isinstance(value, datetime.datetime):
                cells[j] = cells[j].removesuffix(" 00:00:00")
                if not has_dates:
                    reading.notes.append(
                        f"line {line}, column {j + 1} holds the date {cells[j]}; "
                        "Excel turns gene names such as SEPT2 and MARCH1 into dates"
                    )
                has_dates = True
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            width = max(width, len(cells))
            yield line, cells + [""] * (width - len(cells))
