"""The colour bar and the legends beside a heat map."""

from dataclasses import dataclass

from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from hcbench.plots.colours import MISSING
from hcbench.plots.look import FONT_SIZE
from hcbench.plots.sheet import Sheet
from hcbench.plots.text import number_text, shorten, shorten_all, widest
from hcbench.plots.tracks import Track

_LINE, _COLOUR_BAR = 0.15, 1.3  # inches, at the usual font size
_BOLD = 1.15


@dataclass(frozen=True)
class Legends:
    """Lines of text in columns under the colour bar, placed from their top left corner."""

    value_name: str
    lines: list[tuple[float, float, str, str | None]]  # x, y, text, and a colour unless it is a heading
    width: float
    height: float
    bar: float  # the length of the colour bar

    @classmethod
    def of(cls, tracks: list[Track], value_name: str, room: float, font: float) -> "Legends":
        unit = font / FONT_SIZE
        step, bar = _LINE * unit, min(_COLOUR_BAR * unit, room / 2)
        value_name = shorten(value_name)
        x, y = 0.0, bar + 0.75 * unit
        right, bottom = max(0.75 * unit, _BOLD * widest([value_name], font)), y - step
        lines: list[tuple[float, float, str, str | None]] = []
        for track in tracks:
            texts = shorten_all(text for text, _ in track.legend)
            entries = [(text, colour) for text, (_, colour) in zip(texts, track.legend, strict=True)]
            width = max(0.17 * unit + widest(texts, font), _BOLD * widest([shorten(track.name)], font))
            for place, (text, colour) in enumerate([(shorten(track.name), None), *entries]):
                if y + step * (0.5 if place else len(entries) + 0.5) > room and y > step:
                    x, y = right + 0.2 * unit, 0.05 * unit + step * bool(place)
                lines.append((x, y, text, colour))
                right, bottom, y = max(right, x + width), max(bottom, y + step / 2), y + step
            y += 0.7 * step
        return cls(value_name, lines, right, bottom, bar)

    def draw(
        self, sheet: Sheet, image: AxesImage, left: float, top: float, *, gaps: bool, whole: bool
    ) -> None:
        unit = sheet.font_size / FONT_SIZE
        sheet.text(left, top + 0.05 * unit, self.value_name, weight="bold")
        ax = sheet.axes(left, top + 0.18 * unit, 0.13 * unit, self.bar, "scale")
        low, high = image.get_clim()
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=2).tick_values(low, high)
        shown = [tick for tick in map(float, ticks) if low <= tick <= high]
        texts = list(map(number_text, shown))
        if len(set(texts)) < len(texts):  # such as correlations near 1
            texts = [f"{tick:.10g}" for tick in shown]
        sheet.figure.colorbar(image, cax=ax, extend="both").set_ticks(shown, labels=texts)
        ax.tick_params(labelsize=sheet.font_size, length=2, width=0.4)
        ax.spines["outline"].set_linewidth(0.4)
        if gaps:
            sheet.swatch(left, top + self.bar + 0.38 * unit, "missing", MISSING)
        for x, y, text, colour in self.lines:
            if colour is None:
                sheet.text(left + x, top + y, text, weight="bold")
            else:
                sheet.swatch(left + x, top + y, text, colour)
