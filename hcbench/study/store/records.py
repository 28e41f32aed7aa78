"""The small JSON files that the jobs hand to each other."""

import hashlib
import json
from pathlib import Path
from typing import Any

from hcbench.io.atomic import write_text

Record = dict[str, Any]
FAILED = ("error", "timeout", "memory")


def fingerprint(*parts: Any) -> str:
    """A short digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:16]


def write_json(path: str, content: Any) -> None:
    write_text(path, json.dumps(content))


def read_json(path: str) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is truncated or damaged ({error}); delete it and run again") from None


def read_if_whole(path: str) -> Any:
    """The content of a file that can be made again, or None if it is missing or damaged."""
    try:
        return read_json(path)
    except (FileNotFoundError, ValueError):
        return None
