"""A figure addressed in inches from its top left corner. It needs no layout pass, which is slow."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox, TransformedBbox

from hcbench.plots.look import FONT_SIZE


class Sheet:
    def __init__(self, width: float, height: float, font_size: float) -> None:
        self.figure = Figure(figsize=(width, height), dpi=200, facecolor="white")
        self.figure.set_layout_engine("none")
        self.width, self.height, self.font_size = width, height, font_size

    def _box(self, x: float, y: float, w: float, h: float) -> tuple[float, float, float, float]:
        return x / self.width, 1 - (y + h) / self.height, w / self.width, h / self.height

    def axes(self, x: float, y: float, w: float, h: float, label: str) -> Axes:
        return self.figure.add_axes(self._box(x, y, w, h), label=label)

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        style = {"fontsize": self.font_size, "va": "center", **style}
        self.figure.text(*self._box(x, y, 0, 0)[:2], text, parse_math=False, **style)

    def line(self, xs: Any, ys: Any, **style: Any) -> None:
        """NaN lifts the pen."""
        self.figure.add_artist(Line2D(xs / self.width, 1 - ys / self.height, **style))

    def add(self, artist: Artist, within: tuple[float, float, float, float]) -> None:
        """Add an artist in the figure's own coordinates, clipped to a box in inches."""
        artist.set_clip_box(TransformedBbox(Bbox.from_bounds(*self._box(*within)), self.figure.transFigure))
        self.figure.add_artist(artist)

    def swatch(self, x: float, y: float, text: str, colour: str) -> None:
        side = 0.11 * self.font_size / FONT_SIZE
        x0, y0, w, h = self._box(x, y - side / 2, side, side)
        self.figure.add_artist(Rectangle((x0, y0), w, h, facecolor=colour, linewidth=0))
        self.text(x + 1.55 * side, y, text)
