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

    def __post_init__(self) -> None:
        expected = (len(self.row_names), len(self.column_names))
        if self.X.shape != expected:
            raise ValueError(f"{self.name}: X has shape {self.X.shape}, but names for {expected}")
        for what, values in (("labels", self.labels), ("true_order", self.true_order)):
            if values is not None and len(values) != len(self.X):
                raise ValueError(f"{self.name}: {what} needs one entry for each row")
        if self.gene_sets is not None and list(self.gene_sets.genes) != list(self.row_names):
            raise ValueError(f"{self.name}: gene_sets must be aligned with the rows")

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.row_names)} x {len(self.column_names)})"

    @property
    def has_gaps(self) -> bool:
        """Whether any value is missing."""
        return bool((self.X != self.X).any())
