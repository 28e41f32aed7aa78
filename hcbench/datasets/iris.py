"""Fisher's irises, which come with scikit-learn."""

import numpy as np
from sklearn.datasets import load_iris

from hcbench.datasets.dataset import Dataset


def iris() -> Dataset:
    """Four measurements of 150 flowers of three species."""
    flowers = load_iris()
    return Dataset(
        "iris",
        np.ascontiguousarray(flowers.data, np.float64),
        [f"flower{i + 1}" for i in range(len(flowers.data))],
        list(flowers.feature_names),
        "euclidean",
        labels=flowers.target.astype(np.int64),
        n_clusters=len(flowers.target_names),
        extra={"classes": flowers.target_names.tolist()},
    )
