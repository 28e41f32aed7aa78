"""Plant data. The loader takes its file from the catalogue."""

from pathlib import Path

import pandas as pd

from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import from_frame


def arabidopsis(matrix: Path) -> Dataset:
    """734 probe sets on 69 arrays."""
    frame = pd.read_csv(matrix, sep="\t", index_col=0)
    return from_frame("arabidopsis", frame.iloc[:, :-1])  # each line ends in a tab
