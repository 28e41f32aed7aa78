"""Decide which of the text that comes with a matrix describes its rows, and which is worth a bar."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.checks import check_choice
from hcbench.plots.levels import level_text, levels_of
from hcbench.plots.tracks import MOST_GROUPS

_MOST_BARS = 6
_FEW, _SOME = 5, 11  # distinct values
_NUMBERS_AS_NAMES = re.compile(
    r"(^|[\W_])(c?id|individual|patient|subject|donor|batch|replicate|clusters?|leiden|louvain)$", re.I
)
_TELLING = re.compile(r"cell.?type|cluster|leiden|louvain|condition|group|treatment|class|label", re.I)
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


def typed(table: pd.DataFrame) -> pd.DataFrame:
    """A table of text, with its measurements as numbers."""
    columns: dict[str, object] = {}
    for name, texts in table.items():
        values = texts.mask(texts == "")
        codes, distinct = pd.factorize(values)
        numbers = pd.to_numeric(
            pd.Series(distinct).replace(_DECIMAL_COMMA, r"\1.\2", regex=True), errors="coerce"
        )
        is_measure = (
            len(distinct) > _FEW and numbers.notna().all() and not _NUMBERS_AS_NAMES.search(str(name))
        )
        columns[name] = np.append(numbers.to_numpy(float), np.nan)[codes] if is_measure else values.to_numpy()
    return pd.DataFrame(columns, index=table.index)


def worth_a_bar(table: pd.DataFrame, needed: Sequence[str] = (), preferred: Sequence[str] = ()) -> list[str]:
    """The `needed` columns of a typed table and a few more: groups first, and of those the `preferred`."""
    ranks = {}
    for name, values in table.items():
        levels, count = values.nunique(), values.count()
        is_measure = pd.api.types.is_float_dtype(values) and levels > _FEW
        most = min(_SOME, max(3, count - 1)) if levels <= _SOME else min(MOST_GROUPS, count // 2)
        if (
            name in needed
            or is_measure
            or 1 < levels <= (count // 2 if _TELLING.search(name) and levels > _SOME else most)
        ):
            ranks[name] = name not in needed, is_measure, name not in preferred, not _TELLING.search(name)
    best = sorted(ranks, key=ranks.__getitem__)[: max(_MOST_BARS, len(needed))]
    return sorted((name for name in table if name in best), key=lambda name: ranks[name][1])


def in_order(table: pd.DataFrame | None, orders: Mapping[str, Sequence[Any]]) -> pd.DataFrame | None:
    """`table`, with the groups that `orders` lists for a column put first."""
    for name, first in orders.items():
        if table is not None and name in table:
            codes, levels = levels_of(table[name])
            listed = [check_choice(f"group of {name}", level_text(level), levels) for level in first]
            groups = pd.Categorical.from_codes(codes, levels, ordered=True)
            table = table.assign(**{name: groups.reorder_categories(list(dict.fromkeys(listed + levels)))})
    return table
