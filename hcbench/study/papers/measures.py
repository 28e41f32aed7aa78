"""What the claims and figures of several chapters share. No experiment imports it."""

import numpy as np
import pandas as pd

from hcbench.study.papers.common import CUT

AGREEMENT = f"agreement of {CUT} clusters"
JDR_IS_BLIND = (
    "JDR is a ratio of sums over all merges, so it hardly sees the top ones, which make the clusters. "
    "Agreement is the adjusted Rand index between a tree's clusters and the exact tree's. The rows with "
    "dropped conditions show how far the exact tree itself moves."
)


def exponents(runs: pd.DataFrame) -> list[float]:
    """For each ``seed``, the power of ``n`` with which the ``seconds`` grow."""
    return [np.polyfit(np.log(part["n"]), np.log(part["seconds"]), 1)[0] for _, part in runs.groupby("seed")]


def means_by(table: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """The means over seeds, as a table to read."""
    means = table.drop(columns="seed").groupby(list(keys), sort=False).mean(numeric_only=True)
    return means.round(3).reset_index().rename(columns=lambda name: name.replace("_", " "))
