"""The report's blocks as Markdown, for the pages that the repository shows."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from hcbench.io.atomic import write_text
from hcbench.study.report.blocks import Block, Bullets, Heading, Image, Table, cell_text

_SPECIAL = re.compile(r"([\\`*|<\[]|(?<!\w)_)")


def markdown(blocks: Iterable[Block], level: int = 2) -> str:
    """Headings are of this ``level``, and an image is linked by the path that it has."""
    return "\n\n".join(_block(block, level) for block in blocks) + "\n"


def _block(block: Block, level: int) -> str:
    if isinstance(block, Heading):
        return f"{'#' * level} {_plain(block.text)}"
    if isinstance(block, Bullets):
        return "\n".join(f"- {_plain(item)}" for item in block.items)
    if isinstance(block, Table):
        return f"{_plain(block.caption)}\n\n{_table(block.frame)}".lstrip()
    if isinstance(block, Image):
        return f"![{block.path.stem}]({block.path.as_posix()})\n\n{_plain(block.caption)}"
    return _plain(block.text)


def _plain(text: str) -> str:
    return _SPECIAL.sub(r"\\\1", " ".join(text.split()))


def _table(frame: pd.DataFrame) -> str:
    cells = frame.astype(object).map(lambda value: _plain(cell_text(value)))
    cells = cells.loc[:, (cells != "").any()]
    rows = [
        [_plain(str(name)) for name in cells.columns],
        ["---"] * cells.shape[1],
        *cells.to_numpy().tolist(),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def fill_in(page: Path, text: str) -> None:
    """Replace what stands between the two marks of a page of the manual."""
    before, start, rest = page.read_text("utf-8").partition("<!-- results: begin -->\n")
    _, end, after = rest.partition("<!-- results: end -->")
    if not end:
        raise ValueError(f"{page} has no marks for its results")
    write_text(page, before + start + text + end + after)
