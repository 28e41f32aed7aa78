"""What a user can choose of a picture's look. Importing this imports nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

FONT_SIZE = 8.0


@dataclass(frozen=True)
class Look:
    """None leaves a choice to the picture."""

    palette: Any = None  # a colour map, its name, or colours from low to high
    #: For a bar's name: the colours of some of its groups, or a palette.
    annotation_colours: Mapping[str, Any] = field(default_factory=dict)
    size: Sequence[float] | None = None  # of the whole heat map, in inches
    font_size: float = FONT_SIZE

    def __post_init__(self) -> None:
        if not 2 <= self.font_size <= 48:
            raise ValueError(f"the font size must be from 2 to 48 points, not {self.font_size}")
        if self.size is not None and not (len(self.size) == 2 and all(1 <= x <= 60 for x in self.size)):
            raise ValueError(f"the size is a width and a height, each from 1 to 60 inches, not {self.size}")
