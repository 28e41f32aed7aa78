"""Find the rows that cannot be clustered."""

import numpy as np

from hcbench.core.distances import unusable_rows
from hcbench.core.pairs import MIN_CORRELATION_OVERLAP
from hcbench.core.parallel import spans
from hcbench.core.types import Bools, Floats

_NEED_ONE_COLUMN = ("euclidean", "cityblock", "cosine", "abs_cosine")


def rows_to_set_aside(X: Floats, metric: str, *, pairs: bool = True) -> dict[int, str]:
    """Rows without a distance under `metric`, each with the reason.

    With `pairs`, of two rows that share too few columns the one with fewer values is among them.
    """
    infinite = np.asarray(np.isinf(X).any(axis=1))
    reasons = unusable_rows(np.where(infinite[:, None], np.nan, X) if infinite.any() else X, metric)
    reasons |= dict.fromkeys(np.flatnonzero(infinite).tolist(), "infinite values")
    rest = np.delete(np.arange(len(X)), list(reasons))
    if pairs and len(rest):
        need = 1 if metric in _NEED_ONE_COLUMN else MIN_CORRELATION_OVERLAP
        for row in _poor_overlap(~np.isnan(X)[rest], need):
            reasons[int(rest[row])] = "too few columns shared with a more complete row"
    return reasons


def _poor_overlap(present: Bools, need: int) -> list[int]:
    counts = present.sum(axis=1)
    # Two rows share at least their counts less the width, which clears most rows at once.
    doubtful = np.flatnonzero(counts + counts.min() - present.shape[1] < need)
    doubtful = doubtful[np.argsort(-counts[doubtful], kind="stable")]
    masks = present[doubtful].astype(np.float32)
    kept = np.ones(len(doubtful), dtype=bool)
    for lo, hi in spans(len(doubtful), 256):
        clashes = masks[lo:hi] @ masks[:hi].T < need
        for row in (lo + np.flatnonzero(clashes.any(axis=1))).tolist():
            kept[row] = not (clashes[row - lo, :row] & kept[:row]).any()
    return doubtful[~kept].tolist()
