"""The two usual ways from a table of cells to a matrix of chosen genes. docs/data.md describes them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from hcbench.core.types import Floats, Ints
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import from_frame, number_classes

MIN_CELLS = 3
N_GENES = 2000
TOTAL = 10_000  # this and the next two are Scanpy's customary values
N_BINS = 20
CLIP = 10


def from_cells(
    name: str,
    values: Any,
    recipe: str,
    classes: Iterable[str | None],
    *,
    cells: Iterable[str] | None = None,
    genes: Iterable[str] | None = None,
    is_logged: bool = False,
    levels: Mapping[str, Iterable[str | None]] | None = None,
    **extra: Any,
) -> Dataset:
    """A data set from a dense or sparse matrix of cells x genes, and each cell's class."""
    X, chosen = choose_genes(values, recipe, is_logged=is_logged)
    cells = [f"cell{i + 1}" for i in range(len(X))] if cells is None else list(cells)
    genes = [f"gene{j + 1}" for j in range(values.shape[1])] if genes is None else list(genes)
    labels, names = number_classes(classes)
    return from_frame(
        name,
        pd.DataFrame(X, cells, [genes[j] for j in chosen], copy=False),
        labels=labels,
        n_clusters=len(names),
        levels={level: number_classes(members)[0] for level, members in (levels or {}).items()},
        extra={"classes": names, **extra},
    )


def choose_genes(values: Any, recipe: str, *, is_logged: bool = False) -> tuple[Floats, Ints]:
    """The prepared matrix, and the columns of ``values`` that it kept. Only these are made dense."""
    matrix = sparse.csr_array(values, dtype=np.float64)
    seen = np.flatnonzero((matrix != 0).sum(axis=0) >= MIN_CELLS)
    matrix = matrix[:, seen]
    if not is_logged:
        totals = matrix.sum(axis=1)
        target = np.median(totals) if recipe == "A" else TOTAL
        matrix.data = np.log1p(matrix.data * target / totals.repeat(np.diff(matrix.indptr)))
    merit = _moments(matrix)[1] if recipe == "A" else _binned_dispersion(matrix.expm1())
    best = np.sort(np.argsort(-merit, kind="stable")[:N_GENES])
    X = matrix[:, best].toarray()
    X -= X.mean(axis=0)
    if recipe == "B":
        spread = X.std(axis=0, ddof=1)
        X = np.clip(X / np.where(spread > 0, spread, 1), -CLIP, CLIP)
    return X, seen[best]


def _moments(matrix: sparse.csr_array) -> tuple[Floats, Floats]:
    mean = matrix.mean(axis=0)
    return mean, np.maximum(matrix.power(2).mean(axis=0) - mean**2, 0)


def _binned_dispersion(matrix: sparse.csr_array) -> Floats:
    """Each gene's log dispersion, as a z-score among the genes of similar mean."""
    mean, variance = _moments(matrix)
    dispersion = pd.Series(np.log(np.where(variance > 0, variance / mean, np.nan)))
    bins = dispersion.groupby(pd.cut(np.log1p(mean), N_BINS, labels=False))
    z = (dispersion - bins.transform("mean")) / bins.transform("std")
    z[bins.transform("count") == 1] = 1.0  # a gene that is alone in its bin, as in Scanpy
    return z.where(dispersion.notna()).fillna(-np.inf).to_numpy()
