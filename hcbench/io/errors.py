"""The error that every reader raises, and the limits on what is read."""

from __future__ import annotations

import os

from hcbench.core.memory import require_memory

StrPath = str | os.PathLike[str]

MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000_000
MAX_CELLS = 500_000_000  # 4 GB as float64
MAX_BYTES = 16 * 10**9  # on disk, and again after unpacking
MAX_LINE = 64 * 10**6  # characters
MAX_BLANK_LINES = 100_000  # in a row
MAX_PACKING = 200  # unpacked size over packed size, for files that unpack to over MAX_TEXT bytes
MAX_TEXT = 500 * 10**6  # characters of identifiers and annotations, or of a tree


class FormatError(ValueError):
    """A file is wrong, ambiguous or too large. The message names the place and the cause."""


def problem(
    path: StrPath, cause: str, line: int | None = None, column: int | str | None = None
) -> FormatError:
    """Build the error for a place in a file. Lines and columns count from 1."""
    place = os.fspath(path)
    if line is not None:
        place += f", line {line}"
    if column is not None:
        place += f", column {column}"
    return FormatError(f"{place}: {cause}")


def shown(text: str) -> str:
    """Quote a piece of a user's file for a message: short, with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: list[str], most: int = 4) -> str:
    """Quote the first few of some names for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(shown, names[:most])) + more


def check_size(path: StrPath, n_rows: int, n_columns: int, n_values: int | None = None) -> None:
    """Refuse a matrix that is known to have at least this shape, if that is beyond the limits."""
    for what, count, limit in (
        ("rows", n_rows, MAX_ROWS),
        ("columns", n_columns, MAX_COLUMNS),
        ("values", n_rows * n_columns if n_values is None else n_values, MAX_CELLS),
    ):
        if count > limit:
            cause = f"{count:,} or more {what}, and the limit is {limit:,}; keep a subset"
            raise problem(path, cause)


def check_text(path: StrPath, n_characters: int) -> None:
    """Refuse a file that is known to hold at least this much text that must be kept."""
    if n_characters > MAX_TEXT:
        raise problem(path, f"{n_characters:,} or more characters of names, and the limit is {MAX_TEXT:,}")


def check_memory(path: StrPath, n_bytes: float) -> None:
    require_memory(n_bytes, f"reading {os.fspath(path)}", "Keep fewer rows or columns")
