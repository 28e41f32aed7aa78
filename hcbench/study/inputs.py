"""Store the matrices that methods see. Labels are not among them, so no method can look."""

import hashlib
from collections.abc import Callable, Sequence

import numpy as np

from hcbench import datasets
from hcbench.core.types import Floats
from hcbench.io.atomic import atomic_path
from hcbench.study.paths import Paths
from hcbench.study.records import Record


def store_inputs(
    load: Callable[[int], datasets.Dataset], seeds: Sequence[int], seeded: bool, impute: bool, paths: Paths
) -> dict[str, Record]:
    """What a run needs to know of a data set, by seed; or ``unavailable``, with the reason."""
    try:
        stored = [_store(load(seed), impute, paths) for seed in (seeds if seeded else seeds[:1])]
    except datasets.Unavailable as error:
        stored, seeded = [{"unavailable": str(error)}], False
    return {str(seed): stored[index if seeded else 0] for index, seed in enumerate(seeds)}


def _store(dataset: datasets.Dataset, impute: bool, paths: Paths) -> Record:
    filled = None
    if impute and dataset.has_gaps:
        from hcbench.datasets.prepare import impute as fill

        filled = store_matrix(fill(dataset.X), paths)
    return {
        "matrix": store_matrix(dataset.X, paths),
        "imputed": filled,
        "rows": dataset.X.shape[0],
        "columns": dataset.X.shape[1],
        "has_gaps": dataset.has_gaps,
        "metric": dataset.metric,
        "n_clusters": dataset.n_clusters and int(dataset.n_clusters),
        "files": dataset.checksums,
        "citation": dataset.citation,
    }


def store_matrix(X: Floats, paths: Paths) -> str:
    """Store a matrix under the sha256 of its shape and values, which is returned."""
    values = np.ascontiguousarray(X, dtype=np.float64)
    digest = hashlib.sha256(repr(values.shape).encode())
    digest.update(values.data)
    with atomic_path(paths.matrix(digest.hexdigest())) as temporary:
        np.save(temporary, values)
    return digest.hexdigest()
