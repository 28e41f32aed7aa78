"""Put a config together and check its shape. ``validation`` checks what its names refer to."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from hcbench.core.checks import nearest_hint
from hcbench.core.resources import project_file
from hcbench.study.planning.reading import read_yaml

PUBLISHED = ("barjoseph", "tsplit", "mitree", "happieclust", "bhc")
#: Chapters of the same form on hcbench's own methods, whose claims are the targets set for them.
OURS = ("fast_linkage", "refine")
PAPERS = (*PUBLISHED, *OURS)
_DEFAULTS = ("config/config.yaml", "config/halves.yaml")


class ConfigError(ValueError):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"config key {key}: {problem}")


def check_name(key: str, what: str, name: str, known: Iterable[str]) -> None:
    choices = list(known)
    if name not in choices:
        raise ConfigError(key, f"unknown {what} {name!r}; {nearest_hint(name, choices)}")


def from_home(path: str) -> str:
    """A path with ``~`` written out. Unlike pathlib, this leaves the rest of its spelling alone."""
    return os.path.expanduser(path)  # noqa: PTH111


def resolve_config(given: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults with the given keys in place of theirs, checked, and ``more_*`` folded in."""
    config = {key: value for name in _DEFAULTS for key, value in read_yaml(project_file(name)).items()}
    config |= json.loads(json.dumps(given, default=str))
    _check_schema(config)
    for key in ("datasets", "variants", "preparations"):
        entries = config[key] | config.pop(f"more_{key}")
        if not entries and key != "preparations":
            raise ConfigError(key, "needs at least one entry")
        config[key] = {name: entry or {} for name, entry in entries.items()}
    config |= {key: from_home(config[key]) for key in ("results", "baseline")}
    return config | {"mirrors": [from_home(path) for path in config["mirrors"]]}


def _check_schema(config: dict[str, Any]) -> None:
    import jsonschema  # the jobs read a checked config, and are spared this import

    schema = read_yaml(project_file("workflow/schemas/config.schema.yaml"))
    error: Any = next(iter(jsonschema.Draft202012Validator(schema).iter_errors(config)), None)
    if error is None:
        return
    path = [str(part) for part in error.absolute_path]
    if error.validator == "additionalProperties":
        for name in error.instance:
            check_name(".".join([*path, name]), "key", name, error.schema["properties"])
    if error.validator == "pattern":
        raise ConfigError(
            ".".join(path), f"the name {error.instance!r} may hold only letters, digits and _+.-"
        )
    raise ConfigError(".".join(path), error.message)
