"""Analysis of variance and Duncan's multiple range test."""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from hcbench.core.types import Floats

# A method that finds one partition every time still varies in the last digit. That is not a difference.
_ROUNDING = 1e-12


class FTest(NamedTuple):
    f: float
    df_effect: int
    df_error: int
    p: float


class RepeatedMeasures(NamedTuple):
    """Tests of the groups, of the repeated factor, and of their interaction."""

    groups: FTest
    repeats: FTest
    interaction: FTest


class Ranges(NamedTuple):
    """The groups by falling mean, and the (higher, lower) pairs that differ."""

    order: list[str]
    separated: set[tuple[str, str]]


def one_way(groups: Mapping[str, ArrayLike]) -> FTest:
    """Test whether the groups share one mean. Unlike SciPy's, it ignores differences of rounding."""
    samples = _checked(groups, ndim=1)
    grand = np.concatenate(samples).mean()
    between = sum(len(y) * (y.mean() - grand) ** 2 for y in samples)
    error, df_error = _error(samples)
    return _f_test(between, len(samples) - 1, error, df_error, samples)


def repeated_measures(groups: Mapping[str, ArrayLike]) -> RepeatedMeasures:
    """Split-plot analysis of one subjects x repeats table for each group.

    The tests of the repeated factor and of the interaction assume sphericity; that of the groups does not.
    """
    tables = _checked(groups, ndim=2)
    widths = {table.shape[1] for table in tables}
    if len(widths) > 1 or min(widths) < 2:
        raise ValueError("every subject needs the same number of repeated measures, at least two")
    changes = [table - table.mean(axis=1, keepdims=True) for table in tables]
    common, n = np.vstack(changes).mean(axis=0), sum(map(len, tables))
    interaction = sum(len(change) * np.sum((change.mean(axis=0) - common) ** 2) for change in changes)
    (error, df_subjects), df = _error(changes), min(widths) - 1
    return RepeatedMeasures(
        one_way({name: table.mean(axis=1) for name, table in zip(groups, tables, strict=True)}),
        _f_test(n * np.sum(common**2), df, error, df_subjects * df, tables),
        _f_test(interaction, (len(tables) - 1) * df, error, df_subjects * df, tables),
    )


def duncan(groups: Mapping[str, ArrayLike], alpha: float = 0.05) -> Ranges:
    """Duncan's multiple range test, with Kramer's extension to groups of unequal size.

    Two means that span r of the ordered means differ if their studentised range is significant at
    1 - (1 - alpha)^(r - 1), and every wider span around them differs too.
    """
    named = zip(groups, _checked(groups, ndim=1), strict=True)
    order, samples = map(list, zip(*sorted(named, key=lambda item: -item[1].mean()), strict=True))
    error, df = _error(samples)

    def wide_enough(i: int, j: int) -> bool:
        gap = samples[i].mean() - samples[j].mean()
        spread = np.sqrt(error / df * (1 / len(samples[i]) + 1 / len(samples[j])) / 2)
        if gap <= _resolution(samples):
            return False
        return spread == 0 or stats.studentized_range.cdf(gap / spread, j - i + 1, df) > (1 - alpha) ** (
            j - i
        )

    spans = list(combinations(range(len(order)), 2))
    alike = [span for span in spans if not wide_enough(*span)]
    differ = [(i, j) for i, j in spans if not any(a <= i and j <= b for a, b in alike)]
    return Ranges(order, {(order[i], order[j]) for i, j in differ})


def _checked(groups: Mapping[str, ArrayLike], ndim: int) -> list[Floats]:
    samples: list[Floats] = [np.asarray(values, dtype=np.float64) for values in groups.values()]
    if len(samples) < 2:
        raise ValueError("a comparison needs at least two groups")
    for name, sample in zip(groups, samples, strict=True):
        if sample.ndim != ndim or len(sample) < 2 or not np.isfinite(sample).all():
            raise ValueError(
                f"group {name!r} must be a {ndim}-d array of finite values of two or more subjects"
            )
    return samples


def _error(samples: list[Floats]) -> tuple[float, int]:
    """The sum of squares about the groups' own means, and the subjects' degrees of freedom."""
    squares = sum(np.sum((y - y.mean(axis=0)) ** 2) for y in samples)
    return float(squares), sum(len(y) - 1 for y in samples)


def _resolution(samples: list[Floats]) -> float:
    return _ROUNDING * max(float(np.abs(y).max()) for y in samples)


def _f_test(effect: float, df_effect: int, error: float, df_error: int, samples: list[Floats]) -> FTest:
    if effect <= sum(y.size for y in samples) * _resolution(samples) ** 2:
        return FTest(0.0, df_effect, df_error, 1.0)
    f = float(effect / df_effect / (error / df_error)) if error > 0 else np.inf
    return FTest(f, df_effect, df_error, float(stats.f.sf(f, df_effect, df_error)))
