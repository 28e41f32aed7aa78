"""Cells to numbers: spellings of missing, decimal marks and thousands separators."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Iterable, Sequence

from hcbench.io.errors import shown
from hcbench.io.table import Reading

# Compared in lower case. The dashes are a hyphen, an en dash and an em dash.
_WORDS = (
    "na n/a n.a. <na> nan -nan null none missing \\n ? . - -- \u2013 \u2014 #n/a #na #div/0! #num! #value!"
)
MISSING = frozenset(["", *_WORDS.split()])

_PLAIN = re.compile(r"[-+]?(?:(?:\d+\.?\d*+|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?)", re.I | re.A)
# Wider than what can be read: a column of "<0.5" or "12%" is a sample with bad cells, not an annotation.
_NUMBER_LIKE = re.compile(
    r"(?:[<>=~('$\u20ac\u00a3+\u2212\u2013\u2264\u2265-]\s?){0,3}+"
    r"(?:[.,]?\d[\d.,'\u2019\s]*+(?:e[-+\u2212]?\d++)?|inf(?:inity)?)\s?[%)*$\u20ac\u00a3-]?",
    re.I,
)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other}'\u2019\s])\d{{3}}(?:\1\d{{3}})*+(?:[{mark}]\d*+)?")
    for mark, other in (".,", ",.")
}
_DECIMAL = {mark: re.compile(rf"[-+]?[\d.,'\u2019\s]*[{mark}]\d++(?:e[-+]?\d++)?", re.I) for mark in ".,"}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be a fraction or over a thousand
_CLEAR_LEAD = 2000  # cells
_LONGEST = 400  # characters: more than any float written out in full


def looks_numeric(cell: str) -> bool:
    """Whether a cell was meant as a number, in any convention."""
    return _NUMBER_LIKE.fullmatch(cell.strip()) is not None


def is_missing(cell: str, reading: Reading) -> bool:
    """Whether a cell spells a missing value."""
    return cell.strip().lower() in MISSING or cell.strip() in reading.missing


def is_text(cell: str, reading: Reading) -> bool:
    """Whether a cell is neither missing nor meant as a number."""
    return not looks_numeric(cell) and not is_missing(cell, reading)


class NumberReader:
    """Reads the numbers of one file, by the convention that a sample of its cells shows."""

    def __init__(self, reading: Reading, sample: Iterable[tuple[int, int, str]]) -> None:
        """`sample` yields the line, column and text of value cells."""
        self._reading = reading
        shown_mark = reading.decimal or _decimal_mark(reading, sample)
        self._is_mark_known = shown_mark is not None
        self.mark = shown_mark or ("," if reading.delimiter == ";" else ".")
        spellings = [form for word in MISSING for form in (word, word.upper())]
        self.gaps = dict.fromkeys([*spellings, *reading.missing], "nan")
        if self.mark == "," and self._is_mark_known:
            reading.notes.append("numbers have a decimal comma")

    def extend(self, values: array[float], cells: Sequence[str]) -> bool:
        """Append a row of ordinary cells at speed. If any needs `parse`, append none and say so."""
        joined = "\0".join(cells)
        # float() would take 1_000, and digits of any script.
        if "_" in joined or not joined.isascii() or (self.mark == "," and "." in joined):
            return False
        if self.mark == ",":
            cells = joined.replace(",", ".").split("\0")
        start = len(values)
        try:
            values.extend(map(float, map(self.gaps.get, cells, cells)))
        except ValueError:
            del values[start:]
            return False
        return True

    def parse(self, cell: str, line: int, column: int | str) -> float:
        """Read one cell, or raise the error for its place."""
        if is_missing(cell, self._reading):
            return math.nan
        text = cell.strip().replace("\u2212", "-")
        grouped = _GROUPED[self.mark].fullmatch(text)
        if grouped and (self._is_mark_known or not _EITHER_WAY.fullmatch(text)):
            text = text.replace(grouped[1], "")
        if self.mark == ",":
            text = text.translate({ord(","): ".", ord("."): ","})
        if len(text) <= _LONGEST and _PLAIN.fullmatch(text):
            return float(text)
        if ("," if self.mark == "." else ".") in cell and looks_numeric(cell):
            advice = (
                f"the decimal mark was taken to be {self.mark!r}; mend the cell or set the option 'decimal'"
            )
        else:
            advice = "mend it, or give it in the option 'missing', or its column in the option 'annotations'"
        raise self._reading.problem(f"{shown(cell)} is not a number; {advice}", line, column)


def _decimal_mark(reading: Reading, sample: Iterable[tuple[int, int, str]]) -> str | None:
    """The mark that most telling cells use; None if no cell tells and none is in doubt."""
    votes = {".": 0, ",": 0}
    n_whole = n_doubtful = 0
    doubtful: dict[str, tuple[int, int, str]] = {}
    for line, column, cell in sample:
        if "." not in cell and "," not in cell:
            n_whole += 2 <= len(cell) <= 3 and cell.isdecimal()
            continue
        if abs(votes["."] - votes[","]) > _CLEAR_LEAD:
            break
        text = cell.strip().replace("\u2212", "-")[:_LONGEST]
        mark, other = ",." if text.rfind(",") > text.rfind(".") else ".,"
        if _EITHER_WAY.fullmatch(text):
            n_doubtful += 1
            doubtful.setdefault(mark, (line, column, text))
        elif mark in text and _DECIMAL[mark].fullmatch(text):
            if text.count(mark) == 1:
                votes[mark] += 1
            elif _GROUPED[other].fullmatch(text):  # 1,234,567
                votes[other] += 1
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    # Semicolons come from countries where a point may separate thousands, and 1.021 beside 264 is a count.
    doubts_point = reading.delimiter == ";" or n_whole >= max(5, n_doubtful / 4)
    if place := doubtful.get(",") or (doubtful.get(".") if doubts_point else None):
        line, column, text = place
        cause = f"{shown(text)} may hold a decimal mark or a thousands separator"
        raise reading.problem(f"{cause}; set the option 'decimal' to '.' or ','", line, column)
    return None
