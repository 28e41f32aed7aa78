"""Each paper's experiments, figures and claims. A module named in ``KEYS`` exposes ``PAPER``."""

from hcbench.study.planning.config import OURS, PUBLISHED
from hcbench.study.planning.config import PAPERS as KEYS

__all__ = ["KEYS", "OURS", "PUBLISHED"]
