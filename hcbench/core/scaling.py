"""Rows scaled so that their squares cannot overflow, or to unit length."""

import math
from typing import Any

import numpy as np

from hcbench.core.inner import free_sum, inner
from hcbench.core.jit import kernel
from hcbench.core.types import Bools, Floats

_HIGHEST_POWER = 1000  # lifts the least number there is to 2**-74, whose square is safe
_SIZE_BITS = 2**63 - 1


@kernel
def find_flat(values: Floats, at_zero: bool, flat: Bools) -> None:
    """Mark the rows whose values are all equal, or all zero. Gaps are passed over."""
    for i in range(len(values)):
        level = 0.0 if at_zero else np.nan
        flat[i] = True
        for k in range(values.shape[1]):
            if level != level:
                level = values[i, k]
            elif values[i, k] < level or values[i, k] > level:
                flat[i] = False
                break


def safely_scaled(values: Floats) -> Floats:
    """Each row times the power of two that brings it near 1. That scales without rounding."""
    largest = np.maximum(-np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1))
    return values * np.ldexp(1.0, np.minimum(-np.frexp(largest)[1], _HIGHEST_POWER))[:, None]


@inner
def _safe_scale(row: Floats) -> float:
    """The same power of two, for a row without gaps. Sizes order as their bits do, and that vectorises."""
    bits: Any = 0
    for k in range(len(row)):
        bits = max(bits, np.float64(row[k]).view(np.int64) & _SIZE_BITS)
    return math.ldexp(1.0, min(1022 - (bits >> 52), _HIGHEST_POWER))


@kernel
def to_unit_length(values: Floats, weights: Floats | None, centred: bool, out: Floats) -> None:
    """Scale, centre, weigh and normalise each row while it is in the cache."""
    for i in range(len(values)):
        row, unit, scale = values[i], out[i], _safe_scale(values[i])
        shift = row[0] * scale if centred else 0.0  # leaves a flat row exactly 0
        total = whole = squares = 0.0
        for k in range(len(row)):
            weight = 1.0 if weights is None else weights[k]
            total, whole = free_sum(total, (row[k] * scale - shift) * weight), free_sum(whole, weight)
        mean = total / whole if centred else 0.0
        for k in range(len(row)):
            root = 1.0 if weights is None else np.sqrt(weights[k])
            unit[k] = value = (row[k] * scale - shift - mean) * root
            squares = free_sum(squares, value * value)
        length = np.sqrt(squares) if squares > 0 else 1.0
        for k in range(len(row)):
            unit[k] /= length
