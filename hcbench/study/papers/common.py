"""Small steps that the experiments of several chapters share."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage import linkage
from hcbench.metrics import adjusted_rand
from hcbench.study.runner.clock import timed

T = TypeVar("T")

#: The number of clusters at which an approximate tree is compared with the exact one.
CUT = 30
#: Exact linkage's own instability, the yardstick of an approximation.
DROPPED, ONE_DROPPED = "exact, 10% of conditions dropped", "exact, one condition dropped"


def tree_of(result: Clustering) -> Tree:
    assert result.tree is not None
    return result.tree


def labels_of(result: Clustering, k: int) -> Ints:
    """A method's own labels, or else its tree cut into k clusters."""
    return tree_of(result).cut(k) if result.labels is None else result.labels


def steadily_timed(function: Callable[..., T], /, *args: Any, **options: Any) -> tuple[T, float]:
    """What a call returns, and the median of up to three times; only short calls are repeated."""
    seconds: list[float] = []
    while len(seconds) < 3 and sum(seconds) < 1:
        result, last = timed(function, *args, **options)
        seconds.append(last)
    return result, float(np.median(seconds))


def cut_agreement(exact: Tree, tree: Tree, k: int = CUT) -> float:
    """The adjusted Rand index of two trees' k clusters. It sees the top merges, which JDR hardly does."""
    return adjusted_rand(exact.cut(k), tree.cut(k))


def without_conditions(X: Floats, dropped: str, seed: int) -> Clustering:
    """Exact linkage after the loss of random columns, as ``DROPPED`` or ``ONE_DROPPED`` says."""
    count = {DROPPED: round(0.9 * X.shape[1]), ONE_DROPPED: X.shape[1] - 1}[dropped]
    return linkage(X[:, np.random.default_rng(seed).permutation(X.shape[1])[:count]], undefined="unrelated")
