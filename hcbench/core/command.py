"""Run a clustering program through files, so that it may be in any language or environment."""

import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hcbench.core.clustering import Clustering
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints

_ANSWERS = ("labels.txt", "linkage.tsv", "modules.txt")


def run_command(command: Sequence[str], X: Floats, /, **arguments: Any) -> Clustering:
    """Call ``command FOLDER`` and read its answer from that folder. docs/extending.md lists the files."""
    with tempfile.TemporaryDirectory(prefix="hcbench-") as name:
        folder = Path(name)
        with (folder / "matrix.tsv").open("w") as file:
            file.writelines("\t".join(map(repr, row.tolist())).replace("nan", "NA") + "\n" for row in X)
        lines = [f"{key}\t{_text(value)}\n" for key, value in arguments.items() if value is not None]
        (folder / "arguments.tsv").write_text("".join(lines), "utf-8")
        done = subprocess.run(
            [*command, name], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, errors="replace"
        )
        sys.stderr.write(done.stderr)
        if done.returncode:
            said = " ".join(done.stderr.strip().splitlines()[-3:])
            raise RuntimeError(f"`{shlex.join(command)}` ended with code {done.returncode}: {said}")
        if not any((folder / answer).exists() for answer in _ANSWERS):
            raise ValueError(f"`{shlex.join(command)}` wrote none of {', '.join(_ANSWERS)}")
        return _answer(folder, len(X))


def _text(value: Any) -> str:
    return value if isinstance(value, str) and value.isprintable() else json.dumps(value)


def _answer(folder: Path, n_rows: int) -> Clustering:
    labels, linkage, modules, seconds = (folder / name for name in (*_ANSWERS, "seconds.txt"))
    info: dict[str, Any] = {}
    if modules.exists():
        info["modules"] = [_rows(line, n_rows) for line in _lines(modules)]
    if seconds.exists():
        info["own_seconds"] = float(seconds.read_text())
    return Clustering(
        Tree.from_linkage(np.loadtxt(linkage, ndmin=2)) if linkage.exists() else None,
        _labels(_lines(labels)) if labels.exists() else None,
        info,
    )


def _lines(path: Path) -> list[str]:
    return [line.strip() for line in path.read_text("utf-8-sig").splitlines() if line.strip()]


def _rows(line: str, n_rows: int) -> Ints:
    rows = np.array(line.split(), dtype=float)
    if not ((rows >= 1) & (rows <= n_rows) & (rows % 1 == 0)).all():
        raise ValueError(f"modules.txt must hold row numbers from 1 to {n_rows}, but has: {line:.60}")
    return rows.astype(np.int64) - 1


def _labels(lines: list[str]) -> Ints:
    try:
        return numbered(np.array([np.nan if line == "NA" else float(line) for line in lines]))
    except ValueError as error:
        if "could not convert" not in str(error):
            raise
    return numbered([{"NA": None, "-1": -1}.get(line, line) for line in lines])


def numbered(labels: Any) -> Ints:
    """Labels of any kind as numbers from 0, in sorted order; -1, which means noise, stays."""
    # NumPy would turn the -1 or NaN in a list of strings into text.
    values = np.asarray(labels, dtype=object if isinstance(labels, list | tuple) else None).tolist()
    for row, value in enumerate(values):
        is_whole = isinstance(value, int | np.integer | np.bool_ | str | bytes)
        if not (is_whole or (isinstance(value, float | np.floating) and float(value).is_integer())):
            raise ValueError(
                f"row {row} has the label {value!r}; a label is a whole number or a name, and -1 is noise"
            )
    names = sorted(set(values) - {-1}, key=lambda value: (isinstance(value, str), value))
    codes = {name: code for code, name in enumerate(names)}
    return np.array([codes.get(value, -1) for value in values], dtype=np.int64)


@cache
def r_version(package: str) -> str | None:
    """The version of an installed R package, or None."""
    if shutil.which("Rscript") is None:
        return None
    ask = "cat(format(utils::packageVersion(commandArgs(TRUE))))"
    done = subprocess.run(
        ["Rscript", "--default-packages=base", "-e", ask, package], capture_output=True, text=True
    )
    return None if done.returncode else done.stdout
