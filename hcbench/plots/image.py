"""A block of coloured cells that is quick to draw."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D, Bbox

_VECTOR_PIXELS = 1.5  # for each point, so that a viewer which smooths images blurs no cell


class Cells(AxesImage):
    """Colours each cell once and repeats it. Matplotlib's own image works through every pixel in floats."""

    def __init__(self, ax: Axes, cells: Any, extent: tuple[float, float, float, float], **scale: Any) -> None:
        super().__init__(ax, interpolation="none", origin="upper", extent=extent, **scale)
        self.set_data(cells)
        self.set_clip_box(ax.bbox)
        ax.add_image(self)

    def draw(self, renderer: RendererBase, *args: Any, **kwargs: Any) -> None:
        left, right, bottom, top = self.get_extent()
        box = Bbox(self.get_transform().transform([(left, bottom), (right, top)]))
        seen = Bbox.intersection(box, self.get_clip_box() or box)
        if seen is None or not self.get_visible():
            return
        colours = self.to_rgba(np.ma.asarray(self.get_array()), bytes=True)[::-1]  # from the bottom up
        pen = renderer.new_gc()
        pen.set_clip_rectangle(self.get_clip_box())
        if renderer.option_scale_image():
            for axis, points in enumerate((box.height, box.width)):
                times = max(1, int(_VECTOR_PIXELS * abs(points) / colours.shape[axis]))
                colours = colours.repeat(times, axis)
            renderer.draw_image(pen, box.x0, box.y0, colours, Affine2D().scale(box.width, box.height))
        else:
            x0, y0, x1, y1 = np.round(seen.extents)
            rows = _cell_of(np.arange(y0, max(y1, y0 + 1)), box.y0, box.height, colours.shape[0])
            columns = _cell_of(np.arange(x0, max(x1, x0 + 1)), box.x0, box.width, colours.shape[1])
            renderer.draw_image(pen, x0, y0, colours.take(columns, 1).take(rows, 0))
        pen.restore()
        self.stale = False


def _cell_of(pixels: np.ndarray, start: float, length: float, count: int) -> np.ndarray:
    return ((pixels + 0.5 - start) / length * count).astype(np.int64).clip(0, count - 1)
