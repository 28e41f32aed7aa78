"""Verdicts on published claims, computed from the tolerance that stands beside each."""

from typing import Any

import numpy as np
from scipy.special import stdtrit

from hcbench.study.papers.base import Claim, Tables

VERDICTS = ("reproduced", "partly", "not reproduced", "not testable")
_ROUNDING = 1e-12


class MissingTable(LookupError):
    """A table was not made, because its experiment had no data. The argument says why."""


def judge(claim: Claim, tables: Tables) -> dict[str, Any]:
    """A row of claims.parquet, but for the paper's name."""
    row = {
        "claim": claim.claim,
        "where": claim.where,
        "published": float(claim.published),
        "measured": np.nan,
        "low": np.nan,
        "high": np.nan,
        "n": 0,
        "sense": claim.sense,
        "tolerance": float(claim.tolerance),
        "verdict": "not testable",
        "reason": claim.untestable,
        "stand_in": claim.stand_in,
        "comment": claim.comment,
    }
    if claim.measure is None:
        return row
    try:
        values = np.asarray(claim.measure(tables), dtype=np.float64).ravel()
    except MissingTable as missing:
        return row | {"reason": str(missing), "comment": ""}
    if not values.size or not np.isfinite(values).all():
        return row | {"reason": "the experiment gave no defined value", "comment": ""}
    mean, low, high = mean_interval(values)
    measured = {"measured": mean, "low": low, "high": high, "n": values.size}
    return row | measured | {"verdict": verdict(claim, mean, low, high)}


def mean_interval(values: np.ndarray) -> tuple[float, float, float]:
    """The mean and its 95% Student interval; a single value is its own interval."""
    mean, n = float(values.mean()), len(values)
    half = float(stdtrit(n - 1, 0.975) * values.std(ddof=1) / np.sqrt(n)) if n > 1 else 0.0
    return mean, mean - half, mean + half


def verdict(claim: Claim, mean: float, low: float, high: float) -> str:
    """See ``Claim`` for the rule."""

    def miss(value: float) -> float:
        excess = value - claim.published
        return {"near": abs(excess), "at least": -excess, "at most": excess}[claim.sense] - _ROUNDING

    if miss(mean) <= claim.tolerance:
        return "reproduced"
    kindest = min(max(claim.published, low), high)
    return (
        "partly"
        if miss(mean) <= 2 * claim.tolerance or miss(kindest) <= claim.tolerance
        else "not reproduced"
    )
