"""Parquet tables that carry a format version."""

import json
import os
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hcbench.io.atomic import atomic_path

FORMAT_VERSION = 1
_VERSION_KEY = b"format_version"
_ABOUT_KEY = b"hcbench"


def write_table(
    frame: pd.DataFrame, path: str | os.PathLike[str], about: dict[str, Any] | None = None
) -> None:
    """Write a table atomically, without its index; ``about`` goes into the metadata as JSON."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    metadata = {_VERSION_KEY: str(FORMAT_VERSION), _ABOUT_KEY: json.dumps(about or {})}
    # Through a Python file, so that a full disk is an OSError with its number.
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        pq.write_table(table.replace_schema_metadata({**table.schema.metadata, **metadata}), file)


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a table; what was written as ``about`` comes back as ``attrs``."""
    content = Path(path).read_bytes()
    try:
        table = pq.ParquetFile(pa.BufferReader(content)).read()
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"{path} is truncated or damaged ({error}); delete it and run again") from None
    metadata = table.schema.metadata or {}
    # A table that a user filtered and saved with pandas has lost its version, and is read as it is.
    if (version := int(metadata.get(_VERSION_KEY, FORMAT_VERSION))) > FORMAT_VERSION:
        raise ValueError(f"{path} has format version {version}; upgrade hcbench to read it")
    frame = table.to_pandas()
    frame.attrs = json.loads(metadata.get(_ABOUT_KEY, "{}"))
    return frame
