"""Score stored clusterings. Each metric is given wherever the clustering and the data set allow it."""

import logging
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from hcbench import metrics
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Ints
from hcbench.datasets import Dataset
from hcbench.methods.linkage import linkage
from hcbench.study.planning.targets import resolve, seed_globally
from hcbench.study.runner.answers import partition

logger = logging.getLogger(__name__)

_OF_PARTITIONS = ("adjusted_rand", "linear_assignment", "nmi", "symmetric_nmi")
# A method may get through data with a flat row; that must not stop its scoring.
_UNDEFINED = "unrelated"


class Scorer:
    """Scores clusterings of one data set, sharing the work on its exact average-linkage tree."""

    def __init__(self, dataset: Dataset, own_metrics: Mapping[str, Any] | None = None) -> None:
        self.dataset, self.own_metrics = dataset, own_metrics or {}
        self._undefined: set[str] = set()

    @cached_property
    def _exact(self) -> Tree:
        tree = linkage(self.dataset.X, "average", self.dataset.metric, undefined=_UNDEFINED).tree
        assert tree is not None
        return tree

    @cached_property
    def _exact_enrichment(self) -> metrics.SubtreeEnrichment:
        assert self.dataset.gene_sets is not None
        return metrics.subtree_enrichment(self._exact, self.dataset.gene_sets)

    @cached_property
    def _exact_joining(self) -> float:
        return self._joining(self._exact)

    def _joining(self, tree: Tree) -> float:
        return metrics.joining_distance(
            tree, self.dataset.X, metric=self.dataset.metric, undefined=_UNDEFINED
        )

    def _cut(self, tree: Tree) -> Any:
        return partition(Clustering(tree), self.dataset.n_clusters)

    def __call__(self, clustering: Clustering, names: list[str]) -> dict[str, float]:
        """Those of the named scores that apply."""
        labels = partition(clustering, self.dataset.n_clusters)
        possible: dict[str, Callable[[], Any]] = self._of_gene_sets(clustering)
        if labels is not None:
            possible |= self._of_partition(labels, clustering.info)
        if clustering.tree is not None:
            possible |= self._of_tree(clustering.tree)
        for name, step in self.own_metrics.items():
            possible[name] = partial(self._own, step, replace(clustering, labels=labels))
        values = {name: self._value(name, possible[name]) for name in names if name in possible}
        return {name: value for name, value in values.items() if value is not None}

    def _value(self, name: str, score: Callable[[], float | None]) -> float | None:
        # The exact tree may not fit, or not exist. A user's metric can raise anything.
        expected = (Exception,) if name in self.own_metrics else (ValueError, MemoryError)
        try:
            return None if (value := score()) is None else float(value)
        except expected as error:
            if name not in self._undefined:
                self._undefined.add(name)
                logger.warning("%s is left undefined on %s: %r", name, self.dataset.name, error)
            return np.nan

    def _own(self, step: Any, clustering: Clustering) -> float | None:
        seed_globally(0)
        # Copies, so that it cannot spoil the next score.
        return resolve(step.target)(deepcopy(clustering), deepcopy(self.dataset), **step.params)

    def _of_partition(self, labels: Ints, info: dict[str, Any]) -> dict[str, Callable[[], float]]:
        data, found = self.dataset, info.get("modules", labels)
        scores: dict[str, Callable[[], float]] = {}
        if data.labels is not None:
            apart = _noise_apart(labels)
            scores |= {name: partial(getattr(metrics, name), data.labels, apart) for name in _OF_PARTITIONS}
        if data.modules is not None:
            scores["module_score"] = partial(metrics.module_score, found, data.modules)
        if data.gene_sets is not None:
            scores["enriched_terms"] = partial(metrics.enriched_terms, found, data.gene_sets)
        if data.modules is not None or data.gene_sets is not None:
            scores["coverage"] = partial(metrics.module_coverage, found, len(labels))
        if "resamples" in info:
            scores["stability"] = partial(_stability, labels, info["resamples"])
        return scores

    def _of_tree(self, tree: Tree) -> dict[str, Callable[[], float]]:
        data, order = self.dataset, tree.leaves()
        truth, true_order = data.labels, data.true_order
        scores = {
            "jdr": lambda: self._exact_joining / (self._joining(tree) or np.nan),
            "subtree_conservation": lambda: metrics.subtree_conservation(self._exact, tree),
            "order_cost": lambda: metrics.order_cost(order, data.X, metric=data.metric, undefined=_UNDEFINED),
        }
        levels = {f"purity_{level}": labels for level, labels in data.levels.items()}
        for name, labels in {"dendrogram_purity": truth, **levels}.items():
            if labels is not None:
                scores[name] = partial(metrics.dendrogram_purity, tree, labels)
        if data.n_clusters:
            scores["cut_agreement"] = lambda: metrics.adjusted_rand(*map(self._cut, (self._exact, tree)))
        if true_order is not None:
            cyclic = data.extra.get("cyclic", False)
            scores["neighbour_recovery"] = lambda: metrics.neighbour_recovery(
                order, true_order, cyclic=cyclic
            )
        return scores

    def _of_gene_sets(self, clustering: Clustering) -> dict[str, Callable[[], float]]:
        if self.dataset.gene_sets is None:
            return {}
        tree = clustering.tree or _two_levels(_noise_apart(np.asarray(clustering.labels)))
        found = cache(partial(metrics.subtree_enrichment, tree, self.dataset.gene_sets))
        return {
            "go50": lambda: metrics.go50(self._exact_enrichment, found()),
            "go25": lambda: metrics.go25(self._exact_enrichment, found()),
        }


def _noise_apart(labels: Ints) -> Ints:
    """Each row that was left out as a cluster of its own, so that leaving a class out does not find it."""
    is_noise = labels < 0
    return np.where(is_noise, labels.max() + np.cumsum(is_noise), labels)


def _stability(labels: Ints, resamples: list[dict[str, Ints]]) -> float:
    pairs = ((labels[each["rows"]], each["labels"]) for each in resamples)
    return float(np.mean([metrics.adjusted_rand(*map(_noise_apart, pair)) for pair in pairs]))


def _two_levels(labels: Ints) -> Tree:
    """A tree whose subtrees are the clusters of a partition."""
    n = len(labels)
    sizes = np.unique(labels, return_counts=True)[1]
    groups = [rows.tolist() for rows in np.split(np.argsort(labels), np.cumsum(sizes)[:-1])]
    nodes = [rows for rows in groups if len(rows) > 1]
    if len(groups) > 1:
        nodes.append([*range(n, n + len(nodes)), *(rows[0] for rows in groups if len(rows) == 1)])
    return Tree.from_children(n, nodes, np.zeros(len(nodes)))
