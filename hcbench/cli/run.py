"""``hcbench run``: Snakemake on the workflow that came with the package."""

import os
import re
import sys
from pathlib import Path
from typing import NoReturn

from hcbench.core.resources import project_file

_SETS_CORES = re.compile(r"-[a-zA-Z]*[cj](\d+|all)?|--(cores|jobs|profile)(=.*)?")
_SHIPPED = re.compile(r"(--\w+=)?((?:config|profiles)/[\w.-]+)")


def run(arguments: list[str]) -> NoReturn:
    cores = [] if any(map(_SETS_CORES.fullmatch, arguments)) else ["--cores", "all"]
    command = [sys.executable, "-m", "snakemake", *cores, "--snakefile", str(project_file("Snakefile"))]
    # Snakemake takes this process's place, so that signals and the exit code need no relay.
    os.execv(sys.executable, [*command, *map(shipped, arguments)])


def shipped(argument: str) -> str:
    """Let ``config/paper.yaml`` or ``profiles/slurm`` mean the package's, unless this folder has its own."""
    match = _SHIPPED.fullmatch(argument)
    if match and not Path(match[2]).exists() and project_file(match[2]).exists():
        return f"{match[1] or ''}{project_file(match[2])}"
    return argument
