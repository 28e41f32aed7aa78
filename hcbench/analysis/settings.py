"""What a user can ask of an analysis. Importing this imports nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from hcbench.plots.look import Look

LINKAGES = ("single", "complete", "average", "weighted", "centroid", "median", "ward")
ORDERS = ("auto", "lean", "optimal", "quick", "none")
DISPLAYS = ("auto", "values", "centred", "z-scores")
IMPUTATIONS = ("mean", "median", "zero", "knn")
CUTS = ("auto", "graph", "silhouette")

_T = TypeVar("_T")


@dataclass(frozen=True)
class Preparation:
    """Steps applied to the matrix, in the order of these fields."""

    min_present: float | None = None
    min_count: float | None = None
    min_samples: int | None = None  # in which min_count is reached; None: 1
    genes: Sequence[str] | None = None
    cpm: bool = False
    log: bool = False
    pseudocount: float | None = None  # None: 1 for counts and where there are zeros, else 0
    average: Sequence[str] = ()  # annotations that replicates share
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
    components: int | None = None
    n_clusters: int | None = None
    height: float | None = None
    min_size: int = 1
    cut: str = "auto"
    bootstrap: int = 0
    order: str = "auto"
    cluster_columns: bool = True
    column_clusters: int | str | None = None  # a number, or "auto"
    column_values: str = "auto"
    split_columns: str | None = None
    order_columns: Sequence[str] = ()
    group_order: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    show: str = "auto"
    limit: float | None = None
    label_genes: Sequence[str] | None = None
    profile_time: str | None = None
    profile_group: str | None = None
    look: Look = field(default_factory=Look)

    @classmethod
    def of(cls, choices: Mapping[str, Any]) -> "Settings":
        """From one flat mapping, in which the fields of the parts have their own names."""
        parts = {"preparation": pick(Preparation, choices), "look": pick(Look, choices)}
        return pick(cls, {**choices, **parts})

    def groupings(self) -> list[str]:
        """The annotations by which the columns are arranged, which therefore get a bar."""
        names = (self.split_columns, *self.order_columns, self.profile_group, self.profile_time)
        return [name for name in dict.fromkeys(names) if name is not None]


def pick(kind: type[_T], choices: Mapping[str, Any]) -> _T:
    """The dataclass `kind`, with those of the choices that are its fields."""
    own: Any = kind
    return kind(**{part.name: choices[part.name] for part in fields(own) if part.name in choices})
