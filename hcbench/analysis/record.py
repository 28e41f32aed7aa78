"""settings.json: what was asked, read, chosen and written; enough to repeat the run."""

import hashlib
import json
import platform
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, to_hex

from hcbench.analysis.folder import CORRELATIONS, FILES, MODULES, RECORD
from hcbench.analysis.result import Analysis
from hcbench.io.atomic import write_text
from hcbench.version import __version__

FORMAT_VERSION = 1


def describe(analysis: Analysis) -> dict[str, Any]:
    columns = analysis.columns
    sizes = {} if columns.labels is None else {"sizes": np.bincount(columns.labels + 1)[1:].tolist()}
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "scikit-learn")}
    return {
        "versions": {"hcbench": __version__, "python": platform.python_version()} | libraries,
        "prepared": analysis.prepared,
        "set_aside": analysis.excluded["reason"].value_counts().to_dict(),
        "rows": {"count": len(analysis.rows.kept)} | analysis.rows.record,
        "columns": {"count": len(columns.kept)} | columns.record | sizes,
        "cluster_sizes": analysis.clusters()["size"].tolist(),
        "unassigned": int((analysis.labels < 0).sum()),
        "support": None if analysis.support is None else analysis.support.round(3).tolist(),
        "colours": analysis.value_name,
    }


def checksums(paths: Iterable[Path]) -> dict[str, str | None]:
    sums: dict[str, str | None] = dict.fromkeys(map(str, paths))
    for name in sums:
        if Path(name).is_file():  # a pipe cannot be read twice
            with Path(name).open("rb") as file:
                sums[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return sums


def write_record(folder: Path, record: dict[str, Any]) -> None:
    """Add the files that `folder` holds, and write. An undefined score becomes null: JSON has no NaN."""
    names = (*FILES[:-1], *CORRELATIONS, *MODULES)
    record["written"] = [*(name for name in names if (folder / name).exists()), RECORD]
    plain = json.loads(json.dumps(record, default=_plain), parse_constant=lambda _: None)
    write_text(folder / RECORD, json.dumps({"format_version": FORMAT_VERSION} | plain, indent=2) + "\n")


def _plain(value: Any) -> Any:
    if isinstance(value, Colormap):
        return list(map(to_hex, value(np.arange(value.N))))
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def read_record(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The choices of an earlier run as one flat mapping, and its whole record. `path` may be its folder."""
    path = path / RECORD if path.is_dir() else path
    try:
        record = json.loads(path.read_text("utf-8-sig"))
        version, choices = int(record["format_version"]), dict(record["asked"])
        for part in ("files", "reader_options", "settings", "preparation", "look"):
            choices |= choices.pop(part, {})
    except (ValueError, KeyError, TypeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise ValueError(f"{path} is not the {RECORD} of a result: {cause}") from None
    if version > FORMAT_VERSION:
        raise ValueError(f"{path} is from a newer hcbench; upgrade to repeat it")
    for name in ("folder", "overwrite"):
        choices.pop(name, None)
    # A record without these is from a release in which they had these values.
    return {"cut": "silhouette", "column_values": "values"} | choices, record
