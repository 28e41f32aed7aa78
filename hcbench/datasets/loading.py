"""From a name in the catalogue to a `Dataset`."""

from __future__ import annotations

import hashlib
import importlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from hcbench.core.digest import source_digest
from hcbench.datasets import catalogue
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.sources import Sources, Unavailable, cache_errors, is_local, obtain, sha256_of


def load(name: str, /, *, seed: int = 0, sources: Sources | None = None, **params: Any) -> Dataset:
    """Load a data set, fetching its files if need be.

    Parameters
    ----------
    name : str
        One of `names()`.
    seed : int
        Matters only where `is_seeded(name)`.
    sources : Sources, optional
        By default, as the environment says.
    **params
        See `parameters(name)`.

    Raises
    ------
    Unavailable
        If a file is in neither the cache nor a mirror, and cannot be downloaded; or if an optional
        library that reads it is missing.
    """
    params = catalogue.parameters(name, **params)
    files = catalogue.files_of(name, params)
    checksums = {file.name: str(file.sha256) for file in files}
    if files:
        dataset = _load_through_cache(name, params, checksums, sources or Sources.from_environment())
    elif catalogue.is_seeded(name):
        dataset = _run_loader(name, {**params, "seed": seed})
    else:
        dataset = _run_loader(name, params)
        checksums = {str(path): sha256_of(path) for path in own_files(name, **params)}
    facts: dict[str, Any] = catalogue.describe(name, **params)
    known = {key: value for key, value in facts.items() if value}
    return replace(dataset, citation=catalogue.entry(name)["citation"], checksums=checksums, **known)


def is_at_hand(name: str, /, *, sources: Sources | None = None, **params: Any) -> bool:
    """Whether the data set's files are here now, so that `load` needs no download."""
    sources = sources or Sources.from_environment()
    files = catalogue.files_of(name, catalogue.parameters(name, **params))
    return (
        not catalogue.missing_modules(name)
        and all(is_local(file, sources) for file in files)
        and all(path.is_file() for path in own_files(name, **params))
    )


def fetch(name: str, /, *, sources: Sources | None = None, **params: Any) -> dict[str, Path]:
    """Bring a data set's files into the cache and return them by name, or raise `Unavailable`."""
    files = catalogue.files_of(name, catalogue.parameters(name, **params))
    return {file.name: fetch_file(file.name, sources=sources) for file in files}


def fetch_file(name: str, /, *, sources: Sources | None = None) -> Path:
    """Bring one catalogued file into the cache and return its path, or raise `Unavailable`."""
    return obtain(catalogue.file_named(name), sources or Sources.from_environment())


def own_files(name: str, /, **params: Any) -> list[Path]:
    """The user's files that the parameters name. A workflow should take them as inputs."""
    return [Path(params[key]) for key in catalogue.entry(name).get("paths", ()) if params.get(key)]


def _run_loader(name: str, params: dict[str, Any], *paths: Path) -> Dataset:
    module = importlib.import_module(catalogue.loader_module(name))
    dataset: Dataset = getattr(module, catalogue.entry(name)["loader"].partition(".")[2])(*paths, **params)
    return dataset


def _load_through_cache(
    name: str, params: dict[str, Any], checksums: dict[str, str], sources: Sources
) -> Dataset:
    from hcbench.datasets import snapshot  # needs NumPy

    code = source_digest(catalogue.loader_module(name), snapshot.__name__)
    key = hashlib.sha256(json.dumps([params, checksums, code], default=str).encode()).hexdigest()
    path = sources.cache / "parsed" / f"{name}-{key[:16]}.npz"
    dataset = snapshot.read(path)
    if dataset is None:
        if missing := " ".join(catalogue.missing_modules(name)):
            raise Unavailable(f"reading {name} needs a library that is not installed: pip install {missing}")
        dataset = _run_loader(name, params, *fetch(name, sources=sources, **params).values())
        with cache_errors(sources):
            snapshot.write(path, dataset)
    return dataset
