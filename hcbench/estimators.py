"""The methods as scikit-learn estimators.

Parameters are those of the functions, with scikit-learn's conventions: ``random_state`` for ``seed``,
and by default two clusters, Euclidean distance, and any pattern of gaps (``undefined="unrelated"``).
"""

import inspect
import itertools
import numbers
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Literal, Self, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, ClusterMixin
from sklearn.utils import Tags, check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from hcbench.core.checks import from_polars
from hcbench.core.distances import prepare
from hcbench.core.pairs import MIN_CORRELATION_OVERLAP
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.table import METHODS

__all__ = [
    "BHC",
    "FastLinkage",
    "FindModules",
    "GraphLinkage",
    "HappieClust",
    "Kary",
    "Linkage",
    "MITreeK",
    "SupervisedTSplit",
    "TSplit",
]

_T = TypeVar("_T")
_Seed = int | np.random.RandomState | None


@dataclass_transform()
def _parameters(cls: type[_T]) -> type[_T]:
    """Write the ``__init__`` that scikit-learn asks for, which only stores its arguments."""
    return dataclass(repr=False, eq=False)(cls)


class _Clusterer(ClusterMixin, BaseEstimator):
    _method: ClassVar[str]
    _takes_gaps: ClassVar[bool] = True

    def fit(self, X: MatrixLike, y: object = None) -> Self:
        """Cluster the rows of ``X``; ``y`` is ignored.

        Sets ``labels_``, ``n_clusters_``, ``tree_`` (or None), ``info_``, and ``row_names_`` (the
        index of a DataFrame, or None).
        """
        method = METHODS[self._method].load()
        X = from_polars(X)
        finite = "allow-nan" if self._takes_gaps else True
        values = validate_data(self, X, dtype=np.float64, ensure_all_finite=finite, ensure_min_samples=2)
        options = self._options(values)
        takes_count = "n_clusters" in inspect.signature(method).parameters
        count = None if takes_count else options.pop("n_clusters", None)
        if "random_state" in options:
            options["seed"] = _as_seed(options.pop("random_state"))
        result = method(X if hasattr(X, "columns") else values, **options)
        labels = result.labels
        if count is not None:
            labels = self._cut(result.tree, count, values)
        elif labels is None:
            raise ValueError(f"{type(self).__name__} needs n_clusters with these parameters")
        self.labels_, self.n_clusters_ = labels, len(np.unique(labels[labels >= 0]))
        self.tree_, self.info_, self.row_names_ = result.tree, result.info, result.names
        return self

    def _options(self, X: Floats) -> dict[str, Any]:
        return dict(self.get_params())

    def _cut(self, tree: Tree, count: int, X: Floats) -> Ints:
        return tree.cut(k=count)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        is_distances = getattr(self, "metric", None) == "precomputed"
        tags.input_tags.pairwise = tags.input_tags.positive_only = is_distances
        tags.input_tags.allow_nan = self._takes_gaps and not is_distances
        return tags


def _as_seed(state: _Seed) -> int:
    return int(state if isinstance(state, numbers.Integral) else check_random_state(state).randint(2**31 - 1))


@_parameters
class Linkage(_Clusterer):
    """Exact agglomerative clustering; see `hcbench.linkage`."""

    _method = "linkage"
    n_clusters: int = 2
    _: KW_ONLY
    method: str = "average"
    metric: str = "euclidean"
    undefined: str = "unrelated"
    weights: ArrayLike | None = None


@_parameters
class FastLinkage(_Clusterer):
    """Approximate average linkage; see `hcbench.fast_linkage`."""

    _method = "fast_linkage"
    n_clusters: int = 2
    _: KW_ONLY
    metric: str = "euclidean"
    effort: int = 8
    exact_below: int = 10_000
    undefined: str = "unrelated"
    weights: ArrayLike | None = None
    random_state: _Seed = 0


@_parameters
class GraphLinkage(_Clusterer):
    """Average linkage on shared neighbours; see `hcbench.graph_linkage`.

    With ``n_clusters=None`` it chooses the number itself.
    """

    _method = "graph_linkage"
    _takes_gaps = False
    n_clusters: int | None = None
    _: KW_ONLY
    metric: str = "euclidean"
    n_neighbours: int | None = None
    undefined: str = "unrelated"
    random_state: _Seed = 0


@_parameters
class Kary(_Clusterer):
    """k-ary clustering; see `hcbench.kary`. With ``n_clusters=None``, ``min_similarity`` cuts.

    Where the tree cannot give ``n_clusters``, the next finer cut is taken, and its closest clusters
    are joined by average linkage.
    """

    _method = "kary"
    n_clusters: int | None = 2
    _: KW_ONLY
    k: int = 4
    metric: str = "euclidean"
    alpha: float | str | None = "auto"
    n_permutations: int = 100
    min_similarity: float | None = None
    search: str = "heuristic"
    undefined: str = "unrelated"
    weights: ArrayLike | None = None
    random_state: _Seed = 0

    def _cut(self, tree: Tree, count: int, X: Floats) -> Ints:
        cuts = (tree.cut(k=finer, nearest=True) for finer in itertools.count(count))
        labels = next(cut for cut in cuts if cut.max() + 1 >= count)
        rows = prepare(X, self.metric, undefined=self.undefined, weights=self.weights)
        distances = rows.square() if labels.max() >= count else np.empty(0)
        while labels.max() >= count:
            shares = np.eye(labels.max() + 1)[labels] / np.bincount(labels)
            between = shares.T @ distances @ shares
            np.fill_diagonal(between, np.inf)
            first, second = sorted(divmod(int(between.argmin()), len(between)))
            labels = np.where(labels == second, first, labels - (labels > second))
        return labels


@_parameters
class TSplit(_Clusterer):
    """Top-down splitting; see `hcbench.tsplit`."""

    _method = "tsplit"
    _takes_gaps = False
    n_clusters: int | Literal["auto"] | None = 2
    _: KW_ONLY
    buffer: float | None = 0.9
    refine: bool = False
    projection: str = "pca"
    energy: float = 0.9
    max_features: int | None = None
    oversplit: int = 4
    merge: str = "unified"
    alpha: float = 1.0
    min_split: int = 2
    max_depth: int | None = None
    min_distance: float = 0.0
    metric: str = "euclidean"
    undefined: str = "unrelated"
    weights: ArrayLike | None = None


@_parameters
class HappieClust(_Clusterer):
    """Linkage on sampled distances; see `hcbench.happieclust`."""

    _method = "happieclust"
    n_clusters: int = 2
    _: KW_ONLY
    method: str = "average"
    metric: str = "euclidean"
    n_distances: int | None = None
    seconds: float | None = None
    n_pivots: int = 20
    heuristic_share: float = 0.5
    undefined: str = "unrelated"
    weights: ArrayLike | None = None
    random_state: _Seed = 0


@_parameters
class BHC(_Clusterer):
    """Bayesian hierarchical clustering; see `hcbench.bhc`.

    With ``n_clusters=None`` it chooses the number itself. The default model is Gaussian, since the
    multinomial one, which the function defaults to, is made for rows that are gene profiles.
    """

    _method = "bhc"
    _takes_gaps = False
    n_clusters: int | None = None
    _: KW_ONLY
    model: str = "gaussian"
    discrete: bool = False
    n_levels: int | None = None
    genes: str = "rows"
    quantile: float | None = None
    scale: float | None = None
    alpha: float = 0.001
    sample_size: int | None = None
    flat: str = "raise"
    random_state: _Seed = 0


@_parameters
class MITreeK(_Clusterer):
    """Partition by matrix incision; see `hcbench.mitree_k`."""

    _method = "mitree_k"
    n_clusters: int | tuple[int, ...] = 2
    _: KW_ONLY
    metric: str = "euclidean"
    n_starts: int = 20
    undefined: str = "unrelated"
    weights: ArrayLike | None = None
    random_state: _Seed = 0


@_parameters
class FindModules(_Clusterer):
    """Tight modules of genes; see `hcbench.find_modules`. A gene in no module has the label -1.

    The metric "auto" is "correlation", or "cosine" with under three columns, where that is undefined.
    """

    _method = "find_modules"
    _: KW_ONLY
    metric: str = "auto"
    min_size: int = 5
    min_membership: float = 0.5
    random_state: _Seed = 0

    def _options(self, X: Floats) -> dict[str, Any]:
        automatic = "correlation" if X.shape[1] >= MIN_CORRELATION_OVERLAP else "cosine"
        return super()._options(X) | {"metric": automatic if self.metric == "auto" else self.metric}


@_parameters
class SupervisedTSplit(ClassifierMixin, BaseEstimator):
    """TSplit as a classifier; see `hcbench.methods.tsplit.supervised_tsplit`."""

    _: KW_ONLY
    projection: str = "feature"
    energy: float = 0.9
    max_features: int | None = 50
    min_split: int = 2
    max_depth: int | None = None

    def fit(self, X: MatrixLike, y: ArrayLike) -> Self:
        """Sets ``classes_``, and ``model_``, which holds the tree and its tests."""
        from hcbench.methods.tsplit import supervised_tsplit

        values, classes = validate_data(self, from_polars(X), y, dtype=np.float64)
        check_classification_targets(classes)
        self.classes_, codes = np.unique(classes, return_inverse=True)
        self.model_ = supervised_tsplit(values, codes, **self.get_params())
        return self

    def predict(self, X: MatrixLike) -> NDArray[Any]:
        """The class of each row."""
        check_is_fitted(self)
        values = validate_data(self, from_polars(X), dtype=np.float64, reset=False)
        return self.classes_[self.model_.predict(values)]
