"""Columns whose values show that they are no samples, whatever they are called.

Such a column is set apart if its name hints the same. Otherwise it stays, and is named in a note.
"""

from __future__ import annotations

import re
import warnings
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from hcbench.core.types import Bools, Floats
from hcbench.io import headers
from hcbench.io.errors import listed, shown
from hcbench.io.levels import shape_of
from hcbench.io.table import Reading, Table, annotation_frame, with_columns

_LEAST_ROWS = 10  # fewer say too little
_MOST_CELLS = 50_000
_MOST_ANCHORS = 100  # columns that all others are compared with
_MOST_COLUMNS = 5000  # beyond that they are cells or genes
_MOST_SUMMED = 40  # columns that are tried as summaries of others
_FOLLOWS = 0.5  # rank correlation


def judge_columns(table: Table, reading: Reading, *, may_set_apart: bool) -> Table:
    """Set apart or name the columns that are unlike the rest."""
    n_rows, n_columns = table.values.shape
    if n_rows < _LEAST_ROWS or not 3 <= n_columns <= _MOST_COLUMNS:
        return table
    names = list(table.values.columns)
    count = min(n_rows, 2000, max(60, _MOST_CELLS // n_columns))
    X = table.values.to_numpy()[np.linspace(0, n_rows - 1, count).astype(int)]
    X[np.isinf(X)] = np.nan
    hinted = _hinted(names)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # a column without values rightly gives NaN
        columns = _Columns(X)
        reasons = columns.unlike(hinted, n_rows)
        summaries = _summaries(X, names, [j for j in range(n_columns) if j not in reasons])
    apart = {j for j in reasons if hinted[j]}
    apart |= {j for j in summaries if headers.hints_summary(names[j])}
    reasons |= summaries
    if not may_set_apart or n_columns - len(apart) < 2:
        apart = set()

    def described(chosen: list[int]) -> str:
        more = f" and {len(chosen) - 12:,} more" * (len(chosen) > 12)
        return ", ".join(f"{shown(names[j])} ({reasons[j]})" for j in chosen[:12]) + more

    if apart:
        reading.notes.append(
            "by name and values, these columns are no samples and became annotations: "
            f"{described(sorted(apart))}; the option 'columns' can keep them"
        )
    if kept := sorted(reasons.keys() - apart):
        reading.notes.append(
            f"these columns are unlike the others, but were read as samples: {described(kept)}; "
            "if they are none, set the option 'annotations' or 'columns'"
        )
    if may_set_apart:
        reading.notes += _doubts(names, columns, reasons, apart)
    return _set_apart(table, sorted(apart)) if apart else table


def _hinted(names: list[str]) -> Bools:
    """The names that suggest an annotation, and are none of a series such as test_1, test_2 or A, B, C."""
    series = ["" if re.fullmatch("[A-Z]", name) else shape_of(name) for name in names]
    counts = Counter(series)
    return np.array(
        [counts[s] == 1 and headers.hints_annotation(n) for n, s in zip(names, series, strict=True)]
    )


class _Columns:
    """What kind of numbers each column holds, and how it correlates with some others."""

    def __init__(self, X: Floats) -> None:
        self._X = X
        sizes = np.abs(np.where(X == 0, np.nan, X))  # zeros are of every kind
        counts = (~np.isnan(sizes)).sum(axis=0)
        self.is_telling = (counts >= _LEAST_ROWS // 2) & (np.nanmax(X, axis=0) > np.nanmin(X, axis=0))
        self.size = np.sort(sizes, axis=0)[np.maximum(counts - 1, 0) * 3 // 4, np.arange(X.shape[1])]
        self.fractional = (sizes > np.floor(sizes)).sum(axis=0) / counts
        self.negative = (X < 0).sum(axis=0) / counts
        # Among large intensities a zero stands for a value that was missed.
        ranks = pd.DataFrame(np.where((X == 0) & (np.nanmin(sizes, axis=0) > 1000), np.nan, X)).rank()
        centred = np.nan_to_num(ranks.to_numpy() - np.nanmean(ranks.to_numpy(), axis=0))
        self.ranks = np.nan_to_num(centred / np.linalg.norm(centred, axis=0))

    def unlike(self, hinted: Bools, n_rows: int) -> dict[int, str]:
        """The columns outside the main group of like ones, each with the reason."""
        telling = np.flatnonzero(self.is_telling)
        if len(telling) < 3:
            return {}
        anchors = telling[np.linspace(0, len(telling) - 1, min(len(telling), _MOST_ANCHORS)).astype(int)]
        r = self.ranks.T @ self.ranks[:, anchors]
        alike = self._alike(anchors, r)
        centre = int(np.argmax((alike[anchors] * (0.25 + r[anchors].clip(0))).sum(axis=1)))
        group = np.arange(len(anchors)) == centre
        while (grown := alike[anchors][:, group].any(axis=1)).sum() > group.sum():
            group = grown
        main, others = anchors[group], r[anchors[centre], group & (np.arange(len(anchors)) != centre)]
        if not len(others):
            return {}
        agreement = float(np.median(others))
        # Neither a majority nor samples of the same genes: unlike features, or genes as columns.
        if agreement < 0.7 and (
            2 * len(main) <= len(anchors) or (len(hinted) > n_rows and np.ptp(np.log10(self.size[main])) > 1)
        ):
            return {}

        reasons = {
            j: self._difference(j, main) for j in telling[~alike[telling][:, group].any(axis=1)].tolist()
        }
        if agreement >= 0.7 and len(self._X) >= 2 * _LEAST_ROWS:
            followers = group & (r[anchors[centre]] >= _FOLLOWS)
            least = np.minimum(agreement / 2, np.where(hinted, 1, 0.15 + 1.5 / np.sqrt(len(self._X))))
            for j in telling[(r[:, followers].max(axis=1) < least)[telling]].tolist():
                # Two samples of another tissue still follow each other, and have values like the rest.
                if (r[j, anchors != j] < _FOLLOWS).all() or self._spreads_differ(j, anchors[followers]):
                    reasons[j] = reasons.get(j) or "unrelated to them"
        low, high = np.nanmin(self._X[:, main]), np.nanmax(self._X[:, main])
        for j, column in enumerate(self._X.T):
            is_flat = not self.is_telling[j] and (column == column[0]).all()
            # A time course may start with 0 or 1 for every gene.
            if is_flat and column[0] not in (0, 1) and (agreement >= 0.7 or not low <= column[0] <= high):
                reasons[j] = "one value throughout"
            elif (
                column[0] in (0, 1)
                and column[-1] - column[0] == n_rows - 1
                and _counts_up(column)
                and not _counts_up(self._X[:, j - 1])
            ):
                reasons[j] = "row numbers"
        return {j: reason for j, reason in reasons.items() if reason}

    def _alike(self, anchors: np.ndarray, r: Floats) -> Bools:
        def splits(share: Floats, least: float) -> Bools:
            none, many = share == 0, share >= least
            return (none[:, None] & many[anchors]) | (many[:, None] & none[anchors])

        # Depth of sequencing scales a sample, and the spread of log ratios varies over a time course.
        is_signed = (self.negative[:, None] > 0) & (self.negative[anchors] > 0)
        tolerance = np.where(r >= _FOLLOWS, 30, np.where(is_signed, 12, 4))
        is_near = np.abs(np.log(self.size[:, None] / self.size[anchors])) <= np.log(tolerance)
        return is_near & ~splits(self.fractional, 0.5) & ~splits(self.negative, 0.15)

    def _difference(self, j: int, main: np.ndarray) -> str:
        """In words; empty where a sample could differ so."""
        column, ratio = self._X[:, j], self.size[j] / np.median(self.size[main])
        if self.fractional[j] == 0 and np.median(self.fractional[main]) >= 0.5:
            return "whole numbers"
        if self.fractional[j] >= 0.5 and np.median(self.fractional[main]) == 0:
            return "fractions among whole numbers"
        if self.negative[j] > 0 and not self.negative[main].any():
            return "negative values"
        is_signed = np.median(self.negative[main]) > 0
        if np.nanmin(column) >= 0 and np.nanmax(column) <= 1 and np.nanmax(np.abs(self._X[:, main])) > 1:
            return "all from 0 to 1"
        if ratio > 4:
            return "far larger values"
        if ratio < 1 / 4 and not (is_signed and self.negative[j]):  # log ratios start near 0
            return "far smaller values"
        return "no negative values" * bool(is_signed and not self.negative[j] and len(column) >= 200)

    def _spreads_differ(self, j: int, others: np.ndarray) -> bool:
        """Whether most of the column lies outside the middle of the others, or all of it well inside."""
        ours, theirs = (np.nanquantile(self._X[:, k], [0.1, 0.5, 0.9]) for k in (j, others))
        return not theirs[0] <= ours[1] <= theirs[2] or ours[2] - ours[0] < (theirs[2] - theirs[0]) / 3


def _counts_up(column: Floats) -> bool:
    steps = np.diff(column)  # of evenly spaced rows
    return bool(steps.min() >= 1 and np.ptp(steps) <= 1 and (steps == np.rint(steps)).all())


def _summaries(X: Floats, names: list[str], like: list[int]) -> dict[int, str]:
    """Columns that are the sum or mean of a run of like ones, or the largest or least of them all."""
    filled = np.nan_to_num(X[:: 1 + len(X) // 50])
    hinted = {j for j, name in enumerate(names) if headers.hints_summary(name)}
    found = {}
    for j in range(len(names)) if len(names) <= _MOST_SUMMED else sorted(hinted)[:_MOST_SUMMED]:
        others = [k for k in like if k != j and (k not in hinted or len(hinted) > len(like) / 2)]
        column, rest = filled[:, j], filled[:, others]
        if len(others) < 2 + (j not in hinted) or not np.ptp(column):
            continue
        starts, stops = (
            np.triu_indices(len(others) + 1, 2) if len(others) <= _MOST_ANCHORS else ([0], [len(others)])
        )
        running = np.cumsum(np.c_[np.zeros(len(rest)), rest], axis=1)
        sums = running[:, stops] - running[:, starts]
        extremes = np.c_[rest.max(axis=1), rest.min(axis=1)]
        kinds = {"a sum": sums, "a mean": sums / np.subtract(stops, starts)}
        # A copy of the deepest sample is no summary.
        kinds |= {"an extreme": extremes} if (rest != column[:, None]).mean(axis=0).min() > 0.3 else {}
        # Rounding errs by far less than samples differ. A few large genes must not decide.
        spread = np.abs(rest - rest.mean(axis=1, keepdims=True)).mean(axis=1)
        if (is_varied := (spread > 0) & (column != 0)).sum() < _LEAST_ROWS:
            continue
        for kind, values in kinds.items():
            is_equal = np.abs(values - column[:, None]) <= 0.05 * spread[:, None]
            if (is_equal[is_varied].mean(axis=0) >= 0.9).any():
                found[j] = f"{kind} of other columns"
    return found


def _doubts(names: list[str], columns: _Columns, reasons: dict[int, str], apart: set[int]) -> list[str]:
    """Notes on groups of columns that the values do not condemn."""
    notes = []
    summaries = [name for j, name in enumerate(names) if j not in reasons and headers.hints_average(name)]
    if 0 < 2 * len(summaries) < len(names):
        notes.append(
            f"these columns are named like summaries, but were read as samples: {listed(summaries)}; "
            "if they are none, set the option 'annotations' or 'columns'"
        )
    for family in headers.families(names)[:4]:
        first, *rest = family.values()
        is_split = (
            len(
                {
                    sum(j in reasons and j not in apart for j in members) / len(members)
                    for members in family.values()
                }
                & {0, 1}
            )
            > 1
        )
        # If each sample orders the rows alike in two groups, one is computed from the other.
        order = columns.ranks[:, first]
        is_derived = (order[:, 0] @ order[:, 1]) < 0.9999 and any(
            ((order * columns.ranks[:, members]).sum(axis=0) > 0.99999).all() for members in rest
        )
        if is_split or is_derived:
            groups = headers.describe_family(family, names)
            notes.append(
                f"it may have several quantities for each sample: {groups}; the option 'columns' can choose"
            )
            break
    return notes


def as_text(numbers: Floats) -> list[str]:
    return ["" if number != number else f"{number:.15g}" for number in numbers.tolist()]


def _set_apart(table: Table, columns: list[int]) -> Table:
    frame, facts = table.values, table.row_annotations
    more = [(frame.columns[j], as_text(frame.iloc[:, j].to_numpy())) for j in columns]
    known = [(str(name), cells.fillna("").tolist()) for name, cells in facts.items()]
    table = with_columns(table, ~np.isin(np.arange(frame.shape[1]), columns))
    return replace(table, row_annotations=annotation_frame(frame.index, [*known, *more]))
