"""Generated and real data sets. Only `load` imports NumPy or reads data."""

from hcbench.datasets.catalogue import choices, describe, is_seeded, names, parameters
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.loading import fetch, fetch_file, is_at_hand, load
from hcbench.datasets.sources import Sources, Unavailable

__all__ = [
    "Dataset",
    "Sources",
    "Unavailable",
    "choices",
    "describe",
    "fetch",
    "fetch_file",
    "is_at_hand",
    "is_seeded",
    "load",
    "names",
    "parameters",
]
