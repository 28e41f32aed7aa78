"""Cutting each gene into three levels at its own quantiles."""

import numpy as np
from numpy.typing import NDArray

from hcbench.core.types import Floats

N_LEVELS = 3


def rank_edges(m: int, quantile: float) -> tuple[int, int] | None:
    """How many of m values lie below the middle level and below the top one; None if one is empty."""
    # The inner rounding clears floating-point error, so that true halves go to the even side.
    low, high = (round(round(m * share, 9)) for share in (quantile, 1 - quantile))
    return (low, high) if 0 < low < high < m else None


def discretise(genes: Floats, quantile: float) -> tuple[NDArray[np.uint8], float]:
    """The levels of each row, and the term that turns their log probability into a log density.

    Without that term the evidence of different quantiles could not be compared. A flat row has
    the middle level throughout, and adds nothing to it.
    """
    m = genes.shape[1]
    edges = rank_edges(m, quantile)
    assert edges is not None
    bounds = np.sort(genes, axis=1)[:, [0, *edges, m - 1]]
    # A value on an edge goes up. But where both edges tie at the minimum, that would erase the gene.
    high = (genes >= bounds[:, 2:3]) & (genes > bounds[:, :1])
    levels = (genes >= bounds[:, 1:2]).astype(np.uint8) + high
    varies = bounds[:, 0] < bounds[:, -1]

    unit = np.abs(bounds[varies]).max(axis=1, keepdims=True)  # so that no width overflows
    bounds = bounds[varies] / unit
    widths = np.maximum(np.diff(bounds), (bounds[:, -1:] - bounds[:, :1]) / m)
    return levels, -float(np.sum(np.diff([0, *edges, m]) * (np.log(widths) + np.log(unit))))
