"""What a user can ask of an analysis. Importing this imports nothing heavy."""

from dataclasses import dataclass, field
from typing import Any

LINKAGES = ("single", "complete", "average", "weighted", "centroid", "median", "ward")
ORDERS = ("auto", "optimal", "quick", "none")
DISPLAYS = ("auto", "values", "centred", "z-scores")
IMPUTATIONS = ("mean", "median", "zero", "knn")


@dataclass(frozen=True)
class Preparation:
    """Steps applied to the matrix, in the order of these fields."""

    min_present: float | None = None
    cpm: bool = False
    log: bool = False
    pseudocount: float | None = None  # None: 1 for counts and where there are zeros, else 0
    min_variance: float | None = None
    top: int | None = None
    impute: str | None = None
    centre_columns: str | None = None
    centre: str | None = None
    scale: bool = False


@dataclass(frozen=True)
class Settings:
    """None leaves a choice to the analysis, which records what it chose."""

    preparation: Preparation = Preparation()
    method: str | None = None
    metric: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    seed: int = 0
    n_clusters: int | None = None
    height: float | None = None
    min_size: int = 1
    bootstrap: int = 0
    order: str = "auto"
    cluster_columns: bool = True
    column_clusters: int | None = None
    show: str = "auto"
    limit: float | None = None
