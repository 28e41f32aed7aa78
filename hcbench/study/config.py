"""Read the config and check its shape. ``plan`` checks what its names refer to."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from hcbench.core.checks import nearest_hint
from hcbench.core.resources import project_file


class ConfigError(ValueError):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"config key {key}: {problem}")


def check_name(key: str, what: str, name: str, known: Iterable[str]) -> None:
    choices = list(known)
    if name not in choices:
        raise ConfigError(key, f"unknown {what} {name!r}; {nearest_hint(name, choices)}")


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise ValueError(f"{path} must hold keys and their values")
    return content


def typed(value: Any) -> Any:
    """What stands inside a list or mapping after ``--config``, which Snakemake leaves as text."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    with suppress(yaml.YAMLError):
        if isinstance(value, str) and isinstance(parsed := yaml.safe_load(value), int | float | None):
            return parsed
    return value


def resolve_config(given: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults with the given keys in place of theirs, checked, and ``more_*`` folded in."""
    config = read_yaml(project_file("config/config.yaml")) | json.loads(json.dumps(given, default=str))
    _check_schema(config)
    for key in ("datasets", "variants"):
        entries = config[key] | config.pop(f"more_{key}")
        if not entries:
            raise ConfigError(key, "needs at least one entry")
        config[key] = {name: entry or {} for name, entry in entries.items()}
    return config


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
