"""A parsed data set as one file of plain arrays. Nothing is pickled, as caches may be shared."""

from __future__ import annotations

import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from hcbench.core.genesets import GeneSets
from hcbench.datasets.dataset import Dataset
from hcbench.io.atomic import atomic_path

FORMAT_VERSION = 1


def write(path: Path, dataset: Dataset) -> None:
    """Store a data set atomically."""
    arrays: dict[str, Any] = {}

    def encode(value: Any) -> dict[str, Any]:
        if isinstance(value, np.ndarray):
            key = f"array{len(arrays)}"
            arrays[key] = value
            return {"$array": key}
        if isinstance(value, sparse.csr_array):
            return {"$sparse": [value.data, value.indices, value.indptr], "shape": value.shape}
        content = {field.name: getattr(value, field.name) for field in fields(value)}
        return {f"${type(value).__name__}": content}

    outline = json.dumps({"format_version": FORMAT_VERSION, "dataset": dataset}, default=encode)
    with atomic_path(path) as temporary:
        np.savez(temporary, outline=np.frombuffer(outline.encode(), np.uint8), **arrays)


def read(path: Path) -> Dataset | None:
    """Read a data set back; None if the file is absent or damaged, since it can be made again."""
    try:
        with path.open("rb") as stream, np.load(stream) as arrays:
            outline = json.loads(arrays["outline"].tobytes(), object_hook=lambda item: _decode(item, arrays))
    except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile):
        return None
    return outline["dataset"] if outline["format_version"] == FORMAT_VERSION else None


def _decode(item: dict[str, Any], arrays: Any) -> Any:
    if "$array" in item:
        return arrays[item["$array"]]
    if "$sparse" in item:
        return sparse.csr_array(tuple(item["$sparse"]), shape=item["shape"])
    if "$GeneSets" in item:
        return GeneSets(**item["$GeneSets"])
    if "$Dataset" in item:
        return Dataset(**item["$Dataset"])
    return item
