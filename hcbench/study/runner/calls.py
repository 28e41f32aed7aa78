"""What the worker does for the study: call a variant or a preparation, ours or a user's, and measure it."""

import inspect
import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hcbench.core.checks import UnsuitableMetric
from hcbench.core.clustering import Clustering
from hcbench.core.parallel import n_threads
from hcbench.core.types import Floats
from hcbench.study.planning.code import unforeseen_files
from hcbench.study.planning.targets import SEED_NAMES, resolve, seed_globally, signature, split
from hcbench.study.runner import clock
from hcbench.study.runner.answers import as_clustering, clustering_digest, partition
from hcbench.study.store.records import Record

# By name, so that an edit to the ordering reruns only the variants that use it.
ORDERING = "hcbench.methods.ordering:order_leaves"
RESAMPLED_SHARE = 0.8
#: A call this long, whose repeat takes a tenth of the time or less, has kept its work.
CACHING_SECONDS = 0.25
_COUNT_NAMES = ("n_clusters", "num_clusters", "n_cluster", "nclusters", "number_of_clusters", "n_groups")
# These also count neighbours or dimensions, so they get the count only where they have no default.
_OTHER_COUNT_NAMES = ("k", "K", "n_components", "centers", "n_classes")


class Unsuited(Exception):
    """The variant cannot run on this data set, for the reason given."""


def cluster(task: Record) -> tuple[Clustering | None, Record]:
    """A variant's clustering, and the columns of runs.parquet that tell of it."""
    X = np.load(task["matrix"])
    try:
        call, (arguments, count) = bind(task), arguments_of(task)
        answer, measured = _measured(call, X, task)
    except (Unsuited, UnsuitableMetric) as reason:
        if isinstance(reason, UnsuitableMetric) and "metric" in task["params"]:
            raise
        return None, {"status": "skipped", "message": str(reason)}
    found = as_clustering(answer, len(X))
    measured["seconds"] = found.info.get("own_seconds", measured["seconds"])
    if task["resamples"] and (found.labels is not None or task["n_clusters"]):
        found = replace(found, info=found.info | {"resamples": _resamples(call, X, task)})
    is_given = task["n_clusters"] is not None and arguments.get(count) == task["n_clusters"]
    return found, measured | {
        "threads": n_threads(),
        "clustering_sha256": clustering_digest(found),
        "arguments": json.dumps(arguments),
        "count": "cut" if found.labels is None else "given" if is_given else "own",
        "n_clusters": 0 if found.labels is None else int(found.labels.max()) + 1,
        "noise_share": 0.0 if found.labels is None else float(np.mean(found.labels < 0)),
    }


def prepare(task: Record) -> tuple[Floats, Record]:
    """The matrix that a preparation makes, and its measurements."""
    X, function = np.load(task["matrix"]), resolve(task["target"])
    arguments = {name: task["seed"] for name in SEED_NAMES if name in signature(function)} | task["params"]

    call = (
        partial(_transform, function, arguments)
        if inspect.isclass(function)
        else partial(function, **arguments)
    )
    answer, measured = _measured(call, X, task)
    prepared = np.asarray(answer, dtype=np.float64)
    if prepared.ndim != 2 or len(prepared) != len(X):
        raise ValueError(f"a preparation must keep the {len(X)} rows, but gave the shape {prepared.shape}")
    return prepared, measured


def unforeseen(target: str) -> list[str]:
    return unforeseen_files(split(target)[0])


def arguments_of(task: Record) -> tuple[dict[str, Any], str]:
    """The variant's parameters, with the metric, the seed and the count if taken; and the count's name."""
    function = resolve(task["target"])
    parameters = signature(function)
    count = task["n_clusters_as"] or _count_name(function, parameters)
    offered = {count: task["n_clusters"], "seed": task["seed"], "random_state": task["seed"]}
    if not inspect.isclass(function):  # estimators have names of their own for metrics
        offered["metric"] = task["metric"]
    taken = {count, "seed", "metric"} if task["command"] else {*parameters, task["n_clusters_as"]}
    arguments = {name: value for name, value in offered.items() if name in taken and value is not None}
    arguments |= task["params"]
    if count in parameters.keys() - arguments and parameters[count].default is not None:
        raise Unsuited(f"the method needs {count}, and the data set has no number of clusters")
    return arguments, count


def _count_name(function: Any, parameters: dict[str, inspect.Parameter]) -> str:
    names = [name for name in _COUNT_NAMES if name in parameters]
    if hasattr(function, "predict_proba") and "n_components" in parameters:  # a mixture model
        names.append("n_components")
    names += [
        name
        for name in _OTHER_COUNT_NAMES
        if name in parameters and parameters[name].default is inspect.Parameter.empty
    ]
    return next(iter(names), "n_clusters")


def bind(task: Record) -> Callable[[Floats], Any]:
    """The call to time."""
    function, (arguments, _) = resolve(task["target"]), arguments_of(task)
    if task["command"]:
        function = partial(function, task["command"])
    call = partial(_fit, function, arguments) if inspect.isclass(function) else partial(function, **arguments)
    options: dict[str, Any] = {
        name: arguments[name] for name in ("metric", "undefined", "weights") if name in arguments
    }
    return partial(_ordered, call, {"metric": task["metric"], **options}) if task["order"] else call


def ready_call(task: Record) -> Callable[[], Any]:
    """A run's call with its matrix and seed, for the speed gate to time."""
    call, X = bind(task), np.load(task["matrix"])
    seed_globally(task["seed"])
    return partial(call, X)


def _fit(estimator: type, arguments: dict[str, Any], X: Floats) -> Any:
    model = estimator(**arguments)
    if hasattr(model, "fit_predict"):
        return model.fit_predict(X)
    model.fit(X)
    return model.labels_ if hasattr(model, "labels_") else model.predict(X)


def _transform(estimator: type, arguments: dict[str, Any], X: Floats) -> Any:
    return estimator(**arguments).fit_transform(X)


def _ordered(call: Callable[[Floats], Any], options: dict[str, Any], X: Floats) -> Clustering:
    result = as_clustering(call(X), len(X))
    if result.tree is None:
        raise ValueError("`order: true` needs a method that builds a tree")
    return replace(result, tree=resolve(ORDERING)(result.tree, X, **options))


def _measured(call: Callable[[Floats], Any], X: Floats, task: Record) -> tuple[Any, Record]:
    def fresh_call() -> Callable[[], Any]:
        seed_globally(task["seed"])
        return partial(call, X.copy())  # a method may overwrite its input

    answer, calls = clock.measure(fresh_call)
    first, last, message = calls[0], calls[-1], ""
    if not first.compiled and first.work > max(CACHING_SECONDS, 10 * last.work):
        last, message = first, f"it seems to keep its work: a second call took {last.work:.2g} s"
    return answer, {
        "status": "ok",
        "message": message,
        "seconds": last.work,
        "first_seconds": first.seconds,
        "peak_mb": last.peak_mb,
        "added_mb": last.added_mb,
        "child_mb": max(first.child_mb, last.child_mb),
    }


def _resamples(call: Callable[[Floats], Any], X: Floats, task: Record) -> list[Record]:
    """The clusters of some subsamples, which are the same for every variant."""
    found = []
    for number in range(task["resamples"]):
        size = round(RESAMPLED_SHARE * len(X))
        rows = np.sort(np.random.default_rng(number).choice(len(X), size, replace=False))
        answer, _ = _measured(call, X[rows], task)
        found.append({"rows": rows, "labels": partition(as_clustering(answer, size), task["n_clusters"])})
    return found
