"""What a chapter of the report is made of. All text is plain: the page escapes it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    #: Whether it is a finding, which the page sets off.
    is_key: bool = False


@dataclass(frozen=True)
class Bullets:
    items: list[str]


@dataclass(frozen=True)
class Cautions:
    """What a reader must know before trusting the figures beside it."""

    items: list[str]


@dataclass(frozen=True)
class Cell:
    """A table's cell that is more than its value."""

    text: str
    #: What it sorts by.
    value: float = math.nan
    #: Stands below the text, and in Markdown after it.
    note: str = ""
    #: A description, for which Markdown has no room.
    detail: str = ""
    #: A bar's origin, low end, point and high end, as shares of its width.
    bar: tuple[float, ...] = ()
    #: The data set that a click opens.
    opens: str = ""


@dataclass(frozen=True)
class Table:
    """A table that sorts and filters in the page. Its index and its empty columns are not shown."""

    frame: pd.DataFrame
    caption: str = ""


@dataclass(frozen=True)
class Image:
    """A PNG file, which is embedded in the page."""

    path: Path
    caption: str


@dataclass(frozen=True)
class Panel:
    """Blocks that the reader's choice of a task and a score shows or hides."""

    blocks: list["Block"]
    task: str
    #: "" is shown with every score.
    metric: str = ""
    #: Whether it is shown before a score is chosen. Markdown has only these.
    is_main: bool = True


Block = Heading | Text | Bullets | Cautions | Table | Image | Panel


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)


def cell_text(value: object) -> str:
    """How a table shows a value."""
    if isinstance(value, Cell):
        return value.text
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:,.0f}" if 999.5 <= abs(value) < 1e15 else f"{value:.3g}"
    return "" if pd.isna(value) is True else str(value)


def shown_columns(frame: pd.DataFrame) -> dict[str, list[Cell]]:
    """The cells of each column that has any text."""
    columns = {str(name): list(map(_as_cell, column.tolist())) for name, column in frame.items()}
    return {name: cells for name, cells in columns.items() if any(cell.text for cell in cells)}


def _as_cell(value: object) -> Cell:
    if isinstance(value, Cell):
        return value
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return Cell(cell_text(value), value if is_number else math.nan)  # type: ignore[arg-type]


def score_text(value: float, sign: str = "") -> str:
    """``sign="+"`` is for differences."""
    digits = 3 if abs(value) < 10 else 1 if abs(value) < 100 else 0
    return f"{value:{sign}z,.{digits}f}" if math.isfinite(value) else ""


def seconds_text(seconds: float) -> str:
    if not math.isfinite(seconds):
        return ""
    if seconds < 0.0995:
        return f"{seconds * 1000:.2g} ms"
    return f"{seconds:.2g} s" if seconds < 99 else f"{seconds:,.0f} s"


def memory_text(megabytes: float) -> str:
    if not math.isfinite(megabytes):
        return ""
    return (
        "<1 MB"
        if megabytes < 1
        else f"{megabytes:.0f} MB"
        if megabytes < 999
        else f"{megabytes / 1000:.1f} GB"
    )


def counted(number: int, one: str, several: str = "") -> str:
    return f"one {one}" if number == 1 else f"{number:,} {several or one + 's'}"


def listed(names: Iterable[str], most: int = 3) -> str:
    """As in "a, b, c and 4 more"."""
    words = list(names)
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most} more"]
    comma = "; " if any("," in word for word in words) else ", "
    return " and ".join(filter(None, [comma.join(words[:-1]), *words[-1:]]))
