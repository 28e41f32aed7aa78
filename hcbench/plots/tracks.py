"""Annotations as coloured bars with legends."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex, to_rgb

from hcbench.core.checks import check_choice
from hcbench.core.types import Ints
from hcbench.plots.colours import MISSING, OTHER, Supply, colour_code, colour_list, colour_map
from hcbench.plots.levels import level_text, levels_of
from hcbench.plots.look import Look
from hcbench.plots.text import number_text

MOST_GROUPS = 30  # that get a colour each
_MOST_LEVELS = 6  # a numeric annotation with more distinct values is continuous
_STEPS = 64


@dataclass(frozen=True)
class Track:
    """One annotation, ready to draw."""

    name: str
    codes: Ints  # of each row or column in input order, its place in `shades` and `texts`
    shades: list[str]
    texts: list[str]
    legend: list[tuple[str, str]]  # (text, colour)


def joined(table: pd.DataFrame, names: list[str] | None, n: int) -> pd.DataFrame:
    """`table` with a line for each of `names`, joined by its index; or by position without names."""
    if names is None:
        if len(table) != n:
            raise ValueError(f"{len(table)} annotations for {n} unnamed rows or columns.")
        return table
    table = table.set_axis(table.index.map(str))
    if list(table.index) == names:
        return table
    if table.index.has_duplicates:
        raise ValueError(f"The annotations list {table.index[table.index.duplicated()][0]!r} more than once.")
    if not table.index.isin(names).any():
        raise ValueError(
            f"No annotation matches a name: the annotations have {list(table.index[:3])}, "
            f"the matrix has {names[:3]}."
        )
    return table.reindex(names)


class Bars:
    """Colours the annotations of one picture, so that no two bars share a colour unasked."""

    def __init__(self, chosen: Mapping[str, Any] | None = None) -> None:
        self._chosen = {str(name): choice for name, choice in (chosen or {}).items()}
        self.supply = Supply(code for choice in self._chosen.values() for code in _colours_in(choice))

    def tracks(self, table: pd.DataFrame | None, names: list[str] | None, n: int) -> list[Track]:
        """A track for each column of `table`, which is `joined` to the names."""
        if table is None:
            return []
        return [self._track(str(name), values) for name, values in joined(table, names, n).items()]

    def _track(self, name: str, values: pd.Series) -> Track:
        choice = self._chosen.get(name)
        is_measure = pd.api.types.is_numeric_dtype(values) and values.nunique() > _MOST_LEVELS
        if is_measure and not isinstance(choice, Mapping):
            codes, found = pd.factorize(values.replace([np.inf, -np.inf], np.nan))
            texts = list(map(level_text, found))
            shades, legend = self._ramp(np.asarray(found, dtype=float), choice)
        else:
            codes, texts = levels_of(values)
            shades, legend = self._groups(name, texts, np.bincount(codes + 1)[1:], choice)
        if (codes < 0).any():
            legend.append(("not given", MISSING))
        return Track(name, codes % (len(texts) + 1), [*shades, MISSING], [*texts, ""], legend)

    def _ramp(self, numbers: np.ndarray, choice: Any) -> tuple[list[str], list[tuple[str, str]]]:
        if choice is None:
            (end,) = self.supply.take(1, dark=True)
            choice = [0.88 + 0.12 * np.array(to_rgb(end)), end]
        ramp = [to_hex(colour) for colour in colour_map(choice)(np.linspace(0, 1, _STEPS + 1))]
        low, high = numbers.min(), numbers.max()
        marks = np.linspace(low, high, 5)
        marks = marks.round() if (numbers % 1 == 0).all() else marks
        steps = ((np.append(marks, numbers) - low) / (high - low) * _STEPS).round().astype(int)
        shades = [ramp[step] for step in steps.tolist()]
        return shades[5:], list(zip(map(number_text, marks), shades, strict=False))

    def _groups(
        self, name: str, levels: list[str], sizes: Ints, choice: Any
    ) -> tuple[list[str], list[tuple[str, str]]]:
        shown = [levels[i] for i in np.sort(np.argsort(-sizes, kind="stable")[:MOST_GROUPS])]
        if choice is None or isinstance(choice, Mapping):
            shades = {level_text(level): colour_code(colour) for level, colour in (choice or {}).items()}
            if shades and not shades.keys() & set(levels):  # a scheme may well know more groups than these
                check_choice(f"group of {name}", next(iter(shades)), levels)
            rest = [level for level in shown if level not in shades]
            shades |= zip(rest, self.supply.take(len(rest)), strict=True)
        else:
            shades = dict(zip(shown, _spread_over(choice, len(shown)), strict=True))
        legend = [(level, shades[level]) for level in levels if level in shades]
        if len(legend) < len(levels):
            legend.append((f"{len(levels) - len(legend):,} others", OTHER))
        return [shades.get(level, OTHER) for level in levels], legend


def check_look(look: Look, tables: Iterable[pd.DataFrame]) -> None:
    """Refuse now the colours that drawing these annotations would refuse."""
    if look.palette is not None:
        colour_map(look.palette)
    for table in tables if look.annotation_colours else ():
        Bars(look.annotation_colours).tracks(table.filter(look.annotation_colours), None, len(table))


def _listed(palette: Any) -> list[str]:
    """The colours of a list or of a qualitative map; none for a smooth map."""
    if isinstance(palette, Iterable) and (not isinstance(palette, str) or "," in palette):
        return colour_list(palette)
    cmap = colour_map(palette)
    return colour_list(cmap(np.arange(cmap.N))) if cmap.N <= MOST_GROUPS else []


def _colours_in(choice: Any) -> list[str]:
    return colour_list(choice.values()) if isinstance(choice, Mapping) else _listed(choice)


def _spread_over(palette: Any, count: int) -> list[str]:
    listed = _listed(palette)
    if len(listed) >= count:
        return listed[:count]
    return colour_list(colour_map(listed or palette)(np.linspace(0 if listed else 0.15, 1, count)))
