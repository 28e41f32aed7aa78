"""Lines to rows of cells: the delimiter, and quoting as spreadsheets and R write it.

The csv module is not used, because it lets a stray quote swallow the following lines, and reads
either doubled or backslashed quotes but not whichever a file has.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from hcbench.io import errors
from hcbench.io.numbers import looks_numeric
from hcbench.io.table import Reading
from hcbench.io.text import Line

Row = tuple[int, list[str]]  # line number, cells
_Item = TypeVar("_Item")

DELIMITERS = {
    "\t": "TSV",
    ";": "CSV with semicolons",
    ",": "CSV",
    "|": "text with bars",
    " ": "text with spaces",
}
BLOCK = 500_000  # characters that are parsed at once: few enough to stay in the processor's cache
_MAX_LINES_IN_CELL = 20


class Unsplit(list[str]):
    """Consecutive rows as their lines, which have no quotes and may be split at every delimiter.

    They stand in for a row's cells while `Reading.wants_lines` is set, since splitting in Python costs
    more than reading the numbers.
    """


def look_ahead(
    items: Iterator[_Item], most: int, budget: int, size: Callable[[_Item], int]
) -> tuple[list[_Item], Iterator[_Item]]:
    """The first `most` items (fewer if they are large), and an iterator that starts again with them."""
    first: list[_Item] = []
    for item in islice(items, most):
        first.append(item)
        budget -= size(item)
        if budget < 0 and len(first) >= 8:
            break
    return first, chain(first, items)


def indent(cells: Sequence[str]) -> int:
    return next((j for j, cell in enumerate(cells) if cell.strip()), 0)


def split_rows(lines: Iterator[Line], reading: Reading) -> Iterator[Row]:
    """Split lines into cells, leaving out empty rows. Sets `reading.delimiter` if it is not given."""
    first, lines = look_ahead(_not_too_wide(lines, reading), 200, 200_000, lambda line: len(line[1]))
    if first and (hint := re.match(r'"?sep=(.)"?\1*$', first[0][1])):  # Excel's own way to say it
        reading.delimiter = reading.delimiter or hint[1]
        next(lines)
    reading.delimiter = reading.delimiter or _find_delimiter([text for _, text in first])
    return _rows(lines, _Splitter(reading.delimiter), reading)


def _not_too_wide(lines: Iterator[Line], reading: Reading) -> Iterator[Line]:
    for line in lines:
        if len(text := line[1]) > errors.MAX_COLUMNS:
            # Until the delimiter is known, the line may be split at each of them.
            marks = reading.delimiter or DELIMITERS
            errors.check_size(
                reading.path,
                0,
                max(map(text.count, marks))
                if marks != " "
                else len(text.split(None, errors.MAX_COLUMNS + 1)) - 1,
            )
        yield line


def _rows(lines: Iterator[Line], split: _Splitter, reading: Reading) -> Iterator[Row]:
    ahead: list[Line] = []
    run, size, last = Unsplit(), 0, 0
    while line := (ahead.pop(0) if ahead else next(lines, None)):
        number, text = line
        if reading.wants_lines and (plain := split.plain(text)):
            run.append(plain)
            if (size := size + len(plain)) > BLOCK:
                yield number + 1 - len(run), run
                run, size = Unsplit(), 0
            last = number
            continue
        if run:
            yield number - len(run), run
            run, size = Unsplit(), 0
        cells, is_open, _ = split(text)
        if is_open:  # a cell with a line break, or only a stray quote: see whether it closes
            ahead += islice(lines, _MAX_LINES_IN_CELL - len(ahead))
            for count, (_, more) in enumerate(ahead, 1):
                text += "\n" + more
                if '"' in more and not (joined := split(text)).is_open:
                    if joined.n_quoted_breaks == count:
                        cells, ahead = joined.cells, ahead[count:]
                    break
        if any(map(str.strip, cells)):
            yield number, cells
    if run:
        yield last + 1 - len(run), run


class _Split(NamedTuple):
    cells: list[str]
    is_open: bool  # a cell opens a quote that the text does not close
    n_quoted_breaks: int  # line breaks inside well-quoted cells that hold no tab


class _Splitter:
    """Splits a line at one delimiter; a space stands for any run of blanks."""

    def __init__(self, delimiter: str) -> None:
        self._delimiter = None if delimiter == " " else delimiter
        gap = r"[ \t]++" if delimiter == " " else re.escape(delimiter)
        stop = r" \t" if delimiter == " " else re.escape(delimiter)
        close = '"' if delimiter == " " else '" *+'
        doubled, backslashed = r'(?:[^"]++|"")*+', r'(?:[^"\\]++|\\.)*+'
        self._cell = re.compile(
            rf'(?: *+"({doubled}){close}| *+"({backslashed}){close}|([^{stop}]*+))({gap}|\Z)', re.S
        )
        self._unclosed = re.compile(rf' *+"{doubled}\Z')
        self._not_plain = (delimiter, " ", "\t", "#", "!", "EWEIGHT", "EORDER")
        simple = rf'(?:"[^"\\{stop}]++"|[^"{stop}]*+)'
        self._simply_quoted = re.compile(rf"(?:{simple}{re.escape(delimiter)})++")

    def plain(self, text: str) -> str:
        """The line without its quotes, if it is an ordinary row that needs no care; otherwise nothing."""
        if (last_quote := text.rfind('"')) >= 0:
            head = text[: last_quote + 2]
            if not self._simply_quoted.fullmatch(head):
                return ""
            text = head.replace('"', "") + text[last_quote + 2 :]
        if self._delimiter is None and ("\t" in text or "  " in text or text.endswith(" ")):
            return ""
        return "" if text.startswith(self._not_plain) or text[:1].isspace() else text

    def __call__(self, text: str) -> _Split:
        if self._delimiter is None:
            text = text.strip(" \t")
        cells: list[str] = []
        position, last_quote, is_open, n_breaks = 0, text.rfind('"'), False, 0
        while position <= last_quote and (match := self._cell.match(text, position)):
            doubled, backslashed, bare, delimiter = match.groups()
            if bare is None:
                cell = backslashed.replace('\\"', '"') if doubled is None else doubled.replace('""', '"')
                n_breaks += 0 if "\t" in cell else cell.count("\n")
            else:
                cell = bare
                is_open = is_open or self._unclosed.match(text, position) is not None
            cells.append(cell)
            if not delimiter:
                return _Split(cells, is_open, n_breaks)
            position = match.end()
        return _Split(cells + text[position:].split(self._delimiter), is_open, n_breaks)


def _find_delimiter(lines: list[str]) -> str:
    """The delimiter that gives rows of one width, and the most numbers."""
    lines = [line for line in lines if line.strip() and not line.startswith(("#", '"#'))]
    body = lines[len(lines) // 2 :]  # past any title lines
    if 2 * sum("\t" in line.strip() for line in body) >= len(body):
        return "\t"

    def score(delimiter: str) -> float:
        split = _Splitter(delimiter)
        rows = [cells for line in body if len(cells := split(line).cells) > 1]
        if not rows:
            return 0
        width, n_alike = Counter(map(len, rows)).most_common(1)[0]
        fits_header = 0.6 * (
            len(split(lines[0]).cells) == width and delimiter == ";"
        )  # beside decimal commas
        filled = [cell for cells in rows for cell in cells[1:50] if cell.strip()]
        numeric = sum(map(looks_numeric, filled)) / max(len(filled), 1)
        # Commas and spaces also occur inside cells, so they must be clearly better.
        return (
            (n_alike + len(rows)) / len(body) + numeric + fits_header - {",": 0.1, " ": 0.5}.get(delimiter, 0)
        )

    return max(DELIMITERS, key=score)
