"""The one shape in which every data set reaches the study."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hcbench.core.genesets import GeneSets
    from hcbench.core.types import Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """A matrix whose rows are to be clustered, and what is known about them.

    Attributes
    ----------
    name : str
    X : ndarray of float64
        NaN means missing.
    row_names, column_names : sequence of str
    metric : str
        The distance that suits these data.
    labels : ndarray of int64, optional
        The known class of each row, from 0; -1 for noise or no class.
    n_clusters : int, optional
        The number of classes, or the customary number of clusters where there are no labels.
    gene_sets : GeneSets, optional
        Aligned with the rows.
    true_order : ndarray of int64, optional
        Row indices in their true sequence.
    citation : str
    extra : dict
        Whatever else this set offers. ``extra["classes"]`` names the labels of real data.
    checksums : dict
        The sha256 of each file that was read.
    task : str
        What the rows are: "generated", "samples", "cells", "genes" or "shapes"; "" if unknown.
    study : str
        The source. Sets that share one are not independent evidence.
    label_quality : str
        "gold" if the labels or modules do not come from clustering these data, "silver" if they do,
        and "" if there are none or their origin is unknown.
    title : str
        A readable name.
    levels : dict of ndarray of int64
        Other levels of labels, such as "coarse" or "fine". -1 is unscored.
    modules : GeneSets, optional
        Known modules of genes, which may overlap. Aligned with the rows.
    """

    name: str
    X: Floats
    row_names: Sequence[str]
    column_names: Sequence[str]
    metric: str
    labels: Ints | None = None
    n_clusters: int | None = None
    gene_sets: GeneSets | None = None
    true_order: Ints | None = None
    citation: str = ""
    extra: dict[str, Any] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)
    task: str = ""
    study: str = ""
    label_quality: str = ""
    title: str = ""
    levels: dict[str, Ints] = field(default_factory=dict)
    modules: GeneSets | None = None

    def __post_init__(self) -> None:
        expected = (len(self.row_names), len(self.column_names))
        if self.X.shape != expected:
            raise ValueError(f"{self.name}: X has shape {self.X.shape}, but names for {expected}")
        levels = {f"level {level!r}": labels for level, labels in self.levels.items()}
        for what, values in {"labels": self.labels, "true_order": self.true_order, **levels}.items():
            if values is not None and len(values) != len(self.X):
                raise ValueError(f"{self.name}: {what} needs one entry for each row")
        for what, sets in (("gene_sets", self.gene_sets), ("modules", self.modules)):
            if sets is not None and list(sets.genes) != list(self.row_names):
                raise ValueError(f"{self.name}: {what} must be aligned with the rows")

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.row_names)} x {len(self.column_names)})"

    @property
    def has_gaps(self) -> bool:
        """Whether any value is missing."""
        return bool((self.X != self.X).any())
