"""Call a variant, ours or a user's, and turn its answer into a Clustering."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.study.records import Record
from hcbench.study.targets import keyword_parameters, resolve

# By name, so that an edit to the ordering reruns only the variants that use it.
ORDERING = "hcbench.methods.ordering:order_leaves"


class Unsuited(Exception):
    """The variant cannot run on this data set, for the reason given."""


def arguments_of(task: Record) -> dict[str, Any]:
    """The variant's parameters; and the data set's metric and cluster count, and the seed, if taken."""
    function = resolve(task["target"])
    parameters = keyword_parameters(function)
    offered = {"n_clusters": task["n_clusters"], "seed": task["seed"], "random_state": task["seed"]}
    if not inspect.isclass(function):  # estimators have names of their own for metrics
        offered["metric"] = task["metric"]
    arguments = {name: value for name, value in offered.items() if name in parameters and value is not None}
    arguments |= task["params"]
    if "n_clusters" in parameters.keys() - arguments and parameters["n_clusters"].default is not None:
        raise Unsuited("the method needs n_clusters, and the data set has none")
    return arguments


def bind(task: Record) -> Callable[[Floats], Any]:
    """The call to time."""
    function, arguments = resolve(task["target"]), arguments_of(task)
    call = partial(_fit, function, arguments) if inspect.isclass(function) else partial(function, **arguments)
    options: dict[str, Any] = {
        name: arguments[name] for name in ("metric", "undefined", "weights") if name in arguments
    }
    return partial(_ordered, call, {"metric": task["metric"], **options}) if task["order"] else call


def _fit(estimator: type, arguments: dict[str, Any], X: Floats) -> Any:
    model = estimator(**arguments)
    if hasattr(model, "fit_predict"):
        return model.fit_predict(X)
    model.fit(X)
    return model.labels_ if hasattr(model, "labels_") else model.predict(X)


def _ordered(call: Callable[[Floats], Any], options: dict[str, Any], X: Floats) -> Clustering:
    result = as_clustering(call(X), len(X))
    if result.tree is None:
        raise ValueError("`order: true` needs a method that builds a tree")
    return replace(result, tree=resolve(ORDERING)(result.tree, X, **options))


def as_clustering(answer: Any, n_rows: int) -> Clustering:
    """Accept a Clustering, a Tree, a SciPy linkage matrix or a label for each row."""
    if isinstance(answer, Clustering):
        result = answer
    elif isinstance(answer, Tree):
        result = Clustering(tree=answer)
    elif np.shape(answer) == (n_rows - 1, 4):
        result = Clustering(tree=Tree.from_linkage(answer))
    elif np.ndim(answer) == 1:
        result = Clustering(labels=answer)
    else:
        result = Clustering()
    if result.tree is None and result.labels is None:
        raise ValueError(f"expected labels, a linkage matrix, a Tree or a Clustering, but got {answer!r:.80}")
    if result.tree is not None and result.tree.n_leaves != n_rows:
        raise ValueError(f"the tree has {result.tree.n_leaves} leaves for {n_rows} rows")
    if result.labels is None:
        return result
    if np.shape(result.labels) != (n_rows,):
        raise ValueError(f"the labels have shape {np.shape(result.labels)} for {n_rows} rows")
    return replace(result, labels=np.unique(result.labels, return_inverse=True)[1])
