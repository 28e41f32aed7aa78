"""Check that every name in a config refers to something, before any work is done."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hcbench import datasets
from hcbench.core.metric_names import METRICS as DISTANCES
from hcbench.methods.table import METHODS
from hcbench.study.planning import targets
from hcbench.study.planning.config import PAPERS, ConfigError, check_name, resolve_config
from hcbench.study.planning.metric_table import METRICS
from hcbench.study.planning.plan import Data, Step, Study


def checked_study(given: Mapping[str, Any], cores: int | None = None) -> Study:
    """The study that a config describes, or a ConfigError that names the key at fault."""
    targets.allow_local_modules()
    study = Study(resolve_config(given), cores)
    for name in study.entries:
        _check_dataset(study, name)
    for name in study.groups:
        _check_variant(study, name)
    for key, steps in (("preparations", study.preparations), ("more_metrics", study.own_metrics)):
        for name, step in steps.items():
            _check_files(f"{key}.{name}", step)
            _check_parameters(f"{key}.{name}", step, _parameters(f"{key}.{name}.import", step.target))
    for name in study.own_metrics.keys() & METRICS.keys():
        raise ConfigError(f"more_metrics.{name}", "hcbench has a metric of this name; choose another")
    _check_distinct("datasets", [data.name for data in study.data])
    _check_distinct("variants", [variant.name for variant in study.variants])
    check_name("reference", "variant", study.reference, [variant.name for variant in study.variants])
    for paper in study.config["papers"]:
        check_name("papers", "paper", paper, PAPERS)
    if not study.batches:
        raise ConfigError("variants", "no variant's `tasks` has the task of any data set")
    return study


def _check_distinct(key: str, names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.get(name.casefold())) == name:
            raise ConfigError(key, f"the grid gives {name!r} twice")
        if other:
            raise ConfigError(
                key, f"{other!r} and {name!r} differ only in case, and would share a folder on macOS"
            )
        seen[name.casefold()] = name


def _check_one_of(key: str, entry: dict[str, Any], *keys: str) -> None:
    if len(given := [name for name in keys if name in entry]) > 1:
        raise ConfigError(key, f"give either {given[0]} or {given[1]}, not both")


def _check_files(key: str, item: Data | Step) -> None:
    for path in item.files:
        if not Path(path).exists():
            raise ConfigError(key, f"there is no file {path}")


def _check_parameters(
    key: str, item: Data | Step, known: list[str], choices: Mapping[str, Any] | None = None
) -> None:
    for name, value in item.params.items():
        where = f"{key}.{'params' if name in item.settings.get('params', {}) else 'grid'}.{name}"
        if "**" not in known:
            check_name(where, "parameter", name, known)
        if allowed := (choices or {}).get(name):
            check_name(where, name, value, allowed)


def _check_preparation(key: str, study: Study, entry: dict[str, Any]) -> None:
    if entry.get("prepare") is not None:
        check_name(f"{key}.prepare", "preparation", entry["prepare"], study.preparations)


def _check_dataset(study: Study, name: str) -> None:
    key, entry, first = f"datasets.{name}", study.config["datasets"][name], study.entries[name][0]
    _check_one_of(key, entry, "source", "import")
    if first.is_generator:
        known, choices = _parameters(f"{key}.import", first.source), {}
    else:
        check_name(f"{key}.source" if "source" in entry else key, "data set", first.source, datasets.names())
        known = list(datasets.parameters(first.source))
        choices = {"metric": DISTANCES, **datasets.choices(first.source)}
    for data in study.entries[name]:
        _check_parameters(key, data, known, choices)
        _check_files(key, data)
    if "metric" in entry:
        check_name(f"{key}.metric", "metric", entry["metric"], DISTANCES)
    for score in entry.get("scores", ()):
        check_name(f"{key}.scores", "score", score, study.metrics)
    _check_preparation(key, study, entry)


def _check_variant(study: Study, name: str) -> None:
    key, entry, first = f"variants.{name}", study.config["variants"][name], study.groups[name][0]
    _check_one_of(key, entry, "method", "import", "command")
    choices: dict[str, Any] = {}
    if not entry.keys() & {"import", "command"}:
        check_name(f"{key}.method" if "method" in entry else key, "method", first.method, METHODS)
        choices = {} if first.method == "scipy_linkage" else {"metric": DISTANCES}
        choices |= METHODS[first.method].choices
    for dataset in entry.get("datasets", ()):
        # Any name in the catalogue will do, so that the variants survive a change of `datasets`.
        check_name(f"{key}.datasets", "data set", dataset, [*study.entries, *datasets.names()])
    _check_preparation(key, study, entry)
    _check_files(key, first)
    is_optional = entry.get("optional", first.method in METHODS)
    if first.command and first.missing and not is_optional:
        raise ConfigError(f"{key}.command", f"there is no program {first.missing}")
    known = ["**"] if is_optional and first.missing else _parameters(f"{key}.import", first.target)
    for variant in study.groups[name]:
        _check_parameters(key, variant, known, choices)
    if "n_clusters_as" in entry and "**" not in known:
        check_name(f"{key}.n_clusters_as", "parameter", entry["n_clusters_as"], known)


def _parameters(key: str, target: str) -> list[str]:
    module, name = targets.split(target)
    if not (name and all(part.isidentifier() for part in module.split("."))):
        raise ConfigError(key, f"write {target!r} as package.module:name")
    try:
        return targets.parameter_names(target)
    except Exception as error:  # importing a user's module can raise anything
        raise ConfigError(key, f"cannot import {target}: {type(error).__name__}: {error}") from None
