"""The groups of an annotation: their text, their order, and the times that they name."""

import re

import numpy as np
import pandas as pd

from hcbench.core.types import Floats, Ints

_SECONDS = {
    "s|secs?|seconds?": 1,
    "mins?|minutes?": 60,
    "h|hrs?|hours?|hp[a-z]": 3600,
    "d|days?|dp[a-z]": 86_400,
    "w|wks?|weeks?": 604_800,
    "mo|months?": 2_629_800,
    "y|yrs?|years?": 31_557_600,
}
_QUANTITY = re.compile(r"(\D*?)((?:^[-\N{MINUS SIGN}])?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(\D*)")


def level_text(value: object) -> str:
    """A whole number has no decimals, though a table with gaps may have given it some."""
    if isinstance(value, float | np.floating):
        return f"{value:.12g}" if isinstance(value, float) else f"{value:.7g}"
    return re.sub(r"^(-?\d+)\.0$", r"\1", str(value))


def levels_of(values: pd.Series) -> tuple[Ints, list[str]]:
    """Each value's group (-1 for none), and the groups' texts in order.

    A categorical keeps its order. Otherwise 30 min comes before 2 h, and day 2 before day 10.
    """
    has_order = isinstance(values.dtype, pd.CategoricalDtype) and values.cat.ordered
    if isinstance(values.dtype, pd.CategoricalDtype) and not has_order:  # in an order that someone chose?
        names = list(map(str, values.cat.categories))
        has_order = names != sorted(names)
    codes, found = pd.factorize(values, sort=has_order)
    texts = list(map(level_text, found))
    levels = list(dict.fromkeys(texts))
    if not has_order:
        measured = quantities(levels)
        levels = sorted(levels, key=_by_parts) if measured is None else _by(measured[0], levels)
    place = {text: i for i, text in enumerate(levels)}
    return np.array([*(place[text] for text in texts), -1])[codes], levels


def quantities(texts: list[str]) -> tuple[Floats, str] | None:
    """The numbers in texts such as 0, 30 min and 2 h, with their common unit; None if there is none."""
    numbers, units = [], []
    for text in texts:
        if not (match := _QUANTITY.fullmatch(text.strip())):
            return None
        numbers.append(float(match[2].replace(",", ".").replace("\N{MINUS SIGN}", "-")))
        units.append((match[1] + match[3]).strip(" _-."))
    used = {unit.lower(): unit for unit, number in zip(units, numbers, strict=True) if unit or number}
    if len(used) <= 1:
        return np.array(numbers), next(iter(used.values()), "")
    seconds = {unit: s for unit in used for pattern, s in _SECONDS.items() if re.fullmatch(pattern, unit)}
    if len(seconds) < len(used):
        return None
    largest = max(seconds, key=seconds.__getitem__)
    factors = [seconds.get(unit.lower(), 0) / seconds[largest] for unit in units]
    return np.array(numbers) * factors, used[largest]


def _by(numbers: Floats, texts: list[str]) -> list[str]:
    return [text for _, text in sorted(zip(numbers.tolist(), texts, strict=True))]


def _by_parts(text: str) -> tuple[list[str | float], str]:
    parts = re.split(r"(\d+)", text.casefold())
    return [float(part) if i % 2 else part for i, part in enumerate(parts)], text
