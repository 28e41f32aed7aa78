"""Score stored clusterings. Each metric is given wherever the clustering and the data set allow it."""

import logging
from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from hcbench import metrics
from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Ints
from hcbench.datasets import Dataset
from hcbench.methods.linkage import linkage
from hcbench.study.metric_table import METRICS

__all__ = ["METRICS", "Scorer"]

logger = logging.getLogger(__name__)

_OF_PARTITIONS = ("adjusted_rand", "linear_assignment", "nmi", "symmetric_nmi")
# A method may get through data with a flat row; that must not stop its scoring.
_UNDEFINED = "unrelated"


class Scorer:
    """Scores clusterings of one data set, sharing the work on its exact average-linkage tree."""

    def __init__(self, dataset: Dataset, names: list[str]) -> None:
        self.dataset, self.names = dataset, names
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

    def __call__(self, clustering: Clustering) -> dict[str, float]:
        possible = self._of_partition(clustering) | self._of_gene_sets(clustering)
        if clustering.tree is not None:
            possible |= self._of_tree(clustering.tree)
        return {name: self._value(name, possible[name]) for name in self.names if name in possible}

    def _value(self, name: str, score: Callable[[], float]) -> float:
        try:
            return float(score())
        except (ValueError, MemoryError) as error:  # the exact tree may not fit, or not exist
            if name not in self._undefined:
                self._undefined.add(name)
                logger.warning("%s is left undefined on %s: %s", name, self.dataset.name, error)
            return np.nan

    def _of_partition(self, clustering: Clustering) -> dict[str, Callable[[], float]]:
        truth, labels = self.dataset.labels, partition(clustering, self.dataset.n_clusters)
        if truth is None or labels is None:
            return {}
        return {name: partial(getattr(metrics, name), truth, labels) for name in _OF_PARTITIONS}

    def _of_tree(self, tree: Tree) -> dict[str, Callable[[], float]]:
        data, order = self.dataset, tree.leaves()
        truth, true_order = data.labels, data.true_order
        scores = {
            "jdr": lambda: self._exact_joining / (self._joining(tree) or np.nan),
            "subtree_conservation": lambda: metrics.subtree_conservation(self._exact, tree),
            "order_cost": lambda: metrics.order_cost(order, data.X, metric=data.metric, undefined=_UNDEFINED),
        }
        if truth is not None:
            scores["dendrogram_purity"] = lambda: metrics.dendrogram_purity(tree, truth)
        if true_order is not None:
            cyclic = data.extra.get("cyclic", False)
            scores["neighbour_recovery"] = lambda: metrics.neighbour_recovery(
                order, true_order, cyclic=cyclic
            )
        return scores

    def _of_gene_sets(self, clustering: Clustering) -> dict[str, Callable[[], float]]:
        if self.dataset.gene_sets is None:
            return {}
        tree = clustering.tree or _two_levels(np.asarray(clustering.labels))
        found = cache(partial(metrics.subtree_enrichment, tree, self.dataset.gene_sets))
        return {
            "go50": lambda: metrics.go50(self._exact_enrichment, found()),
            "go25": lambda: metrics.go25(self._exact_enrichment, found()),
        }


def partition(clustering: Clustering, n_clusters: int | None) -> Ints | None:
    """The method's own clusters, or else its tree cut as near to ``n_clusters`` as it allows."""
    if clustering.labels is None and clustering.tree is not None and n_clusters is not None:
        return clustering.tree.cut(min(n_clusters, clustering.tree.n_leaves), nearest=True)
    return clustering.labels


def _two_levels(labels: Ints) -> Tree:
    """A tree whose subtrees are the clusters of a partition."""
    n = len(labels)
    groups = [rows.tolist() for rows in np.split(np.argsort(labels), np.cumsum(np.bincount(labels))[:-1])]
    nodes = [rows for rows in groups if len(rows) > 1]
    if len(groups) > 1:
        nodes.append([*range(n, n + len(nodes)), *(rows[0] for rows in groups if len(rows) == 1)])
    return Tree.from_children(n, nodes, np.zeros(len(nodes)))
