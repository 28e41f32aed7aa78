"""Colours of heat maps: the value scale, clusters, and annotations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Colormap, Normalize, to_hex

from hcbench.core.types import Floats

MISSING = "#808080"  # on neither scale: the diverging one is near white at zero
OTHER = "#000000"
_NO_CLUSTER = "#EBEBEB"
# Paul Tol's colour-blind-safe "muted" scheme and two of Okabe and Ito's, neighbours far apart.
CATEGORIES = (
    "#332288", "#DDCC77", "#117733", "#CC6677", "#88CCEE", "#882255",
    "#44AA99", "#E69F00", "#AA4499", "#999933", "#0072B2",
)  # fmt: skip
_RAMPS = ("Greens", "Purples", "Oranges", "Blues")
_MOST_LEVELS = 6  # a numeric annotation with more distinct values is continuous
_SATURATED = 2.0  # per cent of cells beyond the ends of the scale
_SAMPLE = 1_000_000  # cells that decide the ends of the scale


def number_text(value: float) -> str:
    """A number for a legend: short, and without an exponent where that can be helped."""
    text = f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.3g}"
    return text.replace("-", "\N{MINUS SIGN}")


def cluster_colour(label: int) -> str:
    """Colour of a cluster, the same in every figure; a negative label is no cluster."""
    return CATEGORIES[label % len(CATEGORIES)] if label >= 0 else _NO_CLUSTER


def value_scale(X: Floats, limit: float | None = None) -> tuple[Colormap, Normalize]:
    """Blue to red, symmetric about zero; sequential if all values share a sign and no limit is set."""
    if limit is not None and not 0 < limit < np.inf:
        raise ValueError(f"The colour limit must be a positive number, not {limit}.")
    values = X[:: max(1, X.size // _SAMPLE)]
    values = values[np.isfinite(values)]
    if limit is None and values.size and (values.min() >= 0 or values.max() <= 0):
        low, high = np.percentile(values, [_SATURATED / 2, 100 - _SATURATED / 2])
        if low == high:
            low, high = values.min(), values.max()
        if low < high:
            return colormaps["viridis"].with_extremes(bad=MISSING), Normalize(low, high)
    if limit is None:
        size = np.abs(values) if values.size else np.ones(1)
        limit = float(f"{np.percentile(size, 100 - _SATURATED) or size.max() or 1.0:.2g}")
    return colormaps["RdBu_r"].with_extremes(bad=MISSING), Normalize(-limit, limit)


@dataclass(frozen=True)
class Track:
    """One annotation, ready to draw."""

    name: str
    colours: list[str]  # of each row or column, in input order
    texts: list[str]
    legend: list[tuple[str, str]]  # (text, colour)


def annotation_tracks(
    table: pd.DataFrame | None, names: list[str] | None, n: int, *, first: int = 0
) -> list[Track]:
    """Colour each column of `table`, joined to `names` by its index, or by position without names.

    `first` is the number of tracks that the figure already has, so that their colours differ.
    """
    if table is None:
        return []
    if names is not None:
        table = table.set_axis(table.index.map(str))
        if list(table.index) != names:
            if table.index.has_duplicates:
                twice = table.index[table.index.duplicated()][0]
                raise ValueError(f"The annotations list {twice!r} more than once.")
            if not table.index.isin(names).any():
                raise ValueError(
                    f"No annotation matches a name: the annotations have {list(table.index[:3])}, "
                    f"the matrix has {names[:3]}."
                )
            table = table.reindex(names)
    elif len(table) != n:
        raise ValueError(f"{len(table)} annotations for {n} unnamed rows or columns.")
    return [_track(str(name), values, first + i) for i, (name, values) in enumerate(table.items())]


def _track(name: str, values: pd.Series, position: int) -> Track:
    known = values.notna().to_numpy()
    texts = [_text(value) if ok else "" for value, ok in zip(values, known, strict=True)]
    if pd.api.types.is_numeric_dtype(values) and values.nunique() > _MOST_LEVELS:
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
        low, high = np.nanmin(numbers), np.nanmax(numbers)
        ramp = [to_hex(c) for c in colormaps[_RAMPS[position % 4]](np.linspace(0.1, 1, 65))]
        steps = np.nan_to_num((numbers - low) / (high - low) * 64).round().astype(int)
        colours = [ramp[step] if ok else MISSING for step, ok in zip(steps, known, strict=True)]
        legend = [(number_text(low + (high - low) * s / 64), ramp[s]) for s in (0, 16, 32, 48, 64)]
    else:
        counts = values.value_counts()
        counts = counts[counts > 0]
        levels = list(counts.index[: len(CATEGORIES)])
        levels.sort(key=None if pd.api.types.is_numeric_dtype(values) else str)
        first = 4 * (position + 1)  # away from the colours of the first clusters
        shades = {_text(level): CATEGORIES[(first + i) % len(CATEGORIES)] for i, level in enumerate(levels)}
        colours = [shades.get(t, OTHER) if ok else MISSING for t, ok in zip(texts, known, strict=True)]
        legend = list(shades.items())
        if len(counts) > len(levels):
            legend.append((f"{len(counts) - len(levels)} others", OTHER))
    if not known.all():
        legend.append(("not given", MISSING))
    return Track(name, colours, texts, legend)


def _text(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
