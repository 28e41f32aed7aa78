"""Choose genes on sparse counts, so that only those chosen are ever held densely."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hcbench.analysis.settings import Preparation
from hcbench.core.checks import check_int
from hcbench.core.memory import require_memory
from hcbench.core.types import Bools, Floats, Ints

_COPIES = 6  # of the dense matrix, as prepared, shown and turned
_BLOCK = 5_000_000  # stored values at a time


@dataclass(frozen=True)
class SparseMatrix:
    """SciPy's sparse array in rows (CSR), with names."""

    values: Any
    index: pd.Index
    columns: pd.Index

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape

    def can_stay_sparse(self, steps: Preparation) -> bool:
        """False for what is no matrix of counts; the dense steps then say what is wrong with it."""
        data = self.values.data
        is_counts = (
            len(data) < self.shape[0] * self.shape[1] and np.isfinite(data).all() and (data >= 0).all()
        )
        can_log = steps.pseudocount is None or steps.pseudocount > 0
        return bool(is_counts and can_log and (not steps.cpm or self.totals().all()))

    def totals(self) -> Floats:
        return self.values.sum(axis=0)

    def expressed(self, steps: Preparation) -> Bools:
        if steps.min_count is None or steps.min_count <= 0:
            return np.ones(self.shape[0], dtype=bool)
        least = check_int("min_samples", steps.min_samples or 1, 1, self.shape[1])
        return (self.values >= steps.min_count).sum(axis=1) >= least

    def variances(self, rows: Ints, steps: Preparation, pseudocount: float, pools: Ints | None) -> Floats:
        """The variances that these rows have once they are normalised, logged and averaged."""
        from scipy.sparse import csr_array

        n, factors, found = self.shape[1], 1e6 / self.totals() if steps.cpm else None, []
        for some in np.array_split(rows, min(len(rows), self.values.nnz // _BLOCK + 1)):
            block = self.values[some]
            if factors is not None:
                block.data *= factors[block.indices]
            if steps.log:  # less the logarithm of the pseudocount, so that zeros stay zeros
                block.data = np.log2(1 + block.data / pseudocount)
            if pools is not None:
                block = block @ csr_array((1 / np.bincount(pools)[pools], (np.arange(n), pools)))
            width, stored = block.shape[1], np.diff(block.indptr)
            means = block.sum(axis=1) / width
            block.data = (block.data - np.repeat(means, stored)) ** 2
            found.append((block.sum(axis=1) + (width - stored) * means**2) / width)
        return np.concatenate(found)

    def dense(self, rows: Ints) -> pd.DataFrame:
        what = f"clustering {len(rows):,} x {self.shape[1]:,} values"
        require_memory(
            8 * _COPIES * len(rows) * self.shape[1], what, "Keep fewer genes, such as the top 2,000"
        )
        return pd.DataFrame(self.values[rows].toarray(), self.index[rows], self.columns, copy=False)
