"""What produced a result: code, packages and machine."""

import json
import platform
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path

from hcbench.core.resources import CODE_ROOT
from hcbench.version import __version__

_PACKAGES = ("numpy", "scipy", "numba", "scikit-learn")


def provenance(libraries: Mapping[str, str] | None = None) -> dict[str, str]:
    """The revision, the processor, and the versions of these libraries and of the main ones."""
    return {
        "revision": _revision(),
        "versions": json.dumps({**_versions(), **(libraries or {})}),
        "cpu": _cpu(),
    }


@cache
def _versions() -> dict[str, str]:
    ours = {"python": platform.python_version(), "hcbench": __version__}
    return ours | {name: metadata.version(name) for name in _PACKAGES}


def now() -> str:
    """The time, as text that sorts."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


@cache
def _revision() -> str:
    """The commit of the checkout, or of the git URL that pip installed; else the version number."""
    if (CODE_ROOT / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            commit = _git("rev-parse", "HEAD")
            return commit + ("+edits" if _git("status", "--porcelain", "hcbench") else "")
    with suppress(metadata.PackageNotFoundError, KeyError):
        origin = json.loads(metadata.distribution("hcbench").read_text("direct_url.json") or "{}")
        return origin["vcs_info"]["commit_id"]
    return __version__


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]
    return subprocess.run(command, cwd=CODE_ROOT, check=True, capture_output=True, text=True).stdout.strip()


@cache
def _cpu() -> str:
    with suppress(OSError, KeyError):
        lines = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
        facts = {key.strip(): value.strip() for key, _, value in lines}
        # A virtual machine may give several generations the same name.
        return f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"
    return platform.processor() or platform.machine()
