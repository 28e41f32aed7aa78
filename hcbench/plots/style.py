"""The look that all figures share. Figures are made without pyplot, so no global state is touched."""

import io
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from hcbench.io.atomic import atomic_path

#: Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
_LAYOUT_TABLES = ("GSUB", "GPOS", "GDEF", "MATH", "kern")


def new_figure(
    width: float, height: float, rows: int = 1, cols: int = 1, **options: Any
) -> tuple[Figure, Any]:
    """A figure of this size in inches, and its axes as ``Figure.subplots`` returns them."""
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.subplots(rows, cols, **options)
    for ax in np.ravel(axes):
        ax.set_prop_cycle(color=PALETTE)
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def save_figure(figure: Figure, path: str | os.PathLike[str], dpi: int = 130) -> None:
    """Write a figure atomically, in the format that the suffix names."""
    with saving_figures() as save:
        save(figure, path, dpi)


@contextmanager
def saving_figures() -> Iterator[Callable[[Figure, str | os.PathLike[str], int], None]]:
    """Like `save_figure`, but a PNG is compressed on another thread, and is there when the block ends."""
    written: list[Future[None]] = []

    def save(figure: Figure, path: str | os.PathLike[str], dpi: int) -> None:
        if (kind := Path(path).suffix[1:]) == "png":
            figure.savefig(
                pixels := io.BytesIO(), dpi=dpi, format="tiff", facecolor="white"
            )  # not compressed
            written.append(pool.submit(_write_png, pixels, path, dpi))
            return
        with atomic_path(path) as temporary, _plain_fonts() if kind == "pdf" else nullcontext():
            figure.savefig(temporary, dpi=dpi, format=kind, facecolor="white")

    with ThreadPoolExecutor(1) as pool:
        yield save
    for png in written:
        png.result()


def _write_png(pixels: io.BytesIO, path: str | os.PathLike[str], dpi: int) -> None:
    with Image.open(pixels) as image, atomic_path(path) as temporary:
        image.save(temporary, "png", compress_level=3, dpi=(dpi, dpi))


@contextmanager
def _plain_fonts() -> Iterator[None]:
    """Embed fonts without their rules of layout, which a PDF never uses and which are slow to subset.

    Matplotlib offers no option for this. If fontTools' list of defaults goes, saving is only slower.
    """
    from fontTools.subset import Options

    dropped = getattr(Options, "_drop_tables_default", [])
    dropped.extend(_LAYOUT_TABLES)
    try:
        yield
    finally:
        del dropped[-len(_LAYOUT_TABLES) :]
