"""Gagolewski's battery of shapes and small tables. The loader takes its files in the catalogue's order."""

from pathlib import Path

import numpy as np

from hcbench.datasets.dataset import Dataset


def battery(points: Path, classes: Path, *, name: str) -> Dataset:
    """One set, in its own units."""
    X = np.loadtxt(points, ndmin=2)
    varying = np.flatnonzero(np.ptp(X, axis=0) > 0)
    labels = np.loadtxt(classes, dtype=np.int64) - 1  # the files count from 1, and keep 0 for noise
    n_clusters = int(labels.max()) + 1
    return Dataset(
        name,
        np.ascontiguousarray(X[:, varying]),
        [f"p{i}" for i in range(len(X))],
        [f"x{j}" for j in varying],
        "euclidean",
        labels=labels,
        n_clusters=n_clusters,
        extra={"classes": [f"class {c + 1}" for c in range(n_clusters)]},
    )
