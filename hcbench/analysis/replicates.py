"""Average the columns that share their annotations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hcbench.analysis.result import Given
from hcbench.io.errors import listed
from hcbench.plots.levels import levels_of


class Replicates:
    """Pools of columns, numbered as they first appear. A column without the annotations stays alone."""

    def __init__(self, columns: Given, by: Sequence[str], names: pd.Index) -> None:
        codes, levels = zip(*(levels_of(columns.annotation(name)) for name in by), strict=True)
        alone = np.min(codes, axis=0) < 0
        keys = [place if alone[place] else key for place, key in enumerate(zip(*codes, strict=True))]
        self.pools = pd.factorize(pd.Series(keys, dtype=object))[0]
        self.firsts = np.unique(self.pools, return_index=True)[1]
        self.names = [
            str(names[j])
            if alone[j]
            else " ".join(texts[own[j]] for own, texts in zip(codes, levels, strict=True))
            for j in self.firsts
        ]
        self._columns, self.notes = columns, []
        if alone.any():
            self.notes.append(f"Not averaged, for want of a label: {listed(list(map(str, names[alone])))}.")
        if len(self.firsts) == len(names):
            self.notes.append(f"No two columns share their {' and '.join(by)}, so nothing was averaged.")
        if columns.weights is not None and (columns.weights != 1).any():
            self.notes.append("The file's weights of the columns were ignored, since columns are averaged.")

    def means(self, X: pd.DataFrame) -> pd.DataFrame:
        """Over the values that are present."""
        means = pd.DataFrame(X.to_numpy().T).groupby(self.pools).mean().to_numpy().T
        return pd.DataFrame(means, X.index, self.names)

    def given(self) -> Given:
        """A pool keeps the annotations on which its columns agree, and only those that all keep get a bar."""
        table = self._columns.annotations
        assert table is not None
        agrees = table.reset_index(drop=True).groupby(self.pools).nunique() <= 1
        pooled = table.reset_index(drop=True).groupby(self.pools).first().where(agrees)
        bars = [name for name in self._columns.bars if agrees[name].all()]
        return replace(self._columns, weights=None, annotations=pooled, bars=bars)
