"""Decide which of the text that comes with a matrix describes its rows, and which is worth a bar."""

import re
from collections.abc import Sequence

import pandas as pd

from hcbench.plots.colours import CATEGORIES

_MOST_BARS = 6
_NUMBERS_AS_NAMES = re.compile(r"(^|[\W_])(c?id|individual|patient|subject|donor|batch|replicate)$", re.I)
_DECIMAL_COMMA = r"^(-?\d+),(\d+)$"
_DESCRIPTIVE = ("name", "description", "gene symbol", "symbol", "gene_name", "identifier", "gene description")


def descriptions_in(table: pd.DataFrame) -> list[str] | None:
    """The column that names or describes the rows, if there is one."""
    headers = [str(header).lower() for header in table.columns]
    for wanted in _DESCRIPTIVE:
        if wanted in headers:
            texts = table.iloc[:, headers.index(wanted)].fillna("").astype(str).tolist()
            if set(texts) - {"", "na", "NA"} and texts != list(table.index):
                return texts
    return None


def bars_from(table: pd.DataFrame, chosen: Sequence[str] | None) -> pd.DataFrame:
    """The chosen columns; by default the first few that are numbers or group their rows."""
    bars: dict[str, object] = {}
    for name, texts in table.items():
        values = texts.mask(texts == "")
        numbers = pd.to_numeric(values.replace(_DECIMAL_COMMA, r"\1.\2", regex=True), errors="coerce")
        levels = values.nunique()
        is_measure = levels > len(CATEGORIES) // 2 and numbers.count() == values.count()
        is_measure = is_measure and not _NUMBERS_AS_NAMES.search(str(name))
        groups = 1 < levels <= len(CATEGORIES) and (levels < values.count() or levels <= 3)
        if name in chosen if chosen is not None else (is_measure or groups) and len(bars) < _MOST_BARS:
            bars[name] = numbers.to_numpy() if is_measure else values.to_numpy()
    return pd.DataFrame(bars, index=table.index)
