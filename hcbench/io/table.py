"""What every matrix reader takes and gives."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd

from hcbench.core.types import Floats
from hcbench.io.errors import FormatError, StrPath, problem


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A matrix, with all else that its file holds.

    Attributes
    ----------
    values : DataFrame of float64
        NaN means missing. Identifiers are text as in the file, and may repeat.
    row_annotations, column_annotations : DataFrame of str
        One row for each row, or each column, of `values`, in the same order; NaN where empty.
    row_weights, column_weights : ndarray or None
        Cluster 3.0's GWEIGHT and EWEIGHT.
    format : str
        The format's name, for people to read.
    notes : tuple of str
        What was skipped, set apart or assumed. Show them to the user.
    """

    values: pd.DataFrame
    row_annotations: pd.DataFrame
    column_annotations: pd.DataFrame
    format: str
    row_weights: Floats | None = None
    column_weights: Floats | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Table({self.format}, {self.values.shape[0]} x {self.values.shape[1]})"


@dataclass
class Reading:
    """One reading of one file: the user's options, and the notes so far."""

    path: StrPath
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    annotations: Collection[str] = ()
    missing: Collection[str] = ()
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    caveat: str = ""  # a choice made for the user that may be behind any later error

    def problem(self, cause: str, line: int | None = None, column: int | str | None = None) -> FormatError:
        return problem(self.path, cause + f" ({self.caveat})" * bool(self.caveat), line, column)


def annotation_frame(index: pd.Index, columns: Iterable[tuple[str, Sequence[str | None]]]) -> pd.DataFrame:
    """Columns of text as a DataFrame. Empty cells become NaN, and repeated names get a number."""
    content: dict[str, list[str | float]] = {}
    repeats: dict[str, int] = {}
    for name, cells in columns:
        unique = name
        while unique in content:
            repeats[name] = repeats.get(name, 1) + 1
            unique = f"{name} ({repeats[name]})"
        content[unique] = [(cell or "").strip() or float("nan") for cell in cells]
    return pd.DataFrame(content, index=range(len(index)), dtype=object).set_axis(index)
