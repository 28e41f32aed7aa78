"""Choose a method for the data, run it, and order the leaves."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hcbench.analysis.settings import LINKAGES, ORDERS, Settings
from hcbench.core.checks import check_choice, metric_name
from hcbench.core.clustering import Clustering
from hcbench.core.distances import Rows
from hcbench.core.parallel import n_threads
from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.datasets.prepare import impute
from hcbench.methods.ordering import estimate_seconds, order_leaves
from hcbench.methods.table import METHODS

EXACT_ROWS = 50_000  # beyond this, fast_linkage is the default
EXACT_ROWS_WITH_MATRIX = 20_000  # the same, where exact linkage needs all distances in memory
OPTIMAL_ROWS = {"auto": 50_000, "lean": 20_000}  # the optimal order takes about 5 n^2 bytes
OPTIMAL_SECONDS = 120.0
_APPROXIMABLE = ("correlation", "cosine", "spearman", "euclidean")
_EUCLIDEAN_ONLY = ("centroid", "median", "ward")


@dataclass(frozen=True)
class Plan:
    """A method with all its options. The metric also serves the leaf order and the cut."""

    method: str
    metric: str
    options: dict[str, Any]

    def takes(self, option: str) -> bool:
        return option in METHODS[self.method].parameters()

    @property
    def takes_gaps(self) -> bool:
        return METHODS[self.method].takes_gaps and self.options.get("method") not in _EUCLIDEAN_ONLY

    @property
    def needs_count(self) -> bool:
        count = METHODS[self.method].parameters().get("n_clusters")
        is_required = count is not None and (count.default is count.empty or self.options.get("refine"))
        return bool(is_required) and "n_clusters" not in self.options

    def with_options(self, **options: Any) -> "Plan":
        return replace(self, options=self.options | options)

    def fit(self, X: Floats, weights: Floats | None = None) -> Clustering:
        """Run the method; gaps that it cannot take are filled with their row's mean."""
        if not self.takes_gaps and np.isnan(X).any():
            X = np.where(np.isnan(X).all(axis=1, keepdims=True), 0.0, X)  # only in a bootstrap sample
            X = impute(X)
        # Rows without distances were set aside before. What is left are single undefined pairs.
        offered = {"undefined": "unrelated", "flat": "allow", "weights": weights}
        options = {name: value for name, value in offered.items() if self.takes(name)} | self.options
        return METHODS[self.method].load()(X, **options)

    def __str__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"{self.method}({options})"


def make_plan(settings: Settings) -> Plan:
    """Check the method and its options, and fill in the metric, the seed and the count."""
    name, options = settings.method or "linkage", dict(settings.options)
    check_choice("method", name, [*METHODS, *LINKAGES])
    if name in LINKAGES:
        name, options = "linkage", {"method": name} | options
    if missing := METHODS[name].missing():
        raise ImportError(f"the method {name} needs {' and '.join(missing)}, which must be installed first")
    parameters = METHODS[name].parameters()
    for option in options:
        check_choice(f"option of {name}", option, [known for known in parameters if known != "weights"])
    metric = options.get("metric", settings.metric)
    if metric is None and options.get("method") in _EUCLIDEAN_ONLY:
        metric = "euclidean"
    elif metric is None:
        metric = parameters["metric"].default if "metric" in parameters else "correlation"
    metric = metric_name(metric)
    if "metric" in options:
        options["metric"] = metric
    if metric == "precomputed" and not METHODS[name].takes_gaps:
        raise ValueError(f"{name} needs the rows themselves, not precomputed distances")
    offered = {"metric": metric, "seed": settings.seed, "n_clusters": settings.n_clusters}
    if name == "find_modules" and settings.min_size > 1:
        offered["min_size"] = settings.min_size
    if "method" in parameters:
        offered = {"method": parameters["method"].default} | offered
    shared = {
        option: value for option, value in offered.items() if option in parameters and value is not None
    }
    return Plan(name, metric, shared | options)


def average_linkage(rows: Rows, seed: int) -> tuple[Plan, str | None]:
    """The default method for data of this size, with the reason if it is the approximate one."""
    matrix_free = rows.metric != "euclidean" and not rows.has_gaps
    most = EXACT_ROWS if matrix_free else EXACT_ROWS_WITH_MATRIX
    if rows.n <= most or rows.metric not in _APPROXIMABLE:
        return Plan("linkage", rows.metric, {"method": "average", "metric": rows.metric}), None
    reason = (
        f"With more than {most:,} rows of this kind the approximate fast_linkage is used; "
        "choose the method 'linkage' for the exact tree."
    )
    return Plan("fast_linkage", rows.metric, {"metric": rows.metric, "seed": seed}), reason


def choose_order(tree: Tree, rows: Rows, order: str) -> tuple[str, str]:
    """The kind of leaf order to compute, and words for it while it is computed."""
    if check_choice("order", order, ORDERS) in ("quick", "none"):
        return order, "Ordering the leaves"
    seconds = estimate_seconds(tree)
    if tree.n_leaves > OPTIMAL_ROWS["lean"]:
        seconds += _distance_seconds(rows)
    if order in OPTIMAL_ROWS and (tree.n_leaves > OPTIMAL_ROWS[order] or seconds > OPTIMAL_SECONDS):
        return "quick", "Ordering the leaves by the quick heuristic"
    estimate = f" (about {seconds:.0f} s)" if 2 < seconds < math.inf else ""
    return "optimal", f"Finding the optimal order of {tree.n_leaves:,} leaves{estimate}"


def _distance_seconds(rows: Rows) -> float:
    """About how long the optimal order spends on distances, which a large tree was often built without."""
    if rows.metric == "precomputed":
        return 0.0
    if rows.metric == "kendall" or (rows.metric == "spearman" and rows.has_gaps):
        rate = 2e-8
    else:
        rate = 4e-10 if rows.has_gaps or rows.metric == "cityblock" else 6e-11
    return rate * rows.n * rows.X.size / n_threads()


def put_in_order(tree: Tree, rows: Rows, kind: str, *, insist: bool) -> tuple[Tree, str]:
    """The reordered tree, and what its order is. Unless told to `insist`, lack of memory is no error."""
    if kind == "none":
        return tree, "as built"
    weights = None if rows.metric == "precomputed" else rows.weights
    options: dict[str, Any] = {"undefined": "unrelated", "weights": weights}
    if kind == "optimal":
        try:
            return order_leaves(tree, rows.X, rows.metric, **options), "optimal"
        except MemoryError:
            if insist:
                raise
    return order_leaves(tree, rows.X, rows.metric, optimal=False, **options), "quick heuristic, not optimal"
