"""The number of clusters, read from the gaps in the distribution of split distances."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_int


class Gap(NamedTuple):
    """A gap among the split distances.

    Attributes
    ----------
    n_clusters : int
        One more than the number of splits above the gap.
    distance : float
        The middle of the gap on a log scale, to pass to `tsplit` as `min_distance`.
    ratio : float
        The distance just above the gap over that just below; near 1, the gap means little.
    """

    n_clusters: int
    distance: float
    ratio: float


def clear_ratio(n_columns: int) -> float:
    """The ratio from which a gap is clear. In few dimensions, even one cloud leaves wide gaps."""
    return max(2.0, 1 + 4 / n_columns)


def estimate_clusters(split_distances: ArrayLike, *, levels: int = 1) -> list[Gap]:
    """Estimate the number of clusters from the split distances of a full tree.

    Splits within clusters form a dense peak, and those between clusters a sparse tail above it.
    Spacings in a tail shrink as 1 / rank by chance alone, so a gap is scored by its width on a
    log scale times the number of splits above it. The finest level is sought among the largest
    fifth of the distances, and each coarser one among the upper half of those that remain.

    Parameters
    ----------
    split_distances : array
        ``tsplit(X).info["split_distances"]``.
    levels : int
        How many nested levels to look for.

    Returns
    -------
    list of Gap
        Coarsest first; fewer than `levels` when too few splits remain.
    """
    check_int("levels", levels, 1)
    distances = np.asarray(split_distances, dtype=np.float64)
    if distances.ndim != 1 or not np.all(np.isfinite(distances) & (distances >= 0)):
        raise ValueError("split_distances must be a vector of finite values, none negative")
    logs = np.log(np.sort(distances[distances > 0])[::-1])
    widths = logs[:-1] - logs[1:]
    scores = widths * np.arange(1, len(logs))
    gaps: list[Gap] = []
    limit = min(len(scores), max(len(logs) // 5, 2))
    while limit > 0 and len(gaps) < levels:
        i = int(np.argmax(scores[:limit]))
        middle = np.exp(logs[i] - widths[i] / 2)
        gaps.insert(0, Gap(i + 2, float(middle), float(np.exp(widths[i]))))
        limit = (i + 1) // 2
    return gaps
