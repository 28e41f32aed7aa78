"""Excel workbooks as rows of cells, so that they are read by the same rules as text."""

from __future__ import annotations

import datetime
import re
import warnings
import zipfile
from collections.abc import Generator
from typing import Any, BinaryIO

from hcbench.io import errors
from hcbench.io.delimited import Row
from hcbench.io.errors import FormatError, listed, shown
from hcbench.io.spreadsheet import XLSX_COLUMNS
from hcbench.io.table import Reading
from hcbench.io.text import check_unpacked

MAGIC = b"PK\x03\x04"

_BLOCK = 2**22
_ROW, _CELL = re.compile(rb"<(?:\w{1,9}:)?row[ >]"), re.compile(rb"<(?:\w{1,9}:)?c[ />]")
# A formula with no value after it. That of a formula for text may rightly be empty.
_FORMULA = re.compile(
    rb'<c r="(\w+)"([^<>]*+)><f(?:[^<>]*/>|[^<>]*+>[^<>]*+</f>)(?:<v ?/>|<v>([^<]*+)</v>)?</c>'
)


def sheet_rows(stream: BinaryIO, reading: Reading) -> Generator[Row, None, None]:
    """The non-empty rows of the chosen sheet, or else of the first visible one."""
    try:
        book, uncomputed = _open_workbook(stream, reading)
        try:
            sheet = _choose_sheet(book, reading)
            _note_formulas(uncomputed.get(sheet._worksheet_path, []), reading)
            yield from _rows(sheet, reading)
        finally:
            book.close()
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML layers raise
        raise reading.problem(f"the workbook is damaged ({type(error).__name__}: {error})") from None


def _open_workbook(stream: BinaryIO, reading: Reading) -> tuple[Any, dict[str, list[str]]]:
    import openpyxl

    with zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise reading.problem("this is a zip archive but no xlsx workbook; unpack it, or save it as xlsx")
        if sum(member.file_size for member in archive.infolist()) > errors.MAX_BYTES:
            raise reading.problem(f"unpacked, the workbook exceeds the limit of {errors.MAX_BYTES:,} bytes")
        sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+", name)]
        # openpyxl holds all the other parts in memory.
        held = sum(
            m.file_size
            for m in archive.infolist()
            if m.filename.endswith(".xml") and m.filename not in sheets
        )
        errors.check_text(reading.path, held)
        errors.check_memory(reading.path, 8 * held)
        for member in map(archive.getinfo, sheets):
            check_unpacked(reading.path, member.file_size, member.compress_size)
        uncomputed = {name: _survey(archive, name, reading) for name in sheets}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which do not matter here
        return openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False), uncomputed


def _survey(archive: zipfile.ZipFile, name: str, reading: Reading) -> list[str]:
    """Hold a sheet to the limits before openpyxl builds its rows, and find the formulas that lack a value."""
    lacking: list[str] = []
    zeros: list[str] = []
    n_rows = n_cells = width = n_computed = 0
    with archive.open(name) as stream:
        while block := stream.read(_BLOCK):
            counts = [len(_CELL.findall(row)) for row in _ROW.split(block)]
            n_rows, n_cells = n_rows + len(counts) - 1, n_cells + sum(counts)
            counts[0] += width
            width = counts[-1]
            if max(counts) > XLSX_COLUMNS:
                raise reading.problem(
                    f"a row has {max(counts):,} or more columns, and Excel's limit is {XLSX_COLUMNS:,}"
                )
            errors.check_size(reading.path, n_rows, 0, n_cells)
            for place, attributes, value in _FORMULA.findall(block) if b"<f" in block else ():
                if not value and b't="str"' not in attributes:
                    lacking.append(place.decode())
                elif value == b"0":
                    zeros.append(place.decode())
                else:
                    n_computed += 1
    # Some programs store 0 for every formula, and leave the computing to Excel.
    return lacking + zeros * (len(zeros) > 1 and not n_computed)


def _note_formulas(places: list[str], reading: Reading) -> None:
    if places:
        note = (
            f"{len(places):,} formula(s) have no stored value and were read as missing, or have only 0: "
            f"{listed(places)}; open the workbook in a spreadsheet program and save it again"
        )
        reading.notes.append(note)
        reading.caveat = "; ".join(filter(None, [reading.caveat, note]))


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
