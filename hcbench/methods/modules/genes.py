"""Standardised rows that may have gaps, and their correlations with profiles."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hcbench.core.types import Floats, Ints


class Genes(NamedTuple):
    """Rows with a mean square of 1 over the columns that they have."""

    values: Floats  # 0 in a gap
    present: Floats | None  # 1 or 0; None without gaps
    centred: bool

    @classmethod
    def of(cls, X: Floats, centred: bool) -> "Genes":
        """Standardise rows, of which none is flat."""
        present = ~np.isnan(X)
        counts = present.sum(axis=1, keepdims=True)
        # A power of two scales without rounding, and so that squares cannot overflow.
        values = np.ldexp(X, -np.frexp(np.nanmax(np.abs(X), axis=1, keepdims=True))[1])
        if centred:
            values -= np.nanmin(values, axis=1, keepdims=True)
            values -= np.nansum(values, axis=1, keepdims=True) / counts
        values = unit(np.nan_to_num(values, copy=False)) * np.sqrt(counts)
        return cls(values, None if present.all() else present.astype(np.float64), centred)

    @property
    def counts(self) -> Floats:
        """How many values each row has."""
        n, d = self.values.shape
        return np.full(n, float(d)) if self.present is None else self.present.sum(axis=1)

    def take(self, rows: Ints | slice) -> "Genes":
        return Genes(self.values[rows], None if self.present is None else self.present[rows], self.centred)

    def means(self, labels: Ints) -> Floats:
        """Each module's mean profile; 0 where none of its genes has a value."""
        return _sums(self.values, labels) / np.maximum(self.tallies(labels), 1)

    def tallies(self, labels: Ints) -> Floats:
        """How many values lie behind each entry of `means`."""
        return _sums(np.ones((len(labels), 1)) if self.present is None else self.present, labels)

    def means_of_others(self, labels: Ints) -> Floats:
        """For each row, the mean profile of the rest of its module. No label may be -1."""
        others = self.tallies(labels)[labels] - (1 if self.present is None else self.present)
        return (_sums(self.values, labels)[labels] - self.values) / np.maximum(others, 1)

    def correlations(self, profiles: Floats, *, paired: bool = False) -> Floats:
        """Of each row with each profile, or if ``paired`` with its own, on the columns that the row has."""

        def products(rows: Floats, others: Floats) -> Floats:
            return np.einsum("ij,ij->i", rows, others)[:, None] if paired else rows @ others.T

        present = np.ones_like(self.values[: None if paired else 1]) if self.present is None else self.present
        spread = products(present, profiles**2)
        if self.centred:
            spread -= products(present, profiles) ** 2 / present.sum(axis=1, keepdims=True)
        scale = np.sqrt(np.maximum(spread, 1e-12) * present.sum(axis=1, keepdims=True))
        result = np.clip(products(self.values, profiles) / scale, -1, 1)
        return result[:, 0] if paired else result


def unit(rows: Floats) -> Floats:
    """The rows at length 1; a row of zeros stays."""
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    return rows / np.where(lengths > 0, lengths, 1)[:, None]


def _sums(values: Floats, labels: Ints) -> Floats:
    rows = np.flatnonzero(labels >= 0)
    shape = labels.max(initial=-1) + 1, len(labels)
    return np.asarray(sparse.csr_array((np.ones(len(rows)), (labels[rows], rows)), shape) @ values)
