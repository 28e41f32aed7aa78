"""What config/datasets.yaml says about each data set. Nothing here touches data."""

from __future__ import annotations

import copy
import difflib
import fnmatch
import hashlib
import importlib.util
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import yaml

from hcbench.core.resources import project_file

FORMAT_VERSION = 1


@dataclass(frozen=True)
class File:
    """A file with a public source: one of `url`, `pip`, `apt`, or `member` of an `archive`."""

    name: str
    sha256: str | None  # None only for a Debian package, whose members are checked instead
    url: str | None = None
    pip: str | None = None
    apt: str | None = None
    archive: File | None = None
    member: str = ""


@cache
def _catalogue() -> dict[str, Any]:
    path = project_file("config/datasets.yaml")
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    content: dict[str, Any] = yaml.load(path.read_text("utf-8"), loader)
    if content["format_version"] != FORMAT_VERSION:
        raise ValueError(f"{path} is not of format version {FORMAT_VERSION}")
    return content


def _unknown(what: str, given: object, known: Iterable[str]) -> ValueError:
    known = list(known)
    nearest = difflib.get_close_matches(str(given), known, n=1)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"known: {', '.join(known) or 'none'}"
    return ValueError(f"unknown {what} {given!r}; {advice}")


def entry(name: str) -> Mapping[str, Any]:
    """The catalogue's record of a data set."""
    if name not in names():
        raise _unknown("data set", name, names())
    record: Mapping[str, Any] = _catalogue()["datasets"][name]
    return record


def names() -> list[str]:
    """The names that `load` takes."""
    return list(_catalogue()["datasets"])


def parameters(name: str, /, **params: Any) -> dict[str, Any]:
    """A data set's parameters: its defaults, updated by `params`.

    Raises
    ------
    ValueError
        For an unknown data set, parameter or choice, naming the nearest valid one.
    """
    defaults = entry(name).get("parameters", {})
    for key, value in params.items():
        if key not in defaults:
            raise _unknown(f"parameter of data set {name}:", key, defaults)
        if (allowed := choices(name).get(key)) and value not in allowed:
            raise _unknown(f"{key} for data set {name}:", value, allowed)
    return {**copy.deepcopy(defaults), **params}


def choices(name: str) -> dict[str, list[str]]:
    """The values allowed for those parameters that take one of a list."""
    return {key: list(values) for key, values in entry(name).get("choices", {}).items()}


def describe(name: str, /, **params: Any) -> dict[str, str]:
    """A data set's ``task``, ``study``, ``label_quality`` and ``title``, each "" if unknown.

    See `Dataset` for their meaning.
    """
    params, record = parameters(name, **params), entry(name)
    facts = {key: record.get(key, "") for key in ("task", "study", "label_quality", "title")}
    general = facts["title"]
    for key, options in record.get("choices", {}).items():
        facts.update(options[params[key]])
    return {**facts, "title": facts["title"].format(title=general, **params)}


def missing_modules(name: str) -> list[str]:
    """The optional Python modules that reading the data set needs, and that are not installed."""
    return [module for module in entry(name).get("needs", ()) if importlib.util.find_spec(module) is None]


def is_seeded(name: str) -> bool:
    """Whether another seed gives other data."""
    return bool(entry(name).get("seeded", False))


def digest(name: str) -> str:
    """A digest of a data set's record, and of the checksums of the files that it may read."""
    patterns = [re.sub(r"\{.*?\}", "*", pattern) for pattern in entry(name).get("files", ())]
    files = _catalogue()["files"]
    sums = [files[file]["sha256"] for pattern in patterns for file in fnmatch.filter(files, pattern)]
    return hashlib.sha256(repr([entry(name), sums]).encode()).hexdigest()


def loader_module(name: str) -> str:
    """The module whose code, with all that it imports, decides the data set's content."""
    return "hcbench.datasets." + str(entry(name)["loader"]).partition(".")[0]


def files_of(name: str, params: Mapping[str, Any]) -> list[File]:
    """The catalogued files behind a data set, given all its parameters."""
    return [file_named(pattern.format(**params)) for pattern in entry(name).get("files", ())]


def file_named(name: str) -> File:
    """One file of the catalogue."""
    records = _catalogue()["files"]
    if name not in records:
        raise _unknown("file", name, records)
    record = records[name]
    if "github" in record:
        url = "https://raw.githubusercontent.com/{github}/{commit}/{path}".format(**record)
        return File(name, record["sha256"], url=url)
    source = _catalogue()["archives"][record["archive"]]
    archive = File(source["file"], source.get("sha256"), pip=source.get("pip"), apt=source.get("apt"))
    return File(name, record["sha256"], archive=archive, member=record["path"])
