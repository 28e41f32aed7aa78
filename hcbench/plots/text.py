"""Users' names and numbers, made fit for a picture."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

LONGEST_NAME = 40
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_WORTH_DROPPING = 6  # characters
_MEASURED = 12  # of the longest texts


def printable(text: object) -> str:
    """Text on one line, without the characters that would make an SVG invalid."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", " ".join(str(text).split()))


def shorten(name: object, longest: int = LONGEST_NAME) -> str:
    """A name on one line, cut to fit a margin."""
    text = printable(name)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def shorten_all(names: Iterable[object], longest: int = LONGEST_NAME) -> list[str]:
    """Names cut to fit a margin, such that those which differ still do."""
    whole = [printable(name) for name in names]
    if max(map(len, whole), default=0) > longest:
        whole = _without_shared_ends(whole)
    short = {name: shorten(name, longest) for name in whole}
    for alike in _read_alike(short):  # leave out the start that they share
        shared = _shared_start(alike)
        head = shared[: longest // 5]
        word = re.search(r"[^\W_]*$", shared[-(longest // 4) :])
        start = len(shared) - len(word[0] if word else "")
        short |= {name: shorten(f"{head}…{name[start:]}", longest) for name in alike}
    for alike in _read_alike(short):
        short |= {name: name for name in alike}
    return [short[name] for name in whole]


def _without_shared_ends(names: list[str]) -> list[str]:
    """Leave out the whole words with which all names begin or end, as paths do."""
    for _ in ("start", "end"):
        shared = re.match(r".*[\W_]", _shared_start(names))
        if shared and len(shared[0]) >= _WORTH_DROPPING and len(set(names)) > 1:
            names = ["…" + name[len(shared[0]) :] for name in names]
        names = [name[::-1] for name in names]
    return names


def _shared_start(names: list[str]) -> str:
    return os.path.commonprefix(names)  # noqa: RUF071 (by characters, as meant)


def _read_alike(short: dict[str, str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name, text in short.items():
        groups[text].append(name)
    return [names for names in groups.values() if len(names) > 1]


def number_text(value: float) -> str:
    """A number for a legend: short, and without an exponent where that can be helped."""
    text = f"{value:,.0f}" if 999.5 <= abs(value) < 1e7 else f"{value + 0.0:.3g}"
    return text.replace("-", "\N{MINUS SIGN}")


def name_size(n: int, inches: float, largest: float = 8.0) -> float:
    """Font size at which `n` names fit along a panel."""
    return min(largest, 0.9 * 72 * inches / n)


def widest(texts: Iterable[str], size: float) -> float:
    """Inches that the widest of the texts takes."""
    likely = sorted(set(texts), key=lambda text: (sum(map(_width, text)), text))[-_MEASURED:]
    return 1.03 * size * max(map(_width, likely), default=0) / 72


@lru_cache(maxsize=4096)
def _width(text: str) -> float:
    """In units of the font size."""
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=10), False)[0] / 10
