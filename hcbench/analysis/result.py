"""The one result from which every figure and table is made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hcbench.analysis.settings import Settings
from hcbench.core.checks import check_choice
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints


@dataclass(frozen=True)
class Given:
    """What comes with the rows, or the columns, of a matrix, in their order."""

    tree: Tree | None = None
    weights: Floats | None = None
    annotations: pd.DataFrame | None = None
    bars: Sequence[str] = ()  # the annotations to draw
    descriptions: Sequence[str] | None = None

    def take(self, places: Ints) -> "Given":
        """All but the tree, for some of the rows."""
        return replace(
            self,
            tree=None,
            weights=None if self.weights is None else self.weights[places],
            annotations=None if self.annotations is None else self.annotations.iloc[places],
            descriptions=self.descriptions and [self.descriptions[place] for place in places.tolist()],
        )

    def annotation(self, name: str) -> pd.Series:
        if self.annotations is None or not self.annotations.shape[1]:
            raise ValueError(
                f"the annotation {name!r} is asked for, but the samples have none; give a sample sheet"
            )
        return self.annotations[check_choice("annotation of the samples", name, self.annotations.columns)]


@dataclass(frozen=True)
class Axis:
    """The rows, or the columns, as clustered. Labels count from 0 in display order; -1 is none."""

    kept: Ints  # places in the input; all else refers to these
    order: Ints
    tree: Tree | None
    labels: Ints | None
    record: dict[str, Any]  # how it came about, for the summary and the record of settings
    given: Given  # for those that were kept


@dataclass(frozen=True)
class Analysis:
    """A clustered matrix."""

    values: pd.DataFrame  # as prepared, in input order
    shown: pd.DataFrame  # as coloured
    value_name: str
    settings: Settings
    rows: Axis
    columns: Axis
    labels: Ints
    info: dict[str, Any]  # what else the method found
    representatives: Ints
    support: Floats | None
    named_rows: list[int] | None  # the only ones to name in the picture
    excluded: pd.DataFrame
    prepared: list[str]
    notes: list[str]

    @property
    def clustering(self) -> Clustering:
        info = self.info | {"order": self.rows.order}
        return Clustering(self.rows.tree, self.labels, info, list(self.values.index))

    def members(self) -> pd.DataFrame:
        """A line for each row, in display order. Clusters count from 1, and 0 is none."""
        ids, labels = self.values.index.to_numpy(dtype=object), self.labels[self.rows.order]
        stands_for = np.append(ids[self.representatives], "")
        return pd.DataFrame(
            {"id": ids[self.rows.order], "cluster": labels + 1, "representative": stands_for[labels]}
        )

    def clusters(self) -> pd.DataFrame:
        """A line for each cluster."""
        sizes = np.bincount(self.labels + 1)[1:]
        table = pd.DataFrame({"cluster": np.arange(len(sizes)) + 1, "size": sizes})
        table["representative"] = self.values.index[self.representatives]
        return table if self.support is None else table.assign(support=self.support.round(3))
