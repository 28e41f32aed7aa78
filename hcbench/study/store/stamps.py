"""The one judge of freshness.

Every output has a stamp: the fingerprint of all that made it, and the checksums of its files. It is
current if ``examine`` finds both as they should be. No file's time plays a part.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from hcbench.core.digest import edited_since_read, file_digest
from hcbench.study.store.paths import Paths
from hcbench.study.store.records import Record, fingerprint, read_if_whole, read_json, write_json


class Made(NamedTuple):
    """What a step leaves: facts for later steps, its files, and users' modules that it loaded unforeseen."""

    content: Record
    files: Iterable[str] = ()
    code: Iterable[str] = ()


class Examined(NamedTuple):
    """``made`` if the output is current. If not, ``damaged`` may name a file at fault."""

    made: Made | None = None
    damaged: str = ""


def write_stamp(path: str, key: str, made: Made) -> None:
    if edited := edited_since_read():
        raise ValueError(f"{edited[0]} was changed while the study ran; run it again")
    # Relative names, so that the folder can be moved.
    files = {os.path.relpath(file, Path(path).parent): file_digest(file) for file in made.files}
    code = {file: file_digest(file) for file in sorted(made.code)}
    stamp = {"fingerprint": key, "files": files, "code": code, "content": made.content}
    write_json(path, stamp | {"checksum": fingerprint(stamp)})


def examine(path: str, key: str) -> Examined:
    """Whether the output behind a stamp is the one that the fingerprint ``key`` asks for."""
    stamp = read_if_whole(path)
    if not isinstance(stamp, dict):
        return Examined(damaged=path if Path(path).exists() else "")
    if stamp.get("fingerprint") != key or stamp.pop("checksum", None) != fingerprint(stamp):
        return Examined()
    if any(file_digest(file) != digest for file, digest in stamp["code"].items()):
        return Examined()
    files = {os.path.normpath(Path(path).parent / name): digest for name, digest in stamp["files"].items()}
    for file, digest in files.items():
        if file_digest(file) != digest:
            return Examined(damaged=file)
    return Examined(Made(stamp["content"], list(files), list(stamp["code"])))


def rows_of(paths: Paths, kind: str, names: Iterable[str]) -> list[Any]:
    """The table rows that these jobs left."""
    return [row for name in names for row in content_of(paths.stamp(kind, name))["rows"]]


def content_of(path: str) -> Record:
    """The facts that an earlier job of this run left."""
    return read_json(path)["content"]
