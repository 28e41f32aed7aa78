"""The matrices that methods see. Labels are not among them, so no method can look."""

import hashlib

import numpy as np

from hcbench.core.types import Floats
from hcbench.io.atomic import atomic_path
from hcbench.study.store.paths import Paths


def store_matrix(X: Floats, paths: Paths) -> str:
    """Store a matrix under the sha256 of its shape and values, which is returned."""
    values = np.ascontiguousarray(X, dtype=np.float64)
    with atomic_path(paths.matrix(name := checksum(values))) as temporary:
        np.save(temporary, values)
    return name


def checksum(X: Floats) -> str:
    digest = hashlib.sha256(repr(X.shape).encode())
    digest.update(np.ascontiguousarray(X, dtype=np.float64).data)
    return digest.hexdigest()
