"""Notes on values that can be clustered as they are, but seldom should be."""

import numpy as np

from hcbench.core.types import Floats, Ints
from hcbench.datasets.prepare import counts_warning

_SAMPLE = 200_000  # values that are looked at
_MOST_ZEROS = 0.6  # of the values; beyond this the data are sparse counts, whose zeros are real
_LEAST_DISTINCT = 20  # values; fewer may be scores or genotypes
_SPLINTER = 0.1  # of the mean size of a cluster
_UNLOGGED = 100
_LEVELS_DECIDE = 0.5  # of the variance


def _some_rows(X: Floats) -> Floats:
    return X[:: max(1, X.size // _SAMPLE)]


def on_counts(X: Floats) -> list[str]:
    warning = counts_warning(X)
    return [f"{warning[0].upper()}{warning[1:]}."] if warning else []


def on_splinters(labels: Ints, what: str) -> list[str]:
    """A cut into a given number in which outliers took the places of clusters."""
    sizes = np.bincount(labels + 1)[1:]
    sizes = sizes[sizes > 0]
    small = sizes[sizes < _SPLINTER * sizes.sum() / max(len(sizes), 1)]
    if 3 * len(small) < len(sizes) or not len(small):
        return []
    return [
        f"{len(small):,} of the {len(sizes):,} clusters of {what} hold only {small.sum():,} {what} in all. "
        "The graph rule does not count such outliers as clusters (--cut graph)."
    ]


def on_zeros(X: Floats) -> list[str]:
    """Zeros far below all other values, which is how many programs write "not measured"."""
    values = _some_rows(X)
    values = values[~np.isnan(values)]
    positive = values[values > 0]
    share = 1 - len(positive) / max(len(values), 1)
    if not 0 < share <= _MOST_ZEROS or values.min() < 0 or len(np.unique(positive)) < _LEAST_DISTINCT:
        return []
    logs = np.log2(positive + 1) if positive.max() > _UNLOGGED else positive
    low, high = np.percentile(logs, [1, 99])
    if low < max(5, 0.6 * (high - low)):  # the gap down to zero, against the range of the rest
        return []
    return [
        f"{100 * share:.2g}% of the values are zero, but the others begin near "
        f"{np.percentile(positive, 1):,.0f}. Zero may mean missing here, and then the zeros will decide the "
        "clusters; if so, treat them as missing (--missing 0)."
    ]


def on_levels(X: Floats, metric: str) -> list[str]:
    """Rows whose levels differ more than their profiles, under a distance that sees levels."""
    if metric not in ("euclidean", "cityblock") or X.shape[1] < 3:
        return []
    values = np.ma.masked_invalid(_some_rows(X))
    values = values - values.mean(axis=0)
    if not values.var() or (share := values.mean(axis=1).var() / values.var()) <= _LEVELS_DECIDE:
        return []
    return [
        f"The rows' levels make {min(share, 1):.0%} of the variance, so the {metric} distance groups rows by "
        "level. To group them by their profiles, centre and scale each row (--centre mean --scale)."
    ]
