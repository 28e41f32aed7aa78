"""Damp the directions in which even close neighbours differ widely, such as a cell's depth of sequencing."""

import numpy as np

from hcbench.core.distances import typical_row
from hcbench.core.types import Floats
from hcbench.methods.graph_linkage.neighbours import nearest_neighbours

_FEWEST_COLUMNS, _MOST_COLUMNS = (
    6,
    100,
)  # below, neighbours differ alike in all directions; above, rows are too few
_SAMPLE = 5000
_NEIGHBOURS = 10
_FAR = 4  # times the usual distance of neighbours
_SHRINKAGE = 0.75  # towards leaving the points as they are


def damp_noise(points: Floats, rng: np.random.Generator) -> Floats:
    """The points, whitened a little by the covariance of the differences between neighbours."""
    n, n_columns = points.shape
    if not _FEWEST_COLUMNS <= n_columns <= _MOST_COLUMNS or n <= 2 * n_columns:
        return points
    sample = points if n <= _SAMPLE else points[rng.choice(n, _SAMPLE, replace=False)]
    steps = (sample[:, None] - sample[nearest_neighbours(sample, _NEIGHBOURS, rng).near]).reshape(
        -1, n_columns
    )
    # A far outlier must not decide which directions are noisy.
    squares = np.einsum("ij,ij->i", steps, steps)
    steps = steps[squares <= _FAR**2 * np.median(squares)]
    variances, axes = np.linalg.eigh(steps.T @ steps)
    if not variances.mean() > 0:
        return points
    scales = np.sqrt((1 - _SHRINKAGE) * variances / variances.mean() + _SHRINKAGE)
    return (points - typical_row(points)) @ (axes / scales)
