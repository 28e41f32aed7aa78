"""Colours of heat maps: the value scale, clusters, and a supply for the bars."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
from matplotlib import color_sequences, colormaps
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize, to_hex, to_rgba_array

from hcbench.core.checks import nearest_hint
from hcbench.core.types import Floats

MISSING = "#808080"  # on neither scale: the diverging one is near white at zero
OTHER = "#000000"
_NO_CLUSTER = "#EBEBEB"
# Paul Tol's colour-blind-safe "muted" scheme and two of Okabe and Ito's, neighbours far apart.
CATEGORIES = (
    "#332288", "#DDCC77", "#117733", "#CC6677", "#88CCEE", "#882255",
    "#44AA99", "#E69F00", "#AA4499", "#999933", "#0072B2",
)  # fmt: skip
_FIRST = ("#5778D0", "#F5793A")  # for the commonest bar, that of two groups
_SCHEMES = ("tab10", "Set2", "Dark2", "Paired", "Set1", "Accent", "tab20", "tab20b", "tab20c")
_SATURATED = 2.0  # per cent of cells beyond the ends of the scale
_SAMPLE = 1_000_000  # cells that decide the ends of the scale


def cluster_colour(label: int) -> str:
    """Colour of a cluster, the same in every figure; a negative label is no cluster."""
    return CATEGORIES[label % len(CATEGORIES)] if label >= 0 else _NO_CLUSTER


def colour_code(colour: Any) -> str:
    """A user's colour as #RRGGBB."""
    try:
        return to_hex(colour).upper()
    except ValueError:
        raise ValueError(f"{colour!r} is no colour; give a name such as navy, or #RRGGBB") from None


def colour_map(palette: Any) -> Colormap:
    """From a colour map, its name, or colours from low to high, which may be joined by commas."""
    if isinstance(palette, Colormap):
        return palette
    if isinstance(palette, str) and "," not in palette:
        names = {name.lower(): name for name in colormaps}
        if palette.lower() not in names:
            raise ValueError(
                f"unknown palette {palette!r}: {nearest_hint(palette, colormaps)} "
                "Give the name of a Matplotlib colour map, or colours such as navy,white,firebrick"
            )
        return colormaps[palette if palette in colormaps else names[palette.lower()]]
    if len(colours := colour_list(palette)) < 2:
        raise ValueError(f"a palette needs two colours or more, not {palette!r}")
    return LinearSegmentedColormap.from_list("palette", colours)


def colour_list(colours: Any) -> list[str]:
    parts = [part.strip() for part in colours.split(",")] if isinstance(colours, str) else colours
    return list(map(colour_code, parts))


def value_scale(X: Floats, limit: float | None = None, palette: Any = None) -> tuple[Colormap, Normalize]:
    """Blue to red, symmetric about zero; sequential if all values share a sign and no limit is set."""
    if limit is not None and not 0 < limit < np.inf:
        raise ValueError(f"The colour limit must be a positive number, not {limit}.")
    chosen = None if palette is None else colour_map(palette)
    values = X[:: max(1, X.size // _SAMPLE)]
    values = values[np.isfinite(values)]
    if limit is None and values.size and (values.min() >= 0 or values.max() <= 0):
        low, high = np.percentile(values, [_SATURATED / 2, 100 - _SATURATED / 2])
        if low == high:
            low, high = values.min(), values.max()
        if low < high:
            return (chosen or colormaps["viridis"]).with_extremes(bad=MISSING), Normalize(low, high)
    if limit is None:
        size = np.abs(values) if values.size else np.ones(1)
        limit = float(f"{np.percentile(size, 100 - _SATURATED) or size.max() or 1.0:.2g}")
    return (chosen or colormaps["RdBu_r"]).with_extremes(bad=MISSING), Normalize(-limit, limit)


class Supply:
    """Hands out colours for bars, each as unlike the clusters' and the earlier ones as it can be."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        liked = [to_hex(colour).upper() for name in _SCHEMES for colour in color_sequences[name]]
        spare = ["#" + "".join(parts) for parts in product(("22", "55", "88", "B0", "DD"), repeat=3)]
        self._codes = [*_FIRST, *liked, *spare]
        self._places = _perceived(self._codes)
        chroma = np.hypot(*self._places[:, 1:].T)
        self._is_deep = (self._places[:, 0] < 0.62) & (chroma > 0.12)
        self._appeal = np.repeat([6.0, 1.0, 0.4], [len(_FIRST), len(liked), len(spare)]) * (chroma > 0.06)
        self._appeal[self._places[:, 0] > 0.9] = 0  # too pale on white
        self._room = np.min([self._apart(code) for code in (*CATEGORIES, MISSING, OTHER, *taken)], axis=0)

    def _apart(self, code: str, weights: tuple[float, ...] = (1, 1, 1)) -> Floats:
        return np.linalg.norm((self._places - _perceived([code])) * weights, axis=1)

    def take(self, count: int, *, dark: bool = False) -> list[str]:
        """Colours for one bar."""
        codes: list[str] = []
        within = np.ones(len(self._codes))
        for _ in range(count):
            merit = self._room * within * self._appeal * (np.where(self._is_deep, 1, 0.01) if dark else 1)
            codes.append(self._codes[int(np.argmax(merit))])
            self._room = np.minimum(self._room, self._apart(codes[-1]))
            # In one bar, shades of one hue would suggest an order, and many readers confuse red and green.
            within = np.minimum(within, self._apart(codes[-1], (0.45, 0.35, 1)))
        return codes


def _perceived(codes: list[str]) -> Floats:
    """Lightness, green to red, and blue to yellow, in Ottosson's Oklab."""
    cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
    axes = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
    return np.cbrt(to_rgba_array(codes)[:, :3] ** 2.2 @ np.transpose(cones)) @ np.transpose(axes)
