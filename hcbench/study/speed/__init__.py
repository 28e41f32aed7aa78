"""The speed benchmark: each method beside its fastest peer. Run ``python -m hcbench.study.speed``."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcbench.study.report.blocks import Section


def section(out_dir: Path) -> "Section":
    """The report's chapter, from the tables and figures that a run left in ``out_dir``."""
    # Every measuring process imports this package, and none of them needs pandas or matplotlib.
    from hcbench.study.speed.report import chapter

    return chapter(Path(out_dir))
