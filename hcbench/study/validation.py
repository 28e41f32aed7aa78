"""Check that every name in a config refers to something, before any work is done."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hcbench import datasets
from hcbench.core.metric_names import METRICS as DISTANCES
from hcbench.datasets.catalogue import choices
from hcbench.methods.table import METHODS
from hcbench.study import targets
from hcbench.study.config import ConfigError, check_name, resolve_config
from hcbench.study.metric_table import METRICS
from hcbench.study.papers import KEYS
from hcbench.study.plan import Study


def checked_study(given: Mapping[str, Any]) -> Study:
    """The study that a config describes, or a ConfigError that names the key at fault."""
    targets.allow_local_modules()
    study = Study(resolve_config(given))
    for name in study.entries:
        _check_dataset(study, name)
    for name in study.groups:
        _check_variant(study, name)
    for key, items in (("datasets", study.data), ("variants", study.variants)):
        name, count = Counter(item.name for item in items).most_common(1)[0]
        if count > 1:
            raise ConfigError(key, f"the grid gives {name!r} twice")
    check_name("reference", "variant", study.reference, [variant.name for variant in study.variants])
    for paper in study.config["papers"]:
        check_name("papers", "paper", paper, KEYS)
    return study


def _parameter_key(key: str, entry: dict[str, Any], name: str) -> str:
    return f"{key}.{'params' if name in entry.get('params', {}) else 'grid'}.{name}"


def _check_dataset(study: Study, name: str) -> None:
    key, entry = f"datasets.{name}", study.config["datasets"][name]
    source = study.entries[name][0].source
    check_name(f"{key}.source" if "source" in entry else key, "data set", source, datasets.names())
    for data in study.entries[name]:
        for parameter, value in data.params.items():
            where = _parameter_key(key, entry, parameter)
            check_name(where, "parameter", parameter, datasets.parameters(source))
            if allowed := {"metric": DISTANCES, **choices(source)}.get(parameter):
                check_name(where, parameter, value, allowed)
    if "metric" in entry:
        check_name(f"{key}.metric", "metric", entry["metric"], DISTANCES)
    for score in entry.get("scores", ()):
        check_name(f"{key}.scores", "score", score, METRICS)
    for path in study.own_files(name):
        if not Path(path).is_file():
            raise ConfigError(f"{key}.params", f"there is no file {path}")


def _check_variant(study: Study, name: str) -> None:
    key, entry = f"variants.{name}", study.config["variants"][name]
    first = study.groups[name][0]
    if "import" in entry and "method" in entry:
        raise ConfigError(key, "give either method or import, not both")
    if "import" not in entry:
        check_name(f"{key}.method" if "method" in entry else key, "method", first.method, METHODS)
    for dataset in entry.get("datasets", ()):
        # Any name in the catalogue will do, so that the variants survive a change of `datasets`.
        check_name(f"{key}.datasets", "data set", dataset, [*study.entries, *datasets.names()])
    known = _parameters(
        f"{key}.import" if "import" in entry else key, first.target, entry.get("optional", False)
    )
    for variant in study.groups[name]:
        for parameter, value in variant.params.items():
            where = _parameter_key(key, entry, parameter)
            if known is not None:
                check_name(where, "parameter", parameter, known)
            if first.method in METHODS and (allowed := METHODS[first.method].choices.get(parameter)):
                check_name(where, parameter, value, allowed)
            if parameter == "metric" and "import" not in entry and first.method != "scipy_linkage":
                check_name(where, "metric", value, DISTANCES)


def _parameters(key: str, target: str, optional: bool) -> list[str] | None:
    module, name = targets.split(target)
    if not (name and all(part.isidentifier() for part in module.split("."))):
        raise ConfigError(key, f"write {target!r} as package.module:name")
    try:
        return None if optional and targets.code_digest(target) is None else targets.parameter_names(target)
    except Exception as error:  # importing a user's module can raise anything
        raise ConfigError(key, f"cannot import {target}: {type(error).__name__}: {error}") from None
