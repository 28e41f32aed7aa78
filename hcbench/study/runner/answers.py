"""Turn whatever a method returns into a checked Clustering."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np

from hcbench.core.clustering import Clustering
from hcbench.core.command import numbered
from hcbench.core.tree import Tree
from hcbench.core.types import Ints


def as_clustering(answer: Any, n_rows: int) -> Clustering:
    """Accept a Clustering, a Tree, a SciPy linkage matrix, a label for each row, or modules."""
    result = _recognised(answer, n_rows)
    if result.tree is not None and result.tree.n_leaves != n_rows:
        raise ValueError(f"the tree has {result.tree.n_leaves} leaves for {n_rows} rows")
    if "modules" in result.info:
        modules = [_rows(module, n_rows) for module in result.info["modules"]]
        labels = _first_module(modules, n_rows) if result.labels is None else result.labels
        result = replace(result, labels=labels, info=result.info | {"modules": modules})
    if result.labels is None:
        if result.tree is None:
            raise ValueError(f"expected labels, modules, a linkage matrix or a Tree, but got {answer!r:.80}")
        return result
    if np.shape(result.labels) != (n_rows,):
        raise ValueError(f"the labels have shape {np.shape(result.labels)} for {n_rows} rows")
    return replace(result, labels=numbered(result.labels))


def partition(clustering: Clustering, n_clusters: int | None) -> Ints | None:
    """The method's own clusters, or else its tree cut as near to ``n_clusters`` as it allows."""
    if clustering.labels is None and clustering.tree is not None and n_clusters is not None:
        return clustering.tree.cut(min(n_clusters, clustering.tree.n_leaves), nearest=True)
    return clustering.labels


def clustering_digest(clustering: Clustering) -> str:
    """A checksum of all that our scores read. Of the heights, which rounding moves, that is their order."""
    tree, info = clustering.tree, clustering.info
    parts = [
        [] if clustering.labels is None else [clustering.labels],
        [] if tree is None else [tree.offsets, tree.children, np.argsort(tree.heights, kind="stable")],
        info.get("modules", []),
        [each[key] for each in info.get("resamples", []) for key in ("rows", "labels")],
    ]
    digest = hashlib.sha256(repr([list(map(len, part)) for part in parts]).encode())
    for array in (array for part in parts for array in part):
        digest.update(np.ascontiguousarray(array, np.int64).data)
    return digest.hexdigest()


def _recognised(answer: Any, n_rows: int) -> Clustering:
    if isinstance(answer, Clustering):
        return answer
    if isinstance(answer, Tree):
        return Clustering(tree=answer)
    is_nested = isinstance(answer, list | tuple) and all(
        isinstance(item, list | tuple | set | range | np.ndarray) for item in answer
    )
    if is_nested and not (len(answer) == n_rows - 1 and all(len(item) == 4 for item in answer)):
        return Clustering(info={"modules": answer})
    if np.shape(answer) == (n_rows - 1, 4):
        return Clustering(tree=Tree.from_linkage(answer))
    if np.ndim(answer) == 2 and len(answer) == n_rows and np.asarray(answer).dtype == bool:
        return Clustering(info={"modules": list(np.asarray(answer).T)})
    return Clustering(labels=answer) if np.ndim(answer) == 1 else Clustering()


def _rows(module: Any, n_rows: int) -> Ints:
    rows = np.array(list(module))
    if rows.dtype == bool and rows.shape == (n_rows,):
        return np.flatnonzero(rows)
    if rows.size and not (
        rows.ndim == 1 and rows.dtype.kind in "iu" and 0 <= rows.min() <= rows.max() < n_rows
    ):
        raise ValueError(f"a module must list row numbers from 0 to {n_rows - 1}, but one is {module!r:.60}")
    return np.unique(rows).astype(np.int64)


def _first_module(modules: list[Ints], n_rows: int) -> Ints:
    labels = np.full(n_rows, -1)
    for number, rows in reversed(list(enumerate(modules))):
        labels[rows] = number
    return labels
