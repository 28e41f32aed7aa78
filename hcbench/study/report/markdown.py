"""The report's blocks as Markdown, for the pages that the repository shows."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from hcbench.io.atomic import write_text
from hcbench.study.report.blocks import Block, Bullets, Cautions, Heading, Image, Panel, Table, shown_columns

_SPECIAL = re.compile(r"([\\`*|<\[]|(?<!\w)_)")


def markdown(blocks: Iterable[Block], level: int = 2) -> str:
    """Headings are of this ``level``, and an image is linked by the path that it has."""
    return "\n\n".join(filter(None, (_block(block, level) for block in blocks))) + "\n"


def _block(block: Block, level: int) -> str:
    if isinstance(block, Heading):
        return f"{'#' * level} {_plain(block.text)}"
    if isinstance(block, Panel):
        return markdown(block.blocks, level).rstrip() if block.is_main else ""
    if isinstance(block, Cautions):
        return "\n>\n".join(f"> {_plain(item)}" for item in block.items)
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
    columns = [
        [
            _plain(name),
            "---",
            *(_plain(f"{cell.text} ({cell.note})" if cell.note else cell.text) for cell in cells),
        ]
        for name, cells in shown_columns(frame).items()
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))


def fill_in(page: Path, text: str) -> list[Path]:
    """Replace what stands between a page's two marks. A page without them is not ours, and stays."""
    old = page.read_bytes().decode("utf-8", "replace") if page.is_file() else ""
    parts = re.split(r"(?s)(?<=<!-- results: begin -->).*?(?=<!-- results: end -->)", old, maxsplit=1)
    if len(parts) == 1:
        return []
    write_text(page, f"\n{text}".join(parts))
    return [page]
