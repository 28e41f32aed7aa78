"""Read a config's YAML as its writer meant it.

Plain YAML drops the first of two equal keys, reads ``1e-3`` as text, and a name such as ``no`` as false.
"""

import re
from pathlib import Path
from typing import Any

import yaml

#: Keys whose values are names or paths, whatever they look like.
_TEXT_KEYS = {
    *("results", "baseline", "reference", "mirrors", "datasets", "depends", "command", "prepare"),
    *("title", "description", "study", "n_clusters_as", "development", "test"),
}
#: Keys under which the user's own keys stand.
_OPEN_KEYS = ("params", "grid")
_EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")


def read_yaml(path: Path) -> dict[str, Any]:
    content = parse_yaml(path.read_bytes(), str(path))
    if not isinstance(content, dict):
        raise ValueError(f"{path} must hold keys and their values")
    return content


def parse_yaml(text: str | bytes, where: str, key: str = "") -> Any:
    """The value in ``text``, which stands under ``key`` if it is not a whole config."""
    try:
        node = yaml.compose(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        return None if node is None else _value(node, key in _TEXT_KEYS, False)
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"{where} is not valid YAML: {error}") from None


def _value(node: yaml.Node, is_text: bool, is_open: bool) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, is_text, is_open) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        return _mapping(node, is_open)
    assert isinstance(node, yaml.ScalarNode)
    if is_text and not node.tag.endswith(":null"):
        return node.value
    if not node.style and _EXPONENT.fullmatch(node.value):
        return float(node.value)
    return yaml.constructor.SafeConstructor().construct_object(node)


def _mapping(node: yaml.MappingNode, is_open: bool) -> dict[str, Any]:
    own: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for key, item in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise yaml.YAMLError(f"line {line} has a key that is not a name")
        if key.value in own:
            raise yaml.YAMLError(f"line {line} repeats the key {key.value!r}, which would hide the first")
        value = _value(item, key.value in _TEXT_KEYS and not is_open, is_open or key.value in _OPEN_KEYS)
        if not key.tag.endswith(":merge"):
            own[key.value] = value
            continue
        for part in value if isinstance(value, list) else [value]:
            if not isinstance(part, dict):
                raise yaml.YAMLError(f"line {line} merges something that has no keys")
            merged = part | merged
    return merged | own
