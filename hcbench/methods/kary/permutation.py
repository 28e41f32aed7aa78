"""The permutation test that decides how many of a group's clusters are merged."""

import ctypes
import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hcbench.core import pairs
from hcbench.core.distances import Rows
from hcbench.core.interrupts import Flag, stoppable, stopped
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints

_ROUNDING = 1e-12
#: The addresses of a generator's C function and of its state. Handing a kernel the generator itself
#: crashes if Ctrl-C comes at that moment.
_Source = tuple[int, int]


class PermutationTest:
    """Keeps each cluster's mean profile, in the row that stands for the cluster."""

    def __init__(self, rows: Rows, alpha: float, n_permutations: int, seed: int) -> None:
        kind, values = rows.kind, rows.X
        if kind in (pairs.SPEARMAN, pairs.KENDALL):
            from scipy.stats import rankdata

            kind, values = pairs.PEARSON, rankdata(values, axis=1, nan_policy="omit")
        self._profiles = np.array(values, order="C")
        _standardise(self._profiles, rows.weights, kind)
        self._counts = (~np.isnan(self._profiles)).astype(np.float64)
        self._measure = rows.weights, kind, rows.fold, rows.unrelated
        self._trials = n_permutations, math.ceil(round(alpha * n_permutations, 9))
        self._rng = np.random.default_rng(seed)  # owns the state that the addresses point to
        raw: Any = self._rng.bit_generator.ctypes
        self._source = ctypes.cast(raw.next_double, ctypes.c_void_p).value, raw.state_address

    def accept(self, group: Ints) -> Ints:
        """The first clusters of ``group``, up to one that stands apart; pools them in the lowest row."""
        weights, kind, fold, _ = self._measure
        if fold != pairs.PLAIN:  # the metric ignores signs, so opposite profiles must not cancel
            for row in group[1:]:
                first, other = self._profiles[group[0]], self._profiles[row]
                if pairs.pearson(first, other, weights, kind == pairs.PEARSON) < 0:
                    other *= -1
        profiles = self._profiles[group]
        _standardise(profiles, weights, kind)
        steps = self._trials[0] * len(group) * profiles.size
        count = stoppable(_count_alike, profiles, *self._measure, *self._trials, self._source, steps=steps)
        group = group[:count]
        _pool(self._profiles, self._counts, np.sort(group))
        return group


@kernel
def _standardise(profiles: Floats, weights: Floats, kind: int) -> None:
    """Remove what the metric ignores: swapping values between rows would turn it into a difference."""
    if kind == pairs.EUCLIDEAN or kind == pairs.CITYBLOCK:
        return
    for row in profiles:
        peak = present = mean = squares = 0.0
        for j in range(len(row)):
            if abs(row[j]) > peak:
                peak = abs(row[j])
        if peak == 0:
            continue
        for j in range(len(row)):
            row[j] /= peak  # so that squares cannot overflow
            if not np.isnan(row[j]):
                present += weights[j]
                mean += weights[j] * row[j]
        for j in range(len(row)):
            if kind == pairs.PEARSON:
                row[j] -= mean / present
            if not np.isnan(row[j]):
                squares += weights[j] * row[j] ** 2
        for j in range(len(row) if squares > 0 else 0):
            row[j] *= np.sqrt(present / squares)


@kernel
def _pool(profiles: Floats, counts: Floats, group: Ints) -> None:
    into = group[0]
    for row in group[1:]:
        for j in range(profiles.shape[1]):
            if counts[into, j] == 0:
                profiles[into, j] = profiles[row, j]
            elif counts[row, j] > 0:
                share = counts[row, j] / (counts[into, j] + counts[row, j])
                profiles[into, j] += share * (profiles[row, j] - profiles[into, j])
            counts[into, j] += counts[row, j]


@kernel
def _has_neighbour(
    profiles: Floats, row: int, within: float, weights: Floats, kind: int, fold: int, unrelated: float
) -> bool:
    for other in range(len(profiles)):
        if (
            other != row
            and _distance(profiles[row], profiles[other], weights, kind, fold, unrelated) < within
        ):
            return True
    return False


@kernel
def _distance(x: Floats, y: Floats, weights: Floats, kind: int, fold: int, unrelated: float) -> float:
    if kind == pairs.EUCLIDEAN or kind == pairs.CITYBLOCK:
        distance = pairs.minkowski(x, y, weights, kind == pairs.EUCLIDEAN)
    else:
        distance = pairs.from_similarity(pairs.pearson(x, y, weights, kind == pairs.PEARSON), fold)
    return unrelated if np.isnan(distance) else distance


@intrinsic
def _uniform(_: Any, function: Any, state: Any) -> Any:
    """What the generator's ``random()`` would give."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [arguments[1].type])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), [arguments[1]])

    return types.float64(types.intp, types.intp), emit


@kernel
def _shuffle_columns(profiles: Floats, source: _Source) -> None:
    """Permute each column's values among the rows that have one; gaps stay where they are."""
    present = np.empty(len(profiles), np.int64)
    for j in range(profiles.shape[1]):
        count = 0
        for row in range(len(profiles)):
            if not np.isnan(profiles[row, j]):
                present[count] = row
                count += 1
                if count > 1:
                    other = present[int(_uniform(source[0], source[1]) * count)]  # type: ignore[call-arg]
                    profiles[row, j], profiles[other, j] = profiles[other, j], profiles[row, j]


@kernel
def _count_alike(
    profiles: Floats,
    weights: Floats,
    kind: int,
    fold: int,
    unrelated: float,
    trials: int,
    needed: int,
    source: _Source,
    stop: Flag,
) -> int:
    """How many profiles come before the first that is farther from those before it than chance allows."""
    for last in range(2, len(profiles)):
        observed = np.inf
        for row in range(last):
            observed = min(observed, _distance(profiles[row], profiles[last], weights, kind, fold, unrelated))
        observed -= _ROUNDING * unrelated
        shuffled = profiles[: last + 1].copy()
        closer = failed = 0
        while closer < needed and failed <= trials - needed:  # stop once the verdict is certain
            if stopped(stop):
                return last
            _shuffle_columns(shuffled, source)
            # The most isolated row counts. Of three rows, that is the paper's second-best pair.
            row = 0
            while row <= last and _has_neighbour(shuffled, row, observed, weights, kind, fold, unrelated):
                row += 1
            closer += row > last
            failed += row <= last
        if closer >= needed:
            return last
    return len(profiles)
