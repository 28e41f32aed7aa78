"""Stored clusterings: a NumPy archive with a JSON header, and no pickles."""

import dataclasses
import json
import math
import os
import zipfile
import zlib
from typing import Any

import numpy as np

from hcbench.core.clustering import Clustering
from hcbench.core.memory import require_memory
from hcbench.core.tree import Tree
from hcbench.io.atomic import atomic_path

FORMAT_VERSION = 1


def save_clustering(path: str | os.PathLike[str], clustering: Clustering) -> None:
    """Store a clustering. In ``info``, tuples become lists, dataclasses dicts, and other objects text."""
    arrays: dict[str, Any] = {}
    header = {"format_version": FORMAT_VERSION, "clustering": _encode(clustering, arrays)}
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        np.savez_compressed(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)


def load_clustering(path: str | os.PathLike[str]) -> Clustering:
    """Read a clustering that ``save_clustering`` wrote."""
    try:
        with open(path, "rb") as file, np.load(file, allow_pickle=False) as archive:  # noqa: PTH123
            _check_sizes(archive.zip, path)
            header = json.loads(archive["header"].tobytes())
            version = header["format_version"]
            if version <= FORMAT_VERSION:
                return _decode(header["clustering"], archive)
    except (
        zipfile.BadZipFile,
        zlib.error,
        AttributeError,
        EOFError,
        KeyError,
        TypeError,
        ValueError,
    ) as error:
        raise ValueError(
            f"{path} is truncated, damaged or not a stored clustering ({error}); delete it and run again"
        ) from None
    raise ValueError(f"{path} has format version {version}; upgrade hcbench to read it")


def _check_sizes(archive: zipfile.ZipFile, path: str | os.PathLike[str]) -> None:
    """NumPy allocates whatever an array's header declares, before it reads."""
    for member in archive.infolist():
        with archive.open(member) as file:
            is_first = np.lib.format.read_magic(file) == (1, 0)
            read = np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0
            shape, _, kind = read(file)
        if (declared := math.prod(shape) * kind.itemsize) > member.file_size:
            raise ValueError(f"an array declares {declared:,} bytes, but holds at most {member.file_size:,}")
    total = sum(member.file_size for member in archive.infolist())
    require_memory(total, f"Reading {path}", "Open it on a larger machine")


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    """JSON for ``value``. Every JSON object has one key, which names its kind."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        arrays[key := f"array{len(arrays)}"] = value
        return {"array": key}
    if isinstance(value, np.generic | np.ndarray):
        return _encode(value.tolist(), arrays)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, Tree):
        return {"tree": _encode([value.n_leaves, value.offsets, value.children, value.heights], arrays)}
    if isinstance(value, Clustering):
        return {"clustering": _encode([value.tree, value.labels, value.info, value.names], arrays)}
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {"dict": _encode(list(value.items()), arrays)}
    return str(value)


def _decode(value: Any, archive: Any) -> Any:
    if isinstance(value, list):
        return [_decode(item, archive) for item in value]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind == "array":
        return archive[content]
    parts = _decode(content, archive)
    if kind == "dict":
        return {tuple(key) if isinstance(key, list) else key: item for key, item in parts}
    return {"tree": Tree, "clustering": Clustering}[kind](*parts)
