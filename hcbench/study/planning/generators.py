"""Call a user's generator of data, and turn its answer into a Dataset."""

from typing import Any

import numpy as np

from hcbench.core.command import numbered
from hcbench.datasets import Dataset
from hcbench.study.planning import targets


def generate(name: str, target: str, params: dict[str, Any], seed: int) -> Dataset:
    """Accept a Dataset, a matrix, or a matrix and a label for each row."""
    seeds = targets.seed_arguments(target, seed)
    targets.seed_globally(seed if seeds else 0)  # the data are drawn again for scoring, and must be the same
    answer = targets.resolve(target)(**seeds | params)
    if isinstance(answer, Dataset):
        return answer
    matrix, truth = answer[:2] if isinstance(answer, tuple) else (answer, None)
    X = np.asarray(matrix, dtype=np.float64)
    if X.ndim != 2:
        raise ValueError(f"{target} must return a matrix, a matrix and its labels, or a Dataset")
    labels = None if truth is None else numbered(truth)
    rows, columns = ([str(index) for index in range(size)] for size in X.shape)
    return Dataset(
        name, X, rows, columns, "euclidean", labels, None if labels is None else int(labels.max()) + 1
    )
